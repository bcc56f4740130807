"""Bytes to HDUs and back."""
