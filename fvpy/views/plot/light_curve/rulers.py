"""The ticks of a time axis: elapsed time, mission time or dates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

_PIXELS_PER_CHARACTER, _PIXELS_BETWEEN = 8, 22
_1970 = datetime(1970, 1, 1)
_MINUTE, _HOUR, _DAY = 60, 3600, 86_400
_MONTH = 30.44 * _DAY
_CLOCK_STEPS = (
    *(n * unit for unit in (1, _MINUTE) for n in (1, 2, 5, 10, 15, 30)),
    *(n * _HOUR for n in (1, 2, 3, 6, 12)),
    *(n * _DAY for n in (1, 2, 5, 10)),
)
_MONTH_STEPS = (1, 2, 3, 6, *(12 * n * 10**power for power in range(4) for n in (1, 2, 5)))
# Seconds from 1970 to the years that `datetime` can hold, with a little to spare.
_DATES = (-6.2e10, 2.5e11)


@dataclass(frozen=True)
class NumberRuler:
    """Counts from `origin`, and writes every digit."""

    origin: float = 0

    def marks(self, low: float, high: float, pixels: float) -> dict[float, str]:
        first, last = low - self.origin, high - self.origin
        for step in _round_steps(max(high - low, 1e4 * math.ulp(high)) / 20):
            decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
            form = f",.{decimals}f" if max(-first, last) < 1e15 else ".3g"
            widest = max(len(format(end, form)) for end in (first, last))
            if step >= _least_step(high - low, pixels, widest):
                break
        return {self.origin + n: format(n + 0.0, form) for n in _multiples(step, first, last)}

    def note(self, low: float, high: float) -> str:
        return ""


@dataclass(frozen=True)
class DateRuler:
    """`epoch` is coordinate 0 as seconds since 1970, and `seconds` the length of one unit."""

    epoch: float
    seconds: float

    def marks(self, low: float, high: float, pixels: float) -> dict[float, str]:
        first, last = self._instant(low), self._instant(high)
        if not _DATES[0] < first < last < _DATES[1]:
            return {}
        ticks = _date_ticks(first, last, pixels)
        return {(instant - self.epoch) / self.seconds: text for instant, text in ticks}

    def note(self, low: float, high: float) -> str:
        first = self._instant(low)
        return f", from {_date(first):%Y-%m-%d}" if _DATES[0] < first < _DATES[1] else ""

    def reading(self, coordinate: float) -> str:
        instant = self._instant(coordinate)
        is_known = _DATES[0] < instant < _DATES[1]
        return _date(instant).isoformat(" ", "milliseconds") if is_known else ""

    def _instant(self, coordinate: float) -> float:
        return self.epoch + coordinate * self.seconds


def _date_ticks(first: float, last: float, pixels: float) -> Iterator[tuple[float, str]]:
    def fits(step: float, characters: int) -> bool:
        return step >= _least_step(last - first, pixels, characters)

    for decimals in range(5, 0, -1):
        for step in (digit / 10**decimals for digit in (1, 2, 5)):
            if fits(step, 9 + decimals):
                ticks = _multiples(step, first, last)
                return ((at, f"{_date(at + 5e-7):%H:%M:%S.%f}"[: 9 + decimals]) for at in ticks)
    for step in _CLOCK_STEPS:
        if fits(step, 8 if step < _MINUTE else 6):
            return ((at, _clock_label(at, step)) for at in _multiples(step, first, last))
    months = next((n for n in _MONTH_STEPS if fits(n * _MONTH, 7 if n < 12 else 4)), 120_000)
    return _month_ticks(first, last, months)


def _clock_label(instant: float, step: float) -> str:
    if step < _MINUTE:
        return f"{_date(instant):%H:%M:%S}"
    return f"{_date(instant):%H:%M}" if instant % _DAY else f"{_date(instant):%b %d}"


def _month_ticks(first: float, last: float, step: int) -> Iterator[tuple[float, str]]:
    start, end = (12 * date.year + date.month - 1 for date in (_date(first), _date(last)))
    for months in range(start + 1 + -(start + 1) % step, end + 1, step):
        date = datetime(months // 12, months % 12 + 1, 1)
        yield (date - _1970).total_seconds(), f"{date:%Y-%m}" if step < 12 else str(date.year)


def _date(instant: float) -> datetime:
    return _1970 + timedelta(seconds=instant)


def _least_step(span: float, pixels: float, characters: int) -> float:
    return span * (characters * _PIXELS_PER_CHARACTER + _PIXELS_BETWEEN) / max(pixels, 100)


def _round_steps(least: float) -> Iterator[float]:
    """1, 2 and 5 times the powers of ten, from about that size up."""
    lowest = math.floor(math.log10(least))
    return (digit * 10.0**power for power in range(lowest, lowest + 5) for digit in (1, 2, 5))


def _multiples(step: float, first: float, last: float) -> Iterator[float]:
    return (n * step for n in range(math.ceil(first / step), math.floor(last / step) + 1))
