"""Compact housekeeping tables, in which a row says that one quantity took a value at a time."""

from collections.abc import Iterable
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.documents.document import new_document
from fvengine.documents.keywords import is_structural
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error
from fvengine.executor import checkpoint, map_chunks, stage
from fvengine.fits.cards import Card, parse_number
from fvengine.fits.column_cards import column_numbers
from fvengine.fits.columns import MAX_COLUMNS, layout_of
from fvengine.fits.create import empty_primary
from fvengine.fits.decode import decode_strings
from fvengine.fits.units import TableUnit
from fvengine.tasks.new_tables import NewColumn, table_of
from fvengine.tasks.timing.clock import time_position
from fvengine.tasks.timing.parameters import Parameters
from fvengine.tasks.timing.runs import known_times

_LONGEST_NAME = 60
_NAMES_SAMPLED = 256
_OF_THE_OLD_TABLE = ("EXTNAME", "EXTVER", "HDUNAME", "CHECKSUM", "DATASUM", "LONGSTRN")
_NO_TEXT = "NULL"

# The editor asks at each key.
_indexes: WeakKeyDictionary[TableUnit, dict[tuple[int, int], "_Index"]] = WeakKeyDictionary()


def has_compact_columns(table: Table, parameters: Parameters) -> bool:
    unit = scope_of(table).table
    names, values = unit.matching(parameters.name), unit.matching(parameters.value)
    if not (len(names) == len(values) == 1 and names != values):
        return False
    return layout_of(unit.columns[names[0]]).format.kind == "string"


class Compact:
    """A compact table, whose quantities can be made into the columns of an ordinary one."""

    def __init__(self, table: Table, parameters: Parameters) -> None:
        self._table, self._unit = table, scope_of(table).table
        self._time = time_position(table, parameters.time)
        name = self._column(parameters.name, "name", ("string",))
        self._value = self._column(parameters.value, "value", ("int", "float", "bool", "string"))
        self._unit.require_unchanged()
        known = _indexes.setdefault(self._unit, {})
        if (name, self._time) not in known:
            known[name, self._time] = _Index(self._unit, name, self._time)
        self._index = known[name, self._time]

    @property
    def quantities(self) -> list[str]:
        """In the order, and the spelling, in which they first occur."""
        return list(self._index.codes_by_name)

    @property
    def is_in_order(self) -> bool:
        return self._index.order is None

    def for_conditions(self, quantities: Iterable[str], *, with_rows: bool = True) -> Table:
        """The time and those quantities, in place of the compact table in its document."""
        return self._table._with_unit(self._expanded(self._table.name, quantities, with_rows, True))

    def expanded(self) -> Table:
        """The time and every quantity, under a new name, in a new document."""
        if len(self.quantities) >= MAX_COLUMNS:
            raise Error(
                f"There are {len(self.quantities):,} quantities, and a FITS table is limited to"
                f" {MAX_COLUMNS} columns."
            )
        name = f"{self._table.name[:50] or 'HK'}_EXPANDED"
        unit = self._expanded(name, self.quantities, True, False)
        table: Table = new_document([empty_primary(), unit])[1]
        return table

    def _column(self, name: str, role: str, kinds: tuple[str, ...]) -> int:
        try:
            position = self._unit.position(name)
        except Error as missing:
            raise Error(f"A compact table needs a {role} column. {missing}") from None
        layout = layout_of(self._unit.columns[position])
        if layout.format.kind not in kinds or layout.shape or layout.format.descriptor:
            held = "text" if role == "name" else "one number or text"
            raise Error(
                f"The {role} column of a compact table must hold {held}, and {name} does not."
            )
        return position

    def _expanded(
        self, name: str, quantities: Iterable[str], with_rows: bool, marks_null_text: bool
    ) -> TableUnit:
        time, index, chosen = self._unit.columns[self._time], self._index, list(quantities)
        columns = [NewColumn.of(time.name, "D", time.unit, index.times)]
        for number, quantity in enumerate(chosen):
            checkpoint(number / len(chosen))
            # Only text has to be read to learn what type it gives.
            is_text = layout_of(self._unit.columns[self._value]).format.kind == "string"
            places = index.places(quantity) if with_rows or is_text else np.zeros(0, np.int64)
            rows = places if index.order is None else index.order[places]
            values = _typed(self._unit.values(self._value, rows))
            title = f"{quantity}_VALUE" if quantity.upper() == time.name.upper() else quantity
            keywords = {"TTYPE": title, **_format(values.data, marks_null_text)}
            columns.append(_held(keywords, values, places, index.last_places))
        cards = filter(_is_kept, self._unit.header.cards)
        return table_of(name, len(index.times) * with_rows, columns, cards)


