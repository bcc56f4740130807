"""Polygons, regions and subsets as calls of regfilter."""

import math
import re
from collections.abc import Sequence
from itertools import starmap

import numpy as np

from fvengine.arrays import Mask
from fvengine.documents.rows import runs_of
from fvengine.expressions.syntax import Node
from fvengine.expressions.terms import columns_read
from fvengine.fits.column_cards import column_numbers
from fvengine.fits.header import text_of
from fvengine.fits.locate import parse_spec
from fvengine.fits.source import is_fits
from fvengine.regions import ColumnWcs, column_wcs, parse_region
from fvengine.regions.frames import J2000
from fvengine.regions.grid import ColumnGrid
from fvengine.regions.limits import MAX_FILE_BYTES
from fvengine.regions.model import Entry, Figure, Kind, Operator, System
from fvengine.regions.placing import Placed, as_written, new_figure
from fvengine.regions.region import rebuilt
from fvengine.regions.wcs_keywords import unit_name
from fvengine.tasks.gestures.combining import run_text
from fvengine.tasks.heasoft.region_text import condition, is_flat_polygon
from fvengine.tasks.heasoft.side_files import SideFiles
from fvengine.tasks.heasoft.source import Source
from fvengine.tasks.heasoft.spelling import file_name
from fvengine.textfiles import read_text

_MOST_RANGES = 16
# CFITSIO counts as on an edge whatever lies within 1e-10 of it, which suits only such sizes.
_SAFE_POWERS = range(-4, 18)
_SCALED_POWER = 10
_COMMENTS = re.compile(r"^global .*|#(?!\s*format:).*", re.M | re.I)
# CFITSIO lacks most other projections, and has the rest as AIPS did, before the standard.
_PLAIN_PROJECTIONS = ("TAN", "SIN", "ARC", "STG")
_PLAIN_WCS_CARD = re.compile(r"(?!T(?:P|PC|C|CD|P?V)\d+_|LONP|LATP).*")


def _plain_file(systems: str, position: str, size: str) -> re.Pattern[str]:
    """Files of the commonest shapes, in one system, that do not begin by removing one."""
    centre, angle = f"{position},{position}", r"[-+]?[\d.]+"
    shape = (
        rf"(?:circle\({centre},{size}\)|annulus\({centre},{size},{size}\)"
        rf"|(?:ellipse|box)\({centre},{size},{size},{angle}\)|polygon\({centre}(?:,{centre})+\))"
    )
    return re.compile(rf"\s*{systems}{shape}(?:\s*\n\s*-?{shape})*\s*", re.ASCII)


_PLAIN_IN_PIXELS = _plain_file(r"(?:(?:physical|image)\s*\n\s*)?", r"[-+]?[\d.]+", r"[\d.]+")
_PLAIN_ON_SKY = _plain_file(r"(?:fk5|icrs)\s*\n\s*", r"[-+]?[\d.:]+", r"""[\d.]+["']""")


