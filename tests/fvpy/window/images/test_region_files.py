"""Loading and saving regions in the window."""

import numpy as np
import pytest
from astropy.io import fits

from fvpy.window.application import open_named
from tests.fvpy.window.images.pictures import SKY

AS_HDU = "FITS REGION table, as an HDU of this file"


@pytest.mark.parametrize(
    ("title", "frame"),
    [("DS9", "galactic"), ("CIAO", "fk5"), ("fv (POW)", "physical"), ("FITS REGION table", None)],
)
def test_a_saved_file_selects_what_was_drawn(pictures, tmp_path, title, frame):
    pictures.open_events(*np.random.default_rng(1).uniform(0, 100, (2, 5000)))
    pictures.draw("ellipse", (50, 50), (80, 65))
    pictures.draw("diamond", (60, 50), (70, 60))
    pictures.app.run("Exclude")
    path = tmp_path / ("out.reg" if frame else "out.fits")
    pictures.save(path, title, frame)
    assert 300 < pictures.app.selection.count < 1000
    assert np.array_equal(
        pictures.app.hdu.select(f'regfilter("{path}")'), pictures.app.selection.mask
    )
    pictures.app.press("Ctrl+W")
    assert not pictures.app.workspace.files


def test_the_form_says_what_a_format_cannot_hold(pictures, tmp_path):
    pictures.open_image(np.zeros((100, 100)), SKY)
    pictures.load("image\ndiamond(9,9,4,4) # text={A}\n# text(5,5) text={B}\nline(1,1,9,9)")
    said = pictures.save(tmp_path / "out.reg", "CIAO")
    for words in ("cannot hold labels", "diamond becomes a polygon", "leaves out 1 annotation"):
        assert words in said
    assert "Shape 3 of the region: the line cannot be" in pictures.save(None, "FITS REGION table")
    pictures.app.press("Escape")


def test_closing_asks_until_source_and_background_are_both_saved(pictures, tmp_path):
    app = pictures.app
    pictures.open_image(np.zeros((100, 100)))
    pictures.load("image;circle(9,9,4);circle(50,50,9)")
    pictures.choose(1)
    app.run("Background")
    pictures.save(tmp_path / "src.reg", shapes="source only")
    assert (tmp_path / "src.reg").read_text().splitlines()[2:] == ["circle(9,9,4)"]
    app.press("Ctrl+Q")
    assert app.answer("Cancel") == "The regions on image.fits[PRIMARY] are not saved."
    app.press("Ctrl+W")
    app.answer("Save")
    pictures.pick(app.field("Shapes"), "background only")
    app.press("Return")
    app.choose_file(tmp_path / "bkg.reg")
    assert "circle(50,50,9)" in (tmp_path / "bkg.reg").read_text()
    assert not app.workspace.files


def test_regions_are_stored_as_an_hdu_and_discarded_on_request(pictures, tmp_path):
    app = pictures.app
    pictures.open_events()
    pictures.draw("circle", (50, 50), (60, 50))
    pictures.save(None, AS_HDU)
    pictures.draw("box", (20, 20), (30, 30))
    pictures.save(None, AS_HDU)
    app.answer("Replace")
    assert np.array_equal(app.hdu.select('regfilter("[REGION]")'), app.selection.mask)
    app.press("Ctrl+S")
    with fits.open(tmp_path / "events.fits", checksum=True) as hdus:
        assert [hdu.name for hdu in hdus] == ["PRIMARY", "EVENTS", "REGION"]
        assert list(hdus[2].data["SHAPE"]) == ["CIRCLE", "BOX"]
    pictures.draw("circle", (80, 80), (90, 80))
    app.press("Ctrl+W")
    app.answer("Discard")
    assert not app.workspace.files


def test_a_region_table_shows_its_selected_rows_and_keeps_its_other_columns(pictures, tmp_path):
    columns = [
        fits.Column("SOURCE", "I", array=[1, 2, 2]),
        fits.Column("SHAPE", "8A", array=["circle"] * 3),
        fits.Column("X", "E", array=[20, 50, 80]),
        fits.Column("Y", "E", array=[20, 50, 80]),
        fits.Column("R", "E", array=[1, 2, 3]),
        fits.Column("GRATING", "4A", array=["heg", "heg", "meg"]),
        fits.Column("COMPONENT", "I", array=[1, 2, 3]),
    ]
    fits.BinTableHDU.from_columns(columns, name="REGION").writeto(tmp_path / "arms.fits")
    pictures.app.open(tmp_path / "arms.fits")
    assert len(pictures.listed()) == 3
    pictures.app.filter("SOURCE == 2")
    assert [pictures.numbers(n) for n in (0, 1)] == [[50, 50, 2], [80, 80, 3]]
    assert pictures.colour((53, 53)).green() < pictures.colour((52, 50)).green()
    pictures.open_events()
    pictures.app.run("Load from an Open Table")
    pictures.app.press("Return")
    assert pictures.app.selection.count == 13 + 29
    assert "the column SOURCE" in pictures.save(tmp_path / "out.reg")
    pictures.save(tmp_path / "out.fits", "FITS REGION table")
    written = fits.getdata(tmp_path / "out.fits")
    assert (list(written["SOURCE"]), list(written["GRATING"])) == ([2, 2], ["heg", "meg"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [("image\ncircle(1,2,3)\ncirle(4,5,6)", "Line 3"), ("fk5\ncircle(1,2,3')", "Line 2")],
)
def test_a_file_that_does_not_fit_names_its_line_and_adds_nothing(pictures, text, cause):
    pictures.open_image(np.zeros((10, 10)))
    pictures.load(text)
    assert cause in pictures.app.answer("OK")
    assert pictures.app.history() == ["Opened"]


@pytest.mark.parametrize(
    ("image", "regions", "count"),
    [
        ("rosat_skyview_image.fits", "rosat_skyview_ds9_fk5.reg", 24),
        ("galactic_nh_all_sky.fits", "ds9_galactic_shapes.reg", 16),
        ("galactic_nh_all_sky.fits", "ciao_sky_annuli_pies.reg", 11),
        ("chandra_acis_events.fits", "ciao_physical.reg", 4),
    ],
)
def test_real_region_files_load_from_the_command_line(pictures, samples, image, regions, count):
    open_named(pictures.app.window, [str(samples / regions), str(samples / image)])
    pictures.app.settle()
    assert len(pictures.listed()) == count
    for number in range(count):
        pictures.choose(number)
        assert pictures.parameters()


def test_the_statistics_of_fvs_circle_are_those_that_fv_shows(pictures, samples):
    pictures.app.open(samples / "ngc1316_optical.fit")
    pictures.load_file(samples / "ngc1316_fv_region.reg")
    pictures.choose(0)
    shown = pictures.statistics()
    assert (shown["Area"], shown["Mean"]) == ("6,541 pixels", "281.85 a pixel")


def test_the_form_names_what_other_programs_will_not_read(pictures, tmp_path):
    pictures.open_image(np.zeros((100, 100)), SKY)
    pictures.load("sector(9,9,0,40);ellipse(50,50,2,1,8,4,0)")
    assert "DS9 itself will not show" in pictures.save(tmp_path / "a.reg")
    assert "CIAO's own syntax" in pictures.save(tmp_path / "b.reg", "CIAO")
