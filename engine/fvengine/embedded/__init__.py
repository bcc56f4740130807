"""Functions embedded in FITS tables, by the convention ASC-FITS-FUNCTION-1.0."""
