"""The steps of docs/tutorial.md, by keys and the mouse, for its tests and for its pictures."""

from pathlib import Path

from tests.fvpy.window.images.pictures import Pictures

EVENTS, HOUSEKEEPING, SPECTRA = 1, 3, 4
SOURCE = (4445, 3833)
LASSO = (
    (-110.2, 130),
    (-110, 80),
    (-109.68, 110),
    (-109.7, 300),
    (-109.95, 380),
    (-110.2, 480),
    (-110.39, 470),
    (-110.39, 350),
)


def open_demo(app):
    app.run("Open the Demo")
    wait_for_plot(app)
    return Pictures(app, Path.cwd())


def wait_for_plot(app):
    app.until(lambda: app.plot and app.plot.figure.scene.layers)
    app.settle()


def correct_the_object(app):
    app.show_tab("Header")
    app.press("Ctrl+F")
    app.type("OBJECT")
    app.press("Return", "Return")
    app.type("'My cluster'")
    app.press("Return")
    app.show_tab("Table")


def type_the_energy(app):
    app.press("Ctrl+K")
    app.type("KEV")
    app.press("Tab")
    app.type("ENERGY/1000.0")
    app.click(app.calculator.unit)
    app.type("keV")


def keep_the_band(app):
    app.filter("KEV = 0.5:7")
    app.run("Keep the Selected Rows")


def save_as(app, name):
    app.press("Ctrl+Shift+S")
    app.choose_file(Path(name).resolve())


def draw_source_and_background(pictures):
    x, y = SOURCE
    pictures.draw("circle", SOURCE, (x + 40, y))
    pictures.draw("annulus", SOURCE, (x + 120, y))
    pictures.app.run("Background")
    pictures.choose(0)


def lasso_the_outliers(app):
    app.choose_hdu(HOUSEKEEPING)
    app.press("Ctrl+P")
    app.type("CCD_TEMP")
    app.press("Tab")
    app.retype("PARTICLES")
    app.press("Return")
    wait_for_plot(app)
    app.run("Draw a Lasso")
    app.drag_on_plot(*LASSO)


def describe_good_time(app):
    app.choose_hdu(HOUSEKEEPING)
    app.run("Make GTI")
    app.type("PARTICLES < 60 && ELV > 10")


def average_the_calibrated_spectra(app):
    app.choose_hdu(SPECTRA)
    app.calculate("TA", "(DATA - DATA{1}) / DATA{1} * TSYS")
    app.filter("BEAM == 'ON'")
    app.run("Show the Average Spectrum")
