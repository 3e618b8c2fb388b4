"""NEC Display."""
