"""Histograms in one and two dimensions."""

import numpy as np
import pytest

from fvpy.widgets.figure.scene import Picture, Stroke
from tests.fvpy.window.plots.events import FLUX, PI, X, Y


def bars(stroke):
    """The edges and heights of the steps that are drawn."""
    corners = stroke.points[1:-1] if stroke.style == "area" else stroke.points
    return np.r_[corners[::2, 0], corners[-1, 0]], corners[::2, 1]


def test_integers_get_whole_number_bins_and_the_selection_is_highlighted(plotted):
    plotted.filter("X < 30")
    plotted.press("Ctrl+H")
    (edges, everything), (_, selected) = map(bars, plotted.layers(Stroke))
    assert edges.tolist() == list(np.arange(0.5, 21))
    assert everything.tolist() == np.bincount(PI)[1:].tolist()
    assert selected.tolist() == np.bincount(PI[X < 30], minlength=21)[1:].tolist()


def test_bins_by_number_with_a_weight(plotted):
    plotted.press("Ctrl+H")
    plotted.set_plot_option("X axis", "X")
    plotted.set_plot_option("X bins by", "Number")
    for part, text in (("size", "4"), ("from", "0"), ("to", "100")):
        plotted.set_plot_option(f"X bins {part}", text)
    plotted.set_plot_option("Weight", "Y")
    sums = np.histogram(X, 4, (0, 100), weights=Y)[0]
    assert bars(plotted.layers(Stroke)[0])[1] == pytest.approx(sums)
    plotted.set_plot_option("Statistic", "Mean")
    assert bars(plotted.layers(Stroke)[0])[1] == pytest.approx(
        sums / np.histogram(X, 4, (0, 100))[0]
    )
    assert plotted.plot.figure.y_axis.title == "Mean of Y [pix]"
    plotted.set_plot_option("X bins size", "-1")
    assert not plotted.layers(Stroke)
    assert "bins" in plotted.plot.status.text


def test_a_log_axis_has_bins_that_are_even_in_the_logarithm(plotted):
    plotted.press("Ctrl+H")
    plotted.set_plot_option("X axis", "FLUX")
    plotted.set_plot_option("X log")
    plotted.set_plot_option("X bins size", "1")
    plotted.set_plot_option("Y log")
    edges, heights = bars(plotted.layers(Stroke)[0])
    assert np.diff(edges) == pytest.approx(1)
    assert 10**heights == pytest.approx(np.histogram(np.log10(FLUX), edges)[0])


def test_two_dimensions_become_a_fits_image(plotted):
    plotted.run("New 2-D Histogram")
    for name in "XY":
        for part, text in (("size", "25" if name == "X" else "50"), ("from", "0"), ("to", "100")):
            plotted.set_plot_option(f"{name} bins {part}", text)
    expected = np.histogram2d(Y, X, (2, 4), ((0, 100), (0, 100)))[0]
    assert plotted.layers(Picture)
    span = plotted.plot.figure.scene.colour_scale.span
    assert 10 ** np.array(span) == pytest.approx([expected.min(), expected.max()])
    assert plotted.plot.figure.scene.probes[0](80, 20).text.endswith(f"Count: {expected[0, 3]:.0f}")
    plotted.run("Histogram to an Image")
    assert np.array_equal(plotted.hdu.read(), expected)
