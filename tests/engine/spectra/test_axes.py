"""Spectra and their axes, against values worked out by hand."""

from contextlib import suppress

import numpy as np
import pytest
from astropy.wcs import WCS
from hypothesis import given, settings
from hypothesis import strategies as st

import fvengine
from fvengine import Error, read_spectrum
from fvengine.tasks.spectra.captions import caption, plane_names
from fvengine.tasks.spectra.measuring import Smoothing, measure
from fvengine.tasks.spectra.reading import Spectra
from tests.engine.files.building import image
from tests.engine.spectra.dishes import SAMPLES, C, class_spectrum, dish, groups, table_of_1989

AXIS = {"CRVAL1": 800.0, "CDELT1": 200.0, "CRPIX1": 1.0, "RESTFRQ": 1000.0}


def test_the_table_of_1989(folder):
    table = folder.table(table_of_1989())
    first, second = read_spectrum(table, 0), read_spectrum(table, 1)
    assert first.values.tolist() == [1, 2, None, 4]
    assert first.axis().tolist() == [1000e6, 999e6, 998e6, 997e6]
    assert second.values.tolist() == [5, 6, 7]
    assert second.axis("channel").tolist() == [1, 2, 3]
    assert second.axis("velocity") == pytest.approx([299.792458, 599.584916, 899.377374])
    assert second.label("velocity") == "Radio velocity, frame not stated [km/s]"
    shifted = folder.table(table_of_1989(("CRPIX1", 2)))
    assert read_spectrum(shifted).axis()[0] == 1001e6


@pytest.mark.parametrize(
    "steps",
    [
        {"CDELT1": 1.0, "CD1_1": 2.5},
        {"CD1_1": 2.5},
        {"CDELT1": 5.0, "PC1_1": 0.5},
        {"PC1_1": 2.5},
        {},
    ],
)
def test_the_step_of_an_image_is_that_of_wcslib(folder, steps):
    cards = {"CTYPE1": "FREQ", "CRVAL1": 4000.0, "CRPIX1": 2.0, **steps}
    spectrum = read_spectrum(folder.open(image(np.zeros(3, "f4"), *cards.items()))[0])
    assert spectrum.axis() == pytest.approx(WCS(cards).wcs_pix2world([1, 2, 3], 1)[0])


@pytest.mark.parametrize("unit", ["km/s", "KM/S", "km s-1", "km.s**(-1)", "km*s^-1", "km / s"])
def test_every_spelling_of_kilometres_a_second(unit):
    keywords = {"CTYPE1": "VRAD", "CUNIT1": unit, "CRVAL1": 10.0, "CDELT1": 2.0}
    assert read_spectrum(dish([[0, 0]], keywords=keywords)).axis().tolist() == [10, 12]


@pytest.mark.parametrize(
    ("veldef", "label", "betas"),
    [
        ("RADI-LSR", "Radio velocity, LSR", [1 / 5, 0, -1 / 5]),
        ("OPTI-BAR", "Optical velocity, BAR", [1 / 4, 0, -1 / 6]),
        ("RELA-HEL", "Relativistic velocity, HEL", [9 / 41, 0, -11 / 61]),
        ("    -LSR", "Radio velocity, LSR", [1 / 5, 0, -1 / 5]),
        ("OPTICAL", "Optical velocity, frame not stated", [1 / 4, 0, -1 / 6]),
    ],
)
def test_the_definitions_of_velocity(veldef, label, betas):
    spectrum = read_spectrum(dish([[0, 0, 0]], keywords={**AXIS, "VELDEF": veldef}))
    assert spectrum.label("velocity") == f"{label} [km/s]"
    assert spectrum.axis("velocity") == pytest.approx(C * np.array(betas))
    assert spectrum.axis("velocity", "optical")[0] == pytest.approx(C / 4)


