"""Resolving the names in the formulas of a FUNCTION table."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple, TypeAlias

from fvengine.embedded.definition import Constant, Definition, column_fault, column_named
from fvengine.embedded.faults import DefinitionError
from fvengine.embedded.formula import Formula, Item, is_plain_name
from fvengine.embedded.kernels import FUNCTIONS, OPERATORS, Operation
from fvengine.embedded.program import Program, Step
from fvengine.executor import checkpoint
from fvengine.fits.header import number_of
from fvengine.fits.units import TableUnit
from fvengine.spelling import closest, counted, did_you_mean, shortened

MAX_OPERATIONS = 20_000

# What a formula may call besides the built-in functions, each made only if it is called.
Callees: TypeAlias = Mapping[str, Callable[[], Operation]]

_BUILT_IN = {name.upper(): operation for name, operation in FUNCTIONS.items()}
_LONGEST_CYCLE_SHOWN = 6


class _Applied(NamedTuple):
    operation: Operation
    inputs: tuple[int, ...]


def compile_program(table: TableUnit, definition: Definition, callees: Callees) -> Program:
    return _Compiler(table, definition, callees).program()


class _Compiler:
    """Equal values share a slot, so an abbreviation costs the same however often it is used."""

    def __init__(self, table: TableUnit, definition: Definition, callees: Callees) -> None:
        self._table, self._definition, self._callees = table, definition, callees
        self._constants = {each.name.upper(): each for each in definition.constants}
        self._names = {each.name.upper(): slot for slot, each in enumerate(definition.variables)}
        self._slots: dict[Hashable, int] = dict(self._names.items())
        self._abbreviations = {
            each.name.upper(): each for each in definition.abbreviations if not self._is_taken(each)
        }
        self._columns: dict[int, tuple[int, Formula, Item]] = {}
        self._numbers: dict[int, float] = {}
        self._keywords: dict[str, float] = {}
        self._applied: dict[int, _Applied] = {}
        self._operations = 0

    def program(self) -> Program:
        definition = self._definition
        items = {formula: self._parsed(formula) for formula in definition.abbreviations}
        for formula in self._in_order_of_use(items):
            slot = self._value(formula, items[formula])
            if not self._is_taken(formula):
                self._names[formula.name.upper()] = slot
        if definition.is_tabulated:
            result = self._column(definition.formula, Item("name", definition.name, 0))
        else:
            result = self._value(definition.formula, self._parsed(definition.formula))
        assert result is not None
        return self._pruned(result)

    def _is_taken(self, abbreviation: Formula) -> bool:
        """Whether a variable, a column or a constant has the name, and so comes first."""
        name = abbreviation.name.upper()
        return name in self._slots or name in self._constants or bool(self._table.matching(name))

    def _parsed(self, formula: Formula) -> list[Item]:
        checkpoint()
        items = formula.items()
        self._operations += sum(item.kind in ("operator", "call") for item in items)
        if self._operations > MAX_OPERATIONS:
            raise formula.fault(f"A function is limited to {MAX_OPERATIONS:,} operations.")
        return items

    def _in_order_of_use(self, items: Mapping[Formula, list[Item]]) -> Iterable[Formula]:
        known = self._abbreviations
        uses = {
            formula: {
                known[item.text.upper()]: item
                for item in own
                if item.kind == "name" and item.text.upper() in known
            }
            for formula, own in items.items()
        }
        try:
            return list(TopologicalSorter(uses).static_order())
        except CycleError as failure:
            cycle: list[Formula] = failure.args[1][::-1]
        names = [shortened(formula.name) for formula in cycle]
        if len(names) > _LONGEST_CYCLE_SHOWN:
            names[_LONGEST_CYCLE_SHOWN - 2 : -1] = ["…"]
        route = f": {' → '.join(names)}" if len(cycle) > 2 else ""
        raise _fault(cycle[0], uses[cycle[0]][cycle[1]], f"{names[0]} refers to itself{route}.")

    def _value(self, formula: Formula, items: list[Item]) -> int:
        stack: list[int] = []
        for item in items:
            if item.kind == "number":
                stack.append(self._number(float(item.text.upper().replace("D", "E"))))
            elif item.kind == "name":
                stack.append(self._named(formula, item))
            else:
                first = len(stack) - item.arity
                applied = _Applied(self._operation(formula, item), tuple(stack[first:]))
                stack[first:] = [self._slot(applied)]
                self._applied[stack[-1]] = applied
        return stack[0]

    def _slot(self, key: Hashable) -> int:
        return self._slots.setdefault(key, len(self._slots))

    def _number(self, value: float) -> int:
        slot = self._slot(("number", value))
        self._numbers[slot] = value
        return slot

    def _column(self, formula: Formula, item: Item) -> int | None:
        position = column_named(self._table, item.text, formula.keyword)
        if position is None:
            return None
        slot = self._slot(("column", position))
        self._columns.setdefault(slot, (position, formula, item))
        return slot

    def _named(self, formula: Formula, item: Item) -> int:
        name, header = item.text.upper(), self._table.header
        if name in self._names:
            return self._names[name]
        if (slot := self._column(formula, item)) is not None:
            return slot
        if name in self._constants:
            return self._number(_value_of(self._constants[name]))
        if (value := number_of(header, name)) is not None:
            self._keywords[name] = float(value)
            return self._number(float(value))
        raise _fault(formula, item, self._about_unknown(item.text))

    def _about_unknown(self, name: str) -> str:
        definition, header = self._definition, self._table.header
        if name in header:
            return f"The keyword {name.upper()} is not a number."
        if name.upper() in _BUILT_IN or name.upper() in self._callees:
            return f"The function {name} needs its arguments, in parentheses."
        known = (
            *(each.name for each in definition.variables),
            *(each.name for each in self._table.columns),
            *(each.name for each in definition.constants),
            *(each.name for each in definition.abbreviations),
            *(keyword for keyword in header if number_of(header, keyword) is not None),
        )
        return (
            f"There is no variable, column, constant, abbreviation or keyword {shortened(name)}."
            + did_you_mean(closest(name, filter(is_plain_name, known)))
        )

    def _operation(self, formula: Formula, item: Item) -> Operation:
        if item.kind == "operator":
            return OPERATORS[item.text, item.arity]
        name = item.text.upper()
        try:
            operation = self._callees[name]() if name in self._callees else _BUILT_IN.get(name)
        except DefinitionError as refusal:
            raise _fault(formula, item, str(refusal)) from None
        if operation is None and name == self._definition.name.upper():
            raise _fault(formula, item, f"{item.text} cannot call itself.")
        if operation is None:
            hint = did_you_mean(closest(name, (*self._callees, *FUNCTIONS)))
            raise _fault(formula, item, f"There is no function {shortened(item.text)}.{hint}")
        if len(operation.parameters) != item.arity:
            takes = counted(len(operation.parameters), "argument")
            written = f"{item.text}({', '.join(operation.parameters)})"
            raise _fault(formula, item, f"{written} takes {takes}, not {item.arity}.")
        return operation

    def _pruned(self, result: int) -> Program:
        """Only what the result depends on."""
        needed, backwards = {result}, []
        for slot, (operation, inputs) in reversed(self._applied.items()):
            if slot in needed:
                backwards.append(Step(operation, inputs, slot, tuple({*inputs} - needed)))
                needed.update(inputs)
        columns = {}
        for slot, (position, formula, item) in self._columns.items():
            if slot in needed:
                if fault := column_fault(self._table, position):
                    raise _fault(formula, item, fault)
                columns[slot] = position
        numbers = {slot: value for slot, value in self._numbers.items() if slot in needed}
        program = Program(columns, numbers, self._keywords, backwards[::-1], result)
        if program.cost > MAX_OPERATIONS:
            raise self._definition.formula.fault(
                f"A function is limited to {MAX_OPERATIONS:,} operations, with those of the tables"
                " that it calls."
            )
        return program


def _value_of(constant: Constant) -> float:
    if constant.value is not None:
        return constant.value
    own, naming = f"DVAL{constant.number}", f"DTYPE{constant.number}"
    if constant.keyword == own:
        raise DefinitionError(f"{own} must be a number: the value of {constant.name}.", own)
    raise DefinitionError(
        f"The constant {constant.name} of {naming} has no value: there is neither {own} nor a"
        f" numeric keyword {constant.keyword}.",
        naming,
    )


def _fault(formula: Formula, item: Item, message: str) -> DefinitionError:
    return formula.fault(message, item.start, len(item.text))
