"""Region files for scripts: reading one, laying it on an image, and writing it in any format."""

import os
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from fvengine.arrays import Mask
from fvengine.documents.document import Document, new
from fvengine.documents.hdu import HDU
from fvengine.documents.image import Image
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import unreported
from fvengine.expressions.functions.regions import read_region_file
from fvengine.fits.atomic import replacing
from fvengine.fits.locate import find_file, parse_spec
from fvengine.fits.paths import as_path, file_name
from fvengine.regions import Region, column_wcs
from fvengine.regions.grid import ColumnGrid, Grid
from fvengine.regions.image_grid import ImageGrid
from fvengine.regions.image_wcs import DISTORTION_TABLES, ImageWcs
from fvengine.regions.masks import mask_of
from fvengine.regions.model import System
from fvengine.regions.text.systems import SYSTEMS
from fvengine.regions.writing.conversion import Converter, system_of
from fvengine.regions.writing.table import Row, table_rows
from fvengine.regions.writing.text import ciao_text, ds9_text, pow_text
from fvengine.regions.writing.wcs_cards import copied_keywords, wcs_keywords
from fvengine.spelling import listed

_FORMATS = ("ds9", "ciao", "pow", "fits")
_FRAME_NAMES = ("image", "physical", "fk5", "icrs", "fk4", "galactic", "ecliptic")
_FITS_SUFFIXES = {".fits", ".fit", ".fts"}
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


class _Target(NamedTuple):
    """The pixels that a region is written for, and the WCS keywords that a table of them gets."""

    grid: Grid | None
    keywords: Callable[[], Iterable[tuple[str, object]]] = tuple


def read_region(path: str | os.PathLike[str]) -> "RegionFile":
    """Read a text file of DS9, CIAO or fv, or a FITS REGION table, as in `src.fits[BKGREG]`."""
    text = file_name(path)
    spec = parse_spec(text)
    found = find_file(spec.path)
    if found is None:
        raise Error(f"There is no file {spec.path or text}.")
    return RegionFile(read_region_file(found, spec, text)[0])


class RegionFile:
    """The shapes of a region file, in the systems that the file gave them in."""

    def __init__(self, region: Region) -> None:
        self._region = region

    def mask(self, image: Image) -> Mask:
        """True for each pixel whose centre is inside, in the shape of the image's last two axes."""
        if not isinstance(image, Image):
            raise Error(f"A mask needs an image, not {image!r}. For a table, use regfilter.")
        grid = _image_grid(image)
        return mask_of(self._region.laid_on(grid), image.shape[-1], image.shape[-2])

    def write(
        self,
        path: str | os.PathLike[str],
        *,
        format: str | None = None,
        frame: str | None = None,
        on: HDU | None = None,
        overwrite: bool = False,
    ) -> None:
        """Write the region atomically, or refuse if the format cannot hold it.

        `format` is "ds9", "ciao", "pow" or "fits". By default it is "fits" for the suffix of a FITS
        file and "ds9" for any other. `frame` names a system, by default the region's own. `on` is
        the image, or the table with columns X and Y, that relates one system to another.
        """
        file = as_path(path)
        format_name, system = _format(format, file), _system(frame)
        target = self._target(on, needs_sky=bool(system and system.on_sky))
        region, converter = self._region, Converter(target.grid)
        if target.grid is not None:
            system = system or (System.PHYSICAL if region.wcs else None)
            region = region.adopted_by(target.grid)
        if format_name == "fits":
            keywords = dict(target.keywords())
            if system and system.on_sky and not keywords:
                raise Error(
                    "A REGION table holds pixels, and reaches the sky only through a WCS without"
                    " distortion. Give an `on` that has one, or write it in physical."
                )
            _document(table_rows(region, converter), keywords).save(file, overwrite=overwrite)
            return
        if format_name == "ds9":
            text = ds9_text(region, converter, system)
        else:
            write = ciao_text if format_name == "ciao" else pow_text
            text = write(region, converter, system or _nearest_system(region, format_name))
        with replacing(file, overwrite=overwrite) as stream:
            stream.write(text.encode())

    def _target(self, on: HDU | None, *, needs_sky: bool) -> _Target:
        if on is None:
            own = self._region.wcs
            return _Target(ColumnGrid(own), lambda: wcs_keywords(own)) if own else _Target(None)
        if isinstance(on, Image):
            grid = _image_grid(on)
            return _Target(grid, lambda: wcs_keywords(w) if (w := grid.physical_wcs()) else ())
        names = [column.name.upper() for column in on.columns] if isinstance(on, Table) else []
        if not {"X", "Y"} <= set(names):
            raise Error(f"`on` must be an image or a table with columns X and Y, not {on!r}.")
        x, y = names.index("X") + 1, names.index("Y") + 1
        try:
            wcs = column_wcs(on.header, x, y)
        except Error:
            if needs_sky or self._region.needs_wcs:
                raise
            wcs = None
        return _Target(
            ColumnGrid(wcs), lambda: copied_keywords(on.header, x, y, wcs) if wcs else ()
        )


def _image_grid(image: Image) -> ImageGrid:
    if len(image.shape) < 2:
        raise Error(f"A region needs an image of two or more axes, not of {len(image.shape)}.")

    def read_wcs() -> ImageWcs:
        tables = (hdu for hdu in image.document if hdu.name.upper() in DISTORTION_TABLES)
        with unreported():
            pixels = [
                (hdu.header, hdu.read().filled(0)) for hdu in tables if isinstance(hdu, Image)
            ]
        return ImageWcs(image.header, pixels)

    return ImageGrid(image.header, image.shape[-1], image.shape[-2], read_wcs)


def _format(name: str | None, file: Path) -> str:
    if name is None:
        suffix = Path(file.name.lower().removesuffix(".gz")).suffix
        return "fits" if suffix in _FITS_SUFFIXES else "ds9"
    if str(name).lower() not in _FORMATS:
        raise Error(f"The format of a region is {listed(_FORMATS, 'or')}, not {name!r}.")
    return name.lower()


def _system(name: str | None) -> System | None:
    if name is not None and str(name).lower() not in SYSTEMS:
        raise Error(f"The frame of a region is {listed(_FRAME_NAMES, 'or')}, not {name!r}.")
    return None if name is None else SYSTEMS[name.lower()]


def _nearest_system(region: Region, format_name: str) -> System:
    """Of the systems that a CIAO or POW file can be in, the one most like the region's own."""
    systems = {system_of(figure) for entry in region.entries for figure in entry.figures()}
    if any(system.on_sky for system in systems):
        return System.FK5
    return System.IMAGE if systems == {System.IMAGE} and format_name == "pow" else System.PHYSICAL


def _document(rows: list[Row], wcs: dict[str, object]) -> Document:
    first = rows[0]
    columns = [
        ("SHAPE", "16A", None),
        ("X", f"{len(first.x)}D", "pixel"),
        ("Y", f"{len(first.y)}D", "pixel"),
        ("R", f"{len(first.r)}D", "pixel"),
        ("ROTANG", f"{len(first.rotang)}D", "deg"),
        ("COMPONENT", "J", None),
    ]
    table = new().add_table("REGION", columns, len(rows))["REGION"]
    table = table.set_cells(slice(None), range(len(columns)), rows)
    date = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%S")
    for name, value in {**_DESIGN_KEYWORDS, "DATE": date, **wcs}.items():
        table = table.set_keyword(name, value)
    document: Document = table.update_checksums().document[0].update_checksums().document
    return document
