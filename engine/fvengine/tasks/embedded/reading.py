"""The function that a table defines, for scripts."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from fvengine.arrays import Array
from fvengine.documents.document import Document, open
from fvengine.documents.table import Table, scope_of
from fvengine.embedded.definition import Definition, is_marked
from fvengine.embedded.function import EmbeddedFunction, embedded_function
from fvengine.errors import Error
from fvengine.expressions.functions.files import function_table
from fvengine.fits.columns import MAX_CELLS
from fvengine.fits.locate import parse_spec
from fvengine.fits.paths import file_name
from fvengine.spelling import closest, did_you_mean, listed, shortened

Given = TypeVar("Given")


class TableFunction:
    """What `read_function` gives."""

    def __init__(self, function: EmbeddedFunction) -> None:
        self._function = function

    @property
    def name(self) -> str:
        return self._function.definition.name

    @property
    def unit(self) -> str:
        return self._function.definition.unit

    @property
    def variables(self) -> dict[str, str]:
        """The unit of each variable, in the order of the arguments."""
        return {variable.name: variable.unit for variable in self._function.definition.variables}

    def __call__(self, /, *values: ArrayLike | None, **named: ArrayLike | None) -> Any:
        """A masked array for arrays, which broadcast; a real or `numpy.ma.masked` for numbers."""
        definition, names = self._function.definition, list(self.variables)
        if len(values) > len(names):
            raise Error(f"{definition.signature} cannot take {len(values)} arguments.")
        given = by_variable(definition, [*zip(names, values, strict=False), *named.items()])
        arguments = [_reals(name, given[at]) for at, name in enumerate(names)]
        try:
            require_few_enough(np.broadcast(0, *arguments).size)
        except ValueError:
            shapes = listed([str(each.shape) for each in arguments if each.ndim])
            raise Error(f"Arrays of shapes {shapes} do not broadcast together.") from None
        result = self._function.evaluate(arguments)
        return np.ma.MaskedArray(result, mask=np.isnan(result))[()]

    def __repr__(self) -> str:
        return f"<TableFunction {self._function.definition.signature}>"


def read_function(source: Table | str | os.PathLike[str]) -> TableFunction:
    """The function of a FUNCTION table, or of a file such as `psf.fits` or `cal.fits[AREA]`."""
    if isinstance(source, Table):
        return TableFunction(function_of(source))
    if not isinstance(source, str | os.PathLike):
        raise Error(f"A function is read from a table or a file, not from {source!r}.")
    spec = parse_spec(file_name(source))
    units = open(spec.path)._contents.units
    return TableFunction(embedded_function(function_table(units, spec), units))


def function_of(table: Table) -> EmbeddedFunction:
    scope = scope_of(table)
    return embedded_function(scope.table, scope.units)


def function_tables(document: Document) -> list[Table]:
    return [hdu for hdu in document if isinstance(hdu, Table) and is_marked(hdu.header)]


def by_variable(definition: Definition, named: Iterable[tuple[str, Given]]) -> dict[int, Given]:
    """Exactly one thing for each variable, by its position, and in the order that they came."""
    names: Sequence[str] = [variable.name for variable in definition.variables]
    positions = {name.upper(): at for at, name in enumerate(names)}
    given: dict[int, Given] = {}
    for name, value in named:
        at = positions.get(name.upper())
        if at is None:
            hint = did_you_mean(closest(name, names))
            raise Error(f"{definition.signature} has no variable {shortened(name)}.{hint}")
        if at in given:
            raise Error(f"{names[at]} is given twice.")
        given[at] = value
    if missing := [name for at, name in enumerate(names) if at not in given]:
        raise Error(f"{definition.signature} needs a value for {listed(missing)}.")
    return given


def require_few_enough(points: int) -> None:
    if points > MAX_CELLS:
        raise Error(f"At most {MAX_CELLS:,} points can be evaluated at once, not {points:,}.")


def _reals(name: str, value: ArrayLike | None) -> Array:
    try:
        # Converting a quantity would silently drop its unit.
        if not hasattr(value, "to_value") and np.asarray(value).dtype.kind in "iufO":
            return np.asarray(np.ma.asarray(value, float).filled(np.nan))
    except (TypeError, ValueError, OverflowError):
        pass
    raise Error(f"{name} must be a plain real number, or an array of them.")
