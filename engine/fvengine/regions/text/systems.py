"""The coordinate system in force, as system names and header comments switch it."""

import re

from fvengine.errors import Error
from fvengine.regions.faults import quoted
from fvengine.regions.model import System, Unit, size_unit
from fvengine.regions.text.quantities import Mode

SYSTEMS = {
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
SYSTEM_NAMES = frozenset(SYSTEMS)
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
        system = SYSTEMS[name]
        if system.on_sky and self._in_data_frame:
            system = System.DATA_EQUATORIAL
        self.mode = Mode(system, size_unit(system))

    def switch_to_format(self, words: str) -> None:
        """Follow the text after `# format:`, such as "degrees (fk5)"."""
        self.trust_data_frame()
        if words.lower().startswith("pixel"):
            self.switch_to_name("image" if "image" in words.lower() else "physical")
        elif words.lower().startswith(("degree", "hms", "hhmmss")):
            self.mode = _PHYSICAL._replace(system=System.DATA_EQUATORIAL)
        else:
            raise Error(f"the format {quoted(words)} is none of pixels, degrees, hms and hhmmss")
