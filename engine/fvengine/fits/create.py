"""New HDUs."""

from collections.abc import Iterable

from fvengine.fits.cards import make_card
from fvengine.fits.header import Header
from fvengine.fits.units import NO_BYTES, TableUnit, Unit


def header_of(keywords: Iterable[tuple[str, object] | tuple[str, object, str]]) -> Header:
    """A header from names, values and optional comments."""
    return Header(make_card(*keyword) for keyword in keywords)


def empty_primary() -> Unit:
    header = header_of((("SIMPLE", True), ("BITPIX", 8), ("NAXIS", 0), ("EXTEND", True)))
    return Unit(kind="empty", header=header, data=NO_BYTES)


def empty_table(name: str, nrows: int) -> TableUnit:
    """A binary table that has rows but no columns yet."""
    header = header_of(
        (
            ("XTENSION", "BINTABLE"),
            ("BITPIX", 8),
            ("NAXIS", 2),
            ("NAXIS1", 0),
            ("NAXIS2", nrows),
            ("PCOUNT", 0),
            ("GCOUNT", 1),
            ("TFIELDS", 0),
            ("EXTNAME", name),
        )
    )
    return TableUnit(kind="binary table", header=header, nrows=nrows, columns=(), cells=())
