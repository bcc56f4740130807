"""The header view."""

import pytest
from astropy.io import fits


@pytest.fixture
def header(stars_app):
    return stars_app.show_tab("Header")


def find(app, text):
    app.press("Ctrl+F")
    app.retype(text)
    app.press("Return")


def keywords(app):
    return [card.keyword for card in app.hdu.header.cards]


def test_search_and_raw_text(stars_app, header):
    find(stars_app, "on SOURCE")
    assert stars_app.shown(view=header.list) == [["EXPOSURE", "100.0", "on source"]]
    stars_app.click(header.raw)
    assert stars_app.shown(0, header.list) == ["EXPOSURE=                100.0 / on source"]


def test_find_a_keyword_correct_it_and_save(stars_app, header, stars):
    find(stars_app, "exposure")
    stars_app.press("Return")
    stars_app.type("250.5")
    stars_app.press("Return", "Ctrl+S")
    saved = fits.getheader(stars, "STARS")
    assert (saved["EXPOSURE"], saved.comments["EXPOSURE"]) == (250.5, "on source")


@pytest.mark.parametrize(
    ("keyword", "typed", "value"),
    [
        ("GAIN", "4", 4),
        ("CODE", "'007'", "007"),
        ("ESO DET TEMP", "153.2", 153.2),
        ("NOTE", "long " * 20 + "tail", "long " * 20 + "tail"),
        ("HISTORY", "it's 1/2 done", ["it's 1/2 done"]),
    ],
)
def test_add_a_card(stars_app, header, stars, keyword, typed, value):
    stars_app.run("Add a Card")
    stars_app.type(keyword)
    stars_app.fill("Value", typed)
    stars_app.press("Return", "Ctrl+S")
    saved = fits.getheader(stars, "STARS")[keyword]
    assert (list(saved) if keyword == "HISTORY" else saved) == value


def test_a_card_is_validated_as_it_is_typed(stars_app, header):
    stars_app.run("Add a Card")
    stars_app.type("NAXIS3")
    assert "stored" in stars_app.dialog().message.text()
    stars_app.press("Return")
    assert stars_app.dialogs()
    stars_app.press("Escape")
    assert stars_app.history() == ["Opened"]


def test_move_and_delete(stars_app, header):
    stars_app.press("Ctrl+End")
    stars_app.run("Move the Card Up")
    assert keywords(stars_app)[-2:] == ["OBSERVER", "EXPOSURE"]
    stars_app.press("Delete")
    assert keywords(stars_app)[-2:] == ["EXTNAME", "EXPOSURE"]


def test_structural_cards_are_protected(stars_app, header):
    find(stars_app, "NAXIS2")
    stars_app.press("Delete")
    assert "NAXIS2" in stars_app.answer("OK")
    stars_app.press("Return")
    assert stars_app.field("Value").isReadOnly()


def test_update_and_verify_checksums(stars_app, header, stars):
    stars_app.run("Verify Checksums")
    assert "no checksum" in stars_app.answer("OK").lower()
    stars_app.run("Update Checksums")
    stars_app.press("Ctrl+S")
    with fits.open(stars) as hdus:
        assert (hdus["STARS"].verify_checksum(), hdus["STARS"].verify_datasum()) == (1, 1)


@pytest.mark.parametrize("typed", ["observer", "OBSERV", "eso obs id"])
def test_a_search_puts_the_cursor_on_the_keyword_that_it_names(app, tmp_path, typed):
    hdu = fits.PrimaryHDU()
    hdu.header["RA_TARG"] = (83.6, "observer's target; see ESO OBS ID")
    hdu.header["HIERARCH ESO OBS IDENT"] = 1
    hdu.header["HIERARCH ESO OBS ID"] = 2
    hdu.header["OBSERVER"] = "night crew"
    hdu.writeto(tmp_path / "cards.fits")
    app.open(tmp_path / "cards.fits")
    find(app, typed)
    app.press("Return")
    assert app.field("Keyword").text() == ("ESO OBS ID" if " " in typed else "OBSERVER")


def test_the_search_box_keeps_its_width_beside_an_image(app):
    app.run("Open the Demo")
    app.until(lambda: app.plot and app.window.docks["picture"].isVisible())
    header = app.show_tab("Header")
    find(app, "EXPOSURE")
    assert header.search.width() >= 220
    assert header.search.geometry().right() < header.count.x()
    assert not header.search.parent().geometry().intersects(header.raw.parent().geometry())
