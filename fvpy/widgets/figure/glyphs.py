"""The outlines of markers, from -1 to 1 with y downward. NaN lifts the pen, and ends each one."""

import numpy as np

from fvengine.arrays import Array


def _joined(*lines: object) -> Array:
    return np.vstack([part for line in lines for part in (np.array(line, float), [np.nan] * 2)])


_TURN = np.linspace(0, 2 * np.pi, 17)
_RING = np.column_stack([np.cos(_TURN), np.sin(_TURN)])
_BOX = [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]

# By the names that DS9 has for them.
GLYPHS = {
    "circle": _joined(_RING),
    "box": _joined(_BOX),
    "boxcircle": _joined(_BOX, _RING * 0.7),
    "diamond": _joined([(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)]),
    "cross": _joined([(-1, 0), (1, 0)], [(0, -1), (0, 1)]),
    "x": _joined([(-1, -1), (1, 1)], [(-1, 1), (1, -1)]),
    "arrow": _joined([(-1.4, -1.4), (0, 0)], [(-1, 0), (0, 0), (0, -1)]),
}
