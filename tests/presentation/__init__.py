"""Tests of scenes, areas and the map of a wall."""
