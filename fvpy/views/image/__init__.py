"""An image, or the events of a table as one, with the regions that are drawn on it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fvengine import Image
from fvpy.state.open_hdu import OpenImage
from fvpy.views.image.commands import actions
from fvpy.views.image.panel import ImagePanel
from fvpy.widgets.shell import DockKind, Shell, ViewKind

__all__ = ["DOCK", "VIEW", "actions"]


def _create(image: OpenImage, shell: Shell) -> QWidget:
    from fvpy.views.image.view import ImageView

    sheet = shell.workspace.sheets.of(image)
    assert sheet is not None
    return ImageView(sheet, shell, is_docked=False)


VIEW = ViewKind("image", "Image", lambda hdu: 10 if isinstance(hdu, Image) else 0, _create)
DOCK = DockKind(
    "picture", "Image", Qt.DockWidgetArea.RightDockWidgetArea, ImagePanel, ImagePanel.has_picture
)
