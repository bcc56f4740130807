"""The keywords that say how long an observation was, and how they follow its good time."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fvengine.fits.header import Header, number_of

# Chandra numbers its chips as in LIVTIME7 and EXPOSUR7, and XMM as in LIVETI04. ROSAT has XS-ONTI.
_KEYWORD = re.compile(
    r"ONTIME|LIVETIME|EXPOSURE|XS-(?:ON|LIV)TI|(?:ONTIME|LIVTIME?|LIVETIM?|EXPOSUR?)\d\d?"
)


class Shrinking(NamedTuple):
    """The total good time of one GTI table, before and after."""

    before: float
    after: float


def is_exposure_keyword(keyword: str) -> bool:
    return _KEYWORD.fullmatch(keyword) is not None


def exposure_keywords(header: Header) -> list[str]:
    return [k for k in header if is_exposure_keyword(k) and number_of(header, k) is not None]


def new_exposures(
    header: Header, whole: Shrinking, chips: Mapping[int, Shrinking]
) -> Iterator[tuple[str, float]]:
    """ONTIME becomes the good time that is left, and the others keep their ratio to it.

    The keywords of a chip that has no GTI table of its own shrink as the whole does.
    """
    chip_of = {keyword: _chip(keyword) for keyword in exposure_keywords(header)}
    ontimes = {chip: number_of(header, k) for k, chip in chip_of.items() if k.startswith("ONTIME")}
    for keyword, chip in chip_of.items():
        is_known = chip is None or chip in chips
        before, after = chips[chip] if chip is not None and is_known else whole
        before = ontimes.get(chip if is_known else None) or before
        old = number_of(header, keyword) or 0
        if (is_known and keyword.startswith("ONTIME")) or old == before:
            yield keyword, after
        else:
            yield keyword, old * after / before if before else 0.0


def _chip(keyword: str) -> int | None:
    digits = re.search(r"\d+$", keyword)
    return int(digits[0]) if digits else None
