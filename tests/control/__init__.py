"""Tests of `control/`, without Home Assistant."""
