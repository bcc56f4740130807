"""An image, or the events of a table as one, with the regions that are drawn on it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fvengine import HDU, Image, Table
from fvengine.tasks.imaging.positions import opens_as_image
from fvpy.state.open_hdu import OpenHdu
from fvpy.views.image.commands import actions
from fvpy.views.image.panel import ImagePanel
from fvpy.widgets.shell import DockKind, Shell, ViewKind

__all__ = ["DOCK", "VIEW", "actions"]


def _suits(hdu: HDU) -> int:
    """An event list has its image beside the table, and in a tab for when that is too small."""
    return 10 if isinstance(hdu, Image) else int(isinstance(hdu, Table) and opens_as_image(hdu))


def _create(hdu: OpenHdu, shell: Shell) -> QWidget:
    from fvpy.views.image.view import ImageView

    sheet = shell.workspace.sheets.of(hdu)
    assert sheet is not None
    return ImageView(sheet, shell, is_docked=False)


VIEW = ViewKind("image", "Image", _suits, _create, wants_width=True)
DOCK = DockKind(
    "picture",
    "Image",
    Qt.DockWidgetArea.RightDockWidgetArea,
    ImagePanel,
    ImagePanel.has_picture,
    needs="a table with an image, outside the Image tab",
)
