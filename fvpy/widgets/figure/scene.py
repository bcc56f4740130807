"""What is to be painted, in plot coordinates. These are plain values, made off the GUI thread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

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
    points: Array
    colour: str
    size: float


@dataclass(frozen=True, eq=False)
class Stroke:
    """A "line" breaks at NaN, "bars" joins the points in pairs, and "area" is filled."""

    points: Array
    colour: str
    style: Literal["line", "bars", "area"] = "line"


@dataclass(frozen=True)
class ColourScale:
    name: str
    unit: str
    span: Range
    is_log: bool = False


@dataclass(frozen=True)
class Hit:
    """What lies under the mouse: words for it, and its row if it is a point."""

    text: str
    row: int | None = None


@dataclass(eq=False)
class Scene:
    """`notes` say what could not be drawn. `probes` find what lies at a point of the plot."""

    layers: list[Picture | Markers | Stroke] = field(default_factory=list)
    legend: list[tuple[str, str]] = field(default_factory=list)
    colour_scale: ColourScale | None = None
    notes: list[str] = field(default_factory=list)
    probes: Sequence[Callable[[float, float], Hit | None]] = ()


Composer = Callable[[Viewport, Colours], Scene]
