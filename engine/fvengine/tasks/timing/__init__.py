"""Good time intervals: making, combining and applying them, and light curves."""
