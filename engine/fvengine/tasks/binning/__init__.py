"""Histograms of expressions in one and two dimensions, and the images made from them."""

from fvengine.tasks.binning.bins import Bins
from fvengine.tasks.binning.counting import Histogram, histogram
from fvengine.tasks.binning.image import histogram_image
from fvengine.tasks.binning.resolving import BinRequest, resolve

__all__ = ["BinRequest", "Bins", "Histogram", "histogram", "histogram_image", "resolve"]
