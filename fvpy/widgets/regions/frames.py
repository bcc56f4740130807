"""The systems that a sheet's regions can be given in."""

from fvengine.regions.model import System
from fvengine.regions.placing import FRAMES
from fvengine.tasks.imaging.surface import Surface


def frame_names(surface: Surface) -> list[str]:
    pixels = dict.fromkeys(() if surface.made_by else (surface.system, System.PHYSICAL))
    return [system.name.lower() for system in (*pixels, *(FRAMES if surface.has_wcs else ()))]


def frame_or_default(name: str, surface: Surface) -> str:
    """What is in the data's own frame has the name of that frame."""
    names = frame_names(surface)
    if (name.startswith("data") or (surface.made_by and not name)) and surface.sky is not None:
        name = "fk4" if surface.sky.frame == FRAMES[System.FK4] else "fk5"
    return name if name in names else names[0]
