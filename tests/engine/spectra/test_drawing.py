"""What is drawn of more channels and rows than there are pixels."""

import numpy as np

import fvengine
from fvengine.tasks.plotting.axes import Viewport
from fvengine.tasks.spectra.drawing import Curve, waterfall
from fvengine.tasks.spectra.measuring import Smoothing
from fvengine.tasks.spectra.reading import Spectra
from tests.engine.spectra.dishes import dish


def test_a_dense_curve_keeps_its_spikes_and_gaps():
    values = np.zeros(32_768)
    values[[777, 20_000]], values[5000:6000] = (9, -4), np.nan
    curve = Curve(np.arange(32_768, -1, -1.0), values)
    x, y = curve.outline(Viewport((0, 32_768), (0, 1), 100, 100)).T
    assert len(x) <= 400
    assert (np.nanmax(y), np.nanmin(y)) == (9, -4)
    assert abs(x[np.nanargmax(y)] - (32_768 - 777)) < 328
    assert np.isnan(y[(x > 27_000) & (x < 27_500)]).all()
    assert [curve.channel_at(place) for place in (32_767.5, 0.5, -1)] == [0, 32_767, None]


def test_a_waterfall_has_the_mean_of_each_bin():
    table = dish([[1, 3, 5], [5, None, 7], [9, 9, 9]], NCHAN=[3, 3, 2])
    view = Viewport((0.5, 3.5), (0.5, 3.5), 2, 2)
    with fvengine.execution(chunk_rows=1):
        found = waterfall(Spectra(table), None, 0, Smoothing(), view, 3)
    assert np.ma.masked_invalid(found.means).tolist() == [[3, 6], [9, None]]
    assert (found.view, found.is_sampled) == (Viewport((0.5, 4.5), (0.5, 4.5), 2, 2), False)
    reordered = waterfall(Spectra(table), np.array([2, 0]), 0, Smoothing(), view, 3)
    assert reordered.means[:, 0].tolist() == [9, 2]
