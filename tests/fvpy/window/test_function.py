import numpy as np
import pytest
from astropy.io import fits
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

import fvengine
from fvpy.widgets.figure.scene import Markers, Picture, Stroke
from tests.engine.embedded.tables import area, function, psf, psf_by_hand, write


def opened(app, *hdus):
    app.open(write("cal.fits", *hdus))
    return app.view


def control(app, name):
    parts = app.view.findChildren(QWidget)
    return next(part for part in parts if part.accessibleName() == name and part.isVisible())


def enter(app, name, text):
    app.click(control(app, name))
    app.retype(text)
    app.press("Return")


def press_on(app, name, *keys):
    control(app, name).setFocus()
    app.press(*keys)


def layers(app, kind):
    return [layer for layer in app.view.figure.scene.layers if isinstance(layer, kind)]


def marked(app):
    return layers(app, Markers)[-1].points.round(9).tolist()


def tabs(app):
    page = app.window.pages.page
    return [page.tabText(index) for index in range(page.count())]


def test_a_curve_follows_the_sliders_and_marks_the_tabulated_points(app):
    view = opened(app, area())
    assert "HRMA_AREA(ENERGY, THETA, F)" in view.summary.toPlainText()
    assert (view.look.x.name, view.look.x.unit, view.look.y.unit) == ("ENERGY", "keV", "cm**2")
    assert marked(app) == [[1.5, 4.8], [6.4, 2.3]]
    press_on(app, "Slider for THETA", "PgUp")
    assert marked(app) == [[1.5, 4.6], [6.4, 2.1]]
    slider = control(app, "Slider for F")
    middle = slider.height() // 2
    app.drag(slider, QPoint(6, middle), QPoint(slider.width() + 9, middle))
    assert control(app, "F").text() == "10258"
    assert marked(app) == [[1.5, 5.6], [6.4, 3.1]]
    enter(app, "F", "10065")
    enter(app, "THETA", "0.5")
    assert np.interp(3.95, *layers(app, Stroke)[0].points.T) == pytest.approx(3.45)


def test_a_number_box_stays_within_its_range(app):
    opened(app, area(tform="E"))
    press_on(app, "Across", "Down")
    enter(app, "ENERGY", "7")
    assert control(app, "ENERGY").text() == "6.4"
    assert "cannot be above 6.4" in app.window.status.message.text()
    enter(app, "ENERGY", "six")
    assert control(app, "ENERGY").text() == "6.4"
    np.testing.assert_allclose(marked(app), [[0, 2.3], [1, 2.1], [2, 1.8]], rtol=1e-6)


def test_two_variables_make_an_image(app):
    view = opened(app, area())
    press_on(app, "Up", "End")
    assert (view.look.x.name, view.look.y.name) == ("ENERGY", "F")
    assert len(layers(app, Picture)) == 1
    assert view.figure.scene.colour_scale.span == (2.3, 5.8)
    assert marked(app) == [[1.5, 10065], [6.4, 10065], [1.5, 10258], [6.4, 10258]]
    press_on(app, "Across", "End")
    assert (view.look.x.name, view.look.y.name) == ("F", "ENERGY")
    app.click(view.log)
    assert view.figure.scene.colour_scale.span == pytest.approx(np.log10([2.3, 5.8]))


def test_the_grid_is_saved_as_a_file_or_an_hdu(app):
    view = opened(app, psf())
    for words in ("Halo = Circ2D(X,Y,Sigma2", "X0 = 0 [arcsec]", "arcsec**-2"):
        assert words in view.summary.toPlainText()
    typed = {
        "ENERGY": "2",
        "THETA": ".5",
        "Lowest X": "-2",
        "Points of X": "13",
        "Points of Y": "5",
    }
    for name, text in typed.items():
        enter(app, name, text)
    expected = psf_by_hand(np.arange(-2, 11), np.arange(-10, 11, 5)[:, None])
    app.run("Copy the Function's Picture")
    assert not QGuiApplication.clipboard().image().isNull()
    app.run("Save the Grid")
    app.choose_file("grid.fits")
    np.testing.assert_allclose(fits.getdata("grid.fits"), expected)
    app.run("Add the Grid")
    assert (app.hdu.name, app.hdu.header["CTYPE1"]) == ("ACIS_PSF_IMAGE", "X")
    np.testing.assert_allclose(app.hdu.read(), expected)


def test_panning_a_free_variable_evaluates_what_comes_into_view(app):
    view = opened(app, function("sqrt(X)"))
    assert "NULL or infinite: 200 of 401 points" in view.status.text
    figure = view.figure
    start, end = (
        figure.plot.mapFromScene(figure.view.mapViewToScene(QPointF(x, 1))) for x in (8, -8)
    )
    app.drag(figure.plot.viewport(), start, end)
    x, y = layers(app, Stroke)[0].points.T
    assert (x[0], x[-1]) == pytest.approx(figure.ranges[0], abs=0.02)
    np.testing.assert_allclose(y, np.sqrt(x))
    app.click(view.fit_button)
    assert control(app, "Highest X").text() == "10"


def test_a_finely_tabulated_curve_is_thinned_but_keeps_its_narrow_lines(app):
    values = np.zeros(100_001)
    values[[777, 54_321]] = 9, -4
    opened(app, function("None", "A", {"A": np.arange(len(values)), "FN": values}))
    points = layers(app, Stroke)[0].points
    assert len(points) < 10_000
    assert points[points[:, 1] != 0].tolist() == [[777, 9], [54_321, -4]]
    assert points[[0, -1], 0].tolist() == [0, 100_000]


