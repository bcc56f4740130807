"""The spectrum view, virtual columns and the tree of keywords, as a person uses them."""

import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtCore import QModelIndex, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from fvpy.widgets.figure.scene import Picture, Stroke
from tests.engine.files.building import PRIMARY, numbers
from tests.engine.spectra.dishes import BLOCKS, SAMPLES, C, class_spectrum, dish, groups

KEYWORDS = {
    "CTYPE1": "FREQ-LSR", "CRVAL1": 1e9, "CDELT1": -1e6, "CRPIX1": 1.0, "RESTFREQ": 1e9,
    "VELDEF": "RADI-LSR", "EXPOSURE": 10.0, "TUNIT1": "K",
}  # fmt: skip


@pytest.fixture
def dish_app(app, tmp_path):
    data = [[3, 6, 9, 3], [2, 3, 3, 2], [8, 8, None, 2]]
    table = dish(data, keywords=KEYWORDS, TSYS=[20, 20, 20], RA=[359.9, 359.9, 0.1], DEC=[0, 0, 0])
    table.document.save(tmp_path / "dish.fits")
    app.open(tmp_path / "dish.fits")
    return app


def opened(app, tmp_path, content):
    (tmp_path / "made.fits").write_bytes(content)
    app.open(tmp_path / "made.fits")
    return app.view


def beside(app):
    return app.window.dock("spectrum").view


def curves(view):
    """The height of each step of each curve."""
    strokes = (layer for layer in view.figure.scene.layers if isinstance(layer, Stroke))
    return sorted(np.ma.masked_invalid(stroke.points[::2, 1]).tolist() for stroke in strokes)


def at(view, x, y):
    return view.figure.plot.mapFromScene(view.figure.view.mapViewToScene(QPointF(x, y)))


def choose(app, box, text):
    box.setFocus()
    steps = box.findText(text) - box.currentIndex()
    app.press(*["Down" if steps > 0 else "Up"] * abs(steps))


def test_the_spectrum_opens_beside_its_table_and_follows_the_row_and_edits(dish_app):
    view = beside(dish_app)
    assert view.isVisible()
    assert curves(view) == [[3, 6, 9, 3]]
    assert (view.figure.x_axis.title, view.figure.y_axis.title) == (
        "Radio velocity, LSR [km/s]",
        "DATA [K]",
    )
    assert view.figure.ranges[0] == pytest.approx((-0.0005 * C, 0.0035 * C))
    dish_app.press("Down", "Down")
    assert curves(view) == [[8, 8, None, 2]]
    dish_app.click(view.figure.plot.viewport())
    dish_app.press("Up")
    assert (dish_app.workspace.table.row, dish_app.view.grid.at.cell.row) == (1, 1)
    dish_app.calculate("DATA", "DATA + 1")
    assert curves(view) == [[3, 4, 4, 3]]
    dish_app.choose_hdu(0)
    assert not view.isVisible()


def test_a_drag_measures_the_stored_values_along_any_axis(dish_app):
    view = beside(dish_app)
    choose(dish_app, view.choices.axes, "Frequency")
    assert view.figure.x_axis.title == "Frequency, LSR [MHz]"
    dish_app.drag(view.figure.plot.viewport(), at(view, 999.2, 5), at(view, 997.8, 5))
    assert view.measures.text.splitlines()[:2] == [
        "Row 1, channels 2 to 3: 997.5 to 999.5 MHz",
        "Integral 15 K MHz · centroid 998.4 MHz · sum 15",
    ]
    view.choices.widths.setFocus()
    dish_app.press("Up", "Up")
    assert curves(view) == [[4.5, 6, 6, 6]]
    choose(dish_app, view.choices.axes, "Radio velocity")
    assert "Integral 4496.89 K km/s" in view.measures.text
    dish_app.click_cell(2, 1)
    assert "(1 blank)" in view.measures.text
    view.setFocus()
    dish_app.press("Ctrl+C", "Escape")
    assert QApplication.clipboard().text().startswith("Row 3, channels 2 to 3")
    assert view.measures.text == ""


def test_a_zoom_lasts_through_rows_and_axes(dish_app):
    view = beside(dish_app)
    choose(dish_app, view.choices.axes, "Channel")
    place, viewport = QPointF(at(view, 2, 5)), view.figure.plot.viewport()
    dish_app.hover(viewport, place.toPoint())
    assert dish_app.window.status.readout.text() == "channel 2   6 K"
    nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    turn = QWheelEvent(
        place, viewport.mapToGlobal(place), QPoint(), QPoint(0, 960), *nothing, False
    )
    QApplication.sendEvent(viewport, turn)
    dish_app.settle()
    assert curves(view) == [[6]]
    dish_app.click_cell(1, 1)
    choose(dish_app, view.choices.axes, "Frequency")
    assert (curves(view), view.figure.ranges[0]) == ([[3]], pytest.approx((998.5, 999.5)))
    view.setFocus()
    dish_app.press("Home")
    assert curves(view) == [[2, 3, 3, 2]]


