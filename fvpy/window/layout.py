"""Where the docks are and how wide, now and in the next run."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QByteArray, QEvent, QObject, QSize, Qt, QTimer
from PySide6.QtWidgets import QLayout

from fvpy.state.settings import Layout, Settings
from fvpy.widgets.screen import room_for
from fvpy.window.compact import Compact, is_small
from fvpy.window.docks import SIDES, Dock

if TYPE_CHECKING:
    from fvpy.window.main_window import MainWindow

_Area = Qt.DockWidgetArea
_PREFERRED_SIZE, _SMALLEST_SIZE = QSize(1400, 860), QSize(720, 400)
_SEPARATOR = 4
_COMPACT_SHARES = {"left": 0.23, "right": 0.41}


class DockLayout(QObject):
    """Qt narrows a dock when the middle needs room, and never widens it again.

    So each side has a width that only the user changes, and gets as much of it as there is.
    """

    def __init__(self, window: "MainWindow", docks: Sequence[Dock], settings: Settings) -> None:
        super().__init__(window)
        self._window, self._docks, self._settings = window, docks, settings
        self._widths: dict[str, int] = {}
        self._compact: Compact | None = None
        self._compact_widths: dict[str, int] = {}
        self._before_drag: dict[str, int] = {}
        self._sized: set[Dock] = set()
        self._fitted: object = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._fit)
        window.setCorner(Qt.Corner.TopLeftCorner, _Area.LeftDockWidgetArea)
        window.setCorner(Qt.Corner.BottomLeftCorner, _Area.LeftDockWidgetArea)
        window.setCorner(Qt.Corner.BottomRightCorner, _Area.RightDockWidgetArea)
        window.setAnimated(False)
        # Qt would widen the window for a dock that is about to go, and beyond the screen too.
        cast(QLayout, window.layout()).setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        window.resize(room_for(window).boundedTo(_PREFERRED_SIZE))
        for dock in docks:
            window.addDockWidget(dock.kind.area, dock)
        self._restore(settings.layout)
        window.installEventFilter(self)

    def refresh(self) -> None:
        if self._compact is not None:
            self._compact.make_room()
        asked_for = [dock for dock in self._docks if dock.is_asked_for]
        for dock in self._docks:
            dock.refresh()
        if self._compact is None:
            self._size_new_docks()
        else:
            self._compact.arrange_tabs(asked_for)

    def want(self, dock: Dock, is_wanted: bool) -> None:
        dock.want(is_wanted)
        self.refresh()

    def reset(self) -> None:
        self._set_compact(False)
        self._widths, self._sized, self._fitted = {}, set(), None
        for dock in self._docks:
            dock.setFloating(False)
            self._window.removeDockWidget(dock)
        for dock in self._docks:
            self._window.addDockWidget(dock.kind.area, dock)
            dock.is_wanted = dock.kind.is_open_at_first
        self.refresh()
        self._fit()

    def store(self) -> None:
        state = self._window.saveState() if self._compact is None else self._compact.roomy_state
        self._settings.note_layout(
            Layout(
                _as_text(self._window.saveGeometry()),
                _as_text(state),
                {dock.kind.id: dock.is_wanted for dock in self._docks if dock.kind.title},
                self._widths,
                [dock.kind.id for dock in self._docks if dock in self._sized],
            )
        )

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self._soon.start()
        elif kind == QEvent.Type.MouseButtonPress:
            self._before_drag = self._present_widths()
        elif kind == QEvent.Type.MouseButtonRelease and self._before_drag:
            # Qt moves the separator from a timer, so the last move may still be to come.
            QTimer.singleShot(0, self, self._note_drag)
        return False

    def _restore(self, layout: Layout) -> None:
        if layout.geometry:
            self._window.restoreGeometry(_from_text(layout.geometry))
        if layout.docks and self._window.restoreState(_from_text(layout.docks)):
            self._sized = {dock for dock in self._docks if dock.kind.id in layout.sized}
        self._widths = dict(layout.widths)
        for dock in self._docks:
            dock.is_wanted = layout.wanted.get(dock.kind.id, dock.is_wanted) or not dock.kind.title

    def _shown(self, area: Qt.DockWidgetArea) -> list[Dock]:
        return [
            dock
            for dock in self._docks
            if dock.isVisible()
            and not dock.isFloating()
            and self._window.dockWidgetArea(dock) == area
        ]

    def _columns(self) -> dict[str, list[Dock]]:
        return {side: docks for side, area in SIDES.items() if (docks := self._shown(area))}

    def _present_widths(self) -> dict[str, int]:
        return {
            side: max((dock.width() for dock in docks if dock.is_in_front), default=0)
            for side, docks in self._columns().items()
        }

    def _note_drag(self) -> None:
        before, self._before_drag = self._before_drag, {}
        now = self._present_widths()
        widths = self._widths if self._compact is None else self._compact_widths
        widths |= {side: now[side] for side in now if now[side] != before.get(side)}

    def _size_new_docks(self) -> None:
        """Qt would give a dock that appears only the least room that it can do with."""
        for column in map(self._shown, (*SIDES.values(), _Area.BottomDockWidgetArea)):
            if len(column) > 1 and not self._sized.issuperset(column):
                heights = [dock.content.sizeHint().height() for dock in column]
                self._window.resizeDocks(column, heights, Qt.Orientation.Vertical)
            self._sized.update(column)

    def _fit(self) -> None:
        window = self._window
        self._set_compact(is_small(window.size()))
        least = window.minimumSizeHint() if self._compact is None else _SMALLEST_SIZE
        window.setMinimumSize(least.boundedTo(room_for(window)))
        self._fit_widths()
        self._fit_bottom()

    def _fit_bottom(self) -> None:
        """Qt would leave the calculator as high as its preview once made it."""
        docks = self._shown(_Area.BottomDockWidgetArea)
        if len(docks) == 1 and docks[0].frame is None:
            least = docks[0].minimumSizeHint().height()
            if docks[0].height() > least:
                self._window.resizeDocks(docks, [least], Qt.Orientation.Vertical)

    def _set_compact(self, is_compact: bool) -> None:
        if is_compact == (self._compact is not None):
            return
        if self._compact is not None:
            self._compact.end()
        else:
            # The shrinking window has squashed them.
            self._sized -= {dock for dock in self._docks if dock.isVisible()}
        self._compact = Compact(self._window, self._docks) if is_compact else None
        self._compact_widths, self._fitted = {}, None
        self.refresh()

    def _fit_widths(self) -> None:
        window, columns = self._window, self._columns()
        between = (*self._shown(_Area.TopDockWidgetArea), *self._shown(_Area.BottomDockWidgetArea))
        middle = window.middle.needed.width()
        # In a small window, those above and below reach over a side as well.
        if self._compact is None:
            middle = max([middle, *(dock.least_width for dock in between)])
        least = {side: max(dock.least_width for dock in docks) for side, docks in columns.items()}
        situation = (window.width(), middle, least, columns)
        if situation == self._fitted:
            return
        self._fitted = situation
        spare = window.width() - middle - sum(least.values()) - _SEPARATOR * len(columns)
        widths = []
        for side, docks in columns.items():
            more = max(min(self._wanted_width(side, docks) - least[side], spare), 0)
            spare -= more
            widths += [least[side] + more] * len(docks)
        docks = [dock for column in columns.values() for dock in column]
        if docks and [dock.width() for dock in docks] != widths:
            window.resizeDocks(docks, widths, Qt.Orientation.Horizontal)

    def _wanted_width(self, side: str, docks: Sequence[Dock]) -> int:
        if self._compact is None:
            return self._widths.get(side) or max(d.content.sizeHint().width() for d in docks)
        return self._compact_widths.get(side) or round(self._window.width() * _COMPACT_SHARES[side])


def _as_text(state: QByteArray) -> str:
    return bytes(state.toBase64().data()).decode()


def _from_text(text: str) -> QByteArray:
    return QByteArray.fromBase64(text.encode(errors="replace"))
