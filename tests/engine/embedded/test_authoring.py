from dataclasses import replace

import pytest
from astropy.io import fits

import fvengine
from fvengine.tasks.embedded.authoring import Choice, Recipe, outlook, recipe_of, with_function
from tests.engine.embedded.tables import area, psf, psf_by_hand

RECIPE = Recipe(
    "SCALED",
    (Choice("THETA"), Choice("ENERGY"), Choice("F"), Choice("T", "s", 0, None)),
    "Gain * HRMA_AREA" + " + 0" * 20,
    "Gain = 1 + T/T0\n\nT0 = 10 [s]",
    "cm**2",
)


@pytest.fixture
def plain(table_of):
    hdu = fits.BinTableHDU(area().data, fits.Header({"HDUCLASS": "OGIP", "DTYPE1": "Other"}))
    return table_of(hdu)


def test_the_keywords_are_those_of_the_convention(plain):
    with_function(plain, RECIPE).document.save("made.fits")
    expected = {
        "HDUCLASS": "ASC", "HDUCLAS1": "FUNCTION", "FUNCNAME": "SCALED", "BUNIT": "cm**2",
        "FUNCTION": RECIPE.formula, "FAXIS": 4, "FTYPE1": "THETA", "FUNIT1": "arcmin", "FAXIS1": 3,
        "FAXIS2": 2, "FTYPE4": "T", "FUNIT4": "s", "FLMIN4": 0, "FLMAX4": None, "FAXIS4": None,
        "VTYPE1": "Gain", "VFUNC1": "1 + T/T0", "DTYPE1": "Other", "DTYPE2": "T0", "DVAL2": 10,
        "DUNIT2": "s",
    }  # fmt: skip
    header = fits.getheader("made.fits", 1)
    assert {keyword: header.get(keyword) for keyword in expected} == expected
    assert fvengine.read_function("made.fits")(0.5, 3.95, 10065, 10) == pytest.approx(6.9)
    assert outlook(plain, RECIPE).endswith("3 × 2 × 2. HDUCLASS will no longer be 'OGIP'.")


def test_an_ordinary_table_starts_from_its_grid(plain):
    variables = (Choice("ENERGY"), Choice("THETA"), Choice("F"))
    assert recipe_of(plain) == Recipe("HRMA_AREA", variables, "HRMA_AREA")


def test_redefining_leaves_no_stale_card_and_keeps_comments(plain):
    first = with_function(plain, RECIPE).set_keyword("FTYPE1", "THETA", "off axis")
    second = with_function(first, Recipe("HRMA_AREA", RECIPE.variables[:3], "None"))
    assert not {"FTYPE4", "FLMIN4", "VTYPE1", "VFUNC1", "DTYPE2", "DVAL2", "BUNIT"} & {
        *second.header
    }
    assert "off axis" in str(second.header)


def test_a_definition_survives_being_rewritten(table_of):
    table = table_of(psf(swapped=True))
    rewritten = with_function(table, recipe_of(table))
    assert rewritten.header["VTYPE1"] == "Core"
    assert fvengine.read_function(rewritten)(2, 0.5, 1, 1) == pytest.approx(psf_by_hand(1, 1))


def test_only_a_function_table_takes_bunit(plain):
    assert with_function(plain, RECIPE).set_keyword("BUNIT", "m**2").header["BUNIT"] == "m**2"
    with pytest.raises(fvengine.Error, match="no meaning in a table"):
        plain.set_keyword("BUNIT", "m**2")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"name": " "}, "needs a name"),
        ({"formula": ""}, "Type a formula"),
        ({"formula": "2 − T"}, "only printable ASCII"),
        ({"where": "Gain"}, "as NAME = formula"),
        ({"where": "theta = 2"}, "theta is taken"),
        ({"variables": (Choice("two words"),)}, "Variable 1 needs the name"),
        ({"variables": RECIPE.variables[1:]}, "is repeated"),
    ],
)
def test_a_faulty_recipe_is_refused(plain, change, words):
    with pytest.raises(fvengine.Error, match=words):
        with_function(plain, replace(RECIPE, **change))
