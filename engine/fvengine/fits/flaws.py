"""The ordinary flaws that show in a header. None of them stops a file from being read."""

import math
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from fvengine.fits.columns import Column, layout_of, parse_dimensions
from fvengine.fits.header import (
    Header,
    hierarchy_of,
    integer_of,
    mandatory_keywords,
    number_of,
    padded_size,
    text_of,
)
from fvengine.fits.hierarchy import BLOCK_MARKERS
from fvengine.fits.units import TableUnit, Unit
from fvengine.spelling import listed, shortened

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

_MOST_LISTED = 30
_WHOLE = re.compile(
    r"Z?BITPIX|Z?NAXIS\d*|PCOUNT|GCOUNT|TFIELDS|THEAP|TBCOL\d+|EXTVER|EXTLEVEL|BLANK|TNULL\d+"
)
_NUMERIC = re.compile(
    rf"{_WHOLE.pattern}|BSCALE|BZERO|DATAMIN|DATAMAX|EQUINOX|(?:CRVAL|CRPIX|CDELT|CROTA"
    r"|TSCAL|TZERO|PSCAL|PZERO|TLMIN|TLMAX|TDMIN|TDMAX|TCRVL|TCRPX|TCDLT|TCROT)\d+"
)
_IDENTIFIER = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_BINARY_TFORM = re.compile(r"\d*(?:[LXBIJKEDCM]|A\d*|[PQ][LXBIJKAEDCM](?:\(\d+\))?)")
_ASCII_TFORM = re.compile(r"[AI]\d+|[FED]\d+\.\d+")


def flaws_of(unit: Unit) -> list[str]:
    """What is odd about an HDU as it is now."""
    found = [*unit.notices, *_size_flaws(unit), *_card_flaws(unit), *_order_flaws(unit)]
    if isinstance(unit, TableUnit) and unit.kind != "random groups":
        found += _name_flaws(unit.columns)
        for position in range(len(unit.columns)):
            found += _format_flaws(unit, position)
    elif "BLANK" in unit.header and (integer_of(unit.header, "BITPIX") or 0) < 0:
        found.append("BLANK has no meaning for floating-point data, and is ignored.")
    if any(card.keyword in BLOCK_MARKERS for card in unit.header.cards):
        found += hierarchy_of(unit.header).flaws
    if unit.stored is not None:
        found += malformed_checksums(unit.header).values()
    return found


def shared_names(units: Sequence[Unit]) -> list[str]:
    named = _grouped(enumerate(units), lambda unit: (unit.name.upper(), unit.version))
    return [
        f"HDUs {_some(map(str, indices))} have the same name and version, {units[indices[0]].name}."
        for (name, _), indices in named.items()
        if name and len(indices) > 1
    ]


def malformed_checksums(header: Header) -> dict[str, str]:
    """The checksums that are wrong whatever the data are, by their keyword."""
    found = {}
    for keyword in ("CHECKSUM", "DATASUM"):
        text = text_of(header, keyword)
        if keyword in header and not text:
            found[keyword] = f"The checksum {keyword} is blank."
        elif keyword == "DATASUM" and text and not re.fullmatch(r"[0-9]{1,20}", text):
            found[keyword] = f"The checksum DATASUM is not a number: {shortened(text)!r}."
    return found


def _size_flaws(unit: Unit) -> Iterator[str]:
    if unit.missing:
        rows = f" The first {unit.nrows:,} rows are whole." if isinstance(unit, TableUnit) else ""
        yield f"The file was cut short: {unit.missing:,} bytes of these data are missing.{rows}"
    elif unit.stored is not None and padded_size(len(unit.stored)) > len(unit.stored):
        yield "The last block is not padded to 2,880 bytes."


