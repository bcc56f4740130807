"""Random edits of random tables, against lists of Python values."""

import copy
import tempfile
from dataclasses import dataclass
from pathlib import Path

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import fvengine
from fvengine.tasks.verify import verify
from tests.engine.files.building import Folder, listed


def vectors(element, low, high=None):
    return st.lists(element, min_size=low, max_size=high or low)


# The integers stay clear of the values that can become a TNULL.
SMALL = st.none() | st.integers(0, 99)
REALS = st.none() | st.floats(allow_nan=False, width=32)
TEXT = st.text("ab '~", max_size=3).map(str.rstrip)
# For each format, its values and a new cell.
BINARY = {
    "L": (st.none() | st.booleans(), None),
    "11X": (vectors(st.booleans(), 11), [False] * 11),
    "B": (SMALL, 0),
    "V": (st.none() | st.integers(1, 2**32 - 1), 0),
    "K": (st.none() | st.integers(-(2**62), 2**63 - 1), 0),
    "2I": (vectors(SMALL, 2), [0, 0]),
    "E": (REALS, None),
    "3D": (vectors(REALS, 3), [None] * 3),
    "M": (st.none() | st.complex_numbers(allow_nan=False), None),
    "3A": (TEXT, ""),
    "0J": (st.just([]), []),
    "PJ": (vectors(SMALL, 0, 4), []),
    "QE(1)": (vectors(REALS, 0, 3), []),
    "PX": (vectors(st.booleans(), 0, 10), []),
    "PA": (TEXT, ""),
}
ASCII = {
    "I4": (SMALL, 0),
    "F7.2": (st.none() | st.integers(-400, 400).map(lambda quarters: quarters / 4), 0),
    "A3": (TEXT, ""),
}
WIDER = {"B": "K", "3A": "PA", "I4": "F7.2"}
SORTABLE = {"L", "B", "V", "K", "E", "3A", "PA", *ASCII}


@dataclass
class Column:
    name: str
    tform: str
    cells: list
    has_marker: bool = False


def has_cells(machine):
    return machine.columns and machine.nrows


