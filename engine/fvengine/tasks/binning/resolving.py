"""From what a user asks for, the keywords of a column and the data, to bins.

The arithmetic is in exact fractions of the numbers as they are written.
"""

import math
import sys
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from typing import NamedTuple, TypeAlias

from fvengine.documents.rows import amount
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.expressions.runner import checked_seed
from fvengine.fits.header import number_of
from fvengine.tasks.binning.bins import SLACK, Bins, require_few_enough
from fvengine.tasks.binning.quantity import Quantity

_Ends: TypeAlias = tuple[Fraction, Fraction]

_FEWEST_BY_DEFAULT = 10
_MOST_BY_DEFAULT = 200
_HALF = Fraction(1, 2)


@dataclass(frozen=True)
class BinRequest:
    """What the user asked for on one axis. With `log`, `width` is in decades."""

    expr: str
    width: float | None = None
    count: int | None = None
    low: float | None = None
    high: float | None = None
    log: bool = False


class _Keywords(NamedTuple):
    """TLMIN, TLMAX and TDBIN."""

    low: Fraction | None = None
    high: Fraction | None = None
    step: Fraction | None = None


def resolve(
    table: Table,
    request: BinRequest,
    *,
    most: int | None = None,
    trim: bool = False,
    seed: int | None = None,
) -> Bins:
    """Fill in what a request leaves open. Only its own `low` and `high` leave values out.

    `trim` drops the bins that TLMIN and TLMAX put beyond the data. Then a width that was not asked
    for grows by a whole factor, until there are no more than `most` bins.
    """
    _require_sound(request)
    most = None if most is None else amount(most, "The most bins", 1)
    needs_data = request.low is None or request.high is None
    seed = checked_seed(seed) if needs_data else seed
    quantity = Quantity(table, request.expr, seed, log=request.log)
    extent = quantity.extent() if needs_data else None
    axis = _Axis(request, quantity, _keywords(table, None if request.log else quantity.column))
    first, last = axis.ends(extent, trim=trim)

    if request.count is not None:
        count = int(request.count)
        start, step = axis.divided(first, last, count)
    else:
        step = axis.step(first, last, table.nrows * quantity.size, most)
        start = axis.start(first, step)
        count = axis.count(start, last, step)
    finest = _finest_step(start, start + count * step, log=request.log)
    if request.width is None and request.count is None:
        factor = max(math.ceil(finest / step), math.ceil(Fraction(count, most or count)))
        start, step, count = axis.widened(first, last, step, factor, most)
    require_few_enough(count)
    if step < finest:
        raise Error(f"Bins of {float(step):g} are too narrow for numbers of this size.")

    stop = start + count * step
    if max(abs(start), step) > sys.float_info.max:
        raise Error("These numbers are too large to be binned. Divide them by a power of ten.")
    low, high = axis.value(start), axis.value(stop)
    if extent is not None:
        # An edge that was made from the data's own end must be that number, despite rounding.
        low = extent[0] if axis.place(extent[0]) == start else min(low, extent[0])
        high = extent[1] if axis.place(extent[1]) == stop else max(high, extent[1])
    if request.low is not None:
        low = axis.value(start) if axis.is_whole else float(request.low)
    if request.high is not None:
        high = axis.value(last + _HALF) if axis.is_whole else float(request.high)
    return Bins(request.expr, request.log, count, start, step, low, high, seed)