def test_vframe_moves_only_the_velocities_of_an_observed_axis():
    keywords = {**AXIS, "VELDEF": "RADI-LSR"}
    types, speeds = ["FREQ-OBS", "FREQ-BAR", "FREQ-OBS"], [600 * C, 600 * C, None]
    table = dish([[0, 0]] * 3, keywords=keywords, CTYPE1=types, VFRAME=speeds)
    observed, corrected, unknown = (read_spectrum(table, row) for row in range(3))
    assert observed.axis("frequency").tolist() == [800, 1000]
    assert observed.label("frequency") == "Frequency, as observed [Hz]"
    assert observed.axis("velocity") == pytest.approx([-0.6 * C, -C])
    assert corrected.axis("velocity") == pytest.approx([C / 5, 0])
    assert unknown.axis("velocity") == pytest.approx([C / 5, 0])
    assert corrected.label("velocity") == "Radio velocity, BAR [km/s]"
    assert unknown.label("velocity") == "Radio velocity, as observed [km/s]"


def test_a_column_wins_over_a_keyword_under_any_of_its_names():
    keywords = {"CRVAL1": 1.0, "SINGLDSH SPECTRO CDELT1": 2.0, "SINGLDSH SPECTRO NCHAN": 3}
    table = dish([[1, 2, 3]], keywords=keywords, CRVAL1=[50], **{"NCHAN SPECTRO SINGLDSH": [2]})
    assert read_spectrum(table).axis().tolist() == [50, 52]


def test_the_shape_and_unit_may_be_columns():
    keywords = {**AXIS, "CTYPE2": "STOKES", "CRVAL2": -5, "CDELT2": -1, "CRPIX2": 1}
    table = dish([range(6)] * 2, keywords=keywords, TDIM1=["(3,2)", "(4,1)"], TUNIT1=["K", "Jy"])
    assert read_spectrum(table, 0, plane=1).values.tolist() == [3, 4, 5]
    assert plane_names(Spectra(table), 0) == ["XX", "YY"]
    assert (read_spectrum(table, 1).values.tolist(), read_spectrum(table, 1).unit) == (
        [0, 1, 2, 3],
        "Jy",
    )
    with pytest.raises(Error, match="no plane 1"):
        read_spectrum(table, 1, plane=1)


def test_variable_length_rows_and_units_of_frequency():
    table = dish([[1, 2], [], [3, 4, 5]], tform="PE", keywords={**AXIS, "CUNIT1": "MHz"})
    assert [read_spectrum(table, row).axis().tolist() for row in range(3)] == [
        [8e8, 1e9], [], [8e8, 1e9, 12e8],
    ]  # fmt: skip


def test_a_calculated_column_is_on_the_same_axis():
    table = dish([[3, 6, 9], [2, 3, 9]], keywords={**AXIS, "NCHAN": 2}, TSYS=[20, 20])
    calibrated = table.calculate("TA", "(DATA - DATA{1}) / DATA{1} * TSYS", unit="K")
    spectrum = read_spectrum(calibrated, column="TA")
    assert (spectrum.values.tolist(), spectrum.unit) == ([10, 20], "K")
    assert spectrum.axis().tolist() == [800, 1000]


@pytest.mark.parametrize("keyword", ["VLSR", "VELO-LSR"])
def test_a_class_spectrum(folder, keyword):
    hdu = folder.open(class_spectrum(velocity=keyword))[0]
    spectrum = read_spectrum(hdu)
    assert (spectrum.values.tolist(), spectrum.unit) == ([51, None, 151, 201], "K")
    assert spectrum.axis().tolist() == [99.998e9, 99.999e9, 100e9, 100.001e9]
    assert spectrum.axis("velocity") == pytest.approx(
        [14.99584916, 11.99792458, 9, 6.00207542], abs=1e-9
    )
    assert spectrum.label("velocity") == "Radio velocity, LSR [km/s]"
    assert spectrum.axis("velocity", "optical")[2] == pytest.approx(9 / (1 - 9 / C))
    assert caption(hdu) == "ORION · RA 83.2500°, Dec -5.0000° · 1984-09-01"


