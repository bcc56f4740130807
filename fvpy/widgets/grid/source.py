"""What a grid shows."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple


class Cell(NamedTuple):
    row: int
    column: int


class Block(NamedTuple):
    """A rectangle of cells, by their places in the grid."""

    rows: range
    columns: range


class ColumnText(NamedTuple):
    texts: Sequence[str]
    is_null: Sequence[bool]


class GridSource(ABC):
    """The grid asks only for the few rows that are on screen."""

    @property
    @abstractmethod
    def size(self) -> tuple[int, int]:
        """The number of rows, and of columns."""

    @abstractmethod
    def read(self, rows: range, column: int) -> ColumnText: ...

    def heading(self, column: int) -> str:
        return str(column + 1)

    def heading_tip(self, column: int) -> str:
        return ""

    def row_labels(self, rows: range) -> list[str]:
        return [f"{row + 1:,}" for row in rows]

    def highlighted(self, rows: range) -> Sequence[bool]:
        return [False] * len(rows)

    def is_numeric(self, column: int) -> bool:
        return True

    def locate(self, cell: Cell) -> object:
        """What a cell stands for, which may not be in that place by the time that it is edited."""
        return cell

    def text_to_edit(self, cell: Cell) -> str | None:
        """The cell in full, or None if it cannot be edited in place."""
        return None
