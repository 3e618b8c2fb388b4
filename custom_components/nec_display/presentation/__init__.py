"""How things are shown: source names, problems, errors, scenes and a wall's map.

These files help the entities and the coordinators. They send nothing to a monitor,
and they do not import `coordinator.py`.
"""
