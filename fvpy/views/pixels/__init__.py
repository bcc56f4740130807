"""The pixels of an image, as a table that can be edited."""

from fvengine import Image
from fvpy.views.pixels.view import PixelsView
from fvpy.widgets.shell import ViewKind

VIEW = ViewKind("pixels", "Pixels", lambda hdu: int(isinstance(hdu, Image)), PixelsView)
