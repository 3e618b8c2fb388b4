"""Tests of scenes, areas, light groups and the map of a wall."""
