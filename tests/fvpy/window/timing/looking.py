"""What a plot against time has on show."""

import numpy as np
import pytest

from fvpy.widgets.figure.scene import Picture


def shaded(figure):
    """The ends of the bands, one after another."""
    bands = figure.scene.layers[0]
    if not isinstance(bands, Picture):
        return []
    turns = np.flatnonzero(np.diff(bands.pixels[0, :, 3] > 0, prepend=False, append=False))
    return np.linspace(*bands.view.x, bands.view.width + 1)[turns].tolist()


def about(*ends, pixel=4):
    return pytest.approx(list(ends), abs=2 * pixel)


def ticks(axis):
    """Each label on an axis, and where it lies."""
    ((spacing, values),) = axis.tickValues(*axis.range, axis.width())
    return dict(zip(axis.tickStrings(values, 1, spacing), values, strict=True))


def changes(dialog):
    items = map(dialog.changes.topLevelItem, range(dialog.changes.topLevelItemCount()))
    return [tuple(map(item.text, range(4))) for item in items]
