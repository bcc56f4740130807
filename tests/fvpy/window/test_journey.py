"""Whole jobs, from opening a file to writing the result, by keyboard and mouse."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from astropy.io import fits
from astropy.wcs import WCS
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPolygonF

from fvengine.tasks.demo import demo
from fvpy.widgets.figure.scene import Stroke
from tests.fvpy.window import tutorial
from tests.fvpy.window.images.pictures import Pictures


def stored_hdus(path):
    content = path.read_bytes()
    with fits.open(path) as hdus:
        places = [hdu.fileinfo() for hdu in hdus]
    return [content[at["hdrLoc"] : at["datLoc"] + at["datSpan"]] for at in places]


def rows_in(path, name):
    return fits.getdata(path, name, memmap=False)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.fits"
    demo().save(path)
    return path


@pytest.fixture
def opened(app, original):
    """The window on a copy of the demo, obs.evt."""
    app.open(Path(shutil.copyfile(original, "obs.evt")).resolve())
    tutorial.wait_for_plot(app)
    return app


@pytest.fixture(params=["demo", "chandra"])
def events(request, original, tmp_path):
    path = tmp_path / "events.fits"
    if request.param == "demo":
        shutil.copyfile(original, path)
    else:
        shutil.copyfile(request.getfixturevalue("samples") / "chandra_acis_events.fits", path)
    return path


def test_calculate_draw_a_circle_and_save(app, events):
    before, rows = stored_hdus(events), fits.getdata(events, "EVENTS", memmap=False)
    app.open(events)

    app.press("Ctrl+K")
    app.type("KEV")
    app.press("Tab")
    app.type("enrgy/1000.0")
    field = app.calculator.field
    underlined = [mark.cursor.selectedText() for mark in field.editor.extraSelections()]
    assert underlined == ["enrgy"]
    assert "did you mean energy?" in field.message.text.lower()
    app.press("Home", "Right", "Right")
    app.type("e")
    assert not field.editor.extraSelections()
    first = float(app.shown(0, app.calculator.preview)[0])
    assert first == pytest.approx(rows["energy"][0] / 1000)
    app.press("Return")
    assert app.headings()[-1] == "KEV"
    assert app.window.isWindowModified()

    app.window.command("view.picture").trigger()
    app.press("Ctrl+P")
    app.type("x")
    app.press("Tab")
    app.type("y")
    app.press("Return")
    app.run("Draw a Circle")
    app.drag_on_plot((4445, 3833), (4505, 3833))
    written = re.fullmatch(r"circle\((\d+),(\d+),(\d+),x,y\)", app.filter_bar.field.text)
    x, y, radius = map(float, written.groups())
    assert (x, y, radius) == pytest.approx((4445, 3833, 60), abs=6)
    inside = (rows["x"].astype(float) - x) ** 2 + (rows["y"].astype(float) - y) ** 2 <= radius**2
    assert np.array_equal(app.selection.mask, inside)
    assert f"{inside.sum():,} of {len(rows):,} rows" in app.filter_bar.count.text()
    highlighted = app.view.grid.window_model.highlighted
    assert any(highlighted)
    assert highlighted == list(inside[: len(highlighted)])
    assert [shape.kind for shape in app.plot.pointer.overlay.shapes] == ["circle"]

    app.press("Ctrl+S")
    assert not app.window.isWindowModified()
    saved = fits.getdata(events, "EVENTS", memmap=False)
    assert np.array_equal(saved["KEV"], rows["energy"].astype(float) / 1000)
    after = stored_hdus(events)
    assert (after[0], after[2]) == (before[0], before[2])


def test_find_a_keyword_correct_it_and_save(opened, original):
    tutorial.correct_the_object(opened)
    opened.press("Ctrl+S")
    before, after = stored_hdus(original), stored_hdus(Path("obs.evt"))
    at = before[1].index(b"OBJECT  = ")
    card = fits.Card.fromstring(after[1][at : at + 80].decode())
    assert tuple(card) == ("OBJECT", "My cluster", "made by fvpy --demo")
    before[1] = before[1][:at] + card.image.encode() + before[1][at + 80 :]
    assert after == before


def test_add_a_column_keep_a_band_and_save_a_copy(opened, original):
    tutorial.type_the_energy(opened)
    opened.press("Return")
    tutorial.keep_the_band(opened)
    tutorial.save_as(opened, "band.evt")
    rows, saved = rows_in(original, "EVENTS"), rows_in("band.evt", "EVENTS")
    kept = rows[(rows["ENERGY"] >= 500) & (rows["ENERGY"] <= 7000)]
    assert np.array_equal(saved["TIME"], kept["TIME"])
    assert np.array_equal(saved["KEV"], kept["ENERGY"].astype(float) / 1000)
    assert saved.columns["KEV"].unit == "keV"
    assert Path("obs.evt").read_bytes() == original.read_bytes()


def test_measure_a_source_see_its_light_curve_and_export_the_regions(opened, original, tmp_path):
    pictures, rows = Pictures(opened, tmp_path), rows_in(original, "EVENTS")
    tutorial.draw_source_and_background(pictures)
    (x, y, radius), (ring_x, ring_y, inner, outer) = pictures.numbers(0), pictures.numbers(1)
    expected = (*tutorial.SOURCE, 40, 120)
    assert (x, y, radius, outer) == pytest.approx(expected, abs=2 * pictures.pixel)
    across, up = rows["X"].astype(float), rows["Y"].astype(float)
    inside, away = np.hypot(across - x, up - y) <= radius, np.hypot(across - ring_x, up - ring_y)
    background = ((away >= inner) & (away <= outer)).sum() * radius**2 / (outer**2 - inner**2)
    net = float(pictures.statistics()["Net"].split()[0].replace(",", ""))
    assert net == pytest.approx(inside.sum() - background, abs=0.51)

    _, source = (line for line in opened.layers(Stroke) if line.style == "line")
    assert np.nanmean(source.points[:, 1]) == pytest.approx(inside.sum() / 37_300, rel=0.02)

    pictures.save(tmp_path / "source.reg")
    title, _, circle, annulus = Path("source.reg").read_text().splitlines()
    assert "DS9" in title
    assert re.fullmatch(r"annulus\(.*\) # background", annulus)
    sky = WCS(naxis=2)
    sky.wcs.ctype, sky.wcs.crval = ["RA---TAN", "DEC--TAN"], [150.1192, 2.2058]
    sky.wcs.crpix, sky.wcs.cdelt = [4096.5, 4096.5], [-0.492 / 3600, 0.492 / 3600]
    written = [float(number) for number in re.findall(r"[\d.]+", circle)]
    assert written == pytest.approx([*sky.wcs_pix2world([[x, y]], 1)[0], radius * 0.492], abs=5e-5)


def test_lasso_the_outliers_and_export_them(opened, original, tmp_path):
    tutorial.lasso_the_outliers(opened)
    opened.run("Export the Table")
    opened.press("Return")
    opened.choose_file(tmp_path / "outliers.csv")
    corners = np.reshape(re.findall(r"-?[\d.]+", opened.selection.text), (-1, 2)).astype(float)
    lasso = QPolygonF([QPointF(*corner) for corner in corners])
    expected = [
        row["TIME"]
        for row in rows_in(original, "HK")
        if lasso.containsPoint(QPointF(row["CCD_TEMP"], row["PARTICLES"]), Qt.FillRule.OddEvenFill)
    ]
    assert len(expected) > 300
    assert np.genfromtxt("outliers.csv", delimiter=",", names=True)["TIME"].tolist() == expected


def test_make_a_gti_from_housekeeping_and_apply_it(opened, original):
    tutorial.describe_good_time(opened)
    opened.click(opened.field("New HDU"))
    opened.choose_hdu(tutorial.EVENTS)
    opened.run("Apply a GTI")
    opened.click(opened.field("Apply"))
    opened.press("Ctrl+S")
    samples, times = rows_in(original, "HK"), rows_in(original, "EVENTS")["TIME"]
    is_good = (samples["PARTICLES"] < 60) & (samples["ELV"] > 10)
    # An interval ends halfway to the next sample, so an event is as good as its nearest one.
    kept = times[is_good[np.rint((times - samples["TIME"][0]) / 10).astype(int)]]
    assert np.array_equal(rows_in("obs.evt", "EVENTS")["TIME"], kept)
    intervals = rows_in("obs.evt", "GTI")
    exposure = fits.getval("obs.evt", "EXPOSURE", "EVENTS")
    assert exposure == pytest.approx((intervals["STOP"] - intervals["START"]).sum())
    assert 32_000 < exposure < 34_000


def test_average_spectra_and_export_the_figure(opened, original, tmp_path):
    tutorial.average_the_calibrated_spectra(opened)
    rows = rows_in(original, "SINGLE DISH")
    data, noise = rows["DATA"].astype(float), rows["TSYS"][::2].astype(float)
    mean = np.average((data[::2] / data[1::2] - 1) * noise[:, None], 0, noise**-2)
    (curve,) = opened.window.dock("spectrum").view.figure.scene.layers
    drawn = curve.points[:, 1]
    assert (drawn.min(), drawn.max()) == pytest.approx((mean.min(), mean.max()), rel=1e-5)
    opened.run("Spectrum as a Picture")
    opened.choose_file(tmp_path / "average.svg")
    assert "Optical velocity, LSR" in Path("average.svg").read_text(encoding="utf-8")
