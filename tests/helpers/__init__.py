"""What tests share: a controlled clock, a set-up entry, and the core by itself.

`site.py` is for tests through Home Assistant. `desk.py` runs one monitor of
`control/` with no socket, and `rack.py` runs a chain on a real one.
"""
