"""Runs a loaded config entry: a link with its monitors, or a wall.

These files connect `control/` to Home Assistant's config entries, devices, repairs and
storage, and decide when entities are added. Code that shows a value in an entity
belongs in the platform's file at the top level.
"""
