"""Bit fields, held as 64-bit words with the last bit in the lowest place of the last word."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fvengine.arrays import Array, Mask, Values, either

_DIGIT_BITS = {"b": 1, "o": 3, "h": 4}
_WORD_BITS = 64


@dataclass(slots=True)
class Bits(Values):
    """`wild` marks the wildcards, under which `data` is zero. `null` has one flag for a row."""

    wild: Array | None = None


def parse_mask(text: str) -> tuple[Bits, int]:
    """A mask such as `b1x0` or `h0fxd`, and its width."""
    bits = _DIGIT_BITS[text[0].lower()]
    pattern = "".join(
        "x" * bits if digit == "x" else f"{int(digit, 16):0{bits}b}" for digit in text[1:].lower()
    )
    codes = np.frombuffer(pattern.encode(), np.uint8)[np.newaxis]
    wild = _pack(codes == ord("x")) if "x" in pattern else None
    return Bits(_pack(codes == ord("1")), None, wild), len(pattern)


def from_cells(cells: Array, width: int) -> Bits:
    """The bit fields of an X column, whose stored bytes are padded on the right."""
    stored = cells.shape[1]
    if stored in (1, 2, 4, 8):
        words = cells.view(f">u{stored}").astype(np.uint64)
        return Bits(words >> np.uint64(8 * stored - width) if width % 8 else words)
    return Bits(_pack(np.unpackbits(cells, axis=1, count=width)))


def unpack(words: Array, width: int) -> Mask:
    """One boolean for each bit, from the left."""
    octets = np.ascontiguousarray(words, ">u8").view(np.uint8)
    return np.unpackbits(octets, axis=1)[:, 8 * octets.shape[1] - width :].view(bool)


def as_digits(unpacked: Values) -> Values:
    """Unpacked bit fields as strings of 0 and 1."""
    digits = np.ascontiguousarray(unpacked.data, np.uint8) + np.uint8(ord("0"))
    null = None if unpacked.null is None else unpacked.null[:, 0]
    return Values(digits.view(f"S{digits.shape[1]}")[:, 0], null)


def compare(test: Callable[[Array, Array], Mask], a: Values, b: Values) -> Values:
    """Compare as unsigned numbers, leaving out every place where either side is wild."""
    left, right, wild_a, wild_b = _matched(a, b)
    if (wild := _union(wild_a, wild_b)) is not None:
        left, right = left & ~wild, right & ~wild
    if left.shape[1] == 1:
        outcome = test(left[:, 0], right[:, 0])
    else:
        left, right = np.broadcast_arrays(left, right)
        rows, deciding = np.arange(len(left)), (left != right).argmax(axis=1)
        outcome = test(left[rows, deciding], right[rows, deciding])
    return Values(outcome, _null(outcome, a, b))


def both(a: Values, b: Values) -> Values:
    left, right, wild_a, wild_b = _matched(a, b)
    words = left & right
    return Bits(words, _null(words, a, b), _union(wild_a, wild_b))


def any_of(a: Values, b: Values) -> Values:
    left, right, wild_a, wild_b = _matched(a, b)
    words = left | right
    wild = None if wild_a is None or wild_b is None else wild_a & wild_b
    return Bits(words, _null(words, a, b), wild)


def flip(width: int, a: Values) -> Values:
    wild = _wild(a)
    flipped = ~a.data & _pack(np.ones((1, width), bool))
    return Bits(flipped if wild is None else flipped & ~wild, a.null, wild)


def join(width_a: int, width_b: int, a: Values, b: Values) -> Values:
    def joined(left: Array, right: Array) -> Array:
        rows = max(len(left), len(right))
        parts = [
            np.broadcast_to(unpack(w, n), (rows, n)) for w, n in ((left, width_a), (right, width_b))
        ]
        return _pack(np.concatenate(parts, axis=1))

    words = joined(a.data, b.data)
    if _wild(a) is None and _wild(b) is None:
        return Bits(words, _null(words, a, b))
    return Bits(words, _null(words, a, b), joined(_wild_or_zeros(a), _wild_or_zeros(b)))


def pick(width: int, a: Values, position: Values) -> Values:
    """The bit at `position`, counted from 0 on the left, as a field of one bit."""
    word, shift = np.divmod(width - 1 - position.data, _WORD_BITS)

    def picked(words: Array) -> Array:
        chosen = words[np.arange(len(words)), words.shape[1] - 1 - word]
        return np.asarray((chosen >> shift.astype(np.uint64)) & np.uint64(1))[:, np.newaxis]

    bit, wild = picked(a.data), _wild(a)
    return Bits(bit, _null(bit, a, position), None if wild is None else picked(wild))


def count_ones(a: Values) -> Values:
    return Values(np.bitwise_count(a.data).sum(axis=1, dtype=np.int64), a.null)


def all_ones(width: int, a: Values) -> Values:
    has_no_zero = count_ones(Values(a.data | _wild_or_zeros(a))).data == width
    return Bits(has_no_zero.astype(np.uint64)[:, np.newaxis], a.null)


def any_one(a: Values) -> Values:
    return Bits(np.asarray(a.data.any(axis=1, keepdims=True), np.uint64), a.null)


def _pack(bits: Array) -> Array:
    width = bits.shape[1]
    padded = np.zeros((len(bits), max(width + -width % _WORD_BITS, _WORD_BITS)), bool)
    padded[:, padded.shape[1] - width :] = bits
    return np.packbits(padded, axis=1).view(">u8").astype(np.uint64)


def _wild(values: Values) -> Array | None:
    return values.wild if isinstance(values, Bits) else None


def _wild_or_zeros(values: Values) -> Array:
    wild = _wild(values)
    return np.zeros((1, values.data.shape[1]), np.uint64) if wild is None else wild


def _union(a: Array | None, b: Array | None) -> Array | None:
    return b if a is None else a if b is None else a | b


def _null(rows: Array, a: Values, b: Values) -> Mask | None:
    null = either(a.null, b.null)
    return None if null is None else np.broadcast_to(null, len(rows))


def _matched(a: Values, b: Values) -> tuple[Array, Array, Array | None, Array | None]:
    """The words and wildcards of both sides, the shorter padded on the left with zeros."""
    count = max(a.data.shape[1], b.data.shape[1])

    def padded(words: Array) -> Array:
        missing = count - words.shape[1]
        return np.pad(words, ((0, 0), (missing, 0))) if missing else words

    wild_a, wild_b = (None if wild is None else padded(wild) for wild in (_wild(a), _wild(b)))
    return padded(a.data), padded(b.data), wild_a, wild_b