class _Axis:
    """The rules for one request. A place is a value, or its logarithm on a logarithmic axis."""

    def __init__(self, request: BinRequest, quantity: Quantity, keywords: _Keywords) -> None:
        self._request = request
        self._keywords = keywords
        has_whole_width = request.width is None or request.width % 1 == 0
        self.is_whole = quantity.is_whole and has_whole_width and not request.log

    def value(self, place: Fraction) -> float:
        try:
            return 10.0 ** float(place) if self._request.log else float(place)
        except OverflowError:
            return sys.float_info.max if place > 0 else -sys.float_info.max

    def ends(self, extent: tuple[float, float] | None, *, trim: bool) -> _Ends:
        """The first and the last place that the bins must hold."""
        request, keywords = self._request, self._keywords
        places = [self.place(end) for end in extent or ()]
        if not (trim and places):
            places += [end for end in (keywords.low, keywords.high) if end is not None]
        low, high = (None if end is None else self.place(end) for end in _limits(request))
        places = places or [end for end in (low, high) if end is not None] or [Fraction(0)]
        first = min(places) if low is None else low
        last = max(places) if high is None else high
        if self.is_whole:
            first, last = Fraction(math.ceil(first)), Fraction(math.floor(last))
        if first <= last:
            return first, last
        if low is not None and high is not None:
            raise Error(f"No whole number lies from {request.low:g} to {request.high:g}.")
        return (last, last) if low is None else (first, first)

    def divided(self, first: Fraction, last: Fraction, count: int) -> _Ends:
        """The start and the step of that many bins."""
        if self.is_whole:
            return first - _HALF, Fraction(math.ceil((last - first + 1) / count))
        if first < last:
            return first, (last - first) / count
        span = self._span_around(first)
        if self._request.low is None:
            first -= span / 2 if self._request.high is None else span
        return first, span / count

    def step(self, first: Fraction, last: Fraction, values: int, most: int | None) -> Fraction:
        if self._request.width is not None:
            return _exact(self._request.width)
        keywords, span = self._keywords, last - first
        if keywords.step is not None:
            step = keywords.step
        elif keywords.low is not None and keywords.high is not None:
            # CFITSIO's rule: bins of 1, unless that makes fewer than ten.
            step = min(Fraction(1), (keywords.high - keywords.low) / _FEWEST_BY_DEFAULT)
            while 0 < span < step * _FEWEST_BY_DEFAULT:
                step /= 10
        elif span:
            wanted = min(max(math.isqrt(values), _FEWEST_BY_DEFAULT), _MOST_BY_DEFAULT)
            # Starting on a round number can take one bin more.
            step = _round_up(span / (wanted if most is None else max(min(wanted, most - 1), 1)))
        else:
            step = Fraction(1) if self.is_whole else self._span_around(first)
        return Fraction(math.ceil(step)) if self.is_whole else step

    def widened(
        self, first: Fraction, last: Fraction, step: Fraction, factor: int, most: int | None
    ) -> tuple[Fraction, Fraction, int]:
        """The start, step and count of bins at least `factor` times as wide, still in step."""
        start = self.start(first, step * factor)
        if most is not None and self.count(start, last, step * factor) > most:
            # Keeping in step can take one bin more; a single bin cannot always do so.
            factor += most > 1
            start = self.start(first, step * factor)
            if self.count(start, last, step * factor) > most:
                start = self.start(first, step)
        return start, step * factor, self.count(start, last, step * factor)

    def start(self, first: Fraction, step: Fraction) -> Fraction:
        """The first edge: the one asked for, or else one in step with TLMIN or with zero."""
        if self._request.low is None:
            origin = self._keywords.low or Fraction(0)
            origin = Fraction(math.ceil(origin)) if self.is_whole else origin
            start = origin + (first - origin) // step * step
            high = self._request.high
            is_at_high = high is not None and not self.is_whole and start == self.place(high)
            first = start - step if is_at_high else start
        return first - _HALF if self.is_whole else first

    def count(self, start: Fraction, last: Fraction, step: Fraction) -> int:
        return max(math.ceil((last - start) / step - (0 if self.is_whole else SLACK)), 1)

    def place(self, value: float) -> Fraction:
        return _exact(math.log10(value) if self._request.log else value)

    def _span_around(self, place: Fraction) -> Fraction:
        """A width for data that are all the same."""
        return _round_up(abs(place) / 10) if place and not self._request.log else Fraction(1)


def _limits(request: BinRequest) -> tuple[float | None, float | None]:
    return request.low, request.high


def _require_sound(request: BinRequest) -> None:
    low, high = _limits(request)
    for number, what in ((request.width, "width of a bin"), (low, "low end"), (high, "high end")):
        if number is not None and not (isinstance(number, Real) and math.isfinite(number)):
            raise Error(f"The {what} must be a finite number, not {number!r}.")
    if request.width is not None and request.width <= 0:
        raise Error(f"The width of a bin must be above 0, not {request.width:g}.")
    if request.count is not None:
        require_few_enough(amount(request.count, "The number of bins", 1))
        if request.width is not None:
            raise Error("Give the width of the bins or their number, not both.")
    if low is not None and high is not None and low >= high:
        raise Error(f"The low end, {low:g}, must lie below the high end, {high:g}.")
    if request.log and any(end is not None and end <= 0 for end in (low, high)):
        raise Error("The ends of a logarithmic axis must be above 0.")


def _keywords(table: Table, column: int | None) -> _Keywords:
    if column is None:
        return _Keywords()
    numbers = (
        number_of(table.header, f"{stem}{column + 1}") for stem in ("TLMIN", "TLMAX", "TDBIN")
    )
    low, high, step = (None if number is None else _exact(number) for number in numbers)
    if low is not None and high is not None:
        low, high = (None, None) if low == high else sorted((low, high))
    return _Keywords(low, high, abs(step) if step else None)


def _exact(number: float) -> Fraction:
    """The decimal number that a real is written as."""
    return Fraction(repr(float(number)))


def _round_up(width: Fraction) -> Fraction:
    """The least of 1, 2 or 5 times a power of ten that is no less than `width`."""
    decade = Fraction(10) ** math.floor(math.log10(width.numerator) - math.log10(width.denominator))
    return next(decade * factor for factor in (1, 2, 5, 10, 20) if decade * factor >= width)


def _finest_step(start: Fraction, stop: Fraction, *, log: bool) -> Fraction:
    """The narrowest bins whose edges are all different as reals."""
    size = min(max(abs(start), abs(stop), Fraction(log)), Fraction(sys.float_info.max))
    return max(2 * Fraction(math.ulp(float(size))), Fraction(sys.float_info.min))
