"""Tests of a loaded entry: its store, devices and repairs, and its start and end.

Serial bridges, unusual installations and failures that have to stay small are here too.
"""
