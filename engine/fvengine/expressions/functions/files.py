"""The tables that functions name by a file specification."""

from collections.abc import Callable, Sequence

from fvengine.errors import Error
from fvengine.fits.locate import FileSpec, find_unit
from fvengine.fits.units import TableUnit, Unit
from fvengine.spelling import listed


def named_table(
    units: Sequence[Unit], spec: FileSpec, kind: str, *preferences: Callable[[TableUnit], bool]
) -> TableUnit:
    """The table that `spec` names, or else the first to meet the best of the `preferences`."""
    where = spec.path or "this file"
    if spec.row_filter:
        raise Error(f"A row filter cannot follow the name of a {kind} table: [{spec.row_filter}].")
    tables = [unit for unit in units if isinstance(unit, TableUnit)]
    if spec.hdu is not None:
        unit = units[find_unit(units, spec.hdu)]
        if not isinstance(unit, TableUnit):
            raise Error(f"{unit.name or spec.hdu} in {where} is not a table.")
        return unit
    for suits in preferences:
        for table in filter(suits, tables):
            return table
    names = list(dict.fromkeys(table.name for table in tables if table.name))[:8]
    hint = f" Name one of its tables in brackets: {listed(names, 'or')}." if names else ""
    raise Error(f"There is no {kind} extension in {where}.{hint}")