def test_a_drift_runs_along_the_sky(folder):
    cards = {"CTYPE1": "FREQ", "CTYPE2": "RA", "CRVAL2": 10.0, "CDELT2": -0.5, "CRPIX2": 2}
    drift = read_spectrum(folder.open(image(np.ones((1, 3, 1)), *cards.items()))[0])
    assert (drift.label(), drift.axis().tolist()) == ("RA [deg]", [10.5, 10, 9.5])
    with pytest.raises(Error, match="no velocity axis: it runs along RA"):
        drift.axis("velocity")


def test_an_axis_that_is_stored_as_velocity(folder):
    cards = {"CRVAL1": 250 * C, "CDELT1": 1000.0, "CRPIX1": 1, "RESTFREQ": 1000.0}
    even, felo = (
        read_spectrum(folder.open(image(np.ones(2), ("CTYPE1", ctype), *cards.items()))[0])
        for ctype in ("VOPT", "FELO-HEL")
    )
    assert even.axis().tolist() == pytest.approx([C / 4, C / 4 + 1])
    assert felo.label() == "Optical velocity, HEL [km/s]"
    assert felo.axis("frequency") == pytest.approx([800, 800 - 640 / C], abs=1e-9)


def test_random_groups_give_the_value_along_freq_and_honour_the_weight(folder):
    stored = folder.open(groups(SAMPLES))[0]
    for table in (stored, folder.reopen(stored.to_binary_table())):
        assert [read_spectrum(table, row).values.tolist() for row in range(3)] == [
            [10, 20], [50, None], [None, 8],
        ]  # fmt: skip
        assert (read_spectrum(table).axis().tolist(), read_spectrum(table).unit) == (
            [5e9, 5.001e9],
            "JY",
        )
        assert fvengine.average_spectra(table).values.tolist() == [40, 12]
    doubled = stored.to_binary_table().calculate("MINUS", "-DATA")
    assert fvengine.average_spectra(doubled, column="MINUS").values.tolist() == [-40, -12]


def test_what_is_missing_is_named(folder):
    bare = read_spectrum(dish([[1, 2]]))
    assert bare.label() == "Channel"
    with pytest.raises(Error, match="CRVAL1 and CDELT1, or BASEFREQ"):
        bare.axis("frequency")
    with pytest.raises(Error, match="RESTFREQ"):
        read_spectrum(dish([[1, 2]], keywords={**AXIS, "RESTFRQ": 0.0})).axis("velocity")
    with pytest.raises(Error, match="single long axis, and this is 3 × 2"):
        read_spectrum(folder.open(image(np.ones((2, 3))))[0])
    with pytest.raises(Error, match="no vector column DATA or SPECTRUM"):
        read_spectrum(dish([[1, 2]], name="OTHER").change_column("DATA", name="FLUX"))
    assert read_spectrum(dish([[1, 2]]).change_column("DATA", name="FLUX")).values.tolist() == [
        1,
        2,
    ]


def test_the_statistics_of_a_range():
    spectrum = read_spectrum(dish([[9, 1, None, 3, 9]], keywords={**AXIS, "CDELT1": -10.0}))
    found = measure(spectrum, 2, 4, "frequency")
    assert (found.count, found.total, found.mean, found.least, found.peak) == (2, 4, 2, 1, 3)
    assert (found.integral, found.centroid, found.peak_place) == (40, 775, 770)
    assert found.deviation == pytest.approx(2**0.5)
    assert measure(spectrum, 2, 4, "velocity").integral == pytest.approx(4 * C / 100)
    assert measure(spectrum, 3, 3) is None


@pytest.mark.parametrize(
    ("kernel", "width", "expected"),
    [
        ("boxcar", 3, [0, 4, 4, 6, np.nan]),
        ("boxcar", 2, [0, 3, 6, 4, np.nan]),
        ("Hanning", 2, [0, 3, 6, 4, np.nan]),
        ("Gaussian", 1, [0, 0, 12, 0, np.nan]),
    ],
)
def test_smoothing_passes_over_blank_channels(kernel, width, expected):
    smoothed = Smoothing(kernel, width).applied(np.array([0, 0, 12, 0, np.nan]))
    assert smoothed == pytest.approx(expected, nan_ok=True)


