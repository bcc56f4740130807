"""The tables that functions name by a file specification."""

from collections.abc import Callable, Sequence

from fvengine.embedded.definition import is_function_table
from fvengine.errors import Error
from fvengine.expressions.scope import Scope
from fvengine.fits.locate import FileSpec, find_file, find_unit, parse_spec
from fvengine.fits.scan import scan
from fvengine.fits.units import TableUnit, Unit
from fvengine.spelling import listed


def named_units(scope: Scope, text: str) -> tuple[Sequence[Unit], FileSpec]:
    """The HDUs of the file that `text` names, which without a path is the table's own."""
    spec = parse_spec(text.strip(), scope.folders)
    is_extension = any(spec.path.upper() == unit.name.upper() for unit in scope.units)
    if spec.path and is_extension and not find_file(spec.path, scope.folders):
        raise Error(f'There is no file {spec.path}. For the extension, write "[{spec.path}]".')
    return scan(scope.file(spec.path)).units if spec.path else scope.units, spec


def function_table(units: Sequence[Unit], spec: FileSpec) -> TableUnit:
    return named_table(units, spec, "FUNCTION", is_function_table)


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
