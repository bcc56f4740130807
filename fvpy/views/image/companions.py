"""What a picture borrows from other HDUs: an image to blink with, and a table's rows to mark."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from fvengine import Error
from fvengine.arrays import Array
from fvengine.tasks.imaging.positions import positions_on
from fvengine.tasks.imaging.surface import Surface
from fvengine.tasks.renaming import Renaming
from fvpy.state.open_hdu import OpenHdu, OpenTable
from fvpy.state.sheet import Sheet
from fvpy.state.workspace import Workspace

_BLINK_MS = 600


class Blink(QObject):
    changed = Signal()
    turned = Signal()

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self.other: Sheet | None = None
        self.shows_other = False
        self._timer = QTimer(self, interval=_BLINK_MS)
        self._timer.timeout.connect(self._turn)
        workspace.hdu_closed.connect(self._forget)

    def set_other(self, other: Sheet | None) -> None:
        if self.other is not None:
            self.other.source_changed.disconnect(self.changed)
        self.other, self.shows_other = other, False
        if other is not None:
            other.source_changed.connect(self.changed)
        (self._timer.stop if other is None else self._timer.start)()
        self.changed.emit()

    def _turn(self) -> None:
        self.shows_other = not self.shows_other
        self.turned.emit()

    def _forget(self, hdu: OpenHdu) -> None:
        if self.other is not None and self.other.hdu is hdu:
            self.set_other(None)


class Marks(QObject):
    """They follow the table's edits, and its selection."""

    changed = Signal()

    def __init__(self, parent: QObject, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.table: OpenTable | None = None
        self._position = ("", "", "")
        self._only_selected = False
        self._surface: Surface | None = None
        self._points: Array | None = None
        workspace.hdu_closed.connect(self._forget)

    def chooser(self) -> "partial[Array] | None":
        """Gives the points to mark, and can run in the background."""
        if self.table is None or self._points is None:
            return None
        mask = self.table.selection.mask if self._only_selected else None
        rows = slice(None) if mask is None or len(mask) != len(self._points) else mask
        return partial(self._points.__getitem__, rows)

    def mark(self, table: OpenTable, x: str, y: str, frame: str, *, only_selected: bool) -> None:
        self.clear()
        self.table, self._position, self._only_selected = table, (x, y, frame), only_selected
        table.column_renamed.connect(self._follow_renaming)
        table.changed.connect(self._place)
        table.selection.changed.connect(self.changed)
        self._place()

    def set_surface(self, surface: Surface) -> None:
        if surface is not self._surface:
            self._surface = surface
            self._place()

    def clear(self) -> None:
        self._workspace.jobs.discard(self)
        if self.table is not None:
            self.table.column_renamed.disconnect(self._follow_renaming)
            self.table.changed.disconnect(self._place)
            self.table.selection.changed.disconnect(self.changed)
            self.table = None
            self._take(None)

    def _follow_renaming(self, renaming: Renaming) -> None:
        x, y, frame = self._position
        self._position = renaming.of_expression(x), renaming.of_expression(y), frame

    def _place(self) -> None:
        if self.table is not None and self._surface is not None:
            work = partial(positions_on, self._surface, self.table.hdu, *self._position)
            self._workspace.jobs.submit(self, "Placing the rows", work, self._take, self._failed)

    def _take(self, points: Array | None) -> None:
        self._points = points
        self.changed.emit()

    def _failed(self, error: Error) -> None:
        self.clear()
        self._workspace.reports.refusal(error)

    def _forget(self, hdu: OpenHdu) -> None:
        if hdu is self.table:
            self.clear()
