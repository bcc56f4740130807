"""Expressions, each with the ways in which a skilled user would write it by hand.

Each way is given astropy's HDU list. The quickest counts. All work in double precision, as the
language does.
"""

from collections.abc import Callable
from typing import NamedTuple

import numexpr as ne
import numpy as np

_TURN = np.linspace(0, 2 * np.pi, 500, endpoint=False)
_RADII = 900 + 250 * np.sin(7 * _TURN) + 60 * np.sin(41 * _TURN)
VERTICES = (4096 + _RADII * np.array([np.cos(_TURN), np.sin(_TURN)])).T.round(3)
# The name, whether it is added, the centre, two sizes and an angle.
SHAPES = [
    (
        name,
        number % 4 != 3,
        2900 + 210 * number,
        3300 + 450 * (number % 5),
        150 + 10 * number,
        90,
        25 * number,
    )
    for number, name in enumerate(["circle", "ellipse", "box"] * 4)
]


class Case(NamedTuple):
    title: str
    expression: str
    by_hand: tuple[Callable, ...]
    file: str = "events"


def write_regions(folder):
    lines = (
        f"{'' if is_added else '-'}{name}({x},{y},{a}{'' if name == 'circle' else f',{b},{angle}'})"
        for name, is_added, x, y, a, b, angle in SHAPES
    )
    (folder / "dozen.reg").write_text("\n".join(lines) + "\n")
    (folder / "polygon.reg").write_text(f"polygon({','.join(map(str, VERTICES.ravel()))})\n")


def stored(hdus):
    """The rows as they are in the file, which spares astropy's conversions."""
    return hdus[1].data.view(np.ndarray)


def reals(hdus, *names):
    return (stored(hdus)[name].astype(float) for name in names)


def by_numexpr(text, *names):
    """A column of single precision is widened where it meets a real constant."""
    return lambda hdus: ne.evaluate(text, {name: stored(hdus)[name] for name in names})


def radius(hdus):
    x, y = reals(hdus, "X", "Y")
    for axis in (x, y):
        axis -= 4096.5
        axis *= axis
    x += y
    return np.sqrt(x, out=x)


def screening(hdus):
    rows = stored(hdus)
    pi, grade = rows["PI"].astype(np.int32), rows["GRADE"].astype(np.int16)
    return (pi > 30) & (pi < 500) & (grade != 1) & (rows["CCD_ID"] <= 7) & (rows["ENERGY"] > 450)


def transcendental(hdus):
    x, y, energy = reals(hdus, "X", "Y", "ENERGY")
    return np.sin(x / 1000) * np.exp(-y / 4000) + np.log10(energy)


def differences(hdus):
    times = stored(hdus)["TIME"]
    steps = np.empty(len(times))
    steps[0] = np.nan
    np.subtract(times[1:], times[:-1], out=steps[1:])
    return steps


def good_time(hdus):
    (times,), gti = reals(hdus, "TIME"), hdus["GTI"].data
    nearest = np.searchsorted(gti["START"].astype(float), times, "right") - 1
    return (nearest >= 0) & (times <= gti["STOP"].astype(float)[nearest])


def dozen_shapes(hdus):
    x, y = reals(hdus, "X", "Y")
    selected = np.zeros(len(x), bool)
    for name, is_added, xc, yc, a, b, angle in SHAPES:
        near = np.flatnonzero(ne.evaluate("(abs(x - xc) <= a) & (abs(y - yc) <= a)"))
        dx, dy, cos, sin = (
            x[near] - xc,
            y[near] - yc,
            np.cos(np.radians(angle)),
            np.sin(np.radians(angle)),
        )
        u, v = dx * cos + dy * sin, dy * cos - dx * sin
        if name == "box":
            inside = (abs(u) <= a / 2) & (abs(v) <= b / 2)
        else:
            inside = (u / a) ** 2 + (v / (a if name == "circle" else b)) ** 2 <= 1
        selected[near[inside]] = is_added
    return selected


