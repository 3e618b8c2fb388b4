"""Runs a loaded config entry: a link with its monitors, or a wall.

Here is all that ties `control/` to Home Assistant's registries, repairs and storage.
Code that shows a value in an entity belongs in the platform's file at the top level.
"""
