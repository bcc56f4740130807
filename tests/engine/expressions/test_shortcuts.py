"""The quick ways for common cases give what the plain ways do."""

import numpy as np
import pytest
from astropy.coordinates import angular_separation
from astropy.io import fits
from hypothesis import given, settings
from hypothesis import strategies as st

import fvengine
from fvengine.intervals import Intervals
from fvengine.regions import parse_region


def table_of(tmp_path, *columns):
    fits.BinTableHDU.from_columns(columns).writeto(tmp_path / "table.fits")
    return fvengine.open(tmp_path / "table.fits")[1]


@pytest.mark.parametrize("width", [1, 3, 13])
def test_a_string_ends_at_a_zero_byte_and_its_last_blanks_do_not_count(tmp_path, width):
    stored = np.random.default_rng(width).choice([*b"aab  ", 0], (3000, width)).astype(np.uint8)
    table_of(tmp_path, fits.Column("S", f"{width}A", array=["x"] * len(stored)))
    content = bytearray((tmp_path / "table.fits").read_bytes())
    content[5760 : 5760 + stored.size] = stored.tobytes()
    (tmp_path / "odd.fits").write_bytes(content)
    table = fvengine.open(tmp_path / "odd.fits")[1]
    texts = np.array([bytes(row).partition(b"\0")[0].rstrip().decode() for row in stored])
    for text in {"a", "ab", "a a", " b", "a" * 14, *sorted(set(texts) - {""}, key=len)[-5:]}:
        assert np.array_equal(table.select(f"S == '{text}'"), texts == text), text
        assert np.array_equal(table.select(f"'{text}' != S"), texts != text), text
    assert table.check("S == 'a'").inputs == (0,)


@settings(max_examples=60)
@given(
    spans=st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), max_size=6),
    times=st.lists(st.integers(-1, 21), max_size=30),
)
def test_times_in_order_or_not_lie_in_the_same_intervals(spans, times):
    intervals = Intervals(*np.array(spans, float).reshape(-1, 2).T)
    for ordered in (times, sorted(times)):
        expected = [any(low <= time <= high for low, high in spans) for time in ordered]
        assert intervals.contains(np.array(ordered, float)).tolist() == expected


def test_the_sum_of_reals_does_not_depend_on_the_chunks(tmp_path):
    vectors = np.random.default_rng(1).lognormal(0, 9, (50, 12))
    table = table_of(tmp_path, fits.Column("V", "12D", array=vectors))
    for rows in (1, 7, 100):
        with fvengine.execution(chunk_rows=rows):
            assert np.array_equal(table.evaluate("sum(V)"), vectors.sum(axis=1))


def test_angsep_keeps_its_digits_near_and_far(tmp_path):
    random = np.random.default_rng(2)
    ra, dec = random.uniform(0, 360, 400), np.r_[90, -90, 0, random.uniform(-90, 90, 397)]
    offset = 10 ** random.uniform(-7, 2, 400)
    places = {"A": ra, "B": dec, "C": ra + offset + 180 * (dec < 0), "D": abs(dec) - offset / 2}
    table = table_of(tmp_path, *(fits.Column(n, "D", array=v) for n, v in places.items()))
    expected = np.degrees(angular_separation(*np.radians(list(places.values()))))
    assert table.evaluate("angsep(A, B, C, D)").data == pytest.approx(expected, abs=2e-13)


def test_shapes_finer_than_single_precision_keep_their_points():
    region = parse_region("circle(600000000.25,1,0.01); box(1e100,0,1e90,2); -point(5,5)")
    x = np.array([600000000.255, 600000000.27, 1e100, 1.1e100, 0, 0, 0])
    inside = region.in_pixels(None).contains(x, np.ones(7))
    assert inside.tolist() == [True, False, True, False, False, False, False]


@pytest.mark.parametrize("rows", [1, 3, 1000])
@pytest.mark.parametrize(
    ("text", "by_hand"),
    [
        ("E > 0.1", lambda e, d, i: e > 0.1),
        ("E == 16777217", lambda e, d, i: e == 16777217),
        ("0.5 <= E", lambda e, d, i: e >= 0.5),
        ("E < 1e300", lambda e, d, i: e < 1e300),
        ("I < 40000 && I != 65537", lambda e, d, i: i < 40000),
        ("I * I + I", lambda e, d, i: i * i + i),
        ("-D + D * D - (float)D", lambda e, d, i: -d + d * d - d),
        ("sqrt(D) / 4 + max(D)", lambda e, d, i: np.ma.sqrt(d) / 4 + d),
        ("D{1} - D{-2} * D + D{1}", lambda e, d, i: shift(d, 1) - shift(d, -2) * d + shift(d, 1)),
        ("I{-1} + I{3}", lambda e, d, i: shift(i, -1) + shift(i, 3)),
        ("sum({I, I}) + sum(I)", lambda e, d, i: 3 * i),
    ],
)
def test_narrow_shared_and_overwritten_columns(tmp_path, rows, text, by_hand):
    single = np.array([0.1, 0.5, 16777216, np.inf, -3, np.nan, 2], np.float32)
    double, short = np.array([4, -1, 9, 0.25, np.nan, 16, 1]), [32767, 1, -32768, 5, -9, 7, 0]
    columns = fits.Column("E", "E", array=single), fits.Column("D", "D", array=double)
    table = table_of(tmp_path, *columns, fits.Column("I", "I", array=short, null=-9))
    reals = (np.ma.masked_invalid(values.astype(float)) for values in (single, double))
    with fvengine.execution(chunk_rows=rows):
        assert (
            table.evaluate(text).tolist() == by_hand(*reals, np.ma.masked_equal(short, -9)).tolist()
        )


def shift(values, offset):
    shifted = np.roll(values, -offset)
    shifted[slice(-offset, None) if offset > 0 else slice(-offset)] = np.ma.masked
    return shifted


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ("725, 0, -5, 0", 10),
        ("0, 100, 180, 70", 10),
        ("-1079, 0, 181, 0", 180),
        ("3, 90, 77, 90", 0),
    ],
)
def test_angsep_goes_round_the_sky_and_over_its_poles(tmp_path, places, expected):
    table = table_of(tmp_path, fits.Column("A", "D", array=[0.0]))
    assert table.evaluate(f"angsep({places})")[0] == pytest.approx(expected, abs=2e-13)