def test_the_selected_rows_are_overlaid_averaged_and_kept(dish_app):
    view = beside(dish_app)
    dish_app.filter("#row > 1")
    choose(dish_app, view.choices.modes, "Selected rows")
    assert curves(view) == [[2, 3, 3, 2], [8, 8, None, 2]]
    assert [name for name, _ in view.figure.scene.legend] == ["Row 2", "Row 3"]
    choose(dish_app, view.choices.modes, "Average")
    assert curves(view) == [[5, 5.5, 3, 2]]
    dish_app.run("Keep the Average as a Table")
    assert (dish_app.hdu.index, curves(beside(dish_app))) == (2, [[5, 5.5, 3, 2]])
    dish_app.choose_hdu(1)
    dish_app.run("Keep the Average as a Row")
    assert (view.caption.text()[:5], curves(view)) == ("Row 4", [[5, 5.5, 3, 2]])
    dish_app.press("Ctrl+Z")
    assert curves(view) == [[3, 6, 9, 3]]


def test_a_crowd_of_rows_shares_a_colour_behind_the_current_one(app, tmp_path):
    dish([[row, row] for row in range(8)]).document.save(tmp_path / "crowd.fits")
    app.open(tmp_path / "crowd.fits")
    app.filter("T")
    app.run("Overlay the Selected")
    app.click_cell(4, 0)
    crowd, current = beside(app).figure.scene.layers
    assert set(np.nan_to_num(crowd.points[:, 1])) == set(range(8))
    assert (set(current.points[:, 1]), beside(app).figure.scene.legend[0][0]) == ({4}, "Row 5")


def test_an_average_that_is_refused_says_why(dish_app):
    dish_app.calculate("CRVAL1", "1e9 + 2e6 * #row")
    dish_app.run("Show the Average")
    assert "rows 1 and 2 are 2.00 channels apart" in beside(dish_app).message.text
    assert curves(beside(dish_app)) == []
    dish_app.filter("#row == 2")
    assert (beside(dish_app).message.text, curves(beside(dish_app))) == ("", [[2, 3, 3, 2]])


def test_a_calibrated_column_is_shown_on_the_same_axis(dish_app, tmp_path):
    dish_app.calculate("TA", "(DATA - DATA{1}) / DATA{1} * TSYS")
    view = beside(dish_app)
    assert (curves(view), view.figure.x_axis.title) == (
        [[10, 20, 40, 10]],
        "Radio velocity, LSR [km/s]",
    )
    dish_app.run("Write the Row as an Image")
    dish_app.choose_file(tmp_path / "row.fits")
    pixels, header = fits.getdata(tmp_path / "row.fits", header=True)
    assert (pixels.tolist(), header["TSYS"], header["CRVAL1"]) == ([10, 20, 40, 10], 20, 1e9)
    dish_app.run("Spectrum as a Picture")
    dish_app.choose_file(tmp_path / "row.svg")
    assert "Radio velocity, LSR" in (tmp_path / "row.svg").read_text()


def test_the_waterfall_has_the_rows_that_the_table_shows(dish_app):
    view = beside(dish_app)
    dish_app.run("Show the Waterfall")
    (picture,) = view.figure.scene.layers
    assert isinstance(picture, Picture)
    assert (picture.pixels[..., 3] > 0).tolist() == [
        [True] * 4,
        [True] * 4,
        [True, True, False, True],
    ]
    dish_app.filter("#row != 2")
    dish_app.run("Only Selected")
    dish_app.hover(view.figure.plot.viewport(), at(view, 1, 2))
    assert dish_app.window.status.readout.text() == "row 3   channel 1   8"
    dish_app.click(view.figure.plot.viewport(), at(view, 1, 2))
    assert (dish_app.workspace.table.row, view.chart.marks.place) == (2, 1)


def test_a_map_opens_as_a_new_file(dish_app):
    dish_app.run("Make a Sky Map")
    assert dish_app.field("Value").text == "sum(DATA)"
    dish_app.fill("Latitude", "DECL")
    assert "no column or keyword DECL" in dish_app.dialog().message.text()
    dish_app.fill("Latitude", "DEC")
    dish_app.fill("Cell", "360")
    dish_app.press("Return")
    assert dish_app.workspace.file.name == "Map of sum(DATA)"
    assert dish_app.hdu.read().tolist() == [[18, None, 15.5]]


def test_escape_and_enter_work_in_the_value_of_a_map(dish_app):
    dish_app.run("Make a Sky Map")
    dish_app.press("Escape")
    assert not dish_app.dialogs()
    dish_app.run("Make a Sky Map")
    dish_app.type("TSYS / 2.0")
    dish_app.press("Return")
    assert dish_app.workspace.file.name == "Map of TSYS / 2.0"
    dish_app.press("Ctrl+S")
    assert dish_app.dialog().selectedFiles()[0].endswith("/map.fits")


