"""Reading region text: its statements, comments and CIAO's operators."""

import difflib
import re
from dataclasses import replace

from fvengine.errors import Error
from fvengine.regions.faults import located, quoted
from fvengine.regions.limits import MAX_NESTING, check_totals
from fvengine.regions.model import ANNOTATIONS, Entry, Operator, Property
from fvengine.regions.region import Region
from fvengine.regions.text.arguments import read_arguments
from fvengine.regions.text.cursor import Cursor
from fvengine.regions.text.properties import DELIMITED, excludes, read_properties, unwrap
from fvengine.regions.text.signatures import NAMES, make_figure
from fvengine.regions.text.systems import SYSTEM_NAMES, UNSUPPORTED_SYSTEM, Systems


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE | re.ASCII)


_LINE = re.compile(r"\ufeff*+([^\r\n]*+)(?:\r\n?|\n|$)")
_SYSTEM = "|".join(sorted(SYSTEM_NAMES))
_SYSTEM_NAME = _pattern(rf"(?:{_SYSTEM})\b")
_GLOBAL = _pattern(r"global\b")
_HASH = _pattern("#")
# DS9 ends each member of a composite with ||, so a bar needs nothing after it.
_SEPARATOR = _pattern(r"[;|]+")
_BAR = _pattern(r"\|+")
_SIGN = _pattern("[-+−–]")
_AND = _pattern(r"\*|&&?")
_NOT = _pattern("!")
_OPEN = _pattern(r"\(")
_CLOSE = _pattern(r"\)")
_WORD = _pattern(r"[a-z]\w*")
_POINT_STYLE = _pattern(r"(circle|box|diamond|cross|x|arrow|boxcircle)\s+(?=point\b)")
_LABEL = re.compile(DELIMITED)

_FORMAT_LINE = _pattern(r"format:([^;]*)")
_POW_LINE = _pattern(r"Region\s+created\s+by\s+POW")
_VERSION_LINE = _pattern(r"Region\s+file\s+format:[^;]*")
_ANNOTATION = _pattern(rf"(?:{'|'.join(sorted(kind.value for kind in ANNOTATIONS))})\s*\(")
_ANOTHER_STATEMENT = _pattern(
    rf";[;\s]*+(?:#|global\b|(?:{_SYSTEM})\s*+(?:;|$)"
    rf"|[-+!]?\s*+(?:{'|'.join(sorted(NAMES))})(?:\s*+\(|\s++[-+.0-9]))"
)


def parse_region(text: str) -> Region:
    """The region that DS9, SAOimage, fv/POW or CIAO text describes."""
    reader = _Reader()
    for number, line in enumerate(_LINE.finditer(text), 1):
        if line[1]:
            reader.read_line(line[1], f"Line {number}")
    if not reader.entries:
        raise Error("The region has no shapes.")
    return Region(tuple(reader.entries), tuple(reader.defaults))