class RegionCalls:
    """The text for calls of the functions that choose points or rows."""

    def __init__(self, source: Source, files: SideFiles, notes: list[str]) -> None:
        self._source = source
        self._files = files
        self._notes = notes
        self._table = source.scope.table

    def polygon(self, call: Node) -> str:
        corners = self._source.constant(call.children[0]).astype(float).reshape(-1, 2)
        return self._inside((_added(Kind.POLYGON, Placed(corners.tolist(), [], [])),), call)

    def region(self, call: Node) -> str:
        return self._placed(self._source.constant(call.children[0]), call)

    def regfilter(self, call: Node) -> str:
        """The user's own file where CFITSIO reads it alike, and else a copy in pixels."""
        scope, name = self._source.scope, self._source.constant(call.children[0])
        spec = parse_spec(name.strip(), scope.folders)
        if spec.path and not is_fits(path := scope.file(spec.path)):
            text = read_text(path, limit=MAX_FILE_BYTES)
            if not (path.read_bytes() == text.encode() and self._is_read_alike(text, call)):
                return self._placed(text, call)
        else:
            self._notes.append(
                "CFITSIO reads some FITS region tables differently, such as those with pies, with"
                " names in lower case or without a WCS. Compare the number of rows."
            )
        return self._call(absolute(self._source, name), self._points(call), call)

    def subset(self, call: Node) -> str:
        name = self._source.constant(call.children[0]).upper()
        subsets = self._table.subsets.items()
        return self.rows(next(mask for known, mask in subsets if known.upper() == name))

    def rows(self, mask: Mask) -> str:
        """Ranges of row numbers, which go in a region file as boxes when they are many."""
        runs = runs_of(np.flatnonzero(mask)).tolist()
        if len(runs) <= _MOST_RANGES:
            return f"({' || '.join(starmap(run_text, runs)) or '#row < 1'})"
        boxes = (Placed([((a + b) / 2 + 1, 0)], [b - a + 1, 1], [0]) for a, b in runs)
        return condition(
            tuple(_added(Kind.BOX, box) for box in boxes),
            lambda text: f"regfilter({file_name(str(self._files.add(text)))}, #row, 0)",
        )

    def _placed(self, text: str, call: Node) -> str:
        region = parse_region(text)
        grid = ColumnGrid(self._wcs(call) if region.needs_wcs else None)
        shapes = rebuilt(region.shapes, lambda figure: grid.converted(figure, System.PHYSICAL))
        return self._inside(shapes, call)

    def _inside(self, shapes: tuple[Entry, ...], call: Node) -> str:
        points = self._points(call)
        match shapes:
            case (Entry(Operator.ADD, Figure(Kind.POLYGON) as polygon),):
                vertices = as_written(polygon).points
                if any(map(_is_near_rounding, zip(*vertices, strict=True))):
                    self._notes.append(
                        "The polygon is so small for its distance from zero that rounding may put"
                        " rows at its edge on the other side."
                    )
                # A power of two changes no digit, and so moves no point across an edge.
                powers = [_scaling_power(values) for values in zip(*vertices, strict=True)]
                scaled = [(math.ldexp(x, powers[0]), math.ldexp(y, powers[1])) for x, y in vertices]
                shapes = (_added(Kind.POLYGON, Placed(scaled, [], [])),)
                points = [
                    f"({point})*2.0**({power})" if power else point
                    for point, power in zip(points, powers, strict=True)
                ]
        return condition(shapes, lambda text: self._call(str(self._files.add(text)), points, call))

    def _call(self, file: str, points: Sequence[str], call: Node) -> str:
        arguments = [file_name(file), *points]
        columns = self._columns(call)
        # Even for a region in pixels, CFITSIO wants to know one column for each axis.
        if len(call.children) == 4 or any(len(used) > 1 for used in columns):
            names = (self._plain_name(used[0] if used else 0) for used in columns)
            arguments.append(f'"{",".join(names)}"')
        return f"regfilter({', '.join(arguments)})"

    def _points(self, call: Node) -> list[str]:
        return [self._source.written(point.span) for point in call.children[1:3]] or ["X", "Y"]

    def _columns(self, call: Node) -> list[list[int]]:
        """The columns that stand for x, and those for y."""
        if len(call.children) == 3:
            return [columns_read(self._source.term(point)) for point in call.children[1:]]
        names = self._source.constant(call.children[3]) if call.children[1:] else "X,Y"
        return [[self._table.position(name)] for name in names.replace(",", " ").split()]

    def _plain_name(self, position: int) -> str:
        name = self._table.columns[position].name
        is_plain = re.fullmatch(r"\w+", name, re.ASCII)
        return name if is_plain else str(position + 1)

    def _wcs(self, call: Node) -> ColumnWcs | None:
        (x,), (y,) = self._columns(call)
        return column_wcs(self._table.header, x + 1, y + 1)

    def _is_read_alike(self, text: str, call: Node) -> bool:
        bare = re.sub(r" *, *", ",", _COMMENTS.sub("", text))
        is_on_sky = _PLAIN_ON_SKY.fullmatch(bare)
        if not (is_on_sky or _PLAIN_IN_PIXELS.fullmatch(bare)):
            return False
        # A comment can exclude a shape or hold more of them, which CFITSIO does not see.
        meant, seen = (
            [(entry.operator, entry.content) for entry in parse_region(own).shapes]
            for own in (text, bare)
        )
        is_safe = not any(is_flat_polygon(content) for _, content in meant)
        return meant == seen and is_safe and (not is_on_sky or self._has_plain_wcs(call))

    def _has_plain_wcs(self, call: Node) -> bool:
        wcs, header = self._wcs(call), self._table.header
        units = (text_of(header, f"TCUNI{position + 1}") for (position,) in self._columns(call))
        cards = (card for card in header.cards if column_numbers(card))
        return (
            wcs is not None
            and wcs.frame == J2000
            and not wcs.swapped
            and wcs.celestial.code in _PLAIN_PROJECTIONS
            # At the north pole the standard turns the plane round, and CFITSIO does not.
            and wcs.celestial.reference[1] < 90
            and all(unit_name(unit) == "deg" for unit in units)
            and all(_PLAIN_WCS_CARD.fullmatch(card.keyword) for card in cards)
        )


def absolute(source: Source, name: str) -> str:
    """A file specification that means the same from any folder."""
    name = name.strip()
    path = parse_spec(name, source.scope.folders).path
    return f"{source.scope.file(path).absolute()}{name[len(path) :]}" if path else name


def _added(kind: Kind, numbers: Placed) -> Entry:
    return Entry(Operator.ADD, new_figure(kind, numbers, System.PHYSICAL))


def _is_near_rounding(values: Sequence[float]) -> bool:
    return 0 < max(values) - min(values) < 1e-9 * abs(values[0])


def _scaling_power(values: Sequence[float]) -> int:
    power = math.frexp(max(values) / 2 - min(values) / 2)[1] + 1
    return 0 if power in _SAFE_POWERS else min(_SCALED_POWER - power, 1023)
