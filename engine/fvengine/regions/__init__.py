"""Regions: their geometry, their file formats, and their passage from the sky to pixels."""

from fvengine.regions.pixel_region import PixelRegion
from fvengine.regions.region import Region
from fvengine.regions.shapes.boxes import inside_box
from fvengine.regions.shapes.circles import inside_circle
from fvengine.regions.shapes.ellipses import inside_ellipse
from fvengine.regions.shapes.polygon import Polygon
from fvengine.regions.table import region_from_table
from fvengine.regions.text.reader import parse_region
from fvengine.regions.wcs import ColumnWcs
from fvengine.regions.wcs_keywords import column_wcs

__all__ = [
    "ColumnWcs",
    "PixelRegion",
    "Polygon",
    "Region",
    "column_wcs",
    "inside_box",
    "inside_circle",
    "inside_ellipse",
    "parse_region",
    "region_from_table",
]
