"""The obvious plot for a table, or for one of its columns."""

from typing import NamedTuple

from fvengine import Column, Table
from fvengine.arrays import Shape
from fvengine.expressions.tokens import quote_name
from fvengine.fits.columns import layout_of
from fvengine.tasks.timing.clock import is_event_list

_POSITIONS = (("X", "Y"), ("DETX", "DETY"), ("RAWX", "RAWY"), ("RA", "DEC"), ("RA_OBJ", "DEC_OBJ"))
_CURVES = (
    ("TIME", "RATE"),
    ("CHANNEL", "COUNTS"),
    ("ENERG_LO", "SPECRESP"),
    ("TIME", "PI"),
    ("TIME", "PHA"),
)
_HISTOGRAMMED = ("PI", "PHA", "ENERGY", "RATE")
_ABSCISSAE = ("TIME", "CHANNEL", "ENERG_LO", "START")
_ERRORS = {"RATE": "ERROR", "COUNTS": "STAT_ERR"}


class Pair(NamedTuple):
    x: str
    y: str
    y_error: str = ""
    is_line: bool = False


def is_plottable(column: Column) -> bool:
    form = layout_of(column).format
    return (
        bool(column.name and form.width) and form.kind in ("int", "float") and not form.descriptor
    )


def plottable(table: Table, shape: Shape = ()) -> dict[str, str]:
    """The columns of single numbers or of that shape, by name in upper case, as expressions."""
    suitable = (c for c in table.columns if is_plottable(c) and c.shape in ((), shape))
    return {column.name.upper(): quote_name(column.name) for column in suitable}


def default_pair(table: Table) -> Pair:
    names = plottable(table)
    for x, y in (*_POSITIONS, *_CURVES):
        if x in names and y in names:
            return Pair(names[x], names[y], _error_of(y, names))
    first, second = (*names.values(), "#row", "#row")[:2]
    return Pair(first, second) if len(names) > 1 else Pair(second, first)


def default_quantity(table: Table) -> str:
    names = plottable(table)
    return next((names[name] for name in (*_HISTOGRAMMED, *names) if name in names), "#row")


def pair_for(table: Table, position: int) -> Pair:
    """A vector against its index, and any other column against time or the like."""
    column, names = table.columns[position], plottable(table)
    y = quote_name(column.name)
    if column.shape:
        return Pair(f"elementnum({y})", y, is_line=True)
    x = next((names[name] for name in _ABSCISSAE if names.get(name, y) != y), "#row")
    return Pair(x, y, _error_of(column.name.upper(), names))


def opens_with_plots(table: Table) -> bool:
    """An event list opens with its light curve and its energy spectrum beside it."""
    return table.nrows > 1 and is_event_list(table)


def spans_decades(table: Table, name: str) -> bool:
    """The energies of gamma rays do."""
    return any(c.name == name and c.unit.upper() in ("MEV", "GEV", "TEV") for c in table.columns)


def is_right_ascension(x: str) -> bool:
    """On the sky, east is to the left."""
    return x.upper() in ("RA", "RA_OBJ")


def _error_of(name: str, names: dict[str, str]) -> str:
    return names.get(f"{name}_ERR") or names.get(_ERRORS.get(name, ""), "")
