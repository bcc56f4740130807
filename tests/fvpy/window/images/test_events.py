"""An event list as an image, whose regions select its rows."""

from threading import Event

import numpy as np
import pytest
from astropy.coordinates import angular_separation
from astropy.io import fits
from PySide6.QtTest import QTest

from fvengine import Table
from fvengine.regions import parse_region
from fvpy.widgets.regions.loading import add_regions
from tests.fvpy.window.driver import HAND_MS, LEFT, NO_MODIFIER
from tests.fvpy.window.images.pictures import SKY, X, Y


@pytest.fixture
def events(pictures):
    pictures.open_events()
    return pictures


def binned(pictures):
    return pictures.view.made.raster.values.sum()


def test_events_are_binned_afresh_at_each_zoom(pictures):
    x, y = np.random.default_rng(3).uniform(0, 4000, (2, 60_000))
    coarse = pictures.open_events(x, y).made.raster
    assert coarse.values.sum() == 60_000
    pictures.zoom((1000, 1000), 5)
    fine = pictures.view.made.raster
    assert fine.cell[0] < coarse.cell[0]
    expected = np.histogram2d(y, x, fine.values.shape, [fine.y, fine.x])[0]
    assert np.array_equal(fine.values, expected)
    assert "J2000" in pictures.read((1000, 1000))


def test_a_circle_selects_while_it_is_dragged(events):
    events.take("circle")
    window, handle = events.app.window, events.app.window.windowHandle()
    events.app.hover(events.canvas, events.at((50, 50)))
    QTest.mousePress(handle, LEFT, NO_MODIFIER, events.canvas.mapTo(window, events.at((50, 50))))
    for radius in (10, 20):
        QTest.qWait(HAND_MS)
        place = events.canvas.mapTo(window, events.at((50 + radius, 50)))
        QTest.mouseMove(handle, place)
        events.app.settle()
        x, y, r = events.numbers()
        assert r == pytest.approx(radius, abs=1)
        assert events.app.filter_bar.field.text == f"circle({x:g},{y:g},{r:g},X,Y)"
        assert np.array_equal(
            events.app.selection.mask, ((X - x) ** 2 + (Y - y) ** 2 <= r * r).ravel()
        )
    QTest.mouseRelease(handle, LEFT, NO_MODIFIER, place)
    assert events.app.selection.earlier == [""]
    events.app.press("Ctrl+Z")
    assert events.app.selection.text == ""


def test_the_picture_follows_the_rest_of_the_filter(events):
    events.app.filter("PI == 1")
    assert binned(events) == 5000
    events.load("physical;box(50.5,50.5,10,10)")
    assert events.app.selection.text == "PI == 1 && box(50.5,50.5,10,10,0,X,Y)"
    assert (events.app.selection.count, binned(events), events.listed(1)) == (50, 5000, ["50"])
    events.app.filter("box(50.5,50.5,12,10,0,X,Y) && Y > 50")
    assert (binned(events), events.listed(1)) == (5000, ["50"])
    events.choose(0)
    events.retype("Width", "20")
    assert events.app.selection.text == "box(50.5,50.5,20,10,0,X,Y) && Y > 50"
    events.app.run("Delete the Region")
    assert events.app.selection.text == "Y > 50"
    events.set_option("Only the rows of the filter")
    assert binned(events) == 10_000


def test_the_background_is_measured_but_selected_only_on_request(events):
    events.load("box(20.5,20.5,4,4);box(70.5,70.5,10,10) # background\n-point(70,70)")
    assert events.app.selection.count == 16
    events.choose(0)
    assert events.statistics()["Net"] == "0.0 ± 4.3"
    events.app.run("Rows in the Background")
    assert events.app.selection.count == 99
    events.app.run("Rows in Either")
    assert events.app.selection.count == 115


def test_any_two_columns_have_their_own_regions(events):
    events.load("circle(50,50,3)")
    events.app.run("Image of Two Columns")
    events.pick(events.app.field("X"), "TIME")
    events.app.press("Return")
    assert events.view.made.summary.startswith("TIME, Y of 29 rows")
    assert not events.sheet.region.entries
    events.set_option("X column", "X")
    assert events.listed(1) == ["29"]