def polygon(hdus):
    """Sorted by y, so that each edge meets only the points that are level with it."""
    x, y = reals(hdus, "X", "Y")
    (left, bottom), (right, top) = VERTICES.min(axis=0), VERTICES.max(axis=0)
    near = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
    near = near[np.argsort(y[near])]
    near_x, near_y, odd = x[near], y[near], np.zeros(len(near), bool)
    for (x1, y1), (x2, y2) in zip(VERTICES, np.roll(VERTICES, -1, axis=0), strict=True):
        level = slice(*np.searchsorted(near_y, sorted((y1, y2))))
        odd[level] ^= near_x[level] < x1 + (near_y[level] - y1) * ((x2 - x1) / (y2 - y1 or 1))
    selected = np.zeros(len(x), bool)
    selected[near] = odd
    return selected


def separation(hdus):
    ra, dec = map(np.radians, reals(hdus, "RA", "DEC"))
    ra0, dec0 = np.radians([83.6, 22.0])
    apart = np.sin((dec - dec0) / 2) ** 2 + np.cos(dec) * np.cos(dec0) * np.sin((ra - ra0) / 2) ** 2
    return np.degrees(2 * np.arcsin(np.sqrt(apart)))


_DEGREE = np.pi / 180
_HAVERSINE = (
    f"2 / {_DEGREE} * arcsin(sqrt(sin((DEC - 22.0) * {_DEGREE / 2})**2"
    f" + cos(DEC * {_DEGREE}) * {np.cos(22 * _DEGREE)} * sin((RA - 83.6) * {_DEGREE / 2})**2))"
)
_RADIUS = "sqrt((X - 4096.5)**2 + (Y - 4096.5)**2)"
_TRANSCENDENTAL = "sin(X / 1000.0) * exp(-Y / 4000.0) + log10(ENERGY)"

CASES = [
    Case("arithmetic", _RADIUS, (radius, by_numexpr(_RADIUS, "X", "Y"))),
    Case(
        "five-term cut",
        "PI > 30 && PI < 500 && GRADE != 1 && CCD_ID <= 7 && ENERGY > 450",
        (
            screening,
            by_numexpr(
                "(PI > 30) & (PI < 500) & (GRADE != 1) & (CCD_ID <= 7) & (ENERGY > 450)",
                *("PI", "GRADE", "CCD_ID", "ENERGY"),
            ),
        ),
    ),
    Case(
        "bit mask",
        "STATUS == b0000xxxx00000000xxxxxxxx00000000",
        (lambda hdus: stored(hdus)["STATUS"].view(">u4")[:, 0] & 0xF0FF00FF == 0,),
    ),
    Case(
        "transcendental",
        _TRANSCENDENTAL,
        (
            transcendental,
            by_numexpr(_TRANSCENDENTAL.replace("(ENERGY", "(0.0 + ENERGY"), "X", "Y", "ENERGY"),
        ),
    ),
    Case("row offsets", "TIME - TIME{-1}", (differences,)),
    Case("gtifilter", "gtifilter()", (good_time,)),
    Case("a dozen shapes", 'regfilter("dozen.reg")', (dozen_shapes,)),
    Case("500 vertices", 'regfilter("polygon.reg")', (polygon,)),
    Case(
        "string", "CLASS == 'GALAXY'", (lambda hdus: stored(hdus)["CLASS"] == b"GALAXY",), "sources"
    ),
    Case(
        "vector sum",
        "sum(PHAS)",
        (
            lambda hdus: stored(hdus)["PHAS"].sum(axis=1),
            lambda hdus: np.einsum("ij->i", stored(hdus)["PHAS"], dtype=np.int64),
        ),
        "sources",
    ),
    Case(
        "angsep",
        "angsep(RA, DEC, 83.6, 22.0)",
        (separation, by_numexpr(_HAVERSINE, "RA", "DEC")),
        "sources",
    ),
]
