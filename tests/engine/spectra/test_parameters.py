"""Virtual columns and cards, rows as images, and random groups as tables."""

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine import Error, read_spectrum
from fvengine.documents.parameter_edits import with_column_as_keyword, with_keyword_as_column
from fvengine.fits.virtual import row_header, virtual_columns
from fvengine.tasks.spectra.row_image import row_image
from tests.engine.files.building import fitsverify_errors, listed, new_table, numbers
from tests.engine.spectra.dishes import SAMPLES, dish, groups, table_of_1989


def to_keyword(table, column):
    return table._with_unit(with_column_as_keyword(table._unit, table._unit.position(column)))


def to_column(table, name):
    return table._with_unit(with_keyword_as_column(table._unit, name))


def names(table):
    return [column.name for column in table.columns]


def test_a_row_sees_its_scalar_cells_as_cards_and_the_column_wins():
    columns = {"TSYS": [20, None], "OBJECT": ["M31", "M33"], "SCAN GENERAL SINGLDSH": [1, 2]}
    keywords = {"OBJECT": "none", "SINGLDSH GENERAL SCAN": 0, "TELESCOP": "GBT"}
    table = dish([[1, 2]] * 2, keywords=keywords, **columns)
    seen = row_header(table._unit, 1)
    assert [(card.keyword, card.value) for card in seen.cards] == [
        ("TSYS", None), ("OBJECT", "M33"), ("SINGLDSH GENERAL SCAN", 2), ("TELESCOP", "GBT"),
    ]  # fmt: skip
    assert [keyword.name for keyword in virtual_columns(table._unit)] == ["TELESCOP"]


@pytest.mark.parametrize("value", [True, 7, -(2**40), 0.1, "it's", "", 1 + 2j, "long " * 30 + "!"])
@pytest.mark.parametrize(("name", "label"), [("GAIN", "GAIN"), ("ESO DET GAIN", "GAIN DET ESO")])
def test_a_keyword_becomes_a_column_and_a_keyword_again(folder, name, label, value):
    table = folder.reopen(
        to_column(new_table("J").set_keyword(name, value, "[dB] of the horn"), name)
    )
    assert name not in table.header
    assert (listed(table, label), table.columns[1].unit) == ([value] * 2, "dB")
    back = folder.reopen(to_keyword(table, label))
    card = next(card for card in back.header.cards if card.keyword == name)
    assert (names(back), card.value, card.comment) == (["A"], value, "[dB] of the horn")
    assert type(card.value) is type(value)


@pytest.mark.parametrize("value", [-12, 1 / 3, "text"])
def test_a_keyword_becomes_a_column_of_an_ascii_table(folder, value):
    table = to_column(new_table("I4", ascii=True).set_keyword("X", value), "X")
    assert listed(folder.reopen(table), "X") == [value] * 2


def test_a_repeated_keyword_becomes_a_vector(folder):
    table = folder.table(numbers(("KHBEGIN", "CAL"), ("GAIN", 1), ("GAIN", 2), "KHEND"))
    assert to_column(table, "GAIN").evaluate("$CAL GAIN$").tolist() == [[1, 2]] * 3


def test_what_would_lose_something_is_refused():
    table = dish([[1, 2]] * 3, TSYS=[1, 1, 2], GAP=[1, None, 1], TSCAL1=[2, 2, 2])
    for column, message in {
        "TSYS": "it is 1.0 in row 1, and 2.0 in row 3",
        "GAP": "NULL in row 2",
        "DATA": "one value in a row",
        "TSCAL1": "how the table is stored",
    }.items():
        with pytest.raises(Error, match=message):
            to_keyword(table, column)
    with pytest.raises(Error, match="how the table is stored"):
        to_column(table, "NAXIS2")
    with pytest.raises(Error, match="a column TSYS already"):
        to_column(table.set_keyword("TSYS", 5), "TSYS")


def test_columns_that_describe_another_follow_its_number():
    table = dish([[1, 2]], TDIM1=["(2,1)"], TUNIT1=["K"]).insert_column("SCAN", "J", at=0)
    assert names(table) == ["SCAN", "DATA", "TDIM2", "TUNIT2"]
    moved = table.move_column("DATA", 3)
    assert (names(moved), read_spectrum(moved).unit) == (["SCAN", "TDIM4", "TUNIT4", "DATA"], "K")
    assert names(moved.delete_column("SCAN")) == ["TDIM3", "TUNIT3", "DATA"]
    assert names(table.delete_column("DATA")) == ["SCAN", "TDIM_WAS_2", "TUNIT_WAS_2"]
    folded = to_keyword(moved, "TUNIT4")
    assert (names(folded), folded.columns[2].unit) == (["SCAN", "TDIM3", "DATA"], "K")


def test_a_row_of_1989_as_an_image(folder):
    path = folder.save(row_image(folder.table(table_of_1989(("TUNIT3", "K"))), 1))
    pixels, header = fits.getdata(path, header=True)
    assert pixels.tolist() == [5, 6, 7]
    wanted = {
        "BUNIT": "K", "NCHAN": 3, "BASEFREQ": 999e6, "CTYPE1": "FREQ", "CRVAL1": 999e6,
        "CDELT1": -1e6, "CRPIX1": 1, "DATE-OBS": "1989-10-31",
    }  # fmt: skip
    assert {name: header[name] for name in wanted} == wanted
    assert fitsverify_errors(path) == 0


