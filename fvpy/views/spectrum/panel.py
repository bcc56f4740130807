"""The spectrum view of the current table."""

from contextlib import suppress
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QStackedWidget

from fvengine import Error, Table
from fvengine.tasks.spectra.reading import Spectra, data_column
from fvpy.state.imports import import_slow_modules
from fvpy.state.open_hdu import OpenHdu, OpenTable
from fvpy.widgets.shell import Shell, dispose_of

if TYPE_CHECKING:
    from fvpy.views.spectrum.view import SpectrumView


class SpectrumPanel(QStackedWidget):
    """The module that draws is imported in the background, because pyqtgraph takes a while."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace = shell, shell.workspace
        self._views: dict[OpenHdu | None, SpectrumView] = {}
        self._last_tried: Table | None = None
        self._workspace.current_changed.connect(self._follow_current)
        self._workspace.files_changed.connect(self._follow_current)
        self._workspace.hdu_closed.connect(self._forget)

    @property
    def view(self) -> "SpectrumView | None":
        return self._views.get(self._workspace.current)

    def has_spectrum(self) -> bool:
        table = self._workspace.table
        return table in self._views and table is not None and data_column(table.hdu) is not None

    def sizeHint(self) -> QSize:
        return QSize(560, 420)

    def view_of(self, table: OpenTable) -> "SpectrumView":
        from fvpy.views.spectrum.view import SpectrumView

        if table not in self._views:
            self._views[table] = SpectrumView(table, self._shell)
            self.addWidget(self._views[table])
            self._follow_current()
            self._workspace.changed.emit()
        return self._views[table]

    def _follow_current(self) -> None:
        table = self._workspace.table
        if self.view is not None:
            self.setCurrentWidget(self.view)
        elif (
            table is not None
            and table.hdu != self._last_tried
            and data_column(table.hdu) is not None
        ):
            hdu = self._last_tried = table.hdu
            self._workspace.jobs.submit(
                (table, "spectrum"),
                "",
                lambda: _is_worth_opening(hdu),
                lambda is_worth: self.view_of(table) if is_worth else None,
                self._workspace.reports.refusal,
            )

    def _forget(self, hdu: OpenHdu) -> None:
        self._last_tried = None
        if (view := self._views.pop(hdu, None)) is not None:
            self.removeWidget(view)
            dispose_of(view)


def _is_worth_opening(table: Table) -> bool:
    """Not for samples of one channel. A table with a fault opens, for the view to tell of it."""
    import_slow_modules(f"{__package__}.view")
    with suppress(Error):
        return table.nrows == 0 or Spectra(table).block(0).axes.channels != 1
    return True
