"""NEC's External Control protocol. Nothing in here imports Home Assistant."""
