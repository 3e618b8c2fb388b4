"""Tests of the rules for one monitor."""
