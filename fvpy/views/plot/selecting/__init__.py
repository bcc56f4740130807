"""Selecting rows by drawing on a plot."""
