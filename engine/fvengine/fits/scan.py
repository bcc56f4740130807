"""Finding the HDUs of a file. Only headers are read."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Cancelled, Error
from fvengine.executor import checkpoint
from fvengine.fits.cards import CARD_BYTES, parse_cards
from fvengine.fits.columns import BITPIX_CODES, MAX_ARRAY_AXES
from fvengine.fits.header import BLOCK_BYTES, MAX_CARDS, Header, integer_of, padded_size, text_of
from fvengine.fits.source import SIGNATURE_BYTES, Source, starts_as_fits
from fvengine.fits.tables import as_table
from fvengine.fits.units import NO_BYTES, HduKind, Unit

_MAX_AXES = 999
_KINDS: dict[str, HduKind] = {
    "IMAGE": "image",
    "IUEIMAGE": "image",
    "TABLE": "ASCII table",
    "BINTABLE": "binary table",
    "A3DTABLE": "binary table",
    "3DTABLE": "binary table",
}


@dataclass(frozen=True, eq=False)
class Contents:
    """The HDUs of a file, and whatever follows the last of them."""

    units: tuple[Unit, ...]
    trailer: Array
    source: Source | None = None
    notices: tuple[str, ...] = ()
    cut_short: bool = False


class _UnfinishedHeaderError(Error):
    pass


def scan(path: Path) -> Contents:
    source = Source(path)
    content = source.bytes
    if not starts_as_fits(content[:SIGNATURE_BYTES].tobytes()):
        raise Error(f"{path} is not a FITS file: it does not begin with a SIMPLE card.")
    units: list[Unit] = []
    notices, at, cut_short = [], 0, source.cut_short
    while at < len(content) and (not units or b"XTENSION".startswith(bytes(content[at : at + 8]))):
        checkpoint()
        try:
            unit, size = _read_unit(source, content[at:])
        except Cancelled:
            raise
        except Error as refusal:
            if not units:
                raise Error(f"{path} cannot be opened: {refusal}") from None
            notices.append(f"HDU {len(units)} and all after it cannot be read: {refusal}")
            cut_short |= isinstance(refusal, _UnfinishedHeaderError)
            break
        units.append(unit)
        at += size
    else:
        if at < len(content):
            notices.append(f"There are {len(content) - at:,} extra bytes after the last HDU.")
    if source.cut_short:
        notices.append(f"The {source.compression} stream was cut short.")
    trailer = content[at:] if at < len(content) else NO_BYTES
    return Contents(
        tuple(units), trailer, source, tuple(notices), cut_short or units[-1].missing > 0
    )


def axes_of(header: Header, prefix: str = "") -> tuple[int, ...]:
    """The lengths of the axes, in FITS order."""
    count = _count(header, f"{prefix}NAXIS")
    if count > _MAX_AXES:
        raise Error(f"{prefix}NAXIS is {count}, and FITS allows at most {_MAX_AXES}.")
    return tuple(_count(header, f"{prefix}NAXIS{axis}") for axis in range(1, count + 1))


def _read_unit(source: Source, content: Array) -> tuple[Unit, int]:
    header_size = _find_end(content)
    header = Header(parse_cards(content[:header_size].tobytes()))
    data_start = padded_size(header_size + CARD_BYTES)
    kind = _kind(header)
    data_size = _data_size(header, kind)
    size = data_start + padded_size(data_size)
    data = content[data_start:][: min(data_size, len(content))]
    unit = Unit(
        kind=kind,
        header=header,
        data=data,
        stored=content[: min(size, len(content))],
        source=source,
        missing=data_size - len(data),
    )
    return _understood(unit), size


def _understood(unit: Unit) -> Unit:
    try:
        if unit.kind in ("binary table", "ASCII table", "random groups"):
            return as_table(unit, axes_of(unit.header))
        if unit.kind == "compressed image":
            _bitpix(unit.header, "ZBITPIX")
        if unit.kind in ("image", "compressed image"):
            _require_image(axes_of(unit.header, "" if unit.kind == "image" else "Z"))
    except Cancelled:
        raise
    except Error as refusal:
        notice = f"Only the header of this {unit.kind} can be shown. {refusal}"
        return replace(unit, kind="unknown", notices=(*unit.notices, notice))
    return unit


def _require_image(axes: tuple[int, ...]) -> None:
    if not 1 <= len(axes) <= MAX_ARRAY_AXES:
        raise Error(f"It has {len(axes)} axes, and the limit is from 1 to {MAX_ARRAY_AXES}.")
    if math.prod(axes) >= 2**60:
        raise Error("It claims more pixels than any file can hold.")


def _find_end(content: Array) -> int:
    """The offset of the END card."""
    limit = min(len(content), (MAX_CARDS + 1) * CARD_BYTES)
    at, step = 0, 4 * BLOCK_BYTES
    while at + CARD_BYTES <= limit:
        window = content[at : min(at + step, limit)]
        cards = window[: len(window) - len(window) % CARD_BYTES].reshape(-1, CARD_BYTES)
        keywords = np.ascontiguousarray(cards[:, :8]).view("S8")[:, 0]
        is_end = (keywords == b"END     ") | (keywords == b"END")
        end = int(is_end.argmax()) if is_end.any() else len(cards)
        # A lost END would otherwise make cards of the data, or of the next HDU.
        starts_next = np.flatnonzero(keywords[:end] == b"XTENSION") * CARD_BYTES + at
        is_data = (cards[:end, :8] < ord(" ")) | (cards[:end, :8] > ord("~"))
        if (starts_next[starts_next > 0] % BLOCK_BYTES == 0).any() or is_data.any(1).sum() > 35:
            raise Error("its header has no END card.")
        if end < len(cards):
            return at + end * CARD_BYTES
        at, step = at + cards.size, 2 * step
    if limit < len(content):
        raise Error(f"its header is longer than the limit of {MAX_CARDS:,} cards.")
    raise _UnfinishedHeaderError("the file was cut short inside the header.")


def _kind(header: Header) -> HduKind:
    axes = axes_of(header)
    if header.cards[0].keyword == "XTENSION":
        kind = _KINDS.get(text_of(header, "XTENSION").upper(), "unknown")
    elif header.get("GROUPS") is True and axes[:1] == (0,):
        return "random groups"
    else:
        kind = "image"
    if kind == "binary table" and header.get("ZIMAGE") is True:
        return "compressed image"
    return "empty" if kind == "image" and (not axes or 0 in axes) else kind


def _data_size(header: Header, kind: HduKind) -> int:
    axes = axes_of(header)
    item_bytes = abs(_bitpix(header, "BITPIX")) // 8
    if not axes:
        return 0
    if kind != "random groups" and header.cards[0].keyword != "XTENSION":
        return item_bytes * math.prod(axes)
    if kind == "random groups":
        elements = math.prod(axes[1:]) if axes[1:] else 0
    else:
        elements = math.prod(axes)
    groups = _count(header, "GCOUNT", 1) if kind in ("random groups", "unknown") else 1
    return item_bytes * groups * (_count(header, "PCOUNT", 0) + elements)


def _bitpix(header: Header, keyword: str) -> int:
    bitpix = integer_of(header, keyword)
    if bitpix is None or bitpix not in BITPIX_CODES:
        raise Error(f"{keyword} must be 8, 16, 32, 64, -32 or -64.")
    return bitpix


def _count(header: Header, keyword: str, default: int | None = None) -> int:
    count = integer_of(header, keyword) if keyword in header else default
    if count is None or not 0 <= count < 2**63:
        raise Error(f"{keyword} is missing, or is not a whole number from 0 up.")
    return count