def test_a_group_as_an_image(folder):
    path = folder.save(row_image(folder.open(groups(SAMPLES))[0], 1))
    pixels, header = fits.getdata(path, header=True)
    assert pixels.tolist() == [[[50, 1000, 6]], [[40, 1000, -2]]]
    assert (header["CTYPE1"], header["CRVAL3"], header["BUNIT"]) == ("COMPLEX", 5e9, "JY")
    assert header["ROW DATE"] == 2447001.5 + 2.0**-20
    assert fitsverify_errors(path) == 0


def test_a_green_bank_row_as_an_image_has_the_same_spectrum(samples, folder):
    table = fvengine.open(samples / "gbt_sdfits_calibrated.fits")[1]
    image = folder.reopen(row_image(table, 0))[0]
    assert (image.shape, image.header["OBJECT"], image.header["BUNIT"]) == (
        (1, 1, 1, 32768),
        "NGC5291",
        "Ta",
    )
    assert np.array_equal(
        read_spectrum(image).axis("velocity"), read_spectrum(table).axis("velocity")
    )
    assert np.ma.allequal(read_spectrum(image).values, table.read("DATA")[0])
    assert fitsverify_errors(image.document.path) == 0


def test_groups_convert_to_a_table_that_can_be_edited(folder):
    stored = folder.open(groups(SAMPLES), numbers())[0]
    table = folder.reopen(stored.to_binary_table())
    assert [hdu.kind for hdu in table.document] == ["empty", "binary table", "binary table"]
    assert listed(table, "DATE") == [2447001.5 + n * 2.0**-20 for n in range(3)]
    assert [listed(table, name) for name in names(stored)] == [
        listed(stored, n) for n in names(stored)
    ]
    assert listed(table.set_cell(0, "RA", 1.25).filter("RA < 2"), "RA")[0] == 1.25
    with pytest.raises(Error, match="Only random groups"):
        table.to_binary_table()
    assert fitsverify_errors(table.document.path) == 0


@pytest.mark.parametrize(
    "drop", [lambda table: table.filter("#row != 2"), lambda table: table.delete_rows(1)]
)
def test_groups_that_are_kept_stay_groups(folder, drop):
    stored = folder.open(groups(SAMPLES), numbers())[0]
    kept = drop(stored.define_subset("last", [2]))
    assert kept.select('subset("last")').tolist() == [False, True]
    with fits.open(folder.save(kept)) as theirs:
        assert theirs[0].header["GCOUNT"] == 2
        assert theirs[0].data.par("DATE").tolist() == [2447001.5, 2447001.5 + 2 * 2.0**-20]
        assert theirs[1].data.field(0).tolist() == [10, 20, 30]


def test_keeping_no_group_leaves_a_file_that_opens(folder):
    none = folder.reopen(folder.open(groups(SAMPLES), numbers())[0].filter("F"))
    assert (none.kind, none.nrows, listed(none.document[1])) == ("random groups", 0, [10, 20, 30])


def test_real_groups_agree_with_astropy_before_and_after_converting(samples, folder):
    path = samples / "paper_random_groups.uvfits"
    stored = fvengine.open(path)[0]
    with fits.open(path) as theirs, fits.open(folder.save(stored.to_binary_table())) as converted:
        for name in theirs[0].data.parnames:
            assert np.allclose(stored.read(name), theirs[0].data.par(name), rtol=1e-14)
            assert np.array_equal(stored.read(name), converted[1].data[name])
        assert np.array_equal(stored.read("DATA"), theirs[0].data.data)
        assert np.array_equal(converted[1].data["DATA"], theirs[0].data.data)
    old = fvengine.open(samples / "random_groups_real_gcount.fits")[0]
    table = folder.reopen(old.to_binary_table())
    assert all(np.ma.allequal(table.read(name), old.read(name)) for name in names(old))
    assert table.nrows == 12_151


def test_a_step_of_zero_is_not_carried_into_a_new_hdu(tmp_path):
    data = np.ones((2, 1, 3), "f4")
    hdu = fits.GroupsHDU(fits.GroupData(data, parnames=["BEAM"], pardata=[[1, 2]], bitpix=-32))
    hdu.header.update(CTYPE2="FREQ", CRVAL2=1e9, CDELT2=1e6, CRPIX2=2.0)
    hdu.header.update(CTYPE3="RA", CRVAL3=83.0, CDELT3=0.0, CRPIX3=0.0)
    hdu.writeto(tmp_path / "groups.fits")
    source = fvengine.open(tmp_path / "groups.fits")[0]
    for made in (source.to_binary_table(), row_image(source, 0)[0]):
        axes = [[made.header[f"{stem}{n}"] for stem in ("CRVAL", "CDELT", "CRPIX")] for n in (1, 2)]
        assert axes == [[1e9, 1e6, 2], [83, 1, 1]]
        made.document.save(tmp_path / "made.fits", overwrite=True)
        assert not fitsverify_errors(tmp_path / "made.fits")
