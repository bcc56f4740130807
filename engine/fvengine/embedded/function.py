"""A FUNCTION table that has been checked, and can be evaluated."""

import math
from collections.abc import Sequence
from functools import cached_property, partial, reduce

import numpy as np

from fvengine.arrays import Array
from fvengine.embedded.blocks import in_blocks
from fvengine.embedded.compiler import Callees, compile_program
from fvengine.embedded.definition import definition_of, is_function_table
from fvengine.embedded.faults import DefinitionError
from fvengine.embedded.grid import Grid
from fvengine.embedded.kernels import Operation
from fvengine.executor import unreported
from fvengine.fits.header import text_of
from fvengine.fits.units import TableUnit, Unit
from fvengine.spelling import listed

MAX_DEPTH = 20

_COST_OF_A_CALL = 10


class EmbeddedFunction:
    """Its arguments are reals that broadcast, in the order of FTYPEi. NaN is NULL."""

    def __init__(self, table: TableUnit, callees: Callees) -> None:
        self.table = table
        self.definition = definition_of(table)
        self.program = compile_program(table, self.definition, callees)
        self._grid = Grid(table, self.definition.variables, list(self.program.columns.values()))
        self.axes = self._grid.axes

    @cached_property
    def operation(self) -> Operation:
        """The function as another table's formula calls it."""
        return Operation(
            self._at,
            tuple(variable.name for variable in self.definition.variables),
            self.program.cost + _COST_OF_A_CALL,
            self.program.arrays + self._grid.arrays + len(self.axes),
            self.program.depth + 1,
        )

    def evaluate(self, arguments: Sequence[Array]) -> Array:
        grid, arrays, count = self._grid, self.operation.arrays, len(arguments)
        shape = np.broadcast_shapes(*(each.shape for each in arguments))
        tabulated = [arguments[at] for at in grid.varying]
        if np.broadcast(0, *tabulated).size >= math.prod(shape):
            (result,) = in_blocks(lambda *block: [self._at(*block)], arguments, 1, arrays)
            return result.reshape(shape)
        # Many points share their parameters, as the pixels of an image do.
        with unreported():
            parameters = in_blocks(grid.interpolate, tabulated, len(self.program.columns), arrays)
        (result,) = in_blocks(
            lambda *block: [self._from_parameters(block[:count], block[count:])],
            [*arguments, *parameters],
            1,
            arrays,
        )
        return result

    def _at(self, *arguments: Array) -> Array:
        parameters = self._grid.interpolate(*(arguments[at] for at in self._grid.varying))
        return self._from_parameters(arguments, parameters)

    def _from_parameters(self, arguments: Sequence[Array], parameters: Sequence[Array]) -> Array:
        values = self.program.run(arguments, parameters)
        masks = (axis.allows(given) for axis, given in zip(self.axes, arguments, strict=True))
        return np.where(reduce(np.logical_and, masks, np.ones(1, bool)), values, np.nan)


def embedded_function(table: TableUnit, units: Sequence[Unit]) -> EmbeddedFunction:
    """The function of a table, whose formula may call the others among the `units` of its file."""
    return _Linker(units).function(table)


class _Linker:
    """Checks each table once, however many formulas call it."""

    def __init__(self, units: Sequence[Unit]) -> None:
        self._tables: dict[str, dict[TableUnit, int]] = {}
        for index, unit in enumerate(units):
            if isinstance(unit, TableUnit) and is_function_table(unit):
                self._tables.setdefault(_name(unit), {}).setdefault(unit, index)
        self._made: dict[TableUnit, EmbeddedFunction] = {}
        self._callers: list[TableUnit] = []
        self._innermost_fault = ""

    def function(self, table: TableUnit) -> EmbeddedFunction:
        if table not in self._made:
            callees = {
                name: partial(self._callee, others)
                for name, tables in self._tables.items()
                if (others := {other: at for other, at in tables.items() if other is not table})
            }
            self._callers.append(table)
            self._made[table] = EmbeddedFunction(table, callees)
            self._callers.pop()
        return self._made[table]

    def _callee(self, candidates: dict[TableUnit, int]) -> Operation:
        table, index = next(iter(candidates.items()))
        if len(candidates) > 1:
            numbers = listed([str(at) for at in candidates.values()][:8])
            raise DefinitionError(
                f"{_name(table)} is ambiguous: HDUs {numbers} have that FUNCNAME."
            )
        if table in self._callers:
            route = [*self._callers[self._callers.index(table) :], table]
            raise DefinitionError(f"{_name(table)} calls itself: {' → '.join(map(_name, route))}.")
        depth = self._made[table].operation.depth if table in self._made else 1
        if len(self._callers) + depth > MAX_DEPTH:
            raise DefinitionError(f"Tables can call one another at most {MAX_DEPTH} deep.")
        try:
            return self.function(table).operation
        except DefinitionError as refusal:
            # Of a long chain of calls, the message names only the two ends.
            fault = f"{_name(table)}, in HDU {index}, cannot be used. {refusal}"
            self._innermost_fault = self._innermost_fault or fault
            raise DefinitionError(self._innermost_fault) from None


def _name(table: TableUnit) -> str:
    return text_of(table.header, "FUNCNAME").upper()
