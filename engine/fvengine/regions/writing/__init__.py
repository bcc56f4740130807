"""Writing regions, so that each format selects what the region does."""
