"""A row of a table as a FITS image."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.document import Document, new_document
from fvengine.documents.reserved import require_valid
from fvengine.documents.rows import index_among
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.fits.axis_cards import axis_numbers, with_axes_from_one, without_zero_steps
from fvengine.fits.cards import Card, in_ascii, make_card, with_value
from fvengine.fits.columns import MAX_ARRAY_AXES
from fvengine.fits.create import header_of, primary_image
from fvengine.fits.dates import is_old_date, modern_date
from fvengine.fits.header import Header, announcing_long_strings, with_commentary
from fvengine.fits.units import Unit
from fvengine.fits.virtual import is_parameter, row_header
from fvengine.tasks.spectra.axis import SpectralAxis
from fvengine.tasks.spectra.reading import Block, Spectra

_OF_THE_CELL = re.compile(r"(?:TDIM|TUNIT)\d+|BUNIT|DATAMIN|DATAMAX")


def row_image(table: Table, row: int, column: str | int | None = None) -> Document:
    """A new document whose primary array is the row's, and whose cards are its virtual ones."""
    spectra, row = Spectra(table, column), index_among(row, table.nrows, "row")
    block = spectra.block(row)
    if block.counts[0] == 0:
        raise Error(f"Row {row + 1:,} has no channels to make an image of.")
    header = row_header(table._unit, row)
    if table.kind == "random groups":
        header = with_axes_from_one(header)
    pixels = _pixels(spectra, row, block)
    header = without_zero_steps(header, pixels.shape[::-1])
    naxis = max(pixels.ndim, *(n for n in axis_numbers(header) if n <= MAX_ARRAY_AXES), 1)
    image = primary_image(pixels.reshape(*[1] * (naxis - pixels.ndim), *pixels.shape))
    unit = in_ascii(str(spectra.units(row)[0]))
    cards = [
        *header_of([("BUNIT", unit)] if unit else []).cards,
        *_axis_cards(header, spectra.axis(row, block.axes), block.axes.along + 1, naxis),
        *_valid_cards(image, header),
    ]
    header = announcing_long_strings(Header((*image.header.cards, *cards)), cards)
    source = f"{table.columns[spectra.position].name} in row {row + 1} of {table.name or 'a table'}"
    header = with_commentary(header, "HISTORY", f"fvpy: {source}")
    return new_document([Unit(kind="image", header=header, data=image.data)])


def _pixels(spectra: Spectra, row: int, block: Block) -> Array:
    """The stored values, flagged or not, as the narrowest reals that hold them exactly."""
    cell = np.ma.atleast_1d(spectra.table.read(spectra.position, [row])[0])
    dtype = np.float32 if np.can_cast(cell.dtype, np.float32) else np.float64
    values: Array = np.ma.filled(cell.astype(dtype), np.nan).ravel()
    shaped = values[: block.axes.size].reshape(block.axes.lengths[::-1])
    return shaped.take(np.arange(block.counts[0]), axis=-1 - block.axes.along)


def _axis_cards(header: Header, axis: SpectralAxis, along: int, naxis: int) -> list[Card]:
    """What a table may leave unsaid, or say in its 1989 form, and an image must spell out."""
    described = (n for n in range(1, naxis + 1) if f"CRVAL{n}" in header)
    wanted: dict[str, object] = {f"CRPIX{number}": 1.0 for number in described}
    if axis.stored == "frequency":
        wanted |= {
            f"CTYPE{along}": "FREQ",
            f"CRVAL{along}": axis.origin[0, 0],
            f"CDELT{along}": axis.step[0, 0],
            f"CRPIX{along}": axis.pixel[0, 0],
        }
        if "VLSR" in header or "VELO-LSR" in header:
            # Without a VELDEF, an image's VLSR would be taken to fix its axis, as in CLASS.
            wanted["VELDEF"] = "RADI"
    return [make_card(name, value) for name, value in wanted.items() if name not in header]


def _valid_cards(image: Unit, header: Header) -> Iterator[Card]:
    for card in header.cards:
        if not card.has_value:
            yield card
        elif card.value is not None and not _OF_THE_CELL.fullmatch(card.keyword):
            # A card too damaged to be written again is better left out of a new file.
            with suppress(Error):
                yield _valid_card(image, card)
        elif card.keyword == "KHEND":
            yield card


def _valid_card(image: Unit, card: Card) -> Card:
    """A value that its reserved name forbids, such as a Julian DATE, goes under a longer name."""
    if is_old_date(card.keyword, card.value):
        return with_value(card, modern_date(str(card.value)))
    if is_parameter(card):
        with suppress(Error):
            require_valid(image, card.keyword, card.value)
            return with_value(card, card.value) if card.flaw else card
    return make_card(f"ROW {card.keyword}", card.value, in_ascii(card.comment))
