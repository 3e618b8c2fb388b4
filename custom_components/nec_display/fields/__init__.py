"""Reads what people type in forms and actions, and checks its size.

These are plain functions from text to values, which raise an error for bad input. A few
format values as text again, or compare addresses. None of them uses an entry or a
monitor.
"""
