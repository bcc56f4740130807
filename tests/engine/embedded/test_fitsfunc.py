import re
from pathlib import Path

import pytest
from astropy.io import fits

import fvengine
from fvengine.documents.table import scope_of
from fvengine.expressions.assist import completions
from fvengine.tasks.demo import demo
from tests.engine.embedded.tables import area, function, psf, psf_by_hand, write


@pytest.fixture
def events(table_of):
    write("area.fits", psf(EXTNAME="FIRST"), area(), area(EXTNAME="BAD", FAXIS1=5))
    columns = [
        fits.Column("ENERGY", "J", "eV", null=-1, array=[3950, 1500, 7000, -1]),
        fits.Column("THETA", "E", "arcmin", array=[0.5, 1, 0, 0]),
        fits.Column("PAIR", "2D", array=[[0, 2]] * 4),
    ]
    return table_of(fits.BinTableHDU.from_columns(columns), area(), function("7", "", name="C"))


@pytest.mark.parametrize("file", ["area.fits[AREA_TABLE]", "area.fits+2", "[area_table]", ""])
def test_each_row_is_evaluated(events, file):
    with fvengine.execution(chunk_rows=3):
        values = events.evaluate(f'fitsfunc("{file}", ENERGY/1000., THETA, 10065)')
    assert values.tolist() == pytest.approx([3.45, 4.6, None, None])


def test_constants_vectors_and_the_first_table_of_a_file(events):
    assert events.check('fitsfunc("area.fits", 2, .5, 1, 1)').is_constant
    assert events.evaluate('fitsfunc("area.fits", 2, .5, 1, 1)')[3] == pytest.approx(
        psf_by_hand(1, 1)
    )
    vectors = events.evaluate('FITSFUNC("", ENERGY/1e3, PAIR, 10258)')
    assert vectors.tolist()[1:] == [[5.8, 5.0], [None, None], [None, None]]
    assert events.evaluate('fitsfunc("[C]")').tolist() == [7] * 4


@pytest.mark.parametrize(
    ("text", "culprit", "words"),
    [
        ("fitsfunc()", "fitsfunc()", "Write fitsfunc(file, x, …)"),
        ('fitsfunc("", 1)', 'fitsfunc("", 1)', "(file, ENERGY [keV], THETA [arcmin], F [mm])"),
        ('fitsfunc("", 1, "a", 1)', '"a"', "needs a number for THETA"),
        ("fitsfunc(THETA, 1)", "THETA", "file must be a constant string"),
        ('fitsfunc("aera.fits", 1)', '"aera.fits"', "Did you mean area.fits?"),
        ('fitsfunc("AREA_TABLE", 1)', '"AREA_TABLE"', 'write "[AREA_TABLE]"'),
        ('fitsfunc("[1]", 1)', '"[1]"', "not a FUNCTION table"),
        ('fitsfunc("area.fits[BAD]", 1, 1, 1)', '"area.fits[BAD]"', "area.fits[BAD]: FAXIS1 is 5"),
    ],
)
def test_a_fault_is_found_by_checking(events, text, culprit, words):
    with pytest.raises(fvengine.ExpressionError) as caught:
        events.check(text)
    assert words in str(caught.value)
    assert text[caught.value.start : caught.value.end] == culprit


def test_a_column_in_another_unit_draws_a_warning(events):
    remarks = events.check('fitsfunc("", ENERGY, THETA, 10065)').remarks
    assert [remark.kind for remark in remarks] == ["extension", "warning"]
    assert "ENERGY is in eV, but the function takes its ENERGY in keV" in remarks[1].message


def test_only_function_tables_are_offered(events):
    offered = completions(scope_of(events), 'fitsfunc("[', 11).items
    assert [item.text for item in offered] == ["[AREA_TABLE]", "[C]"]


def test_the_manual_holds_for_the_functions_of_the_demo(tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs" / "function-tables.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    document = demo()
    document.save("obs.evt")
    document.extract("PSF").save("psf.fits")
    areas, spreads = map(document["EVENTS"].evaluate, re.findall(r"^fitsfunc.*", page, re.M))
    assert (areas.filled(0) > 0).all()
    assert 15_000 < spreads.count() < 30_000
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
