"""Turning a constant column into a keyword, and a keyword into a column."""

import re

import numpy as np

from fvengine.documents.cell_edits import with_cells
from fvengine.documents.column_edits import with_new_columns, without_column
from fvengine.documents.keywords import with_header, with_user_keyword, without_cards
from fvengine.errors import Error, NotFoundError
from fvengine.executor import map_chunks
from fvengine.fits.cards import Card, Value, in_ascii, make_card, one_card_text
from fvengine.fits.cells import Cells
from fvengine.fits.create import empty_table
from fvengine.fits.dates import is_old_date
from fvengine.fits.header import hierarchy_of, with_keyword
from fvengine.fits.parameters import Parameter, find_keyword
from fvengine.fits.restructure import ColumnPlan, kept_columns, require_editable, with_columns
from fvengine.fits.units import TableUnit, Unit
from fvengine.fits.virtual import (
    card_value,
    column_keywords,
    comment_for,
    is_parameter,
    is_scalar,
    unit_and_remark,
)
from fvengine.spelling import shortened

_MAY_VARY_BY_ROW = re.compile(r"(?:TDIM|TUNIT)\d+")


def with_column_as_keyword(table: TableUnit, position: int) -> TableUnit:
    require_editable(table)
    column, path = table.columns[position], " ".join(table.column_paths[position])
    if not is_scalar(column):
        raise Error(
            f"{table.label(position)} needs a name, and one value in a row, to be a keyword."
        )
    if not _can_be_either(make_card(path, 0)):
        raise Error(f"A keyword {path} would describe how the table is stored. Rename the column.")
    value, comment = _constant(table, position), comment_for(column).strip() or None
    node = hierarchy_of(table.header).at(path.split())
    edited = without_cards(table, node.positions[1:]) if node else table
    if is_old_date(path, value):
        edited = with_header(edited, with_keyword(edited.header, path, value, comment))
    elif node is None and path in table.header:
        # Setting it by name would change the keyword that some block has of that name.
        raise Error(f"A block of the header has a keyword {path} already. Rename the column first.")
    else:
        edited = with_user_keyword(edited, path, value, comment)
    return without_column(_as_table(edited), position)


def with_keyword_as_column(table: TableUnit, name: str) -> TableUnit:
    """The new column is the last, and has the keyword's value in every row."""
    require_editable(table)
    keyword = find_keyword(table.header, name)
    if keyword is None:
        raise NotFoundError(f"There is no keyword {name}.")
    card = table.header.cards[keyword.cards[0]]
    if not _can_be_either(card):
        raise Error(f"{keyword.name} describes how the table is stored, and cannot be a column.")
    if table.nrows == 0:
        raise Error(f"The table has no row to hold the value of {keyword.name}.")
    stems, cell = column_keywords(table.header, keyword)
    label = one_card_text(str(stems["TTYPE"]), "The name of a column")
    if keyword.name.split() in table.column_paths or table.matching(label):
        raise Error(f"There is a column {label} already.")
    content = cell.tobytes()
    if table.is_ascii:
        stems, content = _as_text(keyword, stems)
    node = hierarchy_of(table.header).at(keyword.name.split())
    edited = _as_table(without_cards(table, node.positions if node else ()))
    plan = ColumnPlan(None, Cells.repeating(content, table.nrows), stems)
    edited = with_columns(edited, [*kept_columns(edited), plan])
    _, remark = unit_and_remark(in_ascii(card.comment))
    described = with_keyword(edited.header, f"TTYPE{len(edited.columns)}", label, remark)
    return _as_table(with_header(edited, described))


def _can_be_either(card: Card) -> bool:
    return is_parameter(card) or _MAY_VARY_BY_ROW.fullmatch(card.keyword) is not None


def _constant(table: TableUnit, position: int) -> Value:
    name = table.label(position)
    if table.nrows == 0:
        raise Error(f"The table has no row to give {name} a value.")
    table.require_unchanged()
    first = table.values(position, slice(0, 1))

    def others(rows: slice) -> list[int]:
        values = table.values(position, rows)
        differs = values.nulls() | (values.data != first.data)
        return [int(at) + rows.start for at in np.flatnonzero(differs)[:1]]

    value = card_value(first)
    if value is None:
        raise Error(f"{name} is NULL or infinite in row 1, which a keyword cannot be.")
    for found in map_chunks(table.nrows, others, row_bytes=table.row_cost(position)):
        if found:
            other = card_value(table.values(position, slice(found[0], found[0] + 1)))
            raise Error(
                f"{name} is not constant: it is {shortened(repr(value))} in row 1, and"
                f" {'NULL' if other is None else shortened(repr(other))} in row {found[0] + 1:,}."
            )
    return value


def _as_text(keyword: Parameter, stems: dict[str, object]) -> tuple[dict[str, object], bytes]:
    """The keywords and the cell of the same column in an ASCII table."""
    value = keyword.values[0]
    formats = {int: f"I{len(str(value))}", float: "D25.17", str: f"A{len(str(value)) or 1}"}
    if len(keyword.values) > 1 or type(value) not in formats:
        raise Error(f"An ASCII table holds single numbers and text, which {keyword.name} is not.")
    tform = formats[type(value)]
    alone = with_new_columns(empty_table("", 1, is_ascii=True), 0, [("VALUE", tform, None)])
    alone = with_cells(alone, np.zeros(1, np.int64), [0], [[value]])
    return {**stems, "TFORM": tform}, alone.cells[0].take(slice(0, 1)).tobytes()


def _as_table(unit: Unit) -> TableUnit:
    assert isinstance(unit, TableUnit)
    return unit
