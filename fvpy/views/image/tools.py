"""The tools of a picture: their commands, icons and hints."""

from typing import NamedTuple

from fvengine.regions.model import Kind
from fvpy.state.sheets import PictureTool

_EXCLUDE = "With Ctrl it is an exclusion."
_FROM_THE_CENTRE = f"Drag from the centre. {_EXCLUDE}"


class ToolLook(NamedTuple):
    title: str
    icon: str
    hint: str


TOOLS: dict[PictureTool, ToolLook] = {
    "pointer": ToolLook(
        "&Pointer",
        "pointer",
        "Drag to pan or to move a region; the right button sets the contrast.",
    ),
    Kind.CIRCLE: ToolLook("&Circle", "circle", _FROM_THE_CENTRE),
    Kind.ANNULUS: ToolLook("&Annulus", "annulus", _FROM_THE_CENTRE),
    Kind.ELLIPSE: ToolLook("&Ellipse", "ellipse", _FROM_THE_CENTRE),
    Kind.ELLIPTANNULUS: ToolLook("Elliptical A&nnulus", "elliptannulus", _FROM_THE_CENTRE),
    Kind.BOX: ToolLook("&Box", "centred-box", _FROM_THE_CENTRE),
    Kind.RECTANGLE: ToolLook("&Rectangle", "rectangle", f"Drag from corner to corner. {_EXCLUDE}"),
    Kind.DIAMOND: ToolLook("&Diamond", "diamond", _FROM_THE_CENTRE),
    Kind.SECTOR: ToolLook("&Sector", "sector", f"Drag from the apex. {_EXCLUDE}"),
    Kind.POLYGON: ToolLook(
        "Poly&gon", "polygon", "Click each corner, then the first again or Enter."
    ),
    Kind.LINE: ToolLook("&Line", "line", f"Drag from end to end. {_EXCLUDE}"),
    Kind.POINT: ToolLook("Poin&t", "point", "Click each point. Esc goes back to the pointer."),
    "ruler": ToolLook("&Ruler", "ruler", "Drag to measure a distance. Esc clears it."),
    "profile": ToolLook(
        "Profile Along a &Line", "profile", "Drag a line to plot the values along it."
    ),
}


def tool_id(tool: PictureTool) -> str:
    return f"picture.{tool.value if isinstance(tool, Kind) else tool}"
