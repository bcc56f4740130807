"""The coordinate system in force, as system names and header comments switch it."""

import re

from fvengine.errors import Error
from fvengine.regions.faults import quoted
from fvengine.regions.model import System, Unit
from fvengine.regions.text.quantities import Mode

_SYSTEMS = {
    "image": System.IMAGE,
    "physical": System.PHYSICAL,
    "linear": System.LINEAR,
    "icrs": System.ICRS,
    "fk5": System.FK5,
    "j2000": System.FK5,
    "fk4": System.FK4,
    "b1950": System.FK4,
    "galactic": System.GALACTIC,
    "ecliptic": System.ECLIPTIC,
    "wcs": System.DATA_AXES,
}
SYSTEM_NAMES = frozenset(_SYSTEMS)
UNSUPPORTED_SYSTEM = re.compile("detector|amplifier|wcs[a-z0]")

_PHYSICAL = Mode(System.PHYSICAL, Unit.PHYSICAL_PIXEL)


class Systems:
    def __init__(self) -> None:
        self.mode = _PHYSICAL
        self._in_data_frame = False

    def trust_data_frame(self) -> None:
        """Ignore the frames that the file names, because fv writes fk5 over 1950 images."""
        self._in_data_frame = True
        if self.mode.system.on_sky:
            self.mode = self.mode._replace(system=System.DATA_EQUATORIAL)

    def switch_to_name(self, name: str) -> None:
        system = _SYSTEMS[name]
        if system.on_sky:
            self.mode = Mode(System.DATA_EQUATORIAL if self._in_data_frame else system, Unit.DEGREE)
        else:
            unit = Unit.IMAGE_PIXEL if system is System.IMAGE else Unit.PHYSICAL_PIXEL
            self.mode = Mode(system, unit)

    def switch_to_format(self, words: str) -> None:
        """Follow the text after `# format:`, such as "degrees (fk5)"."""
        self.trust_data_frame()
        if words.lower().startswith("pixel"):
            self.switch_to_name("image" if "image" in words.lower() else "physical")
        elif words.lower().startswith(("degree", "hms", "hhmmss")):
            self.mode = _PHYSICAL._replace(system=System.DATA_EQUATORIAL)
        else:
            raise Error(f"the format {quoted(words)} is none of pixels, degrees, hms and hhmmss")
