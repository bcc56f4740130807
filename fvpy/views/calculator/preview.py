"""The first values of an expression, beside its inputs."""

import math

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QTableView

from fvengine import Checked, Table
from fvpy.widgets.controls import fit_columns, set_table_look
from fvpy.widgets.formatting import Formatter, column_title, formatter_for
from fvpy.widgets.text_model import TextModel

_ROWS = 4
_MOST_INPUTS = 6
_LARGEST_CELL = 1 << 20

Columns = list[tuple[str, list[str]]]


def first_values(table: Table, text: str, checked: Checked, seed: int) -> Columns:
    """A heading and the texts of the result, and then of each input."""
    if math.prod(checked.shape) > _LARGEST_CELL:
        return []
    formatter = Formatter(is_bits=checked.type == "bits")
    columns = [("Result", formatter.cells(table.evaluate(text, first=_ROWS, seed=seed)))]
    for position in checked.inputs[:_MOST_INPUTS]:
        texts = formatter_for(table.columns[position]).cells(table.read(position, slice(_ROWS)))
        columns.append((column_title(table, position), texts))
    return columns


class _Model(TextModel):
    def is_muted(self, row: int, column: int) -> bool:
        return column > 0


class Preview(QTableView):
    def __init__(self) -> None:
        super().__init__()
        set_table_look(self, "Preview")
        self.values = _Model(self, numbers_from=0)
        self.setModel(self.values)
        self.setProperty("role", "preview")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.horizontalHeader().setMaximumSectionSize(320)
        self.horizontalHeader().setMinimumSectionSize(80)
        line = self.fontMetrics().height() + 2
        self.verticalHeader().setDefaultSectionSize(line)
        self.horizontalHeader().setFixedHeight(line + 4)
        self.setFixedHeight((_ROWS + 1) * line + 6)

    def keep_room(self, is_wanted: bool) -> None:
        """Hold its place while it is hidden, or the panel would jump with every unfinished text."""
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(is_wanted)
        self.setSizePolicy(policy)

    def show_columns(self, columns: Columns) -> None:
        rows = list(zip(*(texts for _, texts in columns), strict=True))
        self.values.show([heading for heading, _ in columns], rows)
        fit_columns(self)
        self.setVisible(bool(columns))
