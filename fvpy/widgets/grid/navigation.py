"""The cell cursor, and the block that it has been dragged over."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from fvpy.widgets.grid.source import Block, Cell

_FAR = 1 << 62
_CORNER = Cell(0, 0)


@dataclass(frozen=True)
class Cursor:
    """The block reaches from `anchor` to `cell`."""

    cell: Cell = _CORNER
    anchor: Cell = _CORNER

    @property
    def block(self) -> Block:
        return Block(
            *(range(min(ends), max(ends) + 1) for ends in zip(self.cell, self.anchor, strict=True))
        )

    def moved(self, cell: Cell, size: tuple[int, int], *, extend: bool = False) -> "Cursor":
        cell = _within(cell, size)
        return Cursor(cell, _within(self.anchor, size) if extend else cell)


def key_target(event: QKeyEvent, cell: Cell, page: int) -> Cell | None:
    """Where a key sends the cursor, which may be beyond the grid, or None for any other key."""
    is_far = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    step = _FAR if is_far else 1
    moves: dict[int, tuple[int, int]] = {
        Qt.Key.Key_Up: (-step, 0),
        Qt.Key.Key_Down: (step, 0),
        Qt.Key.Key_Left: (0, -step),
        Qt.Key.Key_Right: (0, step),
        Qt.Key.Key_PageUp: (-page, 0),
        Qt.Key.Key_PageDown: (page, 0),
        Qt.Key.Key_Home: (-_FAR, 0) if is_far else (0, -_FAR),
        Qt.Key.Key_End: (_FAR, 0) if is_far else (0, _FAR),
    }
    move = moves.get(event.key())
    return None if move is None else Cell(cell.row + move[0], cell.column + move[1])


def _within(cell: Cell, size: tuple[int, int]) -> Cell:
    return Cell(*(max(min(place, count - 1), 0) for place, count in zip(cell, size, strict=True)))
