"""Painting a scene, on the screen and on paper."""
