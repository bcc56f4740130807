"""How a picture is shown."""

from dataclasses import dataclass

from fvengine.tasks.imaging.sky import FRAME_NAMES, SkyView
from fvengine.tasks.imaging.stretch import SKY_TO_PEAK
from fvengine.tasks.imaging.surface import Surface

OWN_FRAME = "as in the header"


@dataclass(frozen=True)
class Display:
    """`low` and `high` are typed limits, which overrule the `rule`.

    `levels` are the contours' own, or else there are `contour_count` of them. Smoothing is the
    standard deviation of a Gaussian, in pixels of an image or bins of events.
    """

    stretch: str = "asinh"
    rule: str = SKY_TO_PEAK
    low: float | None = None
    high: float | None = None
    limits_span_planes: bool = True
    colour_map: str = "grey"
    is_inverted: bool = False
    bias: float = 0.5
    contrast: float = 1.0
    smoothing: float = 0.0
    bin_size: float | None = None
    has_contours: bool = False
    contour_count: int = 5
    levels: tuple[float, ...] = ()
    contour_smoothing: float = 2.0
    frame: str = OWN_FRAME
    is_sexagesimal: bool = True
    has_axes: bool = True
    has_sky_axes: bool = True
    has_grid: bool = False
    has_compass: bool = True
    has_overview: bool = True
    is_x_flipped: bool = False
    is_y_flipped: bool = False

    def sky_of(self, surface: Surface) -> SkyView | None:
        sky = surface.sky
        if sky is None:
            return None
        return SkyView(sky, FRAME_NAMES.get(self.frame, sky.frame), self.is_sexagesimal)


FOR_EVENTS = Display(rule="99.9%", colour_map="inferno")
