"""Choosing, shading, storing and applying good time intervals."""
