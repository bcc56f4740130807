"""What the header of a FUNCTION table says."""

import math
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fvengine.embedded.faults import DefinitionError
from fvengine.embedded.formula import Formula, is_plain_name
from fvengine.errors import Error
from fvengine.fits.columns import MAX_ARRAY_AXES, layout_of
from fvengine.fits.header import Header, integer_of, number_of, text_of
from fvengine.fits.units import TableUnit, Unit
from fvengine.spelling import shortened

MARKS = {"HDUCLASS": "ASC", "HDUCLAS1": "FUNCTION"}
MAX_VARIABLES = MAX_ARRAY_AXES

_LONGEST_UNIT = 68


@dataclass(frozen=True)
class Variable:
    """`number` is the i of FTYPEi. `column` is the position of its column, if it is tabulated."""

    name: str
    unit: str
    number: int
    limits: tuple[float, float]
    column: int | None

    @property
    def title(self) -> str:
        return titled(self.name, self.unit)


@dataclass(frozen=True)
class Constant:
    """`value` is None if the card of that `keyword` holds no number, or is missing."""

    name: str
    unit: str
    number: int
    keyword: str
    value: float | None


@dataclass(frozen=True)
class Definition:
    name: str
    unit: str
    formula: Formula
    is_tabulated: bool  # the values stand in the column of that name
    variables: tuple[Variable, ...]
    constants: tuple[Constant, ...]
    abbreviations: tuple[Formula, ...]

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(variable.name for variable in self.variables)})"


