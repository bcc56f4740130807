"""Scattered samples as an image of the sky."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.document import new_document
from fvengine.documents.image import Image
from fvengine.documents.records import record
from fvengine.documents.rows import RowChoice
from fvengine.documents.table import Table
from fvengine.errors import Error
from fvengine.executor import stage
from fvengine.expressions.checker import Program
from fvengine.expressions.runner import evaluate
from fvengine.expressions.terms import columns_read
from fvengine.expressions.tokens import quote_name
from fvengine.fits.cards import in_ascii
from fvengine.fits.create import header_of, primary_image
from fvengine.fits.header import Header, announcing_long_strings, with_commentary
from fvengine.fits.parameters import find_parameter
from fvengine.fits.virtual import is_scalar
from fvengine.tasks.gestures.combining import may_be_random
from fvengine.tasks.spectra.averaging import chosen_rows
from fvengine.tasks.spectra.parameters import Parameters
from fvengine.tasks.spectra.samples import Samples, numeric
from fvengine.tasks.spectra.sky_grid import SkyGrid, sky_grid

_PAIRS = (("RA", "DEC"), ("GLON", "GLAT"), ("RA_OBJ", "DEC_OBJ"), ("RAJ2000", "DEJ2000"))
_PROJECTION = re.compile(r"-+(?:SIN|TAN|ARC|NCP|GLS|SFL|CAR)$")
_MOST_AXES = 7
_OF_THE_OBSERVATION = ("OBJECT", "TELESCOP", "INSTRUME", "OBSERVER")
_FRAMES = ("ICRS", "FK5", "FK4", "FK4-NO-E", "GAPPT")


@dataclass(frozen=True)
class Positions:
    """Expressions in degrees. `named_by` is the parameter that says what the longitude is."""

    longitude: str
    latitude: str
    is_galactic: bool
    named_by: str = ""


def positions_of(table: Table) -> Positions | None:
    """The columns that say where each row lies on the sky, if any do."""
    found: dict[str, tuple[int, str]] = {}
    for position, path in enumerate(table._unit.column_paths):
        if is_scalar(table.columns[position]) and path:
            found.setdefault(_PROJECTION.sub("", path[-1]), (position, ""))
    for number in range(1, _MOST_AXES + 1) if table.nrows else ():
        name = Parameters(table._unit).text(f"CTYPE{number}")
        values = find_parameter(table._unit, f"CRVAL{number}")
        if values is not None and values.column is not None:
            found.setdefault(name.upper().partition("-")[0], (values.column, f"CTYPE{number}"))
    for pair in _PAIRS:
        if all(name in found for name in pair):
            columns = (table.columns[found[name][0]] for name in pair)
            across, up = (
                quote_name(c.name) + " / #deg" * c.unit.lower().startswith("rad") for c in columns
            )
            return Positions(across, up, pair[0] == "GLON", found[pair[0]][1])
    return None


def sky_map(
    table: Table,
    expr: str,
    *,
    rows: str | RowChoice | None = None,
    cell: float | None = None,
    position: tuple[str, str] | None = None,
    galactic: bool | None = None,
) -> Image:
    """The mean of an expression in each cell of a grid, as the only HDU of a new document.

    `position` gives the longitude and latitude as expressions, and `cell` the size of a cell, all
    in degrees. Without them, fvpy finds the columns, and goes by the spacing of the samples.
    """
    if not isinstance(table, Table):
        raise Error(f"Only the rows of a table can be mapped, and {table!r} has none.")
    if cell is not None and not (isinstance(cell, int | float) and 0 < cell <= 180):
        raise Error("The size of a cell must be above 0, and at most 180°.")
    where = _positions(table, position, galactic)
    with stage(0, 0.1):
        kept, longitudes, latitudes = _located(table, where, chosen_rows(table, rows))
    with stage(0.1, 0.4):
        grid = sky_grid(longitudes, latitudes, cell)
    with stage(0.4, 0.6):
        samples = Samples(table, expr)
    with stage(0.6, 1):
        image = primary_image(_means(samples, kept, grid))
    root, parameters = samples.program.root, Parameters(table._unit, kept)
    read = columns_read(root)[0] if root.is_bare else None
    unit = "" if read is None else parameters.text(f"TUNIT{read + 1}") or table.columns[read].unit
    cards = header_of(
        (
            *[("BUNIT", in_ascii(unit))] * bool(unit),
            *_wcs(grid, where),
            *_observation(parameters, where),
        )
    ).cards
    header = announcing_long_strings(Header((*image.header.cards, *cards)), cards)
    history = (
        f"the mean of {samples.program.one_line} over {len(kept)} rows of {table.name or 'a table'}"
    )
    mapped: Image = new_document(
        [replace(image, header=with_commentary(header, "HISTORY", f"fvpy: {history}"))]
    )[0]
    # Without a seed, a random map would not come out the same again.
    if not may_be_random(expr, rows, *position or ()):
        record(
            mapped, "sky_map", table, expr, rows=rows, cell=cell, position=position,
            galactic=galactic,
        )  # fmt: skip
    return mapped


def _positions(table: Table, position: tuple[str, str] | None, galactic: bool | None) -> Positions:
    own = positions_of(table)
    if position is None and own is None:
        raise Error("No columns such as RA and DEC say where the rows lie. Give the position.")
    if position is not None and (own is None or position != (own.longitude, own.latitude)):
        if isinstance(position, str) or len(position) != 2:
            raise Error("A position is two expressions: a longitude and a latitude.")
        own = Positions(*position, is_galactic="GLON" in str(position[0]).upper())
    assert own is not None
    return own if galactic is None else replace(own, is_galactic=galactic)


def coordinate(table: Table, expr: str, what: str) -> Program:
    program = numeric(table, expr, what)
    if program.root.shape:
        raise program.fault(f"{what} must be one number for each row.")
    return program


def _located(table: Table, where: Positions, rows: Array) -> tuple[Array, Array, Array]:
    """Those of the rows that have a position, and their longitudes and latitudes."""
    angles = []
    for text, what in ((where.longitude, "The longitude"), (where.latitude, "The latitude")):
        angles.append(
            np.ma.filled(evaluate(coordinate(table, text, what)).astype(float), np.nan)[rows]
        )
    is_known = np.isfinite(angles[0] + angles[1])
    rows, longitudes, latitudes = rows[is_known], angles[0][is_known], angles[1][is_known]
    if len(rows) == 0:
        raise Error("There is no row with a position to map.")
    if (is_wild := np.abs(latitudes) > 90).any():
        at = is_wild.argmax()
        raise Error(
            f"Row {rows[at] + 1:,} has the latitude {latitudes[at]:g}°, which is beyond a pole."
        )
    if where.named_by:
        names = Parameters(table._unit, rows).texts(where.named_by)
        wanted = "GLON" if where.is_galactic else "RA"
        if (is_other := names != names[0]).any():
            at = is_other.argmax()
            raise Error(
                f"The rows are in different systems: {where.named_by} is {names[0]} in row"
                f" {rows[0] + 1:,}, and {names[at]} in row {rows[at] + 1:,}. Select those of one."
            )
        if not str(names[0]).upper().startswith(wanted):
            raise Error(f"{where.named_by} of these rows is {names[0]}, and not {wanted}.")
    return rows, longitudes, latitudes


def _means(samples: Samples, rows: Array, grid: SkyGrid) -> Array:
    width, height = grid.size
    sums, weights = np.zeros((2, width * height))

    def placed(chunk: slice, *terms: Array) -> tuple[Array, ...]:
        own = slice(*np.searchsorted(rows, (chunk.start, chunk.stop)))
        return grid.cells[own], *(term[rows[own] - chunk.start] for term in terms)

    for cells, own_sums, own_weights in samples.map(placed):
        np.add.at(sums, cells, own_sums)
        np.add.at(weights, cells, own_weights)
    with np.errstate(all="ignore"):
        return np.where(weights > 0, sums / weights, np.nan).reshape(height, width)


def _wcs(grid: SkyGrid, where: Positions) -> Iterator[tuple[str, object]]:
    names = ("GLON", "GLAT") if where.is_galactic else ("RA--", "DEC-")
    for at, name in enumerate(names):
        yield f"CTYPE{at + 1}", f"{name}-{grid.projection}"
        yield f"CUNIT{at + 1}", "deg"
        yield f"CRVAL{at + 1}", grid.centre[at]
        yield f"CRPIX{at + 1}", grid.reference_pixel[at]
        yield f"CDELT{at + 1}", float(grid.cell if at else -grid.cell)
    # At the north pole the default would turn the map upside down.
    yield "LONPOLE", 180.0


def _observation(parameters: Parameters, where: Positions) -> Iterator[tuple[str, object]]:
    if not where.is_galactic:
        frame, equinox = (
            parameters.text("RADESYS", "RADECSYS").upper(),
            parameters.number("EQUINOX", "EPOCH"),
        )
        if frame not in _FRAMES:
            frame = "ICRS" if not equinox > 0 else "FK4" if equinox < 1984 else "FK5"
        yield "RADESYS", frame
        if frame.startswith("FK") and not math.isnan(equinox):
            yield "EQUINOX", equinox
    ends = Parameters(parameters.unit, parameters.rows[[0, -1]])
    for name in _OF_THE_OBSERVATION:
        first, last = ends.texts(name).tolist()
        if first and first == last:
            yield name, in_ascii(first)
