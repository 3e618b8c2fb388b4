"""Tests of a loaded entry: its store, devices and repairs, and its start and end."""
