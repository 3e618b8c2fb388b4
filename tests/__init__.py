"""Tests, and the simulator that they run against.

The folders mirror those of the integration. The test files here are for its top level
(entities, actions and diagnostics), and for the project as a whole, such as its
metadata and blueprints. What test files share is in `helpers/` and `conftest.py`.
"""
