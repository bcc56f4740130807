"""Reading FITS REGION tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Mask, Masked
from fvengine.errors import Error
from fvengine.fits.units import TableUnit
from fvengine.regions.extras import extras_of
from fvengine.regions.faults import located, quoted
from fvengine.regions.limits import MAX_FILE_BYTES, MAX_MAGNITUDE, check_totals
from fvengine.regions.model import (
    Entry,
    Extra,
    Figure,
    Kind,
    Operator,
    Position,
    Size,
    System,
    Unit,
)
from fvengine.regions.region import Region
from fvengine.regions.wcs_keywords import column_wcs

_SIGNIFICANT_CHARACTERS = 15
_OF_GEOMETRY = {"SHAPE", "X", "Y", "R", "ROTANG", "COMPONENT"}


class _Layout(NamedTuple):
    """How many elements of each vector a shape takes. A polygon takes as many as it finds."""

    kind: Kind
    positions: int = 1
    sizes: int = 0
    angles: int = 0


_LAYOUTS = {
    name: layout
    for names, layout in {
        "field": _Layout(Kind.FIELD, positions=0),
        "point": _Layout(Kind.POINT),
        "polygon": _Layout(Kind.POLYGON, positions=3),
        "circle": _Layout(Kind.CIRCLE, sizes=1),
        "annulus": _Layout(Kind.ANNULUS, sizes=2),
        "ellipse": _Layout(Kind.ELLIPSE, sizes=2, angles=1),
        "elliptannulus": _Layout(Kind.ELLIPTANNULUS, sizes=4, angles=2),
        "box rotbox": _Layout(Kind.BOX, sizes=2, angles=1),
        "boxannulus": _Layout(Kind.BOXANNULUS, sizes=4, angles=2),
        "rectangle rotrectangle": _Layout(Kind.RECTANGLE, positions=2, angles=1),
        "diamond rhombus rotdiamond rotrhombus": _Layout(Kind.DIAMOND, sizes=2, angles=1),
        "pie sector": _Layout(Kind.SECTOR, angles=2),
    }.items()
    for name in names.split()
}


def is_region_table(header: Mapping[str, object]) -> bool:
    return any(str(header.get(name, "")).upper() == "REGION" for name in ("HDUCLAS1", "EXTNAME"))


def read_table(table: TableUnit, chosen: Mask | None = None) -> Region:
    """The region of a table's rows, or of those that are `chosen`."""
    table.require_unchanged()
    if table.nrows * table.row_bytes > MAX_FILE_BYTES:
        raise Error(f"A region table is limited to {MAX_FILE_BYTES:,} bytes.")
    columns = {}
    for position, column in enumerate(table.columns):
        # A name that is repeated or missing must still take its place in the numbering.
        name = column.name.upper()
        key = name if name and name not in columns else f" {position}"
        columns[key] = table.values(position, slice(0, table.nrows)).masked()
    used = _OF_GEOMETRY.union(_position_columns(columns, table.header))
    others = [
        (column, values)
        for column, (key, values) in zip(table.columns, columns.items(), strict=True)
        if key not in used and not key.startswith(" ")
    ]
    return region_from_table(columns, table.header, extras_of(others, table.nrows), chosen)


def region_from_table(
    columns: Mapping[str, Masked],
    header: Mapping[str, object],
    extras: Sequence[tuple[Extra, ...]] = (),
    chosen: Mask | None = None,
) -> Region:
    """The region of a table whose columns are given in file order, by upper-case name."""
    x_name, y_name = _position_columns(columns, header)
    rows = len(columns[x_name])
    if not rows:
        raise Error("The region table has no rows.")
    components: dict[float, list[Entry]] = {}
    numbers = 0
    for index in range(rows) if chosen is None else np.flatnonzero(chosen).tolist():
        row = _Row(columns, index, x_name, y_name)
        with located(row.place):
            operator, figure = row.shape()
            figure = replace(figure, extras=extras[index]) if extras else figure
            numbers += 2 * len(figure.positions) + len(figure.sizes) + len(figure.angles)
            check_totals(index + 1, numbers)
            components.setdefault(row.component(), []).append(Entry(operator, figure))
    names = list(columns)
    return Region(
        tuple(_intersection(entries) for entries in components.values()),
        wcs=column_wcs(header, names.index(x_name) + 1, names.index(y_name) + 1),
    )