def _card_flaws(unit: Unit) -> Iterator[str]:
    header, keywords = unit.header, dict[str, list[str]]()
    for card in header.cards:
        if card.flaw:
            keywords.setdefault(card.flaw, []).append(ascii(card.keyword)[1:-1] or "(blank)")
    for name in filter(_NUMERIC.fullmatch, header):
        if name.startswith("TNULL") and unit.kind == "ASCII table":
            continue
        if flaw := _number_flaw(header, name):
            keywords.setdefault(flaw, []).append(name)
    for flaw, names in keywords.items():
        distinct = list(dict.fromkeys(names))
        yield f"{'Each of the cards' if distinct[1:] else 'The card'} {_some(distinct)} {flaw}."


def _number_flaw(header: Header, name: str) -> str:
    if number_of(header, name) is None:
        return "" if name.startswith("TNULL") else "does not hold a number, and is ignored"
    if isinstance(header[name], str):
        return "has a number written as quoted text"
    if isinstance(header[name], float) and _WHOLE.fullmatch(name):
        return "has a real number where an integer belongs"
    return ""


def _order_flaws(unit: Unit) -> Iterator[str]:
    header, wanted = unit.header, mandatory_keywords(unit.header)
    if absent := [name for name in wanted if name not in header]:
        yield f"Mandatory cards are missing: {_some(absent)}."
    present = [name for name in wanted if name in header]
    if [card.keyword for card in header.cards[: len(present)]] != present:
        yield f"The mandatory cards are out of order: the header should begin {_some(present)}."
    if unit.is_primary and unit.kind in ("image", "empty") and {"PCOUNT", "GCOUNT"} & set(header):
        yield "PCOUNT and GCOUNT have no meaning in a primary array, and are ignored."


def _name_flaws(columns: Sequence[Column]) -> Iterator[str]:
    named = _grouped(enumerate(columns, 1), lambda column: column.name.upper())
    if nameless := named.pop("", None):
        which = f"Columns {_some(map(str, nameless))} have" if nameless[1:] else None
        yield f"{which or f'Column {nameless[0]} has'} no name."
    for numbers in named.values():
        if len(numbers) > 1:
            name = columns[numbers[0] - 1].name
            yield f"Columns {_some(map(str, numbers))} have the same name, {name}."
    if odd := [repr(c.name) for c in columns if c.name and not _IDENTIFIER.fullmatch(c.name)]:
        yield (
            "A column whose name is not an identifier goes between dollar signs in an"
            f" expression: {_some(odd)}."
        )


def _format_flaws(table: TableUnit, position: int) -> Iterator[str]:
    header, number = table.header, position + 1
    layout = layout_of(table.columns[position])
    form, tform = layout.format, str(header[f"TFORM{number}"])
    if not (_ASCII_TFORM if form.is_ascii else _BINARY_TFORM).fullmatch(tform):
        count = "" if form.is_ascii or form.descriptor else form.count
        read = f"{count}{form.descriptor}{form.code}{form.width if form.is_ascii else ''}"
        yield f"TFORM{number} is not standard: {tform!r} is read as {read}."
    if (tdim := text_of(header, f"TDIM{number}")) and not form.descriptor:
        dimensions = parse_dimensions(tdim)
        if dimensions is None or math.prod(dimensions) != form.count:
            yield f"TDIM{number} is ignored: {tdim!r} disagrees with its TFORM, {tform.strip()}."
    is_meant = layout.null is not None and (form.is_ascii or form.kind == "int")
    if f"TNULL{number}" in header and not is_meant:
        yield f"TNULL{number} has no meaning in a column of format {tform.strip()}."


def _grouped(items: Iterable[tuple[int, Item]], key: Callable[[Item], Key]) -> dict[Key, list[int]]:
    groups: dict[Key, list[int]] = {}
    for number, item in items:
        groups.setdefault(key(item), []).append(number)
    return groups


def _some(words: Iterable[str]) -> str:
    given = list(words)
    if len(given) > _MOST_LISTED:
        given = [*given[:_MOST_LISTED], f"{len(given) - _MOST_LISTED:,} more"]
    return listed(given)
