"""Decides what to send to monitors, and when. It does not import Home Assistant.

The files here deal with several monitors: `screen.py` takes a call for a monitor or
a wall, and `chain.py` takes turns among the monitors of a link. The rules for a
single monitor are in `monitor/`, and work of several requests is in `jobs/`.
"""
