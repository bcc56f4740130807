"""What a picture is made from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

from fvengine.arrays import Array
from fvengine.regions.shapes.plane import Area, Bounds
from fvengine.tasks.imaging.raster import Raster
from fvengine.tasks.imaging.surface import Surface
from fvengine.tasks.plotting.axes import Range, Viewport

Result = TypeVar("Result")
Point: TypeAlias = tuple[float, float]
# Is given the x, y and value of some points.
PointWork: TypeAlias = Callable[[Array, Array, Array], Result]


class Curve(NamedTuple):
    """Each label is a name and a unit."""

    title: str
    x: Array
    y: Array
    x_label: tuple[str, str]
    y_label: tuple[str, str]
    error: Array | None = None


@dataclass(frozen=True, eq=False)
class Source(ABC):
    """`names` are those of its axes. With `is_square`, a step along x is as long as one along y."""

    surface: Surface
    extent: tuple[Range, Range]
    names: tuple[str, str]
    unit: str
    is_square: bool

    @property
    def bounds(self) -> Bounds:
        return Bounds(*self.extent[0], *self.extent[1])

    def whole(self, side: int) -> Viewport:
        """All of it, in a view of at most that many pixels on a side."""
        width, height = (high - low for low, high in self.extent)
        longest = max(width, height)
        sides = (
            (side * width / longest, side * height / longest) if self.is_square else (side, side)
        )
        return Viewport(*self.extent, *(max(round(length), 1) for length in sides))

    @abstractmethod
    def raster(self, view: Viewport, smoothing: float = 0) -> Raster | None:
        """What lies in the view, about as finely as it can be seen. None if that is nothing."""

    @abstractmethod
    def map_inside(self, area: Area, work: PointWork[Result]) -> Iterator[Result]:
        """Call `work` on the pixels or events in an area, some at a time. Blanks are left out."""

    @abstractmethod
    def profile(self, start: Point, end: Point) -> Curve:
        """The values along a line."""
