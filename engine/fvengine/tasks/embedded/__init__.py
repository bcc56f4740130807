"""Using, sampling and writing FUNCTION tables."""
