"""A desktop viewer, editor and calculator for FITS files. Scripts use `fvengine`."""
