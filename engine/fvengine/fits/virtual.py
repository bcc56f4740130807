"""Keywords seen as columns, and the cells of a row seen as cards."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.errors import Error
from fvengine.fits.cards import Card, Value, in_ascii, make_card, make_commentary
from fvengine.fits.cells import Cells
from fvengine.fits.column_cards import column_numbers
from fvengine.fits.columns import Column, layout_of, table_columns, tdim_for
from fvengine.fits.create import header_of
from fvengine.fits.header import Header, hierarchy_of
from fvengine.fits.parameters import Parameter, keyword_at
from fvengine.fits.units import TableUnit

_OF_THE_HDU = re.compile(
    r"SIMPLE|XTENSION|BITPIX|NAXIS\d*|PCOUNT|GCOUNT|GROUPS|TFIELDS|THEAP|EXTEND|BLOCKED|INHERIT"
    r"|EXT(?:NAME|VER|LEVEL)|HDUNAME|CHECKSUM|DATASUM|LONGSTRN|P(?:TYPE|SCAL|ZERO)\d+"
    r"|BSCALE|BZERO|BLANK"
)
_LEADING_UNIT = re.compile(r"\[([^]]*)\]\s*(.*)")


def is_parameter(card: Card) -> bool:
    """Whether a card says something about the rows, and not about how they are stored."""
    return not (_OF_THE_HDU.fullmatch(card.keyword) or column_numbers(card))


def is_scalar(column: Column) -> bool:
    """Whether a card could hold a cell of the column."""
    form = layout_of(column).format
    is_array = column.shape or (form.descriptor and form.kind != "string")
    return bool(column.name and form.width and not is_array)


def virtual_columns(table: TableUnit) -> list[Parameter]:
    """The keywords that stand for columns. Where there is such a column, it wins."""
    header, taken = table.header, {" ".join(path) for path in table.column_paths}
    nodes = (
        node for node in hierarchy_of(header).keywords if is_parameter(header.cards[node.start])
    )
    keywords = (keyword_at(header, node) for node in nodes)
    return [keyword for keyword in keywords if keyword.name not in taken]


def column_keywords(header: Header, keyword: Parameter) -> tuple[dict[str, object], Array]:
    """The unnumbered keywords of a binary column that stands for a keyword, and its one cell."""
    code, cell = _packed(keyword.values)
    count = cell.nbytes if code == "A" else len(cell)
    unit, _ = unit_and_remark(header.cards[keyword.cards[0]].comment)
    keywords: dict[str, object] = {
        "TTYPE": " ".join(keyword.name.split()[::-1]),
        "TFORM": f"{count}{code}",
        "TUNIT": in_ascii(unit) or None,
        "TDIM": tdim_for((cell.itemsize, len(cell))) if code == "A" and len(cell) > 1 else None,
    }
    return keywords, cell.view(np.uint8)


def unit_and_remark(comment: str) -> tuple[str, str]:
    match = _LEADING_UNIT.fullmatch(comment)
    return (match[1].strip(), match[2]) if match else ("", comment)


def with_virtual_columns(table: TableUnit, most: int) -> TableUnit:
    """A table that is only for showing, with its first virtual columns after its own."""
    columns, cells = list(table.columns), list(table.cells)
    for keyword in virtual_columns(table)[:most]:
        stems, cell = column_keywords(table.header, keyword)
        name = str(stems.pop("TTYPE"))
        cards = [(f"{stem}1", value) for stem, value in stems.items() if value is not None]
        (column,) = table_columns(header_of([("TFIELDS", 1), *cards]), is_ascii=False)
        _, remark = unit_and_remark(table.header.cards[keyword.cards[0]].comment)
        columns.append(replace(column, name=name, description=remark))
        cells.append(Cells.repeating(cell.tobytes(), table.nrows))
    return replace(table, columns=tuple(columns), cells=tuple(cells))


def row_header(table: TableUnit, row: int) -> Header:
    """The header as one row sees it: the parameters among its cards, then the row's own."""
    table.require_unchanged()
    header, tree = table.header, hierarchy_of(table.header)
    own = list(_virtual_cards(table, row))
    overruled = (tree.at(card.keyword.split()) for card in own if card.has_value)
    hidden = {position for node in overruled if node for position in node.positions}
    kept = (card for at, card in enumerate(header.cards) if at not in hidden and is_parameter(card))
    # The row's cards come first, so that a block left open cannot take them in.
    return Header((*own, *kept))


def card_value(values: Values) -> Value:
    """The first of some cells as the value of a card, which cannot be infinite."""
    value = values.data[:1].tolist()[0]
    is_infinite = isinstance(value, float | complex) and not math.isfinite(abs(value))
    return None if values.nulls()[0] or is_infinite else value


def comment_for(column: Column) -> str:
    return in_ascii(f"[{column.unit}] {column.description}" if column.unit else column.description)


def _virtual_cards(table: TableUnit, row: int) -> Iterator[Card]:
    seen = set()
    for position, column in enumerate(table.columns):
        path = " ".join(table.column_paths[position])
        if not is_scalar(column) or path in seen:
            continue
        seen.add(path)
        value = card_value(table.values(position, slice(row, row + 1)))
        if path in ("COMMENT", "HISTORY"):
            yield from make_commentary(path, str(value)) if value else ()
            continue
        # No card can have a name such as END, or one that leaves no room for the value.
        with suppress(Error):
            value = in_ascii(value) if isinstance(value, str) else value
            yield make_card(path, value, comment_for(column).strip())


def _packed(values: Sequence[Value]) -> tuple[str, Array]:
    """The TFORM code that holds those values, and the stored elements."""
    types = {type(value) for value in values if value is not None}
    if str in types:
        texts = [b"" if value is None else str(value).encode() for value in values]
        return "A", np.array(texts, f"S{max(*map(len, texts), 1)}")
    if types == {bool}:
        return "L", np.array([0 if v is None else ord("FT"[bool(v)]) for v in values], np.uint8)
    whole = [value for value in values if isinstance(value, int)]
    for code, dtype in (("J", ">i4"), ("K", ">i8")):
        limits = np.iinfo(np.dtype(dtype))
        if len(whole) == len(values) and limits.min <= min(whole) <= max(whole) <= limits.max:
            return code, np.array(whole, dtype)
    code, dtype = ("M", ">c16") if complex in types else ("D", ">f8")
    return code, np.array([math.nan if value is None else value for value in values], dtype)
