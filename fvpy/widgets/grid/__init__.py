"""A grid of any length, for tables, pixels and the elements of a cell."""
