"""A function on an even grid of points: as an array, an image or lines of text."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.document import Document, new_document
from fvengine.embedded.axes import written
from fvengine.embedded.function import EmbeddedFunction
from fvengine.errors import Error
from fvengine.executor import map_chunks, unreported
from fvengine.fits.create import header_of
from fvengine.fits.header import with_commentary
from fvengine.fits.units import Unit
from fvengine.tasks.binning.coordinates import card_text
from fvengine.tasks.embedded.reading import require_few_enough

_TEXT_BYTES_PER_ROW = 1000
_SAMPLED_FOR_WIDTH = 10_000


@dataclass(frozen=True)
class Steps:
    """`count` even steps, with both ends included. They may run downwards."""

    first: float
    last: float
    count: int

    def __post_init__(self) -> None:
        if not math.isfinite(self.last - self.first):
            raise Error("The ends of a range must be a finite distance apart.")
        if self.count < 1 or (self.count == 1 and self.first != self.last):
            raise Error("A range needs at least two points, one for each end.")
        if self.count > 1 and self.first == self.last:
            raise Error("The ends of a range must differ.")
        require_few_enough(self.count)

    @property
    def step(self) -> float:
        return (self.last - self.first) / (self.count - 1) if self.count > 1 else 1.0

    def points(self) -> Array:
        return np.linspace(self.first, self.last, self.count)


# For the position of each variable, its value or its steps. Their order is that of the FITS axes.
Settings: TypeAlias = Mapping[int, float | Steps]


def ranges_in(settings: Settings) -> dict[int, Steps]:
    return {at: setting for at, setting in settings.items() if isinstance(setting, Steps)}


def sample(function: EmbeddedFunction, settings: Settings) -> Array:
    """The values, with NaN for NULL. As in any image, numpy has the axes in reverse."""
    ranges = ranges_in(settings)
    require_few_enough(math.prod(steps.count for steps in ranges.values()))
    arguments = {at: np.array(value) for at, value in settings.items() if at not in ranges}
    for axis, (at, steps) in enumerate(ranges.items()):
        arguments[at] = steps.points().reshape(-1, *[1] * axis)
    return function.evaluate([arguments[at] for at in sorted(arguments)])


def image_of(function: EmbeddedFunction, settings: Settings) -> tuple[Document, int]:
    """A new document whose primary image has an axis for each range, and its number of NULLs."""
    definition, ranges = function.definition, ranges_in(settings)
    if not ranges:
        raise Error("An image needs at least one variable with a range, such as X=-8:8:65.")
    keywords: list[tuple[str, object]] = [("SIMPLE", True), ("BITPIX", -64), ("NAXIS", len(ranges))]
    keywords += [(f"NAXIS{axis}", steps.count) for axis, steps in enumerate(ranges.values(), 1)]
    keywords += [("EXTEND", True), ("BUNIT", card_text(definition.unit))]
    for axis, (at, steps) in enumerate(ranges.items(), 1):
        keywords += [
            (f"CTYPE{axis}", card_text(definition.variables[at].name)),
            (f"CUNIT{axis}", card_text(definition.variables[at].unit)),
            (f"CRPIX{axis}", 1.0),
            (f"CRVAL{axis}", float(steps.first)),
            (f"CDELT{axis}", float(steps.step)),
        ]
    where = " ".join(f"{definition.variables[at].name}={_typed(v)}" for at, v in settings.items())
    header = with_commentary(header_of(keywords), "HISTORY", f"fvpy: {definition.name} at {where}")
    pixels = sample(function, settings).ravel()
    nulls = int(np.count_nonzero(np.isnan(pixels)))
    stored = pixels.byteswap(inplace=True) if np.little_endian else pixels
    return new_document([Unit(kind="image", header=header, data=stored.view(np.uint8))]), nulls


def table_lines(function: EmbeddedFunction, settings: Settings) -> Iterator[str]:
    """Blocks of lines: the names, then each point and its value. The first range runs fastest."""
    definition, ranges = function.definition, ranges_in(settings)
    with unreported():
        values = sample(function, settings)
    names = [definition.variables[at].name for at in ranges]
    axes = [steps.points() for steps in ranges.values()]
    widths = [
        max(len(name), *map(len, _coordinates(points[:: 1 + len(points) // _SAMPLED_FOR_WIDTH])))
        for name, points in zip(names, axes, strict=True)
    ]
    line = "".join(f"{{:<{width}}}  " for width in widths) + "{}\n"

    def lines(rows: slice) -> str:
        indices = np.unravel_index(np.arange(rows.start, rows.stop), values.shape)[::-1]
        columns = [_coordinates(points[at]) for points, at in zip(axes, indices, strict=True)]
        return "".join(map(line.format, *columns, map(value_text, values.ravel()[rows].tolist())))

    yield line.format(*names, definition.name)
    yield from map_chunks(values.size, lines, row_bytes=_TEXT_BYTES_PER_ROW, in_order=True)


def value_text(value: float) -> str:
    return "NULL" if math.isnan(value) else repr(value)


def _coordinates(points: Array) -> list[str]:
    """Without the last digits, in which three steps of 0.1 miss 0.3."""
    return [f"{point:.15g}" for point in points.tolist()]


def _typed(setting: float | Steps) -> str:
    if isinstance(setting, Steps):
        return f"{written(setting.first)}:{written(setting.last)}:{setting.count}"
    return written(setting)