def test_the_picture_follows_edits(events):
    events.load("box(10.5,10.5,20,20)")
    events.app.calculate("X", "X + 10")
    assert events.listed(1) == ["200"]
    events.app.run("Keep")
    assert binned(events) == 200


def test_regions_show_on_another_image_through_the_sky(events):
    events.load("box(60,50,20,10)")
    events.open_image(np.zeros((100, 100)), SKY | {"CROTA2": 90.0})
    (outline,) = events.view.visitors.item.content.layers
    low, high = np.nanmin(outline.points, axis=0), np.nanmax(outline.points, axis=0)
    assert [*low, *high] == pytest.approx([45, 50, 55, 70])
    events.app.run("Show Regions of Other HDUs")
    assert not events.view.visitors.item.content.layers


def test_the_selected_rows_of_a_table_are_marked(pictures):
    pictures.open_events(np.array([40.0, 60, 80]), np.array([50.0, 50, 50]))
    pictures.app.filter("X > 50")
    table = pictures.app.workspace.table
    view = pictures.open_image(np.zeros((100, 100)), SKY | {"CROTA2": 90.0})
    pictures.app.run("Mark a Table")
    pictures.app.press("Return")

    def marked():
        return next(own.points for own in view.figure.scene.layers if hasattr(own, "glyph"))

    assert marked() == pytest.approx(np.array([[50, 60], [50, 80]]))
    table.selection.set_text("")
    pictures.app.settle()
    assert len(marked()) == 3


def test_marks_follow_a_column_to_its_new_name(pictures):
    pictures.open_events(np.array([40.0, 60]), np.array([50.0, 70]))
    table = pictures.app.workspace.table
    view = pictures.open_image(np.zeros((100, 100)), SKY)
    view.marks.mark(table, "X", "Y", "image", only_selected=False)
    table.edit("Rename", lambda hdu: hdu.change_column("X", name="U"))
    pictures.app.settle()
    assert view.marks.chooser()().tolist() == [[40, 50], [60, 70]]


def test_regions_that_are_being_read_outlast_a_new_picture(events):
    may_finish = Event()

    def read():
        may_finish.wait(10)
        return parse_region("circle(50,50,1)")

    add_regions(events.app.workspace, events.sheet, "Load", read)
    events.sheet.set_following(False)
    may_finish.set()
    events.app.settle()
    assert events.app.selection.count == 5


def test_regions_show_on_a_plot_of_the_same_columns(events):
    events.load("box(60,50,20,10); point(5,5)")
    events.app.press("Ctrl+P")
    events.app.until(lambda: events.app.plot.visitors.item.content.layers)
    outline = events.app.plot.visitors.item.content.layers[0].points
    assert np.nanmax(outline, axis=0).tolist() == [70, 55]
    events.app.type("TIME")
    events.app.press("Return")
    assert not events.app.plot.visitors.item.content.layers


def test_the_image_tab_takes_the_place_of_the_dock(events):
    window, small = events.app.window, events.view
    assert window.minimumSizeHint().height() <= 680
    assert events.app.show_tab("Image") is events.view is not small
    assert not small.isVisible()
    events.draw("box", (50.5, 50.5), (55.5, 55.5))
    assert events.app.selection.count == 100
    events.app.show_tab("Table")
    assert small.isVisible()
    assert small.items.outlines.content.layers


def test_coarse_frames_come_first_and_the_full_ones_stay(pictures, monkeypatch):
    monkeypatch.setattr("fvengine.tasks.plotting.axes._MOST_DRAWN_AT_ONCE", 100)
    monkeypatch.setattr("fvengine.tasks.plotting.axes._POINTS_OF_A_STAND_IN", 1000)
    view = pictures.open_events()
    pictures.app.press("Ctrl+P")
    seen = []
    for figure in (view.figure, pictures.app.plot.figure):
        show = figure.show_scene
        monkeypatch.setattr(figure, "show_scene", lambda s, show=show: (seen.append(s), show(s)))
    pictures.app.filter("Y <= 50")
    markers = [[len(m.points) for m in scene.layers] for scene in seen if scene.legend]
    assert (markers[0], markers[-1]) == ([500, 500], [5000, 5000])
    assert len([scene for scene in seen if scene.colour_scale]) >= 2
    assert view.made.summary.startswith("X, Y of 5,000 rows")