def test_a_function_that_cannot_vary_gives_its_value(app):
    view = opened(app, function("None", "A", {"A": [1], "FN": [7]}))
    assert "The value is 7.0" in view.status.text
    assert not app.window.command("function.to_hdu").isEnabled()


def test_an_edit_of_a_cell_moves_the_curve_and_a_faulty_row_is_shown(app):
    view = opened(app, area())
    enter(app, "THETA", "1")
    for column, text in ((3, "9"), (1, "0")):
        app.show_tab("Table")
        app.click_cell(1, column)
        app.type(text)
        app.press("Return")
    app.show_tab("Function")
    assert "is repeated, in rows 1 and 2" in view.status.text
    assert not view.figure.scene.layers
    app.press("Ctrl+Z")
    assert marked(app) == [[1.5, 9], [6.4, 2.1]]
    app.press("Ctrl+Shift+Z")
    app.show_tab("Table")
    app.click_cell(7, 0)
    app.show_tab("Function")
    app.click(view.fault_button)
    assert app.view is not view
    assert app.workspace.table.row == 1


def test_a_faulty_card_is_shown_and_can_be_mended(app):
    view = opened(app, function("2*G", VTYPE1="G", VFUNC1="<b>X"))
    assert view.fault_button.text() == "Show VFUNC1"
    app.click(view.fault_button)
    assert app.hdu.header.cards[app.view.position].keyword == "VFUNC1"
    app.view.setFocus()
    app.press("Return")
    app.fill("Value", "X + 1")
    app.press("Return")
    app.show_tab("Function")
    assert not view.fault_button.isVisible()
    assert layers(app, Stroke)[0].points[-1].tolist() == [10, 22]


def test_the_view_follows_a_table_that_its_formula_calls(app):
    view = opened(app, function("G(X)"), function("X", name="G"))
    app.workspace.file.edit(
        "Edit", lambda step: step.document[2].set_keyword("FUNCTION", "-X").document
    )
    app.settle()
    assert layers(app, Stroke)[0].points[-1].tolist() == [10, -10]
    assert view.status.text == ""


def test_an_ordinary_table_becomes_a_function(app):
    opened(app, fits.BinTableHDU(area().data))
    assert "Function" not in tabs(app)
    app.run("Define a Function")
    dialog = app.dialog()
    assert "HRMA_AREA(ENERGY, THETA, F) [cm**2]" in dialog.message.text()
    app.fill("Name", "AGED")
    dialog.formula.setFocus()
    app.retype(" HRMA_AREA * (1 - T/Life)")
    assert "keyword T." in dialog.message.text()
    assert [tuple(mark) for mark in dialog.formula.marks] == [("error", 18, 19)]
    assert not dialog.ok_button.isEnabled()
    app.press("Return")
    assert app.history() == ["Opened"]
    app.click(dialog.variables.add_button)
    app.type("T")
    app.press("Tab", "Tab")
    app.type("0")
    app.click(dialog.variables.rows[-1].raiser)
    dialog.where.setFocus()
    app.type("Life = 20 [yr]")
    app.click(dialog.ok_button)
    assert not app.dialogs()
    assert fvengine.read_function(app.hdu)(1.5, 0, 10, 10065) == 2.4
    assert layers(app, Stroke)[0].points[[0, -1]].tolist() == [[0, 4.8], [10, 2.4]]
    app.press("Ctrl+Z")
    assert "Function" not in tabs(app)
    assert len(app.shown()) > 5


def test_the_calculator_shows_the_signature_of_the_function(app):
    events = fits.BinTableHDU(np.rec.fromarrays([[3950.0, 7000]], names="EV"))
    table = area(FUNIT3="<mm>")
    table.columns["F"].unit = "<mm>"
    opened(app, events, table)
    app.press("Ctrl+K")
    app.type("AREA")
    app.press("Tab")
    app.type('fitsfunc("[AREA_TABLE]", EV/1000, ')
    message = app.calculator.field.message
    assert message.label.textFormat() == Qt.TextFormat.RichText
    assert "file, ENERGY [keV], <b" in message.text
    assert "THETA [arcmin]</b>, F [&lt;mm&gt;])" in message.text
    app.type("0.5, 10065)")
    app.press("Return")
    assert app.hdu.read("AREA").tolist() == [pytest.approx(3.45), None]


def test_formulas_complete_the_names_of_their_own_language(app):
    opened(app, area())
    app.run("Define a Function")
    dialog = app.dialog()
    app.click(dialog.where)
    app.type("Life = 20")
    app.press("Return")
    app.type("Decay = ex")
    app.press("Tab")
    app.type("-the")
    app.press("Tab")
    app.type("/li")
    app.press("Tab")
    app.type(")")
    assert dialog.where.text == "Life = 20\nDecay = exp(-THETA/Life)"
    app.click(dialog.formula)
    app.retype("gti")
    assert not dialog.formula.completer.isVisible()
    app.retype("hr")
    app.press("Tab")
    app.type("*dec")
    app.press("Tab")
    assert dialog.formula.text == "HRMA_AREA*Decay"
    app.press("Return")
    assert fvengine.read_function(app.hdu)(1.5, 2, 10065) == pytest.approx(4 * np.exp(-0.1))
