"""How and when things are shown.

These files cover source names, problems, errors, scenes, a wall's map and the batching
of state writes. They help the entities and the coordinators, send nothing to a monitor,
and do not import `coordinator.py`.
"""
