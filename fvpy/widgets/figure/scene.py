"""What is to be painted, in plot coordinates. These are plain values, made off the GUI thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from fvengine.arrays import Array
from fvengine.tasks.plotting.axes import Range, Viewport
from fvpy.widgets.theme import Colours


@dataclass(frozen=True, eq=False)
class Picture:
    """RGBA pixels that fill a viewport, from the bottom row up."""

    pixels: Array
    view: Viewport


@dataclass(frozen=True, eq=False)
class Markers:
    """`glyph` is a dot, a square, or the name of one of `GLYPHS`."""

    points: Array
    colour: str
    size: float
    glyph: str = "dot"


@dataclass(frozen=True, eq=False)
class Stroke:
    """A "line" breaks at NaN, "bars" joins the points in pairs, and "area" is filled.

    A halo keeps a line visible on any picture. What `is_pinned` stays in place on the screen: its
    points are pixels to the right of the lower left corner, and above it.
    """

    points: Array
    colour: str
    style: Literal["line", "bars", "area"] = "line"
    width: float = 1
    dashes: tuple[float, ...] = ()
    has_halo: bool = False
    is_pinned: bool = False


@dataclass(frozen=True)
class Label:
    """Text with a halo, centred on a point or else `lift` lines above it."""

    point: tuple[float, float]
    text: str
    colour: str
    lift: float = 0
    is_pinned: bool = False


Layer: TypeAlias = Picture | Markers | Stroke | Label
Ticks: TypeAlias = tuple[tuple[float, str], ...]


@dataclass(frozen=True)
class ColourScale:
    """`colours` are the RGBA bytes of its levels, and `ticks` replace those of its span."""

    name: str
    unit: str
    span: Range
    is_log: bool = False
    colours: bytes = b""
    ticks: Ticks | None = None


@dataclass(frozen=True)
class Ruling:
    """The name and the ticks of an edge that shows other coordinates than the plot's own."""

    name: str
    ticks: Ticks


@dataclass(frozen=True)
class Hit:
    """What lies under the mouse: words for it, and its row if it is a point."""

    text: str
    row: int | None = None


@dataclass(eq=False)
class Scene:
    """`notes` say what could not be drawn. `probes` find what lies at a point of the plot."""

    layers: list[Layer] = field(default_factory=list)
    legend: list[tuple[str, str]] = field(default_factory=list)
    colour_scale: ColourScale | None = None
    notes: list[str] = field(default_factory=list)
    probes: Sequence[Callable[[float, float], Hit | None]] = ()
    rulings: tuple[Ruling, Ruling] | None = None


Composer = Callable[[Viewport, Colours], Scene]
