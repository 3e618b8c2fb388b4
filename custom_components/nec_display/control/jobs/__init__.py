"""What happens once, and what takes several wishes to bring about."""
