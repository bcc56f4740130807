"""The columns of plain text. A first pass finds their types, and a second reads them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from fvengine.arrays import Array, Values
from fvengine.errors import Error
from fvengine.fits.columns import MAX_COLUMNS
from fvengine.spelling import listed, shortened
from fvengine.tasks.text_tables.arrangement import Arrangement
from fvengine.tasks.text_tables.building import Heading, Piece
from fvengine.tasks.text_tables.guard import unguarded
from fvengine.tasks.text_tables.header_rows import is_units
from fvengine.tasks.text_tables.literals import (
    BLANKS,
    NUMBERS,
    TRUE_WORDS,
    Mark,
    Spelling,
    plainly,
    shapes,
    spelling,
    suits,
)
from fvengine.tasks.text_tables.separators import Separator
from fvengine.tasks.text_tables.splitting import Quoted
from fvengine.tasks.text_tables.spooling import ChunkSpool

_TEXT = np.dtype(object)
_DIGITS_IN_32_BITS = 9
_DIGITS_IN_64_BITS = 18
_ELEMENT = re.compile(r"(.+)_\d+")
_WHOLE: dict[Mark, set[Spelling]] = {
    ".": {Spelling.INTEGER, Spelling.COMMA_OR_THOUSANDS},
    ",": {Spelling.INTEGER, Spelling.POINT_OR_THOUSANDS},
}


@dataclass
class _Profile:
    """What the fields of a column spell, with the first example of each."""

    name: str
    examples: dict[Spelling, str] = field(default_factory=dict)
    longest: int = 0
    low: int = 0
    high: int = 0
    has_fractions: bool = False
    has_bare: bool = False
    is_text: bool = False

    def add(self, fields: Sequence[str], numbers: Sequence[int]) -> None:
        found = set(shapes(fields))
        kinds = set(map(spelling, found))
        for kind in kinds - self.examples.keys():
            places = (n for n, text in enumerate(fields) if spelling(text) is kind)
            at = next(places, 0)
            self.examples[kind] = f"{shortened(fields[at])} in line {numbers[at]}"
        self.has_bare = self.has_bare or any(f and type(f) is not Quoted for f in fields)
        marked = (s for s in found if spelling(s) in (Spelling.POINT, Spelling.COMMA))
        self.has_fractions = self.has_fractions or not all(map(_is_grouped_integer, marked))
        longest = max(map(len, found))
        self.longest = max(self.longest, longest)
        if longest > _DIGITS_IN_64_BITS and kinds <= BLANKS | {Spelling.INTEGER}:
            # Forty characters are too many for any integer type, whatever follows them.
            whole = [int(plainly(f[:40], ".")) for f in fields if spelling(f) not in BLANKS]
            self.low, self.high = min([self.low, *whole]), max([self.high, *whole])

    @property
    def kinds(self) -> set[Spelling]:
        return self.examples.keys() - BLANKS

    @property
    def has_blanks(self) -> bool:
        return not BLANKS.isdisjoint(self.examples)

    @property
    def is_empty(self) -> bool:
        return self.examples.keys() <= {Spelling.EMPTY}

    def dtype(self, mark: Mark) -> np.dtype[np.generic]:
        kinds = self.kinds
        if self.is_text:
            return _TEXT
        if not kinds:
            # Nothing but - or NA may as well be text.
            is_null = self.examples.get(Spelling.MISSING, "nan").lower().startswith(("nan", "null"))
            return np.dtype(float) if is_null else _TEXT
        if kinds == {Spelling.LOGICAL}:
            return np.dtype(bool)
        if not all(suits(kind, mark) for kind in kinds - {Spelling.COMPLEX}):
            return _TEXT
        if Spelling.COMPLEX in kinds:
            return np.dtype(complex)
        if self.has_fractions or kinds - _WHOLE[mark] - {Spelling.POINT, Spelling.COMMA}:
            return np.dtype(float)
        if self.longest <= _DIGITS_IN_32_BITS:
            return np.dtype(np.int32)
        if self.low >= -(2**63) and self.high < 2**63:
            return np.dtype(np.int64)
        return np.dtype(np.uint64) if self.low >= 0 and self.high < 2**64 else _TEXT


def _is_grouped_integer(shape: str) -> bool:
    """Whether a number such as 1,234,567 has marks only between its thousands."""
    return (
        len(shape) <= _DIGITS_IN_64_BITS
        and max(shape.count("."), shape.count(",")) > 1
        and (not ("." in shape and "," in shape) and "e" not in shape.lower())
    )


def read(
    arrangement: Arrangement, decimal: Mark | None, notes: list[str], *, raw: bool
) -> tuple[list[Heading], Iterator[list[Piece]]]:
    is_guarded = not raw and arrangement.rule_length is None
    names = [unguarded(name) if is_guarded else name for name in arrangement.names]
    profiles = [_Profile(str(name)) for name in names or [""] * arrangement.width]
    spool = ChunkSpool[list[str | list[str]]]()
    for numbers, columns in arrangement.batches(notes):
        for profile, fields in zip(profiles, columns, strict=True):
            profile.add(fields, numbers)
        spool.add(list(map(_packed, columns)))
    # Quotes mark text only in a file that leaves something else without them.
    quotes_tell = any(profile.has_bare for profile in profiles)
    for at, profile in enumerate(profiles):
        is_quoted = quotes_tell and not profile.has_bare and not profile.is_empty
        profile.is_text = is_quoted or at in arrangement.text_columns
    mark = decimal or _decimal_mark(profiles, arrangement.separator, notes)
    dtypes = [profile.dtype(mark) for profile in profiles]
    _note_mixed(profiles, mark, notes)
    kept = [at for at, profile in enumerate(profiles) if profile.name or not profile.is_empty]
    groups = _vectors(kept, profiles, dtypes, notes)
    headings = [
        Heading(name, dtypes[ats[0]], arrangement.units[ats[0]], shape=(len(ats),) * (len(ats) > 1))
        for name, ats in groups
    ]

    def values(packed: str | list[str], at: int) -> Values:
        fields = packed.split("\n") if isinstance(packed, str) else packed
        if dtypes[at] == _TEXT:
            return Values(np.array(list(map(unguarded, fields)) if is_guarded else fields, object))
        return _values(fields, dtypes[at], mark, has_blanks=profiles[at].has_blanks)

    chunks = (
        [_piece([values(columns[at], at) for at in ats]) for _, ats in groups]
        for columns in spool.drain()
    )
    return headings, chunks


def _packed(fields: Sequence[str]) -> str | list[str]:
    """One long string is far quicker to spool than many short ones."""
    text = "\n".join(fields)
    return text if text.count("\n") < len(fields) else list(fields)


def _piece(elements: list[Values]) -> Piece:
    if len(elements) == 1:
        return Piece(elements[0])
    data, null = zip(*((each.data, each.nulls()) for each in elements), strict=True)
    return Piece(Values(np.column_stack(data), np.column_stack(null)))


def _decimal_mark(profiles: list[_Profile], separator: Separator, notes: list[str]) -> Mark:
    """The mark that the columns of numbers show. A file has only one."""
    numeric = [profile for profile in profiles if profile.kinds <= NUMBERS and not profile.is_text]

    def examples(kind: Spelling) -> list[str]:
        return [profile.examples[kind] for profile in numeric if kind in profile.examples]

    points, commas = examples(Spelling.POINT), examples(Spelling.COMMA)
    # Among decimal points, the odd 1,2 is a list, above all where commas are the delimiter too.
    if points and len(commas) >= len(points) and separator != ",":
        raise Error(
            f"It has both decimal points and commas: {points[0]}, and {commas[0]}. Give the"
            " decimal mark."
        )
    if commas and not points:
        notes.append(f"The decimal mark is a comma, as in {commas[0]}.")
        return ","
    if not points and (doubts := examples(Spelling.COMMA_OR_THOUSANDS)):
        raise Error(
            f"The comma of {doubts[0]} could mark decimals or thousands. Give the decimal mark."
        )
    if not points and separator == ";" and (doubts := examples(Spelling.POINT_OR_THOUSANDS)):
        notes.append(
            f"The point of {doubts[0]} was read as a decimal point. If it marks thousands, give a"
            " comma as the decimal mark."
        )
    return "."


def _note_mixed(profiles: list[_Profile], mark: Mark, notes: list[str]) -> None:
    for number, profile in enumerate(profiles, 1):
        kinds = profile.kinds
        has_numbers = kinds & NUMBERS and Spelling.IDENTIFIER not in kinds and not profile.is_text
        others = [profile.examples[kind] for kind in kinds if not suits(kind, mark)]
        is_measure = _is_measure(profile.examples.get(Spelling.WORD, ""))
        if (has_numbers or is_measure) and others and profile.dtype(mark) == _TEXT:
            name = profile.name or f"Column {number}"
            notes.append(f"{name} was read as text, since {min(others)} is not a number.")


def _is_measure(example: str) -> bool:
    """Whether an example is a number with its unit, such as 1.5 keV."""
    words = example.rpartition(" in line ")[0].split()
    return len(words) == 2 and spelling(words[0]) in NUMBERS and is_units(words[1:])


def _vectors(
    kept: list[int], profiles: list[_Profile], dtypes: list[np.dtype[np.generic]], notes: list[str]
) -> list[tuple[str, list[int]]]:
    """The columns by name. NAME_1, NAME_2 and so on are joined only if they are too many."""
    if len(kept) <= MAX_COLUMNS:
        return [(profiles[at].name, [at]) for at in kept]

    def stem(at: int) -> str | int:
        found = _ELEMENT.fullmatch(profiles[at].name)
        return found[1] if found else at

    groups = []
    for key, run in groupby(kept, stem):
        ats = list(run)
        filled = [dtypes[at] for at in ats if profiles[at].kinds] or [dtypes[ats[0]]]
        if len(ats) == 1 or (len(set(filled)) > 1 and any(d.kind in "Obu" for d in filled)):
            groups += [(profiles[at].name, [at]) for at in ats]
            continue
        groups.append((str(key), ats))
        common = np.result_type(*set(filled))
        for at in ats:
            dtypes[at] = common
    if joined := [name for name, ats in groups if len(ats) > 1]:
        notes.append(f"FITS allows {MAX_COLUMNS} columns, so vectors were made: {listed(joined)}.")
    return groups


def _values(
    fields: list[str], dtype: np.dtype[np.generic], mark: Mark, *, has_blanks: bool
) -> Values:
    null = None
    if has_blanks:
        found = shapes(fields)
        blanks = {shape for shape in set(found) if spelling(shape) in BLANKS}
        null = np.fromiter(map(blanks.__contains__, found), bool, len(found))
        fields = ["0" if shape in blanks else f for f, shape in zip(fields, found, strict=True)]
    if dtype.kind == "b":
        return Values(np.array([text.rstrip("\0") in TRUE_WORDS for text in fields]), null)
    number = {"f": float, "c": complex}.get(dtype.kind, int)
    data: Array = np.array(list(map(number, plainly("\n".join(fields), mark).split("\n"))), dtype)
    return Values(data, null)
