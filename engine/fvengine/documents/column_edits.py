"""Inserting, deleting, moving and describing columns."""

from collections.abc import Sequence
from dataclasses import replace

from fvengine.documents.column_formats import layout_for, new_format
from fvengine.documents.conversion import converted
from fvengine.documents.reserved import require_valid
from fvengine.errors import Error
from fvengine.fits.blanks import blank_cell
from fvengine.fits.cards import one_card_text
from fvengine.fits.cells import Cells
from fvengine.fits.restructure import ColumnPlan, kept_columns, require_editable, with_columns
from fvengine.fits.units import TableUnit


def with_new_columns(
    table: TableUnit, at: int, columns: Sequence[tuple[str, str, str | None]]
) -> TableUnit:
    """Insert columns, each given as a name, a TFORM and a unit."""
    require_editable(table)
    taken, new = {column.name.upper() for column in table.columns}, []
    for name, tform, unit in columns:
        name = _free_name(name, taken)
        taken.add(name.upper())
        form = new_format(tform, is_ascii=table.is_ascii)
        cell = blank_cell(layout_for(form, is_ascii=table.is_ascii))
        keywords = {"TTYPE": name, **form, "TUNIT": one_card_text(unit or "", "A unit") or None}
        new.append(ColumnPlan(None, Cells.repeating(cell, table.nrows), keywords))
    plans = kept_columns(table)
    return with_columns(table, [*plans[:at], *new, *plans[at:]])


def without_column(table: TableUnit, position: int) -> TableUnit:
    return with_columns(table, [plan for plan in kept_columns(table) if plan.origin != position])


def with_column_moved(table: TableUnit, position: int, to: int) -> TableUnit:
    plans = kept_columns(table)
    plans.insert(to, plans.pop(position))
    return table if to == position else with_columns(table, plans)


def with_column_changed(
    table: TableUnit,
    position: int,
    *,
    name: str | None,
    unit: str | None,
    display: str | None,
    tform: str | None,
) -> TableUnit:
    require_editable(table)
    column, keywords = table.columns[position], dict[str, object]()
    if name is not None and name != column.name:
        others = {c.name.upper() for n, c in enumerate(table.columns) if n != position}
        keywords["TTYPE"] = _free_name(name, others)
    if unit is not None and unit != column.unit:
        keywords["TUNIT"] = one_card_text(unit, "A unit") or None
    if tform is not None and tform != column.tform:
        table = _with_plan(*converted(table, position, tform))
    if display is not None and display != column.display:
        keywords["TDISP"] = one_card_text(display, "A display format").upper() or None
        if keywords["TDISP"]:
            require_valid(table, f"TDISP{position + 1}", keywords["TDISP"])
    return _with_plan(table, ColumnPlan(position, None, keywords))


def _with_plan(table: TableUnit, plan: ColumnPlan) -> TableUnit:
    if replace(plan, origin=None) == ColumnPlan():
        return table
    plans = [plan if kept.origin == plan.origin else kept for kept in kept_columns(table)]
    return with_columns(table, plans)


def _free_name(name: str, taken: set[str]) -> str:
    name = one_card_text(name, "The name of a column")
    if not name:
        raise Error("A column needs a name.")
    if name.upper() in taken:
        raise Error(f"There is a column {name} already.")
    return name