def test_the_term_is_not_doubled_when_undo_brings_the_table_back(events):
    events.load("circle(50,50,3)")
    events.app.run("Delete HDU")
    events.app.press("Ctrl+Z")
    events.app.choose_hdu(1)
    events.choose(0)
    events.retype("x", "20")
    assert events.app.selection.text == "circle(20,50,3,X,Y)"


def test_the_picture_and_its_term_follow_a_renamed_column(events):
    events.load("circle(50,50,3)")
    events.app.workspace.table.edit("Rename", lambda table: table.change_column("X", name="SKY X"))
    events.app.settle()
    assert (events.app.selection.text, binned(events)) == ("circle(50,50,3,$SKY X$,Y)", 10_000)
    events.app.press("Ctrl+Z")
    assert (events.app.selection.text, events.listed(1)) == ("circle(50,50,3,X,Y)", ["29"])


def test_the_dock_says_when_the_filter_has_left_the_regions(events):
    events.load("circle(50,50,3)")
    events.app.press("Alt+Left")
    assert "The filter differs" in events.dock.caution.text()
    events.app.run("Rows in the Source")
    assert (events.dock.caution.text(), events.app.selection.count) == ("", 29)


@pytest.mark.parametrize("centre", [(150, 70), (0, -5), (10, 90)])
def test_events_with_only_ra_and_dec_are_projected_so_that_a_circle_is_a_cone(
    pictures, tmp_path, centre
):
    random = np.random.default_rng(6)
    ra, dec = random.uniform(0, 360, 900_000), np.degrees(np.arcsin(random.uniform(-1, 1, 900_000)))
    apart = np.degrees(angular_separation(*np.radians([ra, dec]), *np.radians(centre)))
    near = (apart < 6) & (abs(apart - 2) > 0.002)
    columns = [
        fits.Column(n, "D", array=v[near]) for n, v in {"TIME": ra, "RA": ra, "DEC": dec}.items()
    ]
    fits.BinTableHDU.from_columns(columns, name="EVENTS").writeto(tmp_path / "lat.fits")
    pictures.app.open(tmp_path / "lat.fits")
    pictures.load(f"fk5;circle({centre[0]},{centre[1]},2d)")
    assert np.array_equal(pictures.app.selection.mask, apart[near] < 2)
    assert pictures.listed(1) == [str((apart[near] < 2).sum())]
    pictures.save(tmp_path / "out.reg")
    assert (
        (tmp_path / "out.reg").read_text().endswith(f'fk5\ncircle({centre[0]},{centre[1]},7200")\n')
    )


def test_a_drag_on_a_large_table_is_shown_before_all_rows_are_selected(pictures, monkeypatch):
    monkeypatch.setattr("fvengine.tasks.plotting.axes._MOST_DRAWN_AT_ONCE", 100)
    monkeypatch.setattr("fvengine.tasks.plotting.axes._POINTS_OF_A_STAND_IN", 1000)
    view, app = pictures.open_events(), pictures.app
    app.press("Ctrl+P")
    may_select, select = Event(), Table.select
    monkeypatch.setattr(Table, "select", lambda *a, **k: may_select.wait(20) and select(*a, **k))

    def markers():
        return [len(layer.points) for layer in app.plot.figure.scene.layers]

    everything = view.made
    app.selection.set_text("Y <= 20", amend=True)
    app.qtbot.waitUntil(lambda: markers() == [800, 200] and view.made is not everything)
    assert app.selection.mask is None
    may_select.set()
    app.settle()
    assert (markers(), app.selection.draft) == ([8000, 2000], None)
    assert view.made.summary.startswith("X, Y of 2,000 rows")
