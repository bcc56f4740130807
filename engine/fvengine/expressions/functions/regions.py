"""Shapes and region files in expressions."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from fvengine.errors import Error
from fvengine.expressions.functions.files import named_table
from fvengine.expressions.functions.table import Call, Function, of_reals
from fvengine.expressions.scope import Scope
from fvengine.expressions.terms import Term, columns_read
from fvengine.fits.header import text_of
from fvengine.fits.locate import FileSpec, parse_spec
from fvengine.fits.scan import scan
from fvengine.fits.source import is_fits
from fvengine.fits.units import Unit
from fvengine.regions import (
    PixelRegion,
    Polygon,
    Region,
    column_wcs,
    inside_box,
    inside_circle,
    inside_ellipse,
    parse_region,
)
from fvengine.regions.limits import MAX_FILE_BYTES
from fvengine.regions.shapes.plane import Area
from fvengine.regions.table import read_table
from fvengine.spelling import counted
from fvengine.textfiles import read_text


def _read_file(scope: Scope, text: str) -> tuple[Region, bool]:
    spec = parse_spec(text.strip(), scope.folders)
    if spec.path or spec.hdu is None:
        return read_region_file(scope.file(spec.path), spec, text)
    return _read_table(scope.units, spec, text), True


def read_region_file(path: Path, spec: FileSpec, text: str) -> tuple[Region, bool]:
    """The region in a file, and whether it is a FITS table. `text` is `spec` as it was written."""
    if is_fits(path):
        return _read_table(scan(path).units, spec, text), True
    if spec.hdu is not None or spec.row_filter:
        raise Error(f"{spec.path} is not a FITS file, so it has no extensions.")
    content = read_text(path, limit=MAX_FILE_BYTES)
    with _naming(spec.path):
        return parse_region(content), False


def _read_table(units: Sequence[Unit], spec: FileSpec, text: str) -> Region:
    table = named_table(
        units,
        spec,
        "REGION",
        lambda table: text_of(table.header, "HDUCLAS1").upper() == "REGION",
        lambda table: table.name.upper() == "REGION",
    )
    with _naming(text):
        return read_table(table)


@contextmanager
def _naming(file: str) -> Iterator[None]:
    try:
        yield
    except Error as refusal:
        raise Error(f"In {file}: {refusal}") from None


def _named_axes(call: Call) -> list[int]:
    table, given = call.builder.scope.table, call.args[3]
    names = call.known(3, "string").replace(",", " ").split()
    if len(names) != 2:
        raise given.fault('Name the two columns that carry the WCS, as in "X,Y".')
    return call.builder.load(
        ("axes", *names), given.span, lambda: [table.position(n) for n in names]
    )


def _axes(call: Call, points: list[Term], region: Region) -> list[int] | None:
    """The positions of the two columns whose WCS applies, if they can be told."""
    if len(call.args) == 4:
        return _named_axes(call)
    used = [columns_read(point) for point in points]
    header = call.builder.scope.table.header
    for point, columns in zip(points, used, strict=True):
        could_have_wcs = any(f"TCRVL{position + 1}" in header for position in columns)
        if len(columns) != 1 and (region.needs_wcs or could_have_wcs):
            raise point.fault(
                f"{call.builder.quote(point)} is not made from one column, so its WCS is unknown."
                ' Name the two columns that carry it in a last argument, such as "X,Y".'
            )
    return [columns[0] for columns in used] if all(len(c) == 1 for c in used) else None


def _inside(call: Call, region: Region, *, is_table: bool) -> Term:
    builder = call.builder
    if len(call.args) > 1:
        points = [call.real(1), call.real(2)]
    else:
        points = [call.default_column("X"), call.default_column("Y")]
    uses_wcs = region.needs_wcs or is_table
    axes = _axes(call, points, region) if uses_wcs or len(call.args) == 4 else None

    def place() -> PixelRegion:
        table = builder.scope.table
        wcs = column_wcs(table.header, axes[0] + 1, axes[1] + 1) if axes and uses_wcs else None
        if axes and region.needs_wcs and wcs is None:
            names = " and ".join(table.columns[position].name for position in axes)
            raise Error(f"This region is on the sky, but the columns {names} have no sky WCS.")
        return region.in_pixels(wcs)

    pixels = builder.load((id(region), *(axes or ())), call.span, place)
    return _within(call, pixels, *points)


def _within(call: Call, area: Area, *points: Term) -> Term:
    return call.elementwise("bool", lambda x, y: area.contains(*np.broadcast_arrays(x, y)), *points)


def _regfilter(call: Call) -> Term:
    text, builder = call.known(0, "string"), call.builder
    region, is_table = builder.load(
        ("regfilter", text), call.args[0].span, lambda: _read_file(builder.scope, text)
    )
    return _inside(call, region, is_table=is_table)


def _region(call: Call) -> Term:
    text = call.known(0, "string")
    region = call.builder.load(("region", text), call.args[0].span, lambda: parse_region(text))
    return _inside(call, region, is_table=False)


def _polygon(call: Call) -> Term:
    corners = call.real(0)
    known = corners.value
    if known is None or known.nulls().any() or not np.isfinite(known.data).all():
        raise corners.fault("The vertices of a polygon must be constants: {x1, y1, x2, y2, …}.")
    if corners.size < 6 or corners.size % 2:
        raise corners.fault(
            f"A polygon needs an x and a y for each of three or more vertices, not"
            f" {counted(corners.size, 'number')}."
        )
    vertices = tuple((x, y) for x, y in known.data.reshape(-1, 2).tolist())
    polygon = call.builder.load(vertices, corners.span, lambda: Polygon(vertices))
    return _within(call, polygon, call.real(1), call.real(2))


FUNCTIONS = (
    Function(
        "circle",
        ("xc, yc, radius, x, y",),
        "True if (x, y) lies in or on the circle.",
        of_reals("bool", inside_circle),
    ),
    Function(
        "ellipse",
        ("xc, yc, a, b, angle, x, y",),
        "True if (x, y) lies in or on the ellipse with semi-axes a and b. The angle is in degrees.",
        of_reals("bool", inside_ellipse),
    ),
    Function(
        "box",
        ("xc, yc, width, height, angle, x, y",),
        "True if (x, y) lies in or on the box. The angle is in degrees, counter-clockwise.",
        of_reals("bool", inside_box),
    ),
    Function(
        "polygon",
        ("vertices, x, y",),
        "True if (x, y) lies in the polygon whose vertices are {x1, y1, x2, y2, …}.",
        _polygon,
        is_extension=True,
    ),
    Function(
        "regfilter",
        ("file", "file, x, y", "file, x, y, wcs_columns"),
        "True if (x, y) lies in the region of a text or FITS file. The defaults are X and Y.",
        _regfilter,
    ),
    Function(
        "region",
        ("text", "text, x, y", "text, x, y, wcs_columns"),
        "As regfilter, with the text of the region in place of a file.",
        _region,
        is_extension=True,
    ),
)
