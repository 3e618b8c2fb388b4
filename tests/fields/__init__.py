"""Tests of what people type in forms and actions."""
