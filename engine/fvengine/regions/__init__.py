"""Regions: their geometry, their file formats, and their passage from the sky to pixels."""

from fvengine.regions.shapes.boxes import inside_box
from fvengine.regions.shapes.circles import inside_circle
from fvengine.regions.shapes.ellipses import inside_ellipse
from fvengine.regions.shapes.polygon import Polygon

__all__ = ["Polygon", "inside_box", "inside_circle", "inside_ellipse"]
