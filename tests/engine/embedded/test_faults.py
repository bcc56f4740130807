"""A faulty definition is refused with its card or row, and still opens as a table."""

import random

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.tasks.verify import verify
from tests.engine.embedded.tables import AREA_ROWS, area, function, psf

VECTOR = {"V": fits.Column("V", "2E", array=[[1, 2]])}


def refusal(read, *hdus):
    with pytest.raises(fvengine.Error) as caught:
        read(*hdus)
    return caught.value


@pytest.mark.parametrize(
    ("hdu", "keyword", "words"),
    [
        (psf(VFUNC2="Circ3D(X)"), "VFUNC2", "no function Circ3D. Did you mean Circ2D?"),
        (psf(swapped=True, VTYPE2="2*Sigma3"), "VTYPE2", "Sigma3. Did you mean SIGMA"),
        (psf(VFUNC1="1+core"), "VFUNC1", "Core refers to itself."),
        (psf(VFUNC1="Halo", VFUNC2="2*Core"), "VFUNC1", "itself: Core → Halo → Core."),
        (psf(VTYPE3="Spare", VFUNC3="2*Spare"), "VFUNC3", "Spare refers to itself"),
        (psf(VFUNC1="Circ2D(X,Y)"), "VFUNC1", "norm, x0, y0) takes 6 arguments, not 2"),
        (psf(VFUNC2=None), "VTYPE2", "no VFUNC2 says what it stands for"),
        (psf(VTYPE2=None), "VFUNC2", "VTYPE2 must name"),
        (psf(VTYPE2="core"), "VFUNC2", "both define core"),
        (psf(Y0=None), "DTYPE2", "neither DVAL2 nor a numeric keyword Y0"),
        (psf(DVAL1="centre"), "DVAL1", "must be a number"),
        (psf(FAXIS=5), "FTYPE5", "is missing"),
        (psf(FAXIS=None), "FAXIS", "number of variables"),
        (psf(FAXIS=10**9), "FAXIS", "from 0 to 32"),
        (psf(FTYPE4="x"), "FTYPE4", "both define x"),
        (psf(FLMIN3=2, FLMAX3=1), "FLMIN3", "above FLMAX3"),
        (psf(FLMAX3="far"), "FLMAX3", "must be a number"),
        (psf(FUNCNAME=None), "FUNCNAME", "is missing"),
        (psf(FUNCTION=""), "FUNCTION", "is empty"),
        (area(FUNCNAME="AREA"), "FUNCNAME", "must stand in a column AREA"),
        (area(FUNIT1="eV"), "FUNIT1", "'eV', but the column ENERGY is in 'keV'"),
        (area(FUNIT3="Mm"), "FUNIT3", "must agree"),
        (area(FAXIS2=4), "FAXIS2", "is 4, but THETA takes 3 values"),
        (function("V*X", "X", VECTOR), "FUNCTION", "its TFORM is 2E"),
        (function("1", "V", VECTOR), "FTYPE1", "its TFORM is 2E"),
        (function("A", "A", {"A": []}), "FTYPE1", "no rows"),
        (function("A*X", "X", {"A": [1, 2]}), "FAXIS", "There must be one row"),
        (function("EXTNAME"), "FUNCTION", "EXTNAME is not a number"),
        (function("T"), "FUNCTION", "keyword T."),
        (function("exp"), "FUNCTION", "needs its arguments"),
        (function("fn(X)"), "FUNCTION", "cannot call itself"),
        (function("random()"), "FUNCTION", "no function random"),
        (function("fitsfunc(X)"), "FUNCTION", "no function fitsfunc"),
        (function('gtifilter("0.fits")'), "FUNCTION", "cannot hold '\"'"),
        (function("@0.fits"), "FUNCTION", "cannot hold '@'"),
        (function("X^2"), "FUNCTION", "A power is written **"),
        (function("2 X"), "FUNCTION", "operator is missing before X"),
        (function("X +"), "FUNCTION", "value is missing at the end"),
        (function("X * / 2"), "FUNCTION", "value is missing before /"),
        (function("sin(X"), "FUNCTION", "A ) is missing"),
        (function("X)"), "FUNCTION", "belongs to no ("),
        (function("-" * 20_001 + "X"), "FUNCTION", "limited to 20,000 operations"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_names_its_card(table_of, hdu, keyword, words):
    table = table_of(hdu)
    error = refusal(fvengine.read_function, table)
    assert error.keyword == keyword
    assert keyword in str(error)
    assert words in str(error)
    assert len(table.read(0)) == len(hdu.data)


@pytest.mark.parametrize("unit", ["KEV", "1000 eV", None])
def test_units_agree_in_other_spellings(read, unit):
    assert read(area(FUNIT1=unit)).variables["ENERGY"] == (unit or "keV")


@pytest.mark.parametrize("gone", range(12))
def test_a_missing_point_is_named(read, gone):
    energy, theta, focus, _ = AREA_ROWS[gone]
    error = refusal(read, area(AREA_ROWS[:gone] + AREA_ROWS[gone + 1 :], tform="E"))
    assert f"point ENERGY = {energy}, THETA = {theta}, F = {focus} is missing" in str(error)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (AREA_ROWS[1], "ENERGY = 1.5, THETA = 1, F = 10065 is repeated, in rows 2 and 5"),
        ((6.5, 1, 10065, 2.1), "is missing. Only row 5 has ENERGY = 6.5"),
        ((6.4, np.nan, 10065, 2.1), "Row 5 has no place in the grid: its THETA is NULL"),
    ],
)
def test_a_wrong_row_is_pointed_at(read, row, words):
    error = refusal(read, area([*AREA_ROWS[:4], row, *AREA_ROWS[5:]]))
    assert words in str(error)
    assert error.row == 4


def test_scattered_rows_are_refused_without_building_their_grid(read):
    columns = {name: np.arange(1000) for name in "ABCDEFGH"}
    assert "G = 0, H = 1 is missing" in str(
        refusal(read, function("A", " ".join(columns), columns))
    )


def chain(length, formula):
    tables = [function(formula.format(f"F{n + 1}"), name=f"F{n}") for n in range(length)]
    return [*tables, function("X", name=f"F{length}")]


def test_tables_that_call_one_another(read):
    circle = function("B(X)", name="A"), function("A(X)", name="B")
    assert "A → B → A" in str(refusal(read, *circle))
    error = refusal(read, function("ACIS_PSF(1, 1, X, X)"), psf(VFUNC1="nothing(X)"))
    assert error.keyword == "FUNCTION"
    assert "ACIS_PSF, in HDU 2, cannot be used. In VFUNC1" in str(error)
    assert "HDUs 2 and 3" in str(refusal(read, function("HRMA_AREA(X,X,X)"), area(), area()))
    assert read(function("X"), psf(FAXIS=None))(2) == 2


def test_calls_that_double_at_every_level_are_shared_or_refused(read):
    assert read(*chain(19, "{0}(X) + {0}(X)"))(1) == 2**19
    assert "20,000 operations" in str(refusal(read, *chain(19, "{0}(X) + {0}(X + 1)")))
    assert "at most 20 deep" in str(refusal(read, *chain(20, "{0}(X)")))


def test_any_text_gives_a_value_or_a_refusal(table_of):
    table, choices = table_of(psf()), random.Random(0)
    pieces = [*"XX12.e+-*/(),# ", "**", "Core", "exp(", "min(", "HALO.X0", "1e999"]
    outcomes = set()
    for _ in range(400):
        text = "".join(choices.choices(pieces, k=choices.randint(1, 5)))
        try:
            fvengine.read_function(table.set_keyword("FUNCTION", text))(2, 1, 0, 0)
            outcomes.add("value")
        except fvengine.Error as error:
            outcomes.add(error.keyword)
    assert outcomes == {"value", "FUNCTION"}


def test_verify_lists_a_faulty_definition(table_of):
    assert verify(table_of(area(), area(FAXIS1=3, EXTVER=2)).document) == [
        "HDU 2: FAXIS1 is 3, but ENERGY takes 2 values in the table."
    ]
