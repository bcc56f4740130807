"""The obvious plot for a table."""

import re

from fvengine import Table
from fvengine.expressions.tokens import quote_name
from fvengine.fits.columns import layout_of

_POSITIONS = (("X", "Y"), ("DETX", "DETY"), ("RAWX", "RAWY"), ("RA", "DEC"), ("RA_OBJ", "DEC_OBJ"))
_SERIES = (
    ("TIME", "RATE"),
    ("CHANNEL", "COUNTS"),
    ("ENERG_LO", "SPECRESP"),
    ("TIME", "PI"),
    ("TIME", "PHA"),
)


def default_axes(table: Table) -> tuple[str, str]:
    names = _plottable(table)
    pairs = ((names[x], names[y]) for x, y in (*_POSITIONS, *_SERIES) if x in names and y in names)
    first, second = (*names.values(), "#row", "#row")[:2]
    return next(pairs, (first, second) if len(names) > 1 else (second, first))


def opens_with_plot(table: Table) -> bool:
    """An event list opens with its sky beside it."""
    return table.nrows > 1 and {"X", "Y", "TIME"} <= _plottable(table).keys()


def are_one_plane(x: str, y: str) -> bool:
    """Whether two axes are the X and Y of something, and so share a scale."""
    return (
        bool(re.fullmatch(r"\w*x\w*", x, re.IGNORECASE))
        and x.upper().replace("X", "Y") == y.upper()
    )


def _plottable(table: Table) -> dict[str, str]:
    layouts = ((column.name, layout_of(column)) for column in table.columns if column.name)
    return {
        name.upper(): quote_name(name)
        for name, layout in layouts
        if layout.format.kind in ("int", "float") and not (layout.shape or layout.format.descriptor)
    }
