"""The forms that add, change and discover entries. `config_flow.py` starts them.

A file holds either the steps of a flow, or the work behind them, such as probing an
address or following a known monitor. Parsing what was typed belongs in `fields/`.
"""
