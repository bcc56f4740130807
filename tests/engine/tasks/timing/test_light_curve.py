"""Rates in bins of time, and good time that is edited on them."""

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.intervals import Intervals
from fvengine.tasks.timing.clock import is_event_list
from fvengine.tasks.timing.draft import Draft
from fvengine.tasks.timing.events import observed_time
from fvengine.tasks.timing.light_curve import time_bins
from tests.engine.tasks.timing.tables import pairs

GOOD = Intervals(np.array([0.0, 38]), np.array([22.0, 60]))


def binned(times, good=GOOD, width=10):
    times = np.array(times, float)
    return time_bins(times, (np.nanmin(times), np.nanmax(times)), good, width)


def test_a_bin_at_the_edge_of_a_gap_does_not_dip():
    times = np.r_[np.arange(0.125, 22, 0.25), np.arange(38.125, 60, 0.25)]
    with fvengine.execution(chunk_rows=7):
        bins = binned(times, width=5)
        curve, selected = bins.curve(), bins.curve(np.arange(len(times)) % 4 == 0)
    assert bins.good.tolist() == [5, 5, 5, 5, 2, 0, 0, 2, 5, 5, 5, 5]
    np.testing.assert_array_equal(curve.rates, [4] * 5 + [np.nan] * 2 + [4] * 5)
    np.testing.assert_array_equal(selected.rates, curve.rates / 4)
    assert curve.errors[[0, 4]] == pytest.approx([20**0.5 / 5, 8**0.5 / 2])


def test_events_on_edges_count_once_and_those_in_gaps_not_at_all():
    bins = binned([0, 11, 22, 30, np.nan, 38, 60], width=11)
    assert (bins.curve().counts.tolist(), bins.outside) == ([1, 2, 0, 1, 0, 1], 2)


def test_the_default_bin_is_round_or_holds_whole_frames():
    times, good = np.arange(0, 1000, 0.01), Intervals.between(0, 1000)
    widths = [time_bins(times, (0, 1000), good, None, frame).width for frame in (0, 1e-6, 3.25)]
    assert widths == [10, 10, 13]


def test_the_curve_stops_where_a_file_was_cut_short():
    assert binned([1, 2, 12], Intervals.between(0, 1e6), 4).edges.tolist() == [0, 4, 8, 12]


@pytest.mark.parametrize(
    ("good", "width", "message"),
    [
        (GOOD, 0, "above zero"),
        (GOOD, 1e-9, "limited to 5,000,000 bins"),
        (Intervals.none(), 1, "no good time"),
    ],
)
def test_what_has_no_curve(good, width, message):
    with pytest.raises(fvengine.Error, match=message):
        binned([1, 59], good, width)


def test_stretches_overrule_the_threshold_and_stay_within_what_was_observed():
    curve = binned([1, 11, 12, 13, 21, 39, 41, 59]).curve()
    draft = Draft().with_stretch(45, 55, is_good=False).with_threshold(curve, 0.1)
    assert pairs(draft.intervals(GOOD)) == [(0, 10), (40, 45), (55, 60)]
    draft = draft.with_stretch(39, 15, is_good=True).with_threshold(curve, 0.3)
    assert pairs(draft.intervals(GOOD)) == [(0, 22), (38, 39), (40, 45), (55, 60)]
    added = Draft().with_stretch(5, 8, is_good=True)
    assert pairs(added.intervals(GOOD)) == [(5, 8)]
    assert pairs(added.intervals(GOOD, Intervals.between(50, 99))) == [(5, 8), (50, 60)]


def test_every_real_event_is_in_its_light_curve(samples):
    found = []
    for path in sorted(samples.iterdir()):
        if path.suffix in (".reg", ".md"):
            continue
        for table in filter(is_event_list, fvengine.open(path)):
            found.append(path.name.split("_")[0])
            times = fits.getdata(path, table.index, memmap=False)["TIME"]
            for width in (None, 7.3):
                bins = binned(times, observed_time(table), width)
                assert np.nansum(bins.curve().rates * bins.good) == pytest.approx(len(times))
    assert found == ["astrosat", "chandra", "chandra", "fermi", "nicer", "nustar", "rosat", "rxte"]