class Edits(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.directory = tempfile.TemporaryDirectory()
        self.folder = Folder(Path(self.directory.name))
        self.names = (f"C{number}" for number in range(1000))
        self.columns, self.nrows, self.versions = [], 0, []

    @initialize(data=st.data(), is_ascii=st.sampled_from([False, False, True]))
    def open(self, data, is_ascii):
        self.formats, self.nrows = ASCII if is_ascii else BINARY, data.draw(st.integers(0, 5))
        self.table = fvengine.new().add_table("T", [], self.nrows, ascii=is_ascii)[1]
        for _ in range(data.draw(st.integers(1, 4))):
            self.insert_column(data)
        self._fill(data, range(self.nrows), range(len(self.columns)))
        self.table = self.folder.reopen(self.table.update_checksums())
        self.first, self.original = self.table, self.table.document.path.read_bytes()

    @rule(data=st.data())
    def insert_column(self, data):
        at = data.draw(st.integers(0, len(self.columns)))
        column = Column(next(self.names), data.draw(st.sampled_from(list(self.formats))), [])
        column.cells = [self._blank(column)] * self.nrows
        self.columns.insert(at, column)
        self.table = self.table.insert_column(column.name, column.tform, at=at, unit=column.name)

    @precondition(lambda self: self.columns)
    @rule(data=st.data())
    def delete_column(self, data):
        self.table = self.table.delete_column(self.columns.pop(self._position(data)).name)

    @precondition(lambda self: self.columns)
    @rule(data=st.data())
    def move_column(self, data):
        position, to = self._position(data), self._position(data)
        self.columns.insert(to, self.columns.pop(position))
        self.table = self.table.move_column(position, to)

    @precondition(lambda self: any(column.tform in WIDER for column in self.columns))
    @rule()
    def widen_column(self):
        column = next(column for column in self.columns if column.tform in WIDER)
        column.tform = WIDER[column.tform]
        self.table = self.table.change_column(column.name, tform=column.tform)
        self._note_markers()

    @precondition(has_cells)
    @rule(data=st.data())
    def set_cells(self, data):
        rows = data.draw(st.lists(st.integers(0, self.nrows - 1), min_size=1, unique=True))
        self._fill(data, rows, sorted({self._position(data), self._position(data)}))

    @rule(data=st.data(), count=st.integers(0, 3))
    def insert_rows(self, data, count):
        at = data.draw(st.integers(0, self.nrows))
        for column in self.columns:
            column.cells[at:at] = [self._blank(column)] * count
        self.nrows += count
        self.table = self.table.insert_rows(at, count)

    @precondition(lambda self: self.nrows)
    @rule(data=st.data())
    def delete_rows(self, data):
        rows = data.draw(st.lists(st.integers(0, self.nrows - 1), max_size=2))
        self._keep([row for row in range(self.nrows) if row not in rows])
        self.table = self.table.delete_rows(rows)

    @rule()
    def filter(self):
        self._keep([row for row in range(self.nrows) if (row + 1) % 3])
        self.table = self.table.filter("#row % 3 != 0")

    @precondition(lambda self: any(column.tform in SORTABLE for column in self.columns))
    @rule(is_descending=st.booleans())
    def sort(self, is_descending):
        key = next(column for column in self.columns if column.tform in SORTABLE)
        known = [row for row, cell in enumerate(key.cells) if cell is not None]
        nulls = [row for row, cell in enumerate(key.cells) if cell is None]
        self._keep(sorted(known, key=key.cells.__getitem__, reverse=is_descending) + nulls)
        self.table = self.table.sort("-" * is_descending + key.name)

    @rule()
    def save_over_the_file(self):
        with fvengine.execution(chunk_rows=3):
            self.table.document.save(self.first.document.path, overwrite=True)
        self._check(fvengine.open(self.first.document.path)[1])

    @precondition(lambda self: len(self.versions) > 1)
    @rule(data=st.data())
    def undo(self, data):
        self.table, columns = data.draw(st.sampled_from(self.versions))
        self.columns, self.nrows = copy.deepcopy(columns), self.table.nrows

    @invariant()
    def agrees(self):
        self._check(self.table)
        self.versions.append((self.table, copy.deepcopy(self.columns)))

    def teardown(self):
        with self.directory:
            if self.versions:
                reopened = self.folder.reopen(self.table)
                self._check(reopened)
                assert verify(reopened.document) == []
                assert self.folder.saved_bytes(self.first) == self.original

    def _check(self, table):
        assert table.nrows == self.nrows
        found = [(column.name, column.unit, listed(table, column.name)) for column in table.columns]
        assert found == [(column.name, column.name, column.cells) for column in self.columns]

    def _position(self, data):
        return data.draw(st.integers(0, len(self.columns) - 1))

    def _blank(self, column):
        blank = self.formats[column.tform][1]
        if not column.has_marker:
            return blank
        return [None] * len(blank) if isinstance(blank, list) else None

    def _fill(self, data, rows, positions):
        columns = [self.columns[position] for position in positions]
        block = [[data.draw(self._values(column)) for column in columns] for _ in rows]
        for row, line in zip(rows, block, strict=True):
            for column, value in zip(columns, line, strict=True):
                column.cells[row] = value
        self.table = self.table.set_cells(rows, positions, block)
        self._note_markers()

    def _values(self, column):
        return self.formats[column.tform][0]

    def _note_markers(self):
        for column in self.columns:
            has_null = any(c is None or (isinstance(c, list) and None in c) for c in column.cells)
            column.has_marker |= has_null

    def _keep(self, rows):
        self.nrows = len(rows)
        for column in self.columns:
            column.cells = [column.cells[row] for row in rows]


TestEdits = Edits.TestCase
TestEdits.settings = settings(max_examples=60, stateful_step_count=25)
