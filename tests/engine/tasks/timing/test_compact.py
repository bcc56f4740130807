"""Compact housekeeping tables."""

import shutil
import subprocess

import numpy as np
import pytest

import fvengine
from fvengine.tasks.timing.compact import Compact
from fvengine.tasks.timing.maketime import screen
from fvengine.tasks.timing.parameters import Parameters
from tests.engine.tasks.timing.tables import hdu, rows_of, written

ROWS = [
    (0, "Volt", 5), (10, "TEMP", 20), (20, "VOLT", 9), (20, "VOLT", 4), (30, "other", 1),
    (40, "TEMP", 35), (50, "temp ", 21), (60, "VOLT", 8), (70, "other", 2),
]  # fmt: skip
CONDITION = "volt < 6 && TEMP < LIMIT"


@pytest.fixture
def compact(tmp_path):
    def make(rows=ROWS, kind=np.int32, **more):
        times, names, values = map(np.array, zip(*rows, strict=True))
        columns = {"TIME": times.astype(float), "NAME": names, "VALUE": values.astype(kind), **more}
        return written(tmp_path / "hk.fits", hdu("HK", {"LIMIT": 30}, **columns))[1]

    return make


@pytest.mark.parametrize("kind", [np.int16, np.int64, np.float32, float, "U8"])
@pytest.mark.parametrize("chunk_rows", [2, 100])
def test_a_value_holds_until_it_changes_and_is_null_before(compact, kind, chunk_rows):
    with fvengine.execution(chunk_rows=chunk_rows):
        table = compact(kind=kind)
        assert rows_of(fvengine.maketime(table, CONDITION)) == [(5, 35), (45, 55)]
        assert rows_of(fvengine.maketime(table, "isnull(other)")) == [(0, 25)]
        assert rows_of(fvengine.maketime(table, "VOLT == 4 && TIME > 35")) == [(35, 55)]


def test_an_expression_from_a_file(compact, tmp_path):
    (tmp_path / "screen.txt").write_text("// limits\nvolt < 6 &&\nTEMP < 30\n")
    table = compact().document.looking_in(tmp_path)[1]
    assert rows_of(fvengine.maketime(table, "@screen.txt")) == [(5, 35), (45, 55)]


def test_rows_out_of_order_are_sorted_with_a_warning(compact):
    with pytest.warns(UserWarning, match="backwards"):
        made = fvengine.maketime(compact(sorted(ROWS, key=lambda row: row[1].upper())), CONDITION)
    assert rows_of(made) == [(5, 35), (45, 55)]


def test_values_can_be_words(compact):
    rows = [(0, "HV", "1"), (10, "MODE", "FAINT"), (20, "MODE", "OFF"), (30, "MODE", "BRIGHT")]
    made = fvengine.maketime(compact(rows, "U8"), "MODE != 'OFF' && HV + 1 == 2")
    assert rows_of(made) == [(5, 15), (25, 30)]


def test_an_unknown_quantity_gets_suggestions(compact):
    with pytest.raises(fvengine.ExpressionError, match="no quantity or keyword TEMPP") as raised:
        fvengine.maketime(compact(), "VOLT < 6 && TEMPP < 30")
    assert (raised.value.suggestions, raised.value.start) == (("TEMP",), 12)
    with pytest.raises(fvengine.ExpressionError, match=r"The table has Volt, TEMP and other\."):
        fvengine.maketime(compact(), "AMPS < 6")


def test_naming_another_column_makes_the_table_an_expanded_one(compact):
    table = compact(FLAG=[1, 1, 0, 0, 0, 0, 0, 0, 0])
    assert rows_of(screen(table, "FLAG == 1", Parameters()).gti) == [(0, 15)]
    assert rows_of(screen(table, "VALUE > 30", Parameters(compact=False)).gti) == [(35, 45)]
    with pytest.raises(fvengine.Error, match="compact=no"):
        fvengine.maketime(table, "VALUE > 30")
    with pytest.raises(fvengine.Error, match="no quantity or keyword FLAG"):
        fvengine.maketime(table, "FLAG == 1", compact=True)


def test_a_null_time_names_its_row(compact):
    with pytest.raises(fvengine.Error, match="TIME is NULL in row 2"):
        fvengine.maketime(compact([(0, "A", 1), (np.nan, "A", 2)]), "A == 1")


def test_more_quantities_than_a_table_has_columns(compact):
    table = compact([(n, f"Q{n}", n) for n in range(1100)])
    assert rows_of(fvengine.maketime(table, "Q1090 == 1090")) == [(1089.5, 1099)]
    with pytest.raises(fvengine.Error, match="1,100 quantities"):
        Compact(table, Parameters()).expanded()


def test_expanding(compact, tmp_path):
    Compact(compact(), Parameters()).expanded().document.save(tmp_path / "wide.fits")
    wide = fvengine.open(tmp_path / "wide.fits")["HK_EXPANDED"]
    assert {column.name: wide.read(column.name).tolist() for column in wide.columns} == {
        "TIME": [0, 10, 20, 30, 40, 50, 60, 70],
        "Volt": [5, 5, 4, 4, 4, 4, 8, 8],
        "TEMP": [None, 20, 20, 20, 35, 21, 21, 21],
        "other": [None, None, None, 1, 1, 1, 1, 2],
    }
    assert rows_of(fvengine.maketime(wide, CONDITION)) == [(5, 35), (45, 55)]
    if shutil.which("fitsverify"):
        report = subprocess.run(
            ["fitsverify", "-q", "wide.fits"], cwd=tmp_path, capture_output=True
        )
        assert b"verification OK" in report.stdout