def _position_columns(
    columns: Mapping[str, Masked], header: Mapping[str, object]
) -> tuple[str, str]:
    named = str(header.get("MFORM1", "")).upper().replace(",", " ").split()
    # A header copied from an event list can name columns that this table does not have.
    for names in (named, ["X", "Y"]):
        if len(names) == 2 and all(name in columns for name in names):
            return names[0], names[1]
    wanted = named if len(named) == 2 else ["X", "Y"]
    raise Error(f"The region table lacks its position columns, {wanted[0]} and {wanted[1]}.")


def _intersection(entries: list[Entry]) -> Entry:
    if len(entries) == 1 and entries[0].operator is Operator.INTERSECT:
        return Entry(Operator.ADD, entries[0].content)
    return Entry(Operator.ADD, tuple(entries))


class _Row:
    def __init__(self, columns: Mapping[str, Masked], index: int, x_name: str, y_name: str) -> None:
        self._columns = columns
        self._index = index
        self._x_name, self._y_name = x_name, y_name
        self.place = f"Row {index + 1}"

    def component(self) -> float:
        values = self._numbers("COMPONENT", 1)
        return values[0] if values and not math.isnan(values[0]) else 1

    def shape(self) -> tuple[Operator, Figure]:
        text = self._shape_text()
        name = text.removeprefix("!").strip().lower() or "point"
        if name not in _LAYOUTS:
            raise Error(f"{quoted(text)} is not a shape that a region table can hold")
        operator = Operator.REMOVE if text.startswith("!") else Operator.INTERSECT
        return operator, self._figure(name, _LAYOUTS[name])

    def _figure(self, name: str, layout: _Layout) -> Figure:
        kind = layout.kind
        xs = self._required(self._x_name, layout.positions, name)
        ys = self._required(self._y_name, layout.positions, name)
        points = self._vertices() if kind is Kind.POLYGON else list(zip(xs, ys, strict=True))
        sizes = self._required("R", layout.sizes, name)
        angles = (0.0,) if name == "rectangle" else self._angles(layout)
        if name == "rotrectangle":
            # Unlike in text files, the corners are those of the rectangle before it turns.
            kind, points = Kind.BOX, [(sum(xs) / 2, sum(ys) / 2)]
            sizes = [abs(xs[1] - xs[0]), abs(ys[1] - ys[0])]
        return Figure(
            kind,
            self.place,
            tuple(Position(x, y, System.PHYSICAL) for x, y in points),
            tuple(Size(size, Unit.PHYSICAL_PIXEL) for size in sizes),
            angles,
        )

    def _vertices(self) -> list[tuple[float, float]]:
        vertices: list[tuple[float, float]] = []
        for x, y in zip(self._numbers(self._x_name), self._numbers(self._y_name), strict=False):
            if math.isnan(x) or math.isnan(y) or (vertices and (x, y) == vertices[0]):
                break
            vertices.append((x, y))
        if len(vertices) < 3:
            raise Error("the polygon closes before its third vertex")
        return vertices

    def _angles(self, layout: _Layout) -> tuple[float, ...]:
        given = self._numbers("ROTANG", layout.angles)
        angles = [0.0 if math.isnan(angle) else angle for angle in given]
        # As in text files, a single angle serves both rims of an annulus.
        spare = angles[0] if angles and layout.kind is not Kind.SECTOR else 0.0
        return (*angles, *[spare] * (layout.angles - len(angles)))

    def _shape_text(self) -> str:
        if "SHAPE" not in self._columns:
            return ""
        cell = self._columns["SHAPE"][self._index]
        if cell is np.ma.masked:
            return ""
        if not isinstance(cell, str):
            raise Error("the column SHAPE should hold one name in each row")
        return cell[:_SIGNIFICANT_CHARACTERS].strip()

    def _required(self, column: str, count: int, shape: str) -> list[float]:
        values = self._numbers(column, count)
        if len(values) < count or any(map(math.isnan, values)):
            wanted = "a value" if count == 1 else f"{count} values"
            raise Error(f"the {shape} needs {wanted} in the column {column}")
        return values

    def _numbers(self, column: str, count: int | None = None) -> list[float]:
        """The first elements of a cell, with NaN for NULL. An absent column has none."""
        if column not in self._columns or count == 0:
            return []
        cell = self._columns[column][self._index]
        data = np.ravel(np.ma.getdata(cell))[:count]
        if data.dtype.kind not in "iuf":
            raise Error(f"the column {column} should hold numbers")
        check_totals(0, data.size)
        values = np.where(np.ravel(np.ma.getmaskarray(cell))[:count], np.nan, data.astype(float))
        if np.any(np.abs(values) > MAX_MAGNITUDE):
            raise Error(f"a number in the column {column} is too large")
        numbers: list[float] = values.tolist()
        return numbers
