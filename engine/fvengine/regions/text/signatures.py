"""The names of figures in text, and what each of their arguments means."""

from collections.abc import Sequence
from typing import NamedTuple

from fvengine.errors import Error
from fvengine.regions.limits import MAX_RINGS
from fvengine.regions.model import Figure, Kind
from fvengine.regions.text import quantities
from fvengine.regions.text.quantities import Mode


class _Form(NamedTuple):
    """One way to write a figure.

    `roles` has a letter for each argument: x and y of a position, s for a size, a for an angle
    and n for a count. `angles` is how many the figure has, counting those that were omitted.
    """

    kind: Kind
    roles: str
    angles: int = 0


class _Signature(NamedTuple):
    usage: str
    forms: tuple[_Form, ...]


def _with_optional_angle(kind: Kind, roles: str) -> tuple[_Form, _Form]:
    angles = roles.count("a") + 1
    return _Form(kind, roles, angles), _Form(kind, roles + "a", angles)


def _two_rims(kind: Kind, *angle_counts: int) -> tuple[_Form, ...]:
    return tuple(_Form(kind, "xyssss" + "a" * angles, 2) for angles in angle_counts)


_WEDGE = "x, y, start angle, stop angle"
_SIGNATURES = {
    name: _Signature(usage, forms)
    for names, usage, forms in (
        ("field", "no arguments", (_Form(Kind.FIELD, ""),)),
        ("point", "x, y", (_Form(Kind.POINT, "xy"),)),
        ("line", "x1, y1, x2, y2", (_Form(Kind.LINE, "xyxy"),)),
        ("polygon", "x, y for each of three or more vertices", ()),
        ("circle", "x, y, radius", (_Form(Kind.CIRCLE, "xys"),)),
        ("annulus", "x, y and two or more radii", (_Form(Kind.ANNULUS, "xyss"),)),
        (
            "ellipse",
            "x, y, two semi-axes and an optional angle",
            _with_optional_angle(Kind.ELLIPSE, "xyss") + _two_rims(Kind.ELLIPTANNULUS, 0, 1, 2),
        ),
        (
            "elliptannulus",
            "x, y, two inner and two outer semi-axes, and optionally both angles",
            _two_rims(Kind.ELLIPTANNULUS, 0, 2),
        ),
        (
            "box rotbox",
            "x, y, width, height and an optional angle",
            _with_optional_angle(Kind.BOX, "xyss") + _two_rims(Kind.BOXANNULUS, 0, 1, 2),
        ),
        (
            "rectangle rotrectangle",
            "x1, y1, x2, y2 and an optional angle",
            _with_optional_angle(Kind.RECTANGLE, "xyxy"),
        ),
        (
            "diamond rotdiamond rhombus rotrhombus",
            "x, y, width, height and an optional angle",
            _with_optional_angle(Kind.DIAMOND, "xyss"),
        ),
        ("sector", _WEDGE, (_Form(Kind.SECTOR, "xyaa", 2),)),
        (
            "pie",
            f"{_WEDGE}, with or without two radii before the angles",
            (_Form(Kind.SECTOR, "xyaa", 2), _Form(Kind.PANDA, "xyssaa", 2)),
        ),
        ("panda", f"{_WEDGE}, wedges, two radii, rings", (_Form(Kind.PANDA, "xyaanssn", 2),)),
        (
            "epanda",
            f"{_WEDGE}, wedges, two inner and two outer semi-axes, rings and an optional angle",
            _with_optional_angle(Kind.EPANDA, "xyaanssssn"),
        ),
        (
            "bpanda",
            f"{_WEDGE}, wedges, inner and outer width and height, rings and an optional angle",
            _with_optional_angle(Kind.BPANDA, "xyaanssssn"),
        ),
        ("text", "x, y", (_Form(Kind.TEXT, "xy"),)),
        ("vector", "x, y, length, angle", (_Form(Kind.VECTOR, "xysa", 1),)),
        ("ruler", "x1, y1, x2, y2", (_Form(Kind.RULER, "xyxy"),)),
        ("compass", "x, y, length", (_Form(Kind.COMPASS, "xys"),)),
        ("projection", "x1, y1, x2, y2, width", (_Form(Kind.PROJECTION, "xyxys"),)),
        ("segment", "x, y for each of two or more vertices", ()),
    )
    for name in names.split()
}
NAMES = frozenset(_SIGNATURES)
_FEWEST_VERTICES = {"polygon": 3, "segment": 2}
_RINGED = {"ellipse": Kind.ELLIPTANNULUS, "box": Kind.BOXANNULUS}


def make_figure(name: str, arguments: Sequence[str], mode: Mode, place: str) -> Figure:
    """The figure that one of `NAMES` and the texts of its arguments describe."""
    form = _open_form(name, arguments) or _fixed_form(name, len(arguments))
    texts: dict[str, list[str]] = {role: [] for role in "xysanr"}
    for role, text in zip(form.roles, arguments, strict=True):
        texts[role].append(text)
    angles = [quantities.angle(text) for text in texts["a"]]
    # A single angle serves both rims of an annulus.
    omitted = angles[0] if len(angles) == 1 else 0.0
    return Figure(
        form.kind,
        place,
        tuple(quantities.position(x, y, mode) for x, y in zip(texts["x"], texts["y"], strict=True)),
        tuple(quantities.size(text, mode) for text in texts["s"]),
        (*angles, *[omitted] * (form.angles - len(angles))),
        (*map(quantities.count, texts["n"]), *map(_ring_count, texts["r"])),
    )


def _fixed_form(name: str, count: int) -> _Form:
    usage, forms = _SIGNATURES[name]
    for form in forms:
        if len(form.roles) == count:
            return form
    given = "1 argument" if count == 1 else f"{count} arguments"
    raise Error(f"{name} takes {usage}, but has {given}")


def _open_form(name: str, arguments: Sequence[str]) -> _Form | None:
    """The forms of any length: lists of vertices, and DS9's rings. The role r is DS9's `n=`."""
    count = len(arguments)
    counted = ["=" in text for text in arguments[:8]]
    if name in _FEWEST_VERTICES and count % 2 == 0 and count >= 2 * _FEWEST_VERTICES[name]:
        return _Form(Kind(name), "xy" * (count // 2))
    if name == "annulus" and count > 4:
        by_count = count == 5 and counted[4]
        return _Form(Kind.ANNULUS, "xyssr" if by_count else "xy" + "s" * (count - 2))
    if name in _RINGED and count in (7, 8) and counted[6]:
        return _Form(_RINGED[name], "xyssssra"[:count], 2)
    # Eight arguments end in two angles, unless their units show them to be a third ring.
    if name in _RINGED and (count > 8 or (count == 8 and quantities.has_size_unit(arguments[7]))):
        return _Form(_RINGED[name], "xy" + "ss" * (count // 2 - 1) + "a" * (count % 2), 2)
    return None


def _ring_count(text: str) -> float:
    rings = quantities.count(text.partition("=")[2].strip())
    if not (1 <= rings <= MAX_RINGS and rings.is_integer()):
        raise Error(f"n= takes a whole number of rings from 1 to {MAX_RINGS:,}")
    return rings