def test_virtual_columns_are_shown_but_not_edited(dish_app):
    dish_app.run("Virtual Columns")
    assert dish_app.headings()[4:7] == ["CTYPE1", "CRVAL1", "CDELT1"]
    assert dish_app.shown(4) == ["FREQ-LSR"] * 3
    dish_app.press("End", "Ctrl+C", "Delete", "Ctrl+V", "5", "Return")
    assert QApplication.clipboard().text().strip() == "10.0"
    assert not dish_app.window.command("column.delete").isEnabled()
    assert dish_app.history() == ["Opened"]
    dish_app.run("Make a Column of a Keyword")
    dish_app.press("Return")
    assert dish_app.hdu.read("EXPOSURE").tolist() == [10] * 3
    dish_app.press("Left", "Left", "Left")
    dish_app.run("Make a Keyword of Column")
    assert (dish_app.hdu.header["TSYS"], dish_app.headings()[-1]) == (20, "TSYS")


def test_the_header_of_a_row(dish_app):
    header = dish_app.show_tab("Header")
    dish_app.click(header.of_row)
    assert ["RA", "359.9", ""] in dish_app.shown(view=header.list)
    beside(dish_app).setFocus()
    dish_app.press("PgDown")
    assert ["RA", "0.1", ""] in dish_app.shown(view=header.list)
    assert not dish_app.window.command("card.delete").isEnabled()


def test_an_image_with_one_long_axis_opens_as_a_curve(app, tmp_path):
    view = opened(app, tmp_path, class_spectrum())
    assert (curves(view), view.figure.x_axis.title) == (
        [[51, None, 151, 201]],
        "Radio velocity, LSR [km/s]",
    )
    assert view.caption.text().endswith("1984-09-01")
    assert app.window.command("spectrum.export").isEnabled()


def test_groups_convert_to_a_binary_table_and_back_by_undo(app, tmp_path):
    opened(app, tmp_path, groups(SAMPLES))
    assert curves(beside(app)) == [[10, 20]]
    app.run("Convert to a Binary Table")
    app.calculate("MJD", "DATE - 2400000.5")
    assert (app.hdu.index, app.hdu.read("MJD")[0], curves(beside(app))) == (1, 47001, [[10, 20]])
    app.press("Ctrl+Z", "Ctrl+Z")
    assert app.hdu.kind == "random groups"


def outline(model, parent=None):
    parent = parent or QModelIndex()
    rows = (model.index(row, 0, parent) for row in range(model.rowCount(parent)))
    return {row.data(): outline(model, row) or row.siblingAtColumn(1).data() for row in rows}


def test_the_header_shows_every_spelling_as_a_tree(app, tmp_path):
    opened(app, tmp_path, PRIMARY + numbers(*BLOCKS))
    header = app.show_tab("Header")
    model = header.tree.model()
    assert outline(model) == {
        "CLASS": {
            "SCAN": "12",
            "SPECTRO": {"NCHAN": "256", "GAIN": "[1, 2.5, 4]"},
            "DRIFT": {"NCHAN": "64", "SCAN": "12", "LINE": "['CO', 'HCN']"},
        },
        "ESO": {"DET": {"TEMP": "153.2"}},
        "SINGLDSH": {"GENERAL": {"FEED": "3"}},
    }
    app.press("Ctrl+F")
    app.type("drift nchan")
    assert outline(model) == {"CLASS": {"DRIFT": {"NCHAN": "64"}}}
    app.press("Ctrl+A", "Backspace")
    app.click_index(header.tree, model.index(0, 0, model.index(2, 0, model.index(0, 0))))
    assert app.hdu.header.cards[header.position].value == 64
    app.choose_hdu(0)
    assert not app.view.tree.isVisible()


def test_a_real_eso_header_is_a_tree(app, samples):
    app.open(samples / "eso_hierarch_image.fits")
    tree = app.show_tab("Header").tree
    assert tree.isVisible()
    assert outline(tree.model())["ESO"]["DET"]["EXP"]["NO"] == "55"


def test_the_calculator_keeps_its_unit_box_beside_a_spectrum(dish_app):
    app, unit = dish_app, dish_app.calculator.unit
    edge = app.window.docks["spectrum"].geometry().topLeft() + QPoint(-2, 60)
    app.drag(app.window, edge, edge - QPoint(300, 0))
    app.click(unit)
    app.type("km/s")
    assert unit.width() >= unit.fontMetrics().horizontalAdvance("km/s") + 20


@pytest.mark.parametrize(("command", "kept"), [("Keep", slice(1)), ("Delete", slice(1, None))])
def test_selected_groups_are_kept_or_deleted_as_groups(app, tmp_path, command, kept):
    opened(app, tmp_path, groups(SAMPLES))
    dates = app.hdu.read("DATE").tolist()
    app.filter("#row == 1")
    app.run(f"{command} the Selected Rows")
    app.press("Ctrl+S")
    assert (app.hdu.kind, app.hdu.read("DATE").tolist()) == ("random groups", dates[kept])
    assert fits.getheader(tmp_path / "made.fits")["GCOUNT"] == len(dates[kept])
