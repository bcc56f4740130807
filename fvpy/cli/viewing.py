"""The tasks that show what a file holds."""

from argparse import Namespace
from collections.abc import Sequence

from fvengine import HDU, Document
from fvengine.fits.cards import COMMENTARY, Value, keyword_of
from fvengine.tasks import summary
from fvpy.cli.files import open_input
from fvpy.cli.reporting import complain, harmless


def info(options: Namespace) -> None:
    opened = open_input(options.file)
    print_hdus(opened.document if opened.hdu is None else [opened.hdu])
    for notice in opened.document.notices if opened.document.is_cut_short else ():
        complain(notice)


def print_hdus(hdus: Sequence[HDU]) -> None:
    rows = [(str(h.index), summary.label(h) or "-", h.kind, summary.details(h)) for h in hdus]
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    for index, name, kind, details in rows:
        print(harmless(f"{index:>{widths[0]}}  {name:{widths[1]}}  {kind:{widths[2]}}  {details}"))


def header(options: Namespace) -> None:
    opened = open_input(options.file)
    if options.keyword is None:
        print((opened.hdu or opened.document[0]).header)
        return
    keyword = keyword_of(options.keyword)
    hdu = opened.hdu or _first_with(opened.document, keyword)
    commentary = [card for card in hdu.header.cards if card.keyword == keyword]
    if keyword in COMMENTARY and commentary:
        values = [card.value for card in commentary]
    else:
        values = [hdu.header[keyword]]
    for value in values:
        print(harmless(_written(value)))


def _first_with(document: Document, keyword: str) -> HDU:
    having = (hdu for hdu in document if any(card.keyword == keyword for card in hdu.header.cards))
    return next(having, summary.first_of_interest(document))


def _written(value: Value) -> str:
    if isinstance(value, bool):
        return "T" if value else "F"
    return "" if value is None else str(value)
