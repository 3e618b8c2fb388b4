"""Tests of keys, raw op codes, backups and tiles."""
