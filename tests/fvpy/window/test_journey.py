"""From opening an event list to saving it, by keyboard and mouse."""

import re
import shutil

import numpy as np
import pytest
from astropy.io import fits

from fvengine.tasks.demo import demo


def stored_hdus(path):
    content = path.read_bytes()
    with fits.open(path) as hdus:
        places = [hdu.fileinfo() for hdu in hdus]
    return [content[at["hdrLoc"] : at["datLoc"] + at["datSpan"]] for at in places]


@pytest.fixture(params=["demo", "chandra"])
def events(request, tmp_path):
    path = tmp_path / "events.fits"
    if request.param == "demo":
        demo().save(path)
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