def titled(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def is_marked(header: Header) -> bool:
    return all(text_of(header, keyword).upper() == mark for keyword, mark in MARKS.items())


def is_function_table(unit: Unit) -> bool:
    return isinstance(unit, TableUnit) and is_marked(unit.header)


def definition_of(table: TableUnit) -> Definition:
    """This reads no rows, and does not look inside the formulas."""
    header = table.header
    for keyword, mark in MARKS.items():
        if text_of(header, keyword).upper() != mark:
            what = table.name or "This HDU"
            message = f"{what} is not a FUNCTION table: it lacks {keyword} = '{mark}'."
            raise DefinitionError(message, keyword)
    name = _required(header, "FUNCNAME", "the name of the function")
    text = _required(header, "FUNCTION", "the formula, or 'None' if the values stand in a column")
    is_tabulated = text.upper() in ("NONE", name.upper())
    column = column_named(table, name if is_tabulated else text, "FUNCTION")
    if is_tabulated and column is None:
        raise DefinitionError(
            f"FUNCTION is '{text}', so the values must stand in a column {name}, as FUNCNAME says."
            " The table has none.",
            "FUNCNAME",
        )
    unit = text_of(header, "BUNIT") or ("" if column is None else table.columns[column].unit)
    formula, variables = Formula(text, "FUNCTION"), _variables(table)
    constants, abbreviations = tuple(constants_of(header)), tuple(abbreviations_of(header))
    _require_distinct((f"FTYPE{each.number}", each.name) for each in variables)
    _require_distinct((f"DTYPE{each.number}", each.name) for each in constants)
    _require_distinct((each.keyword, each.name) for each in abbreviations)
    for abbreviation in abbreviations:
        _require_whole(abbreviation)
    return Definition(name, unit, formula, is_tabulated, variables, constants, abbreviations)


def numbers_in(header: Header, *stems: str) -> list[int]:
    """The n of the keywords such as DTYPEn, which need not run without gaps."""
    pattern = re.compile(rf"(?:{'|'.join(stems)})([1-9][0-9]*)")
    return sorted({int(found[1]) for keyword in header if (found := pattern.fullmatch(keyword))})


def constants_of(header: Header) -> Iterator[Constant]:
    for number in numbers_in(header, "DTYPE"):
        name, own = text_of(header, f"DTYPE{number}"), f"DVAL{number}"
        keyword = name.upper() if header.get(own) is None else own
        value, unit = number_of(header, keyword), text_of(header, f"DUNIT{number}")
        if name:
            yield Constant(name, unit, number, keyword, None if value is None else float(value))


def abbreviations_of(header: Header) -> Iterator[Formula]:
    for number in numbers_in(header, "VTYPE", "VFUNC"):
        name, text = text_of(header, f"VTYPE{number}"), text_of(header, f"VFUNC{number}")
        # The convention's own example has the two the other way round.
        if name and not is_plain_name(name) and is_plain_name(text):
            yield Formula(name, f"VTYPE{number}", text)
        else:
            yield Formula(text, f"VFUNC{number}", name)


def column_named(table: TableUnit, name: str, keyword: str) -> int | None:
    """The position of the column, if there is one. A fault is put down to the `keyword`."""
    try:
        return table.position(name) if table.matching(name) else None
    except Error as refusal:
        raise DefinitionError(f"In {keyword}: {refusal}", keyword) from None


def column_fault(table: TableUnit, position: int) -> str:
    """Why a column can be neither a variable nor a parameter, or nothing."""
    column = table.columns[position]
    layout = layout_of(column)
    if layout.format.kind in ("int", "float") and not (layout.shape or layout.format.descriptor):
        return ""
    return f"The column {column.name} must hold one number a row, but its TFORM is {column.tform}."


def units_agree(a: str, b: str) -> bool:
    """A blank unit agrees with any. Case counts in units that are known, as in meV and MeV."""
    if not a or not b or a == b:
        return True
    from astropy.units import Unit as Physical

    try:
        with warnings.catch_warnings(action="ignore"):
            if max(len(a), len(b)) <= _LONGEST_UNIT:
                return bool(Physical(a) == Physical(b))
    except (ValueError, ArithmeticError):
        pass
    return a.upper() == b.upper()


def _required(header: Header, keyword: str, meaning: str) -> str:
    if text := text_of(header, keyword):
        return text
    state = "empty" if keyword in header else "missing"
    raise DefinitionError(f"{keyword} is {state}. It must give {meaning}.", keyword)


def _variables(table: TableUnit) -> tuple[Variable, ...]:
    count = integer_of(table.header, "FAXIS")
    if count is None or not 0 <= count <= MAX_VARIABLES:
        message = f"FAXIS must give the number of variables, from 0 to {MAX_VARIABLES}."
        raise DefinitionError(message, "FAXIS")
    return tuple(_variable(table, number) for number in range(1, count + 1))


def _variable(table: TableUnit, number: int) -> Variable:
    header, keyword = table.header, f"FTYPE{number}"
    name = _required(header, keyword, f"the name of variable {number}")
    unit, column = text_of(header, f"FUNIT{number}"), column_named(table, name, keyword)
    if column is not None:
        if fault := column_fault(table, column):
            raise DefinitionError(f"In {keyword}: {fault}", keyword)
        own = table.columns[column].unit
        if not units_agree(unit, own):
            raise DefinitionError(
                f"FUNIT{number} is '{unit}', but the column {name} is in '{own}'. They must agree.",
                f"FUNIT{number}",
            )
        unit = unit or own
    low = _limit(header, f"FLMIN{number}", -math.inf)
    high = _limit(header, f"FLMAX{number}", math.inf)
    if low > high:
        message = f"FLMIN{number} is above FLMAX{number}, so {name} can take no value."
        raise DefinitionError(message, f"FLMIN{number}")
    return Variable(name, unit, number, (low, high), column)


def _limit(header: Header, keyword: str, default: float) -> float:
    number = number_of(header, keyword)
    if number is None and text_of(header, keyword):
        raise DefinitionError(f"{keyword} must be a number.", keyword)
    return default if number is None else float(number)


def _require_distinct(named: Iterable[tuple[str, str]]) -> None:
    first: dict[str, str] = {}
    for keyword, name in named:
        if name and first.setdefault(name.upper(), keyword) != keyword:
            message = f"{first[name.upper()]} and {keyword} both define {shortened(name)}."
            raise DefinitionError(message, keyword)


def _require_whole(abbreviation: Formula) -> None:
    keyword, name = abbreviation.keyword, abbreviation.name
    naming = keyword.replace("VFUNC", "VTYPE")
    if not is_plain_name(name):
        state = f"is '{shortened(name)}'" if name else "is missing or empty"
        message = f"{naming} must name the abbreviation that {keyword} defines, but it {state}."
        raise DefinitionError(message, naming if name else keyword)
    if not abbreviation.text:
        message = f"{naming} names {shortened(name)}, but no {keyword} says what it stands for."
        raise DefinitionError(message, naming)