class _Reader:
    def __init__(self) -> None:
        self.entries: list[Entry] = []
        self.defaults: list[Property] = []
        self._systems = Systems()
        self._figures = 0
        self._numbers = 0
        self._seen_shape = False
        self._cursor = Cursor("")
        self._place = ""

    def read_line(self, line: str, place: str) -> None:
        cursor = self._cursor = Cursor(line)
        self._place = place
        after_figure = False
        with located(place):
            while not cursor.at_end:
                if cursor.take(_SEPARATOR):
                    continue
                if cursor.take(_HASH):
                    self._comment(after_figure)
                    after_figure = False
                else:
                    after_figure = self._statement()

    def _statement(self) -> bool:
        """Read a statement, and say whether it is one that can take properties."""
        if self._cursor.take(_GLOBAL):
            self.defaults += self._properties()
            return False
        if name := self._cursor.take(_SYSTEM_NAME):
            self._systems.switch_to_name(name[0].lower())
            return False
        self.entries.append(self._term(depth=0))
        self._seen_shape |= self.entries[-1].selects
        return True

    def _comment(self, after_figure: bool) -> None:
        cursor = self._cursor
        if self._commented_annotation() or after_figure:
            entry = self.entries[-1]
            properties = self._properties()
            operator = Operator.REMOVE if excludes(properties) else entry.operator
            self.entries[-1] = Entry(operator, entry.content, entry.properties + properties)
        elif not self._seen_shape and (words := cursor.take(_FORMAT_LINE)):
            self._systems.switch_to_format(words[1].strip())
            self._end_comment()
        elif cursor.take(_VERSION_LINE):
            self._end_comment()
        else:
            if cursor.peek(_POW_LINE):
                self._systems.trust_data_frame()
            cursor.take_rest()

    def _commented_annotation(self) -> bool:
        """DS9 hides its annotations from other programs behind a #."""
        start = self._cursor.offset
        if not self._cursor.peek(_ANNOTATION):
            return False
        try:
            self.entries.append(self._figure())
        except Error:
            # It was an ordinary comment after all, unless the fault was that of passing a limit.
            check_totals(self._figures, self._numbers)
            self._cursor.move_to(start)
            return False
        self._cursor.take(_BAR)
        return True

    def _properties(self) -> tuple[Property, ...]:
        properties = read_properties(self._cursor)
        self._count(0, len(properties))
        self._end_comment()
        return properties

    def _end_comment(self) -> None:
        """A comment takes the rest of its line, unless the file has been joined into one line."""
        if not self._cursor.peek(_ANOTHER_STATEMENT):
            self._cursor.take_rest()

    def _term(self, depth: int) -> Entry:
        """An optional sign, and then factors joined by "and"."""
        sign = self._cursor.take(_SIGN)
        operator = Operator.REMOVE if sign and sign[0] != "+" else Operator.ADD
        factors = [self._factor(depth)]
        while self._cursor.take(_AND):
            factors.append(self._factor(depth))
        alone = len(factors) == 1 and factors[0].operator is Operator.INTERSECT
        if (depth or not alone) and not all(factor.selects for factor in factors):
            raise Error("an annotation has no area, so it cannot be combined with shapes")
        return replace(factors[0], operator=operator) if alone else Entry(operator, tuple(factors))

    def _factor(self, depth: int) -> Entry:
        negated = False
        while self._cursor.take(_NOT):
            negated = not negated
        if self._cursor.take(_OPEN):
            entry = Entry(Operator.ADD, self._bracketed(depth + 1))
        else:
            entry = self._figure()
        return replace(entry, operator=Operator.REMOVE if negated else Operator.INTERSECT)

    def _bracketed(self, depth: int) -> tuple[Entry, ...]:
        if depth > MAX_NESTING:
            raise Error(f"brackets may be nested at most {MAX_NESTING} deep")
        self._count(0, 1)
        terms = [self._term(depth)]
        while not self._cursor.take(_CLOSE):
            if self._cursor.at_end:
                raise Error("a bracket is not closed on the line that opens it")
            self._cursor.take(_BAR)
            terms.append(self._term(depth))
        return tuple(terms)

    def _figure(self) -> Entry:
        properties = []
        if style := self._cursor.take(_POINT_STYLE):
            properties.append(Property("point", style[1].lower()))
        name = self._name()
        arguments = read_arguments(self._cursor, name)
        if name == "text" and arguments and _LABEL.fullmatch(arguments[-1]):
            properties.append(Property("text", unwrap(arguments.pop())))
        elif name == "text" and (label := self._cursor.take(_LABEL)):
            properties.append(Property("text", unwrap(label[0])))
        figure = make_figure(name, arguments, self._systems.mode, self._place)
        self._count(1, len(arguments))
        return Entry(Operator.ADD, figure, tuple(properties))

    def _name(self) -> str:
        word = self._cursor.take(_WORD)
        if not word:
            raise Error(f"a shape should stand at {self._cursor.describe()}")
        name = word[0].lower()
        if name in NAMES:
            return name
        if UNSUPPORTED_SYSTEM.fullmatch(name):
            raise Error(f"{name} coordinates are not supported; save it in physical or fk5")
        if name in SYSTEM_NAMES:
            raise Error(f"{name} must come before the sign or operator, and end in a semicolon")
        similar = difflib.get_close_matches(name[:40], NAMES | SYSTEM_NAMES, n=1)
        hint = f"; the nearest name is {similar[0]}" if similar else ""
        raise Error(f"{quoted(word[0])} is neither a shape nor a coordinate system{hint}")

    def _count(self, figures: int, numbers: int) -> None:
        self._figures += figures
        self._numbers += numbers
        check_totals(self._figures, self._numbers)
