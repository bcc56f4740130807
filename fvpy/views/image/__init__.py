"""An image, with a stretch that suits it."""

from PySide6.QtWidgets import QWidget

from fvengine import Image
from fvpy.state.open_hdu import OpenImage
from fvpy.widgets.shell import Shell, ViewKind


def _create(image: OpenImage, shell: Shell) -> QWidget:
    from fvpy.views.image.view import ImageView

    return ImageView(image, shell)


VIEW = ViewKind("image", "Image", lambda hdu: 10 if isinstance(hdu, Image) else 0, _create)
