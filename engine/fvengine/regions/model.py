"""The parts of a region as a file gives them, in the file's own systems and units."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple


class Operator(Enum):
    """What an area does to the selection so far.

    A selection starts empty when its first operator is ADD, and as the whole plane otherwise.
    """

    ADD = auto()
    REMOVE = auto()
    INTERSECT = auto()


class System(Enum):
    IMAGE = auto()
    PHYSICAL = auto()
    LINEAR = auto()
    ICRS = auto()
    FK5 = auto()
    FK4 = auto()
    GALACTIC = auto()
    ECLIPTIC = auto()
    # Right ascension and declination in the frame of the data, whichever that is.
    DATA_EQUATORIAL = auto()
    # The data's own sky axes, which may be galactic or ecliptic.
    DATA_AXES = auto()

    @property
    def on_sky(self) -> bool:
        return self not in (System.IMAGE, System.PHYSICAL, System.LINEAR)


class Unit(Enum):
    IMAGE_PIXEL = auto()
    PHYSICAL_PIXEL = auto()
    ARCSECOND = auto()
    ARCMINUTE = auto()
    DEGREE = auto()

    @property
    def on_sky(self) -> bool:
        return self in _UNITS_IN_A_DEGREE


_UNITS_IN_A_DEGREE = {Unit.ARCSECOND: 3600.0, Unit.ARCMINUTE: 60.0, Unit.DEGREE: 1.0}


def size_unit(system: System) -> Unit:
    """The unit of a bare size in a system."""
    if system.on_sky:
        return Unit.DEGREE
    return Unit.IMAGE_PIXEL if system is System.IMAGE else Unit.PHYSICAL_PIXEL


class Position(NamedTuple):
    """Pixels, or longitude and latitude in degrees."""

    x: float
    y: float
    system: System


class Size(NamedTuple):
    value: float
    unit: Unit

    @property
    def degrees(self) -> float:
        return self.value / _UNITS_IN_A_DEGREE[self.unit]


class Kind(Enum):
    """The kinds of figure. The comments list their sizes, and then their angles."""

    FIELD = "field"
    POINT = "point"
    LINE = "line"
    POLYGON = "polygon"
    CIRCLE = "circle"  # radius
    ANNULUS = "annulus"  # two or more radii
    ELLIPSE = "ellipse"  # semi-axes; angle
    ELLIPTANNULUS = "elliptannulus"  # two or more pairs of semi-axes; inner and outer angle
    BOX = "box"  # width, height; angle
    BOXANNULUS = "boxannulus"  # two or more widths and heights; inner and outer angle
    RECTANGLE = "rectangle"  # none; angle
    DIAMOND = "diamond"  # diagonals; angle
    SECTOR = "sector"  # none; start, stop
    PANDA = "panda"  # two radii; start, stop
    EPANDA = "epanda"  # two pairs of semi-axes; start, stop, angle
    BPANDA = "bpanda"  # two widths and heights; start, stop, angle
    TEXT = "text"
    VECTOR = "vector"  # length; angle
    RULER = "ruler"
    COMPASS = "compass"  # length
    PROJECTION = "projection"  # width
    SEGMENT = "segment"


ANNOTATIONS = frozenset(
    {Kind.TEXT, Kind.VECTOR, Kind.RULER, Kind.COMPASS, Kind.PROJECTION, Kind.SEGMENT}
)


class Extra(NamedTuple):
    """A cell of a REGION table that is no part of its row's shape."""

    name: str
    tform: str
    unit: str
    value: object


@dataclass(frozen=True)
class Figure:
    """A shape or an annotation.

    `place` is where the file has it, such as "Line 3". Omitted angles are present, as 0.
    `divisions` are DS9's counts of wedges and rings, which change only how it is drawn.
    """

    kind: Kind
    place: str = field(compare=False)
    positions: tuple[Position, ...]
    sizes: tuple[Size, ...] = ()
    angles: tuple[float, ...] = ()
    divisions: tuple[float, ...] = ()
    extras: tuple[Extra, ...] = field(default=(), compare=False)

    @property
    def needs_wcs(self) -> bool:
        is_on_sky = any(position.system.on_sky for position in self.positions)
        return is_on_sky or any(size.unit.on_sky for size in self.sizes)

    def is_in(self, system: System) -> bool:
        """Whether every position and size is one of that system."""
        return all(position.system is system for position in self.positions) and all(
            size.unit.on_sky if system.on_sky else size.unit is size_unit(system)
            for size in self.sizes
        )


class Property(NamedTuple):
    """A DS9 property. A flag such as `background` has no value, and free text has no name."""

    name: str | None
    value: str | None


@dataclass(frozen=True)
class Entry:
    """A figure, or a group of entries, and what it does to the selection."""

    operator: Operator
    content: "Figure | tuple[Entry, ...]"
    properties: tuple[Property, ...] = ()

    @property
    def selects(self) -> bool:
        return not (isinstance(self.content, Figure) and self.content.kind in ANNOTATIONS)

    def figures(self) -> Iterator[Figure]:
        if isinstance(self.content, Figure):
            yield self.content
        else:
            for entry in self.content:
                yield from entry.figures()
