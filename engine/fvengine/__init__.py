"""The engine of fvpy."""
