"""The link's timing and faults, from Home Assistant down to the bytes."""
