"""The picture of the current table."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QStackedWidget, QWidget

from fvpy.state.imports import import_slow_modules
from fvpy.state.open_hdu import OpenHdu
from fvpy.widgets.shell import Shell, dispose_of

if TYPE_CHECKING:
    from fvpy.views.image.view import ImageView


def is_picture(view: QWidget | None) -> bool:
    """Told without importing the class."""
    return hasattr(view, "sheet")


class ImagePanel(QStackedWidget):
    """The modules that draw are imported in the background, because pyqtgraph takes a while."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace = shell, shell.workspace
        self._views: dict[OpenHdu | None, ImageView] = {}
        self._workspace.sheets.current_changed.connect(self._follow_current)
        self._workspace.hdu_closed.connect(self._forget)

    @property
    def view(self) -> "ImageView | None":
        return self._views.get(self._workspace.current)

    def has_picture(self) -> bool:
        return self._has_sheet and not is_picture(self._shell.current_view())

    @property
    def _has_sheet(self) -> bool:
        return self._workspace.table is not None and self._workspace.sheets.current is not None

    def sizeHint(self) -> QSize:
        return QSize(440, 400)

    def _follow_current(self) -> None:
        if self._views:
            self._show_current()
        elif self._has_sheet:
            self._workspace.jobs.submit(
                self,
                "",
                lambda: import_slow_modules(f"{__package__}.view"),
                lambda _: self._show_current(),
                self._workspace.reports.refusal,
            )

    def _show_current(self) -> None:
        from fvpy.views.image.view import ImageView

        sheet = self._workspace.sheets.current
        if sheet is None or not self._has_sheet:
            return
        if (view := self._views.get(sheet.hdu)) is None:
            view = self._views[sheet.hdu] = ImageView(sheet, self._shell, is_docked=True)
            self.addWidget(view)
        self.setCurrentWidget(view)
        self._workspace.changed.emit()

    def _forget(self, hdu: OpenHdu) -> None:
        if (view := self._views.pop(hdu, None)) is not None:
            self.removeWidget(view)
            dispose_of(view)
