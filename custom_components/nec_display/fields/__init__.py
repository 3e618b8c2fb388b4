"""Reads what people type in forms and actions, and checks its size.

These are plain functions from text to values, which raise an error for bad input.
They use no entry and no monitor.
"""
