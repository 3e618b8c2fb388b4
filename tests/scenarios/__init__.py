"""Tests of the link's timing and faults, from Home Assistant down to the bytes.

The run on the oldest Home Assistant leaves them out.
"""
