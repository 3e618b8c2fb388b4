"""The state and the rules of one monitor."""
