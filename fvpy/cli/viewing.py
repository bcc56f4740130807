"""The tasks that show what a file holds."""

from argparse import Namespace
from collections.abc import Sequence
from itertools import chain

import fvengine
from fvengine import HDU, Document
from fvengine.fits.cards import COMMENTARY, Value, keyword_of
from fvengine.fits.locate import parse_spec
from fvengine.fits.parameters import find_keyword
from fvengine.tasks import summary
from fvengine.tasks.verify import verify
from fvpy.cli.files import open_input
from fvpy.cli.reporting import complain, harmless, print_aligned


def info(options: Namespace) -> None:
    opened = open_input(options.file)
    hdu = opened.named()
    print_hdus(opened.document if hdu is None else [hdu])


def print_hdus(hdus: Sequence[HDU]) -> None:
    rows = [(str(h.index), summary.label(h) or "-", h.kind, summary.details(h)) for h in hdus]
    print_aligned(rows, "><<<")


def report_flaws(options: Namespace) -> None:
    path = parse_spec(options.file).path
    notices = verify(fvengine.open(path))
    for notice in notices:
        print(harmless(notice))
    if not notices:
        complain(f"no flaws were found in {path}.")


def header(options: Namespace) -> None:
    opened = open_input(options.file)
    named = opened.named()
    if options.keyword is None:
        print((named or opened.document[0]).header)
        return
    keyword = keyword_of(options.keyword)
    hdu = named or _first_with(opened.document, keyword)
    commentary = [card for card in hdu.header.cards if card.keyword == keyword]
    if keyword in COMMENTARY and commentary:
        values = [card.value for card in commentary]
    else:
        found = find_keyword(hdu.header, keyword)
        values = [hdu.header[keyword]] if found is None else list(found.values)
    for value in values:
        print(harmless(_written(value)))


def _first_with(document: Document, keyword: str) -> HDU:
    having = (hdu for hdu in document if any(card.keyword == keyword for card in hdu.header.cards))
    in_blocks = (hdu for hdu in document if find_keyword(hdu.header, keyword))
    return next(chain(having, in_blocks), summary.first_of_interest(document))


def _written(value: Value) -> str:
    if isinstance(value, bool):
        return "T" if value else "F"
    return "" if value is None else str(value)