class _Index:
    """Which quantity each row is about, and which rows end a sample.

    A place is the position of a row in order of time. `order` gives the row at each place, unless
    the table is in order as it stands.
    """

    def __init__(self, table: TableUnit, name: int, time: int) -> None:
        with stage(0, 0.3):
            chunks = map_chunks(table.nrows, lambda rows: known_times(table, time, rows))
            times = np.concatenate([np.zeros(0), *chunks])
        is_in_order = bool((times[1:] >= times[:-1]).all())
        self.order = None if is_in_order else np.argsort(times, kind="stable")
        times = times if self.order is None else times[self.order]
        self.last_places = np.flatnonzero(np.diff(times, append=np.inf))
        self.times = times[self.last_places]
        self.codes_by_name: dict[str, int] = {}
        self._codes = np.empty(table.nrows, np.int32)
        with stage(0.3, 1):
            self._read_names(table, name)

    def places(self, quantity: str) -> Array:
        return np.flatnonzero(self._ordered_codes == self.codes_by_name[quantity])

    @cached_property
    def _ordered_codes(self) -> Array:
        return self._codes if self.order is None else self._codes[self.order]

    def _read_names(self, table: TableUnit, position: int) -> None:
        layout, codes = layout_of(table.columns[position]), {"": -1}

        def spellings(rows: slice) -> tuple[slice, Array, Array]:
            names = decode_strings(layout, table.cells[position].take(rows)).data
            # Looking names up among a few is much quicker than sorting them all.
            known = np.unique(names[:_NAMES_SAMPLED])
            which = np.searchsorted(known, names).clip(max=len(known) - 1)
            if (is_new := known[which] != names).any():
                known = np.union1d(known, names[is_new])
                which = np.searchsorted(known, names)
            return rows, known, which

        for rows, known, which in map_chunks(table.nrows, spellings):
            titles = [_title(name) for name in known.tolist()]
            if any(title.upper() not in codes for title in titles):
                for at in np.argsort(np.unique(which, return_index=True)[1]).tolist():
                    if titles[at].upper() not in codes:
                        codes[titles[at].upper()] = self.codes_by_name[titles[at]] = len(codes)
            self._codes[rows] = np.array([codes[title.upper()] for title in titles])[which]


def _title(stored: bytes) -> str:
    text = stored.decode("latin-1").strip()[:_LONGEST_NAME]
    return "".join(c if " " <= c <= "~" and c not in "'$" else "_" for c in text)


def _typed(values: Values) -> Values:
    """Text becomes numbers, if all of it is numbers or blank."""
    if values.data.dtype.kind != "U":
        return values
    texts, which = np.unique(np.strings.strip(values.data), return_inverse=True)
    numbers = [parse_number(text) if text else 0 for text in texts.tolist()]
    if None in numbers:
        return Values(np.strings.encode(values.data, "ascii", "replace"), values.null)
    is_whole = all(isinstance(number, int) and abs(number) < 2**63 for number in numbers)
    data = np.array(numbers, np.int64 if is_whole else float)
    return Values(data[which], values.nulls() | (texts == "")[which])


def _format(data: Array, marks_null_text: bool) -> dict[str, object]:
    if data.dtype.kind == "S":
        # The standard has no TNULL for text, so only a table that is never saved gets one.
        width = max(data.itemsize, len(_NO_TEXT))
        return {"TFORM": f"{width}A", "TNULL": _NO_TEXT if marks_null_text else None}
    if data.dtype.kind in "iu" and data.dtype != np.uint64:
        is_narrow = bool(((data > -(2**31)) & (data < 2**31)).all())
        return {"TFORM": "J", "TNULL": -(2**31)} if is_narrow else {"TFORM": "K", "TNULL": -(2**63)}
    return {"TFORM": {"b": "L"}.get(data.dtype.kind, "E" if data.dtype == np.float32 else "D")}


def _held(keywords: dict[str, object], values: Values, places: Array, samples: Array) -> NewColumn:
    """A column in which each value holds until the next, and is NULL before the first."""
    null, marker = np.r_[True, values.nulls()], keywords.get("TNULL")
    data = np.concatenate([np.zeros(1, values.data.dtype), values.data])
    if marker is not None:
        stored = np.array(marker, "S" if isinstance(marker, str) else np.int64)
        data, null = np.where(null, stored, data), np.zeros_like(null)

    def chunk(rows: slice) -> Values:
        latest = np.searchsorted(places, samples[rows], "right")
        return Values(data[latest], null[latest])

    return NewColumn(keywords, chunk)


def _is_kept(card: Card) -> bool:
    is_of_the_table = is_structural(card.keyword) or card.keyword in _OF_THE_OLD_TABLE
    return not (card.has_value and (is_of_the_table or column_numbers(card)))
