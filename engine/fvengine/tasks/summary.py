"""An HDU in a few words."""

from fvengine.documents.document import Document
from fvengine.documents.hdu import HDU
from fvengine.documents.image import Image
from fvengine.documents.table import Table
from fvengine.spelling import counted
from fvengine.tasks.timing.clock import is_event_list

PIXEL_TYPES = {
    8: "8-bit integers",
    16: "16-bit integers",
    32: "32-bit integers",
    64: "64-bit integers",
    -32: "32-bit reals",
    -64: "64-bit reals",
}


def label(hdu: HDU) -> str:
    """The name, with the version where another HDU has that name too."""
    if hdu.version != 1 and sum(other.name == hdu.name for other in hdu.document) > 1:
        return f"{hdu.name},{hdu.version}"
    return hdu.name


def size(hdu: HDU) -> str:
    if isinstance(hdu, Table):
        return counted(hdu.nrows, "row")
    if isinstance(hdu, Image):
        return " × ".join(map(str, hdu.shape[::-1]))
    return ""


def details(hdu: HDU) -> str:
    if isinstance(hdu, Table):
        return f"{size(hdu)}, {counted(len(hdu.columns), 'column')}"
    if isinstance(hdu, Image):
        return f"{size(hdu)}, {PIXEL_TYPES[hdu.bitpix]}"
    return counted(len(hdu.header.cards), "card")


def first_table(document: Document) -> Table | None:
    """The table to use when none is named. As in CFITSIO, a GTI table is the last resort."""
    tables = [hdu for hdu in document if isinstance(hdu, Table)]
    return min(tables, key=_is_auxiliary, default=None)


def first_of_interest(document: Document) -> HDU:
    """The HDU to use when none is named."""
    with_data = [hdu for hdu in document if isinstance(hdu, Table | Image)]
    return min(with_data, key=_is_auxiliary, default=document[0])


def first_to_view(document: Document) -> HDU:
    """The HDU to open the window at. Some missions put a picture before their events."""
    return next(filter(is_event_list, document), None) or first_of_interest(document)


def _is_auxiliary(hdu: HDU) -> bool:
    return "GTI" in hdu.name.upper()
