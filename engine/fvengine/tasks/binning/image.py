"""A histogram as a FITS image."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress

import numpy as np

from fvengine.arrays import Array, Mask
from fvengine.documents.document import Document, new_document
from fvengine.documents.keywords import is_structural
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import each_chunk, stage
from fvengine.fits.cards import Card, make_card, parse_number
from fvengine.fits.column_cards import column_numbers
from fvengine.fits.create import header_of
from fvengine.fits.header import Header, announcing_long_strings, card_of, with_commentary
from fvengine.fits.units import Unit
from fvengine.scratch import allocate
from fvengine.tasks.binning.bins import Bins
from fvengine.tasks.binning.coordinates import card_text, coordinate_keywords
from fvengine.tasks.binning.counting import Histogram, histogram
from fvengine.tasks.binning.quantity import Quantity

_NOT_OF_THE_OBSERVATION = re.compile(
    r"EXTEND|BLOCKED|INHERIT|EXT(?:NAME|VER|LEVEL)|HDU\w+|CONTENT|CHECKSUM|DATASUM|DATE|CREATOR"
    r"|BSCALE|BZERO|BUNIT|BLANK|DATAM(?:IN|AX)|P(?:TYPE|SCAL|ZERO)\d+|TSORTKEY|NAXLEN|AXLEN\d+"
    r"|M(?:TYPE|FORM)\d+|\d*DS(?:TYP|VAL|REF|FORM?|UNIT?)\d+|NDSKEYS|LTV\d|LTM\d_\d"
    r"|(?:C(?:TYPE|UNIT|RPIX|RVAL|DELT|ROTA|NAME)\d+|(?:PC|CD|PV|PS)\d+_\d+|WCSTY\d)[A-Z]?"
    r"|(?:WCSAXES|WCSNAME|LONPOLE|LATPOLE)[A-Z]?"
)
_FROM_THE_PRIMARY = ("TELESCOP", "INSTRUME", "OBJECT", "OBSERVER", "OBS_ID", "DATE-OBS", "DATE-END")


def histogram_image(
    table: Table,
    bins: Bins | Sequence[Bins],
    *,
    weight: str | None = None,
    statistic: str = "sum",
    rows: Mask | None = None,
    seed: int | None = None,
) -> Document:
    """A new document whose primary image is the `histogram` of all rows, or of `rows`."""
    with stage(0, 0.8):
        counted = histogram(
            table, bins, weight=weight, statistic=statistic, masks=[rows], seed=seed
        )
    with stage(0.8, 1):
        return image_of(table, counted, weight=weight, statistic=statistic, rows=rows)


def image_of(
    table: Table, counted: Histogram, *, weight: str | None, statistic: str, rows: Mask | None
) -> Document:
    """The document for a histogram that was made with those arguments."""
    axes = [Quantity(table, bins.expr, None) for bins in counted.bins]
    weighting = None if weight is None else Quantity(table, weight, None)
    bitpix, data = _stored(counted.values[0])
    unit = "count" if weighting is None else card_text(weighting.unit)
    own = header_of(
        (
            ("SIMPLE", True),
            ("BITPIX", bitpix),
            ("NAXIS", len(axes)),
            *((f"NAXIS{index}", bins.count) for index, bins in enumerate(counted.bins, 1)),
            ("EXTEND", True),
            *([("BUNIT", unit)] if unit else []),
            *coordinate_keywords(table.header, counted.bins, axes),
        )
    )
    inherited = list(observation_cards(table, own))
    header = announcing_long_strings(Header((*own.cards, *inherited)), inherited)

    what = "counts" if weighting is None else f"the {statistic} of {weighting.program.one_line}"
    where = " and ".join(map(_described, axes, counted.bins))
    chosen = "" if rows is None else f"{np.count_nonzero(rows)} chosen rows of "
    name = table.name or f"HDU {table.index}"
    source = name if table.document.path is None else f"{name} in {table.document.path.name}"
    header = with_commentary(header, "HISTORY", f"fvpy: {what} by {where}, of {chosen}{source}")
    return new_document([Unit(kind="image", header=header, data=data)])


def _stored(values: Array) -> tuple[int, Array]:
    """BITPIX, and the bytes of the pixels."""
    if values.dtype.kind == "f":
        bitpix, dtype = -64, ">f8"
    else:
        bitpix, dtype = (32, ">i4") if values.max() < 2**31 else (64, ">i8")
    source, pixels = values.ravel(), allocate((values.size,), dtype)
    each_chunk(values.size, lambda part: np.copyto(pixels[part], source[part]))
    return bitpix, pixels.view(np.uint8)


def _described(quantity: Quantity, bins: Bins) -> str:
    width = f"{bins.width:.15g}{' dex' if bins.log else ''}"
    return (
        f"{quantity.program.one_line} from {bins.low:.15g} to {bins.high:.15g} in bins of {width}"
    )


def observation_cards(table: Table, taken: Collection[str]) -> Iterator[Card]:
    primary = table.document[0].header
    general = [card for name in _FROM_THE_PRIMARY if (card := card_of(primary, name))]
    # RADESYS and EQUINOX replace older spellings, and a reader must not find two that disagree.
    seen = {*taken, *(["RADECSYS"] if "RADESYS" in taken else [])}
    if "EQUINOX" in taken or "EQUINOX" in table.header:
        seen.add("EPOCH")
    for card in (*table.header.cards, *general):
        keyword = card.keyword
        if keyword == "HISTORY" and not card.flaw:
            yield card
        elif card.has_value and keyword not in seen and _is_of_the_observation(card):
            seen.add(keyword)
            # A card too damaged to be written again is better left out of a new file.
            with suppress(Error):
                yield _mended(card)


def _is_of_the_observation(card: Card) -> bool:
    keyword = card.keyword
    return not (
        is_structural(keyword) or column_numbers(card) or _NOT_OF_THE_OBSERVATION.fullmatch(keyword)
    )


def _mended(card: Card) -> Card:
    if card.keyword in ("EQUINOX", "EPOCH"):
        year = parse_number(str(card.value).strip().lstrip("JB"))
        if year is not None:
            return make_card("EQUINOX", float(year), card.comment)
    return make_card(card.keyword, card.value, card.comment) if card.flaw else card
