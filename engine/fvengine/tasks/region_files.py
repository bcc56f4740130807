"""Region files for scripts: reading one, laying it on an image, and writing it in any format."""

import os
from pathlib import Path

from fvengine.arrays import Mask
from fvengine.documents.hdu import HDU
from fvengine.documents.image import Image
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.expressions.functions.regions import read_region_file
from fvengine.fits.locate import find_file, parse_spec
from fvengine.fits.paths import as_path, file_name
from fvengine.regions import Region, column_wcs
from fvengine.regions.masks import mask_of
from fvengine.regions.model import System
from fvengine.regions.text.systems import SYSTEMS
from fvengine.spelling import listed
from fvengine.tasks.drawing import output
from fvengine.tasks.drawing.output import FORMATS
from fvengine.tasks.imaging.surface import (
    Surface,
    image_grid,
    image_surface,
    region_surface,
    table_surface,
)

_FRAME_NAMES = ("image", "physical", "fk5", "icrs", "fk4", "galactic", "ecliptic")
_FITS_SUFFIXES = {".fits", ".fit", ".fts"}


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
        grid = image_grid(_with_a_plane(image))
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
        surface = self._surface(on, needs_sky=bool(system and system.on_sky))
        content = output.content_of(self._region, surface, format_name, system)
        output.write(file, content, overwrite=overwrite)

    def _surface(self, on: HDU | None, *, needs_sky: bool) -> Surface | None:
        if on is None:
            return region_surface(self._region) if self._region.wcs else None
        if isinstance(on, Image):
            return image_surface(_with_a_plane(on))
        names = [column.name.upper() for column in on.columns] if isinstance(on, Table) else []
        if not (isinstance(on, Table) and {"X", "Y"} <= set(names)):
            raise Error(f"`on` must be an image or a table with columns X and Y, not {on!r}.")
        if needs_sky or self._region.needs_wcs:
            # A fault in the WCS is then the cause to report.
            column_wcs(on.header, names.index("X") + 1, names.index("Y") + 1)
        return table_surface(on, "X", "Y")


def _with_a_plane(image: Image) -> Image:
    if len(image.shape) < 2:
        raise Error(f"A region needs an image of two or more axes, not of {len(image.shape)}.")
    return image


def _format(name: str | None, file: Path) -> str:
    if name is None:
        suffix = Path(file.name.lower().removesuffix(".gz")).suffix
        return "fits" if suffix in _FITS_SUFFIXES else "ds9"
    if str(name).lower() not in FORMATS:
        raise Error(f"The format of a region is {listed(FORMATS, 'or')}, not {name!r}.")
    return name.lower()


def _system(name: str | None) -> System | None:
    if name is not None and str(name).lower() not in SYSTEMS:
        raise Error(f"The frame of a region is {listed(_FRAME_NAMES, 'or')}, not {name!r}.")
    return None if name is None else SYSTEMS[name.lower()]
