"""The statistics of a column or an expression, in a few passes and in constant memory.

Sums are kept exact until the end, so that no way of cutting the rows into chunks can change them.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np

from fvengine.arrays import Array, Mask, Values
from fvengine.documents.rows import row_mask
from fvengine.documents.table import Table, scope_of
from fvengine.executor import checkpoint, map_chunks, stage
from fvengine.expressions.checker import check
from fvengine.expressions.runner import Runner
from fvengine.fits.columns import layout_of
from fvengine.fits.decode import by_length, decode

Result = TypeVar("Result")

_MOST_SORTED = 1 << 20
_HISTOGRAM_BITS = 16
_MOST_SUMMED_AT_ONCE = 1 << 24
_LOWEST_EXPONENT = -1073
_SIGN = np.uint64(1 << 63)
_BYTES_PER_ELEMENT = 48


@dataclass(frozen=True)
class Statistics:
    """`count` is the number of values that are not NULL. `stddev` is that of a sample."""

    count: int
    nulls: int
    minimum: int | float | None = None
    maximum: int | float | None = None
    sum: int | float | None = None
    mean: float | None = None
    median: int | float | None = None
    stddev: float | None = None


def statistics(
    table: Table,
    column_or_expression: int | str,
    *,
    rows: Mask | None = None,
    seed: int | None = None,
) -> Statistics:
    """The statistics of every element of a column or an expression, in all rows or in `rows`.

    Strings, bit fields and complex numbers have no order, and are only counted.
    """
    sample = _Sample(table, column_or_expression, rows, seed)
    with stage(0, 0.35):
        totals = _Totals()
        for part in sample.map(_Totals.of):
            totals = totals.merged(part)
    count, low, high = totals.valid, totals.low, totals.high
    if low is None or high is None:
        checkpoint(1)
        return Statistics(count, totals.nulls)
    with stage(0.35, 0.7):
        median = _median(sample, count, low, high)
    if math.isinf(low) or math.isinf(high):
        checkpoint(1)
        infinity = _unless_nan(sum(end for end in (low, high) if math.isinf(end)))
        return Statistics(count, totals.nulls, low, high, infinity, infinity, median)
    mean = totals.total / count
    with stage(0.7, 1):
        stddev = _stddev(sample, count, low, high, mean) if count > 1 else None
    checkpoint(1)
    total = int(totals.total) if isinstance(low, int) else _real(totals.total)
    return Statistics(count, totals.nulls, low, high, total, float(mean), median, stddev)


class _Part(NamedTuple):
    """The elements of one chunk. `numbers` are 64 bits wide, and leave out the NULLs."""

    valid: int
    nulls: int
    numbers: Array


class _Sample:
    """The values in question, which can be read any number of times."""

    def __init__(self, table: Table, what: int | str, rows: Mask | None, seed: int | None) -> None:
        scope = scope_of(table)
        self._unit = scope.table
        self._rows = None if rows is None else row_mask(rows, table.nrows)
        self._runner: Runner | None = None
        if isinstance(what, str) and not (what.strip() and self._unit.matching(what)):
            program = check(scope, what)
            root = program.root
            self._runner = Runner(program, seed, root.whole or root)
            self._runner.row_bytes += _BYTES_PER_ELEMENT * root.size
            self._is_bits = root.type == "bits"
            return
        self._position = self._unit.position(what)
        self._layout = layout_of(self._unit.columns[self._position])
        self._is_bits = self._layout.format.kind == "bits"

    def map(self, work: Callable[[_Part], Result]) -> Iterator[Result]:
        if self._runner is not None:
            return self._runner.map(lambda rows, values: work(self._evaluated(rows, values)))
        self._unit.require_unchanged()
        return map_chunks(
            self._unit.nrows,
            lambda rows: work(self._stored(rows)),
            row_bytes=4 * self._unit.row_cost(self._position),
        )

    def _evaluated(self, rows: slice, values: Values) -> _Part:
        if self._rows is not None:
            chosen = self._rows[rows]
            values = Values(values.data[chosen], values.nulls()[chosen])
        return self._part(values)

    def _stored(self, rows: slice) -> _Part:
        cells = self._unit.cells[self._position].take(rows)
        if self._rows is not None:
            cells = cells[self._rows[rows]]
        if not (self._layout.format.descriptor and len(cells)):
            return self._part(decode(self._layout, cells)) if len(cells) else _NOTHING
        groups = by_length(self._layout, cells, self._unit.heap)
        counts, nulls, numbers = zip(
            *(self._part(decode(layout, group)) for _, layout, group in groups), strict=True
        )
        return _Part(sum(counts), sum(nulls), np.concatenate(numbers))

    def _part(self, values: Values) -> _Part:
        data, null = values.data, values.null
        if self._is_bits:
            data, null = data[:, :1], None if null is None else null[:, :1]
        nulls = 0 if null is None else int(np.count_nonzero(null))
        if self._is_bits or data.dtype.kind not in "biuf":
            return _Part(data.size - nulls, nulls, _NOTHING.numbers)
        numbers = data.ravel() if null is None else data[~null]
        if data.dtype.kind == "f":
            # Adding zero turns -0.0 into 0.0, so that equal numbers have one key.
            return _Part(len(numbers), nulls, np.add(numbers, 0.0, dtype=np.float64))
        wide = np.uint64 if data.dtype == np.uint64 else np.int64
        return _Part(len(numbers), nulls, numbers.astype(wide))


_NOTHING = _Part(0, 0, np.zeros(0))


class _Totals(NamedTuple):
    valid: int = 0
    nulls: int = 0
    low: int | float | None = None
    high: int | float | None = None
    total: Fraction = Fraction(0)

    @classmethod
    def of(cls, part: _Part) -> "_Totals":
        if not len(part.numbers):
            return cls(part.valid, part.nulls)
        low, high = part.numbers.min().item(), part.numbers.max().item()
        is_finite = math.isfinite(low) and math.isfinite(high)
        total = _exact_sum(part.numbers) if is_finite else Fraction(0)
        return cls(part.valid, part.nulls, low, high, total)

    def merged(self, other: "_Totals") -> "_Totals":
        ends = [end for end in (self.low, self.high, other.low, other.high) if end is not None]
        return _Totals(
            self.valid + other.valid,
            self.nulls + other.nulls,
            min(ends, default=None),
            max(ends, default=None),
            self.total + other.total,
        )


def _exact_sum(numbers: Array) -> Fraction:
    """The sum of finite numbers. Each is cut in two, so that adding the halves cannot round."""
    if len(numbers) > _MOST_SUMMED_AT_ONCE:
        return sum(map(_exact_sum, np.array_split(numbers, 2)), Fraction(0))
    if numbers.dtype.kind != "f":
        return Fraction((int((numbers >> 32).sum()) << 32) + int((numbers & 0xFFFFFFFF).sum()))
    fractions, exponents = np.frexp(numbers)
    places = exponents.astype(np.intp) - _LOWEST_EXPONENT
    fractions *= 2.0**26
    upper = np.trunc(fractions)
    uppers, lowers = np.bincount(places, upper), np.bincount(places, fractions - upper) * 2.0**27
    total = sum(
        ((int(uppers[place]) << 27) + int(lowers[place])) << place
        for place in np.flatnonzero((uppers != 0) | (lowers != 0)).tolist()
    )
    return Fraction(total, 1 << (53 - _LOWEST_EXPONENT))


def _stddev(sample: _Sample, count: int, low: float, high: float, mean: Fraction) -> float:
    """Deviations are measured through the minimum, which takes away any offset without error."""
    if low == high:
        return 0.0
    # Scaling by a power of two keeps the squares of very large and very small numbers in range.
    power = math.frexp(max(abs(low), abs(high)))[1]
    centre = float((mean - Fraction(low)) / Fraction(2) ** power)

    def squares(part: _Part) -> Fraction:
        numbers = part.numbers
        if numbers.dtype.kind == "f":
            above = np.ldexp(numbers, -power) - math.ldexp(low, -power)
        else:
            above = np.ldexp((numbers - low).view(np.uint64).astype(float), -power)
        return _exact_sum(np.square(above - centre))

    variance = sum(sample.map(squares), Fraction(0)) / (count - 1)
    return _real(Fraction(math.sqrt(variance)) * Fraction(2) ** power)


def _median(sample: _Sample, count: int, low: float, high: float) -> int | float | None:
    dtype = np.dtype(float if isinstance(low, float) else np.uint64 if high >= 2**63 else np.int64)
    first, last = _keys(np.array([low, high], dtype), dtype).tolist()
    ranks = sorted({(count - 1) // 2, count // 2})
    keys = _ranked_keys(sample, dtype, ranks, first, last, count)
    middle = _numbers(np.array(keys, np.uint64), dtype).tolist()
    if any(map(math.isinf, middle)):
        return _unless_nan(sum(middle))
    median = sum(map(Fraction, middle), Fraction(0)) / len(middle)
    return int(median) if dtype.kind != "f" and median.denominator == 1 else float(median)


def _ranked_keys(
    sample: _Sample, dtype: np.dtype[Any], ranks: list[int], first: int, last: int, count: int
) -> list[int]:
    """The keys at those ranks among the `count` keys from `first` to `last`.

    A histogram narrows the range until it holds one key, or few enough to sort.
    """
    if first == last:
        return [first] * len(ranks)

    def inside(part: _Part) -> Array:
        keys = _keys(part.numbers, dtype)
        return np.asarray(keys[(keys >= first) & (keys <= last)])

    if count <= _MOST_SORTED:
        keys = np.concatenate([found for found in sample.map(inside) if len(found)])
        return list(np.partition(keys, ranks)[ranks].tolist())
    shift = max((last - first).bit_length() - _HISTOGRAM_BITS, 0)
    histogram = np.zeros(1 << _HISTOGRAM_BITS, np.int64)
    with stage(0, 0.5):
        for counts in sample.map(lambda p: np.bincount(((inside(p) - first) >> shift).view(int))):
            histogram[: len(counts)] += counts
    ends = np.cumsum(histogram)
    by_bin: dict[int, list[int]] = {}
    for rank in ranks:
        slot = int(np.searchsorted(ends, rank, "right"))
        by_bin.setdefault(slot, []).append(rank - int(ends[slot] - histogram[slot]))
    found = []
    for number, (slot, within) in enumerate(by_bin.items()):
        start = first + (slot << shift)
        stop = min(start + (1 << shift) - 1, last)
        with stage(0.5 + 0.5 * number / len(by_bin), 0.5 + 0.5 * (number + 1) / len(by_bin)):
            found += _ranked_keys(sample, dtype, within, start, stop, int(histogram[slot]))
    return found


def _keys(numbers: Array, dtype: np.dtype[Any]) -> Array:
    """Unsigned integers in the same order as the numbers."""
    bits = numbers.view(np.uint64)
    if dtype.kind == "f":
        return np.asarray(bits ^ ((numbers.view(np.int64) >> 63).view(np.uint64) | _SIGN))
    return bits if dtype.kind == "u" else bits ^ _SIGN


def _numbers(keys: Array, dtype: np.dtype[Any]) -> Array:
    if dtype.kind == "f":
        return np.where(keys >= _SIGN, keys ^ _SIGN, ~keys).view(dtype)
    return keys if dtype.kind == "u" else (keys ^ _SIGN).view(dtype)


def _real(number: Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _unless_nan(number: float) -> float | None:
    return None if math.isnan(number) else number
