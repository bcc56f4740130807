"""A density plot and an event image of all the rows, from opening the file, beside numpy's."""

from functools import partial

import numpy as np

import fvengine
from fvengine.tasks.imaging.events import EventSource
from fvengine.tasks.plotting.axes import Viewport, axis
from fvengine.tasks.plotting.density import density
from fvengine.tasks.plotting.series import Series
from tests.benchmarks.timing import timed

SIDE = 512
SPAN = (0.5, 8192.5)


def density_plot(path):
    table = fvengine.open(path)[1]
    series = Series(axis(table, "X"), axis(table, "Y"))
    return density(series, Viewport(SPAN, SPAN, SIDE, SIDE), [], None).counts[0]


def event_image(path):
    source = EventSource.of(fvengine.open(path)[1], "X", "Y")
    return source.raster(Viewport(SPAN, SPAN, 2 * SIDE, 2 * SIDE)).values[:SIDE, :SIDE]


def run(folder):
    path = folder / "events.fits"
    x, y = (fvengine.open(path)[1].evaluate(name).data for name in "XY")
    peer, (expected, *_) = timed(partial(np.histogram2d, y, x, SIDE, (SPAN, SPAN)))
    print(f"{'numpy.histogram2d, in memory':34}{peer:7.3f} s")
    for title, draw in ("Density plot", density_plot), ("Event image", event_image):
        own, counts = timed(partial(draw, path))
        assert np.array_equal(counts, expected), title
        print(f"{title:34}{own:7.3f} s{peer / own:7.1f}×")
