"""The angles of a figure, as it is turned or mirrored."""

from fvengine.regions.model import Kind

_WEDGES = (Kind.SECTOR, Kind.PANDA)
_WEDGES_ON_AN_AXIS = (Kind.EPANDA, Kind.BPANDA)
# The directions of mirrors: the one that exchanges x and y, and the one that reverses x.
DIAGONAL = 45.0
UPRIGHT = 90.0


def mirrored(kind: Kind, angles: list[float], mirror: float) -> list[float]:
    """The angles of the figure's mirror image, in which a wedge runs the other way."""
    if kind in _WEDGES_ON_AN_AXIS:
        start, stop, axis = angles
        return [-stop, -start, 2 * mirror - axis]
    reflected = [2 * mirror - angle for angle in angles]
    return reflected[::-1] if kind in _WEDGES else reflected


def turned(kind: Kind, angles: list[float], turn: float) -> list[float]:
    """The angles of the figure once it has turned as a whole."""
    if kind in _WEDGES_ON_AN_AXIS:
        return [*angles[:2], angles[2] + turn]
    return shifted(angles, turn)


def shifted(angles: list[float], turn: float) -> list[float]:
    """Between the sky and pixels, DS9 adds the rotation to every angle alike."""
    return [angle + turn for angle in angles]
