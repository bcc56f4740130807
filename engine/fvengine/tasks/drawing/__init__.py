"""Regions on a picture: where they lie, what they select and hold, and saving them."""
