"""New GTI tables."""

import re
from collections.abc import Iterator, Sequence

from fvengine.arrays import Array
from fvengine.documents.document import Document, new_document
from fvengine.documents.table import Table
from fvengine.fits.cards import Card, make_card, make_commentary
from fvengine.fits.create import empty_primary
from fvengine.fits.header import card_of
from fvengine.intervals import Intervals
from fvengine.tasks.binning.image import observation_cards
from fvengine.tasks.new_tables import NewColumn, table_of
from fvengine.tasks.timing.clock import REFERENCE_KEYWORDS, reference_of
from fvengine.tasks.timing.exposure import is_exposure_keyword
from fvengine.tasks.timing.gti_tables import CREATOR

DEFAULT_NAME = "STDGTI"

# These would be wrong in the new table, or make it pass for that of one chip.
_NOT_INHERITED = re.compile(r"PREFR|POSTFR|CCD_?ID|CCDNR|LONGSTRN")


def gti_table(
    starts: Array,
    stops: Array,
    source: Table,
    unit: str,
    history: Sequence[str],
    *,
    name: str = DEFAULT_NAME,
    columns: tuple[str, str] = ("START", "STOP"),
    keywords: Sequence[Card] = (),
) -> Table:
    """A table in a new document, whose times are on the clock of `source`.

    The history of `source` is kept, unless there is no new `history`.
    """
    own = [
        make_card("HDUCLASS", "OGIP", "follows the OGIP conventions"),
        make_card("HDUCLAS1", "GTI", "good time intervals"),
        make_card("HDUCLAS2", "STANDARD", "the result of screening"),
        make_card("CREATOR", CREATOR, "the program that made this table"),
        make_card("ONTIME", float((stops - starts).sum()), "sum of the good time intervals"),
        *keywords,
    ]
    inherited = [card for card in _inherited(source) if card.has_value or history]
    inherited.sort(key=lambda card: not card.has_value)
    added = [card for line in history for card in make_commentary("HISTORY", f"fvpy: {line}")]
    ends = [NewColumn.of(n, "D", unit, e) for n, e in zip(columns, (starts, stops), strict=True)]
    table = table_of(name, len(starts), ends, [*own, *inherited, *added])
    made: Table = new_document([empty_primary(), table])[1]
    return made


def table_for(intervals: Intervals, source: Table, unit: str, history: str) -> Table:
    return gti_table(intervals.starts, intervals.stops, source, unit, [history])


def appended(document: Document, table: Table) -> Document:
    """The document with that table at its end, under a version that tells it from any namesake."""
    versions = [hdu.version for hdu in document if hdu.name.upper() == table.name.upper()]
    named = table.rename(table.name, max(versions) + 1) if versions else table
    return document.insert_hdu(len(document), named)


def _inherited(source: Table) -> Iterator[Card]:
    for card in observation_cards(source, ()):
        if not (is_exposure_keyword(card.keyword) or _NOT_INHERITED.fullmatch(card.keyword)):
            yield card
    reference = () if reference_of(source.header) else REFERENCE_KEYWORDS
    for keyword in (*reference, "TIMESYS", "TIMEUNIT"):
        primary = None if keyword in source.header else card_of(source.document[0].header, keyword)
        if primary is not None and not primary.flaw:
            yield primary
