"""A region as the content of a file, and what a format would leave out."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from fvengine.documents.document import Document, new
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.fits.atomic import replacing
from fvengine.regions import Region
from fvengine.regions.drawing.editing import leaves
from fvengine.regions.model import Extra, Kind, System
from fvengine.regions.writing import substitutes
from fvengine.regions.writing.conversion import Converter, system_of
from fvengine.regions.writing.table import Row, table_rows
from fvengine.regions.writing.text import ciao_text, ds9_text, pow_text
from fvengine.spelling import listed
from fvengine.tasks.imaging.surface import Surface

FORMATS = ("ds9", "ciao", "pow", "fits")

_DESIGN_KEYWORDS = {
    "EXTVER": 1,
    "EXTLEVEL": 1,
    "ORIGIN": "fvpy",
    "CREATOR": "fvpy",
    "CONTENT": "REGION",
    "HDUDOC": "ASC-FITS-REGION-1.0: McDowell, Rots: FITS REGION Binary Table Design",
    "HDUVERS": "1.0.0",
    "HDUCLASS": "ASC",
    "HDUCLAS1": "REGION",
    "HDUCLAS2": "STANDARD",
    "MTYPE1": "pos",
    "MFORM1": "X,Y",
}
_RECAST = {
    "ds9": {
        Kind.RECTANGLE: "a rectangle becomes a box",
        Kind.DIAMOND: "a diamond becomes a polygon",
    },
    "pow": {},
    "fits": {Kind.RECTANGLE: "a rectangle becomes a box"}
    | dict.fromkeys(substitutes.RING_OF_PANDA, "a panda becomes a ring and a sector"),
}
_RECAST["ciao"] = _RECAST["ds9"] | dict.fromkeys(
    (Kind.ELLIPTANNULUS, Kind.BOXANNULUS, Kind.EPANDA, Kind.BPANDA),
    "an elliptical or box ring becomes its two rims",
)


def content_of(
    region: Region, surface: Surface | None, format_name: str, system: System | None
) -> Document | str:
    """A FITS file or a text. The default system is the region's own, or the format's nearest."""
    converter = Converter(surface.grid if surface else None)
    if surface is not None:
        system = system or (System.PHYSICAL if region.wcs else None)
        region = region.adopted_by(surface.grid)
    if format_name == "fits":
        keywords = dict(surface.keywords()) if surface else {}
        if system and system.on_sky and not keywords:
            raise Error(
                "A REGION table holds pixels, and reaches the sky only through a WCS without"
                " distortion. Give an `on` that has one, or write it in physical."
            )
        return _document(table_rows(region, converter), keywords)
    if format_name == "ds9":
        return ds9_text(region, converter, system)
    write = ciao_text if format_name == "ciao" else pow_text
    return write(region, converter, system or _nearest_system(region, format_name))


def write(path: Path, content: Document | str, *, overwrite: bool) -> None:
    if isinstance(content, Document):
        content.save(path, overwrite=overwrite)
        return
    with replacing(path, overwrite=overwrite) as stream:
        stream.write(content.encode())


def losses(region: Region, format_name: str) -> list[str]:
    """What a file in that format would not keep, though it selects the same."""
    lost = dict.fromkeys(_lost(region, format_name))
    kinds = (leaf.figure.kind for leaf in leaves(region))
    recast = dict.fromkeys(filter(None, map(_RECAST[format_name].get, kinds)))
    return [
        *([f"This format cannot hold {listed(list(lost), 'or')}."] if lost else []),
        *([f"{listed(list(recast)).capitalize()}."] if recast else []),
    ]


def cautions(content: Document | str, format_name: str) -> list[str]:
    """What other programs would make nothing of, though the format allows it."""
    text = content if isinstance(content, str) else ""
    shapes = [line.partition("#")[0] for line in text.splitlines()]
    if format_name == "ds9" and any("pie(" in line for line in shapes):
        return ["CFITSIO reads a sector, but DS9 itself will not show one."]
    if format_name == "ciao" and any(re.search(r"[*!]|pie\(", line) for line in shapes):
        return ["These shapes need CIAO's own syntax, which CFITSIO and DS9 do not read."]
    return []


def with_region_hdu(document: Document, table: Table, replaced: int | None) -> Document:
    """The table in the place of an HDU, or else at the end, under a version that is free."""
    taken = [hdu.version for hdu in document if hdu.name.upper() == "REGION"]
    version = max(taken, default=0) + 1 if replaced is None else document[replaced].version
    table = table.rename("REGION", version).update_checksums()
    if replaced is None:
        return document.insert_hdu(len(document), table)
    return document.delete_hdu(replaced).insert_hdu(replaced, table)


def _lost(region: Region, format_name: str) -> Iterator[str]:
    for leaf in leaves(region):
        figure = leaf.figure
        if format_name != "fits":
            yield from (f"the column {extra.name}" for extra in figure.extras)
        if format_name != "ds9":
            names = {"text": "labels", "color": "colours", "tag": "tags"}
            yield from (names[own.name] for own in leaf.entry.properties if own.name in names)
            yield from ["which shapes are background"] if leaf.is_background else []
            plain = substitutes.without_middle_rings(figure)
            if len(plain.sizes) < len(figure.sizes) or plain.divisions != figure.divisions:
                yield "the rings between two rims"


def _nearest_system(region: Region, format_name: str) -> System:
    """Of the systems that a CIAO or POW file can be in, the one most like the region's own."""
    systems = {system_of(figure) for entry in region.entries for figure in entry.figures()}
    if any(system.on_sky for system in systems):
        return System.FK5
    return System.IMAGE if systems == {System.IMAGE} and format_name == "pow" else System.PHYSICAL


def _document(rows: list[Row], wcs: dict[str, object]) -> Document:
    first = rows[0]
    columns: list[tuple[str, str, str | None]] = [
        ("SHAPE", "16A", None),
        ("X", f"{len(first.x)}D", "pixel"),
        ("Y", f"{len(first.y)}D", "pixel"),
        ("R", f"{len(first.r)}D", "pixel"),
        ("ROTANG", f"{len(first.rotang)}D", "deg"),
        ("COMPONENT", "J", None),
    ]
    table = new().add_table("REGION", columns, len(rows))["REGION"]
    table = table.set_cells(slice(None), range(len(columns)), [row[:-1] for row in rows])
    table = _with_extras(table, rows)
    date = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S")
    for name, value in {**_DESIGN_KEYWORDS, "DATE": date, **wcs}.items():
        table = table.set_keyword(name, value)
    document: Document = table.update_checksums().document[0].update_checksums().document
    return document


def _with_extras(table: Table, rows: list[Row]) -> Table:
    """A shape that came without such a cell gets what a new row would."""
    columns: dict[str, dict[int, Extra]] = {}
    for number, row in enumerate(rows):
        for extra in row.extras:
            columns.setdefault(extra.name.upper(), {})[number] = extra
    for cells in columns.values():
        name, tform, unit, _ = max(cells.values(), key=lambda extra: len(str(extra.value)))
        table = table.insert_column(name, tform, unit=unit or None)
        table = table.set_cells(list(cells), [name], [[extra.value] for extra in cells.values()])
    return table
