"""What test files share. No test file imports another.

`site.py`, `walls.py` and `flows.py` are for tests through Home Assistant. `desk.py`
runs one monitor of `control/` with no socket, and `rack.py` runs a chain on a real one.
`clock.py` is the controlled clock. Shared fixtures are in the `conftest.py` files.
"""
