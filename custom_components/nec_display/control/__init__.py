"""What to send to monitors, and when. It imports nothing from Home Assistant."""
