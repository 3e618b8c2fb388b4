"""The forms that add, change and discover entries. `config_flow.py` starts them.

A file holds the steps of one form, or the work that a form does before an entry
exists. Parsing what was typed belongs in `fields/`.
"""
