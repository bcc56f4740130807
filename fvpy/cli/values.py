"""The readers of the values that flags take."""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable
from typing import TypeAlias, TypeVar

from fvengine.fits.cards import parse_number

Setting = TypeVar("Setting")
_Range: TypeAlias = tuple[float | None, float | None]


def whole_number(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,40}", text):
        raise ArgumentTypeError(f"{text!r} is not a whole number from 0 up")
    return int(text)


def number(text: str) -> float:
    value = parse_number(text)
    if value is None:
        raise ArgumentTypeError(f"{text!r} is not a number")
    return float(value)


def number_range(text: str) -> _Range:
    if text.count(":") != 1:
        raise ArgumentTypeError(f"{text!r} is not a range such as 0:100, 0: or :100")
    low, high = (number(end) if end.strip() else None for end in text.split(":"))
    return low, high


def per_axis(read: Callable[[str], Setting]) -> Callable[[str], list[Setting | None]]:
    """The reader of a flag that has one value for all axes, or one for x and one for y."""

    def read_all(text: str) -> list[Setting | None]:
        parts = [part.strip() for part in text.split(",")]
        if len(parts) > 2:
            raise ArgumentTypeError(f"{text!r} has more values than the two axes")
        return [read(part) if part else None for part in parts]

    return read_all