def test_the_width_of_a_gaussian_is_at_half_its_height():
    smoothed = Smoothing("Gaussian", 4).applied(np.eye(41)[20])
    assert (smoothed[22] / smoothed[20], smoothed.sum()) == pytest.approx((0.5, 1))


def test_the_axes_of_the_green_bank_files(samples):
    calibrated = read_spectrum(fvengine.open(samples / "gbt_sdfits_calibrated.fits")[1])
    assert calibrated.axis("velocity")[16384] == pytest.approx(4386.3, abs=0.05)
    assert (calibrated.label("velocity"), calibrated.unit) == ("Optical velocity, LSR [km/s]", "Ta")
    _, wide, narrow = fvengine.open(samples / "gbt_sdfits_two_tables.fits")
    assert read_spectrum(wide, 2).axis()[16384:16386] == pytest.approx(
        [1423003389.094, 1423002673.838], abs=0.01
    )
    assert read_spectrum(wide).label("velocity") == "Radio velocity, LSR [km/s]"
    for row in (0, 4):
        spectrum = read_spectrum(narrow, row)
        assert (len(spectrum.values), spectrum.label("velocity")) == (
            4096,
            "Optical velocity, BAR [km/s]",
        )
    # 29.256 km/s as observed, and VFRAME is -8.021.
    assert read_spectrum(narrow).axis("velocity")[2048] == pytest.approx(37.28, abs=0.01)


ODD_VALUES = st.sampled_from([0, -1, 2, 2.5, 1e300, -1e-300, 4e8, "", "12", "text", True, None, 1j])
ODD_NAMES = st.sampled_from(
    [*AXIS, "NCHAN", "VFRAME", "VLSR", "VELDEF", "TSYS", "MAXIS", "MAXIS1", "CUNIT1"]
)


@settings(max_examples=60)
@given(
    st.dictionaries(ODD_NAMES, ODD_VALUES),
    st.sampled_from(["FREQ", "FREQ-OBS", "FELO", "COMPLEX", "RA"]),
)
def test_odd_parameters_give_a_spectrum_or_a_refusal(odd, ctype):
    keywords = {**AXIS, "EXPOSURE": 1, "CTYPE1": ctype, **odd}
    table = dish([[1, 2, 3]] * 2, keywords={f"SINGLDSH {name}": v for name, v in keywords.items()})
    spectrum = read_spectrum(table)
    assert spectrum.values.tolist() == [1, 2, 3][: len(spectrum.values)]
    for kind in (None, "frequency", "velocity"):
        with suppress(Error):
            assert len(spectrum.axis(kind)) == len(spectrum.values)
            mean = fvengine.average_spectra(table, axis=kind)
            assert mean.values.tolist() == spectrum.values.tolist()


def test_a_rest_frequency_of_zero_gives_way_to_the_other_spelling():
    spectrum = read_spectrum(dish([[1, 2]], keywords={**AXIS, "RESTFREQ": 0.0}))
    assert spectrum.axis("velocity") == pytest.approx([0.2 * C, 0])


@pytest.mark.parametrize("veldef", ["RADI-LSR", "OPTI-LSR", "RELA-LSR"])
def test_the_reference_channel_is_at_vlsr_by_the_definition_of_the_file(folder, veldef):
    spectrum = read_spectrum(folder.open(class_spectrum(("VELDEF", veldef)))[0])
    assert spectrum.axis("velocity")[2] == pytest.approx(9, abs=1e-9)


def test_the_step_of_an_image_is_one_unless_given(folder):
    cards = {"CTYPE1": "WAVE", "CRVAL1": 5000.0, "CRPIX1": 2.0}
    spectrum = read_spectrum(folder.open(image(np.ones(3), *cards.items()))[0])
    assert spectrum.axis().tolist() == [4999, 5000, 5001]
