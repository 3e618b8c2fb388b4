"""Tests of the forms and of discovery."""
