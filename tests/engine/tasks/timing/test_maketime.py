"""From samples to intervals, and the table that holds them."""

import shutil
import subprocess

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.tasks.demo import demo
from fvengine.tasks.timing.maketime import screen
from fvengine.tasks.timing.parameters import Parameters
from tests.engine.tasks.timing.tables import hdu, rows_of, written

TIMES, OK = [0.0, 10, 20, 30, 100, 110, 120], [0, 1, 1, 0, 1, 1, 1]


@pytest.fixture
def table(tmp_path):
    def make(times=TIMES, ok=OK, **keywords):
        return written(tmp_path / "hk.fits", hdu("HK", keywords, TIME=times, OK=ok))[1]

    return make


def screened(table, expr="OK == 1", **parameters):
    screening = screen(table, expr, Parameters(**parameters))
    return rows_of(screening.gti), " ".join(screening.warnings)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({}, [(5, 25), (65, 120)]),
        ({"prefr": 0, "postfr": 1}, [(10, 30), (100, 120)]),
        ({"premax": 10, "postmax": 2}, [(5, 22), (90, 120)]),
        ({"mingti": 30}, [(65, 120)]),
        ({"mingti": 20}, [(5, 25), (65, 120)]),
        ({"prefr": -1, "postfr": -1, "premax": -1, "postmax": -1}, [(5, 25), (65, 120)]),
        ({"premax": 0, "postmax": 0}, [(10, 20), (100, 120)]),
        ({"maxgap": 50}, [(5, 25), (100, 120)]),
        ({"maxgap": 70}, [(5, 25), (65, 120)]),
        ({"name": "ABSENT", "value": "", "time": "time"}, [(5, 25), (65, 120)]),
    ],
)
def test_the_worked_examples(table, parameters, expected):
    assert rows_of(fvengine.maketime(table(), "OK == 1", **parameters)) == expected


def by_a_plain_loop(times, good, prefr, postfr, premax, postmax, mingti, maxgap):
    def step(i):
        """From sample i to the next, or None where nothing may cross."""
        if i < 0 or i + 1 >= len(times):
            return None
        length = times[i + 1] - times[i]
        return None if length < 0 or (maxgap and length > maxgap) else length

    def extension(length, fraction, most):
        return min(fraction * (length or 0), np.inf if most == -1 else most)

    intervals, i = [], 0
    while i < len(times):
        j = i
        if good[i]:
            while step(j) is not None and good[j + 1]:
                j += 1
            start = times[i] - extension(step(i - 1), prefr, premax)
            stop = times[j] + extension(step(j), postfr, postmax)
            if stop > start and stop - start >= mingti:
                intervals.append((start, stop))
        i = j + 1
    return intervals


@pytest.mark.parametrize("seed", range(8))
def test_any_samples_give_what_a_plain_loop_does(table, seed):
    random = np.random.default_rng(seed)
    for _ in range(8):
        count = random.integers(1, 40)
        steps = random.choice([0, 1, 1, 1, 2.5, 0.1, 30, -4], count) * random.choice([1, np.pi])
        times, ok = 6e8 + np.cumsum(steps), random.choice([0, 1, 1, np.nan], count)
        samples = table(times, ok)
        for _ in range(3):
            parameters = {
                "prefr": random.choice([0, 0.5, 1, random.random()]),
                "postfr": random.choice([0, 0.5, 1, random.random()]),
                "premax": random.choice([-1, 0, 0.7, 10]),
                "postmax": random.choice([-1, 0, 0.7, 10]),
                "mingti": random.choice([0, 0, 1, 3]),
                "maxgap": random.choice([None, 1, 5]),
            }
            with fvengine.execution(chunk_rows=int(random.choice([1, 3, 64]))):
                found, _ = screened(samples, **parameters)
            assert found == by_a_plain_loop(times, ok == 1, **parameters)


def test_intervals_that_touch_stay_apart_and_those_of_no_length_go(table):
    samples = table([0.0, 10, 20, 30, 40], [1, 0, 1, 0, 1])
    assert screened(samples, prefr=1, postfr=1)[0] == [(0, 10), (10, 30), (30, 40)]
    assert screened(samples, prefr=0, postfr=1)[0] == [(0, 10), (20, 30)]


def test_the_fractions_default_to_the_keywords(table):
    samples = table(PREFR=0.0, POSTFR=1.0)
    made = fvengine.maketime(samples, "OK == 1", postfr=-1)
    assert rows_of(made) == [(10, 30), (100, 120)]
    assert (made.header["PREFR"], made.header["POSTFR"]) == (0, 1)
    assert screened(samples, prefr=0.1)[0] == [(9, 30), (93, 120)]
    with pytest.raises(fvengine.Error, match="PREFR keyword is 3"):
        screened(table(PREFR=3))


def test_a_gap_inside_an_interval_is_warned_of(table):
    samples = table(ok=[1] * 7)
    with pytest.warns(UserWarning, match=r"longest is 70, after TIME = 30.*step is 10.*maxgap"):
        assert rows_of(fvengine.maketime(samples, "OK == 1")) == [(0, 120)]
    assert screened(samples, maxgap=50) == ([(0, 30), (100, 120)], "")
    assert "maxgap" not in screened(samples, mingti=500)[1]


@pytest.mark.parametrize(
    ("times", "expected", "warning"),
    [
        ([0.0, 10, 20, 5, 15], [(0, 20), (5, 15)], "TIME steps backwards in row 4"),
        ([0.0, 10, 10, 20, 20], [(0, 20)], "TIME is repeated in row 3 and 1 other"),
    ],
)
def test_times_that_do_not_advance(table, times, expected, warning):
    found, said = screened(table(times, [1] * 5))
    assert found == expected
    assert warning in said


@pytest.mark.parametrize("chunk_rows", [1, 2, 100])
def test_a_null_time_names_its_row(table, chunk_rows):
    with fvengine.execution(chunk_rows=chunk_rows), pytest.raises(fvengine.Error, match="in row 3"):
        screened(table([0, 1, np.nan, 3, np.nan], [0] * 5))


@pytest.mark.parametrize(("emptygti", "expected"), [("IGNORE", []), ("apply", [(0, 0)])])
@pytest.mark.parametrize("rows", [0, 7])
def test_no_good_time(table, emptygti, expected, rows):
    samples = table(np.array(TIMES[:rows]), np.array(OK[:rows], int))
    with pytest.warns(UserWarning, match="no good time"):
        made = fvengine.maketime(samples, "OK == 5", emptygti=emptygti)
    assert (rows_of(made), made.header["ONTIME"]) == (expected, 0)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"prefr": 1.5}, "prefr must be a number from 0 to 1"),
        ({"postfr": -0.5}, "postfr must be"),
        ({"prefr": float("nan")}, "prefr must be"),
        ({"premax": "5"}, "premax must be"),
        ({"mingti": -1}, "mingti must be"),
        ({"emptygti": "maybe"}, "IGNORE or APPLY"),
        ({"compact": "no"}, "True or False"),
        ({"stop": "start"}, "cannot both"),
        ({"extname": " "}, "needs a name"),
        ({"extname": "GTÍ"}, "ASCII"),
        ({"time": "TIM"}, "no time column TIM. Did you mean TIME?"),
        ({"compact": True}, "needs a name column"),
    ],
)
def test_what_makes_no_sense_is_refused(table, parameters, message):
    with pytest.raises(fvengine.Error, match=message):
        fvengine.maketime(table(), "OK == 1", **parameters)


def test_the_header(tmp_path):
    keywords = {"TIMEZERO": 3.5, "TIMESYS": "TT", "EXPOSURE": 9.0, "ONTIME": 9.0, "TLMIN2": 0}
    samples = hdu("HK", {**keywords, "TUNIT1": "d", "HDUCLAS1": "TEMPORALDATA"}, TIME=TIMES, OK=OK)
    samples.header["HISTORY"] = "from the ground station"
    source = written(tmp_path / "hk.fits", samples, TELESCOP="XTE", MJDREF=49353.0)[1]
    fvengine.maketime(source, "OK == 1", premax=10).document.save(tmp_path / "gti.fits")
    with fits.open(tmp_path / "gti.fits") as (primary, made):
        assert primary.data is None
        assert [(c.name, c.format, c.unit) for c in made.columns] == [
            ("START", "D", "d"),
            ("STOP", "D", "d"),
        ]
        assert made.data.tolist() == [[5, 25], [90, 120]]
        expected = {
            "EXTNAME": "STDGTI", "HDUCLASS": "OGIP", "HDUCLAS1": "GTI", "HDUCLAS2": "STANDARD",
            "PREFR": 0.5, "POSTFR": 0.5, "ONTIME": 50, "TIMEZERO": 3.5, "TIMESYS": "TT",
            "TELESCOP": "XTE", "MJDREF": 49353, "EXPOSURE": None, "TLMIN2": None,
        }  # fmt: skip
        assert {keyword: made.header.get(keyword) for keyword in expected} == expected
        history = " ".join(made.header["HISTORY"])
    assert all(part in history for part in ("ground station", "OK == 1", "premax=10", "prefr=0.5"))
    bare = fvengine.maketime(source, "OK == 1", histkw=False, start="T0", stop="T1", extname="MINE")
    assert (bare.name, [column.name for column in bare.columns]) == ("MINE", ["T0", "T1"])
    assert "HISTORY" not in str(bare.header)


def test_the_housekeeping_of_the_demo_explains_its_flare_and_its_gaps():
    document = demo()
    observed = rows_of(
        fvengine.maketime(document["HK"], "SAA == 0 && ELV >= 10", premax=0, postmax=0)
    )
    assert observed == rows_of(document["GTI"])
    quiet = rows_of(fvengine.maketime(document["HK"], "PARTICLES < 60 || SAA == 1", mingti=500))
    (_, flare_start), (flare_stop, _) = quiet
    times = document["EVENTS"].read("TIME")
    during = np.count_nonzero((flare_start < times) & (times < flare_stop))
    before = np.count_nonzero(times < times[0] + flare_stop - flare_start)
    assert during > 2 * before


@pytest.mark.skipif(
    not shutil.which("fitscopy") or not shutil.which("fitsverify"), reason="no peers"
)
@pytest.mark.parametrize(
    ("name", "expr", "parameters"),
    [
        ("prefilter_housekeeping.fits", "ELV > 10 && SAA == 0 && COR > 6", {}),
        (
            "fermi_lat_spacecraft.fits",
            "DATA_QUAL > 0 && LAT_CONFIG == 1 && abs(ROCK_ANGLE) < 52 && L_MCILWAIN < 1.5",
            {"time": "START", "prefr": 0, "postfr": 1},
        ),
        ("rxte_pca_events.fits", "#row % 1000 < 500", {"prefr": 0.1, "postfr": 0.1}),
    ],
)
def test_cfitsio_reads_the_output_and_keeps_the_same_rows(
    samples, tmp_path, name, expr, parameters
):
    shutil.copyfile(samples / name, tmp_path / "in.fits")
    source = fvengine.open(tmp_path / "in.fits").looking_in(tmp_path)[1]
    screen(source, expr, Parameters(**parameters)).gti.document.save(tmp_path / "gti.fits")
    time = parameters.get("time", "TIME")
    condition = f"gtifilter('gti.fits', {time})"
    subprocess.run(["fitscopy", f"in.fits[1][{condition}]", "out.fits"], cwd=tmp_path, check=True)
    theirs = fits.getdata(tmp_path / "out.fits", 1, memmap=False)[time]
    assert 0 < len(theirs) < source.nrows
    assert theirs.tolist() == source.filter(condition).read(time).tolist()
    assert np.isin(source.filter(expr).read(time).data, theirs).all()
    report = subprocess.run(["fitsverify", "-q", "gti.fits"], cwd=tmp_path, capture_output=True)
    assert b"verification OK" in report.stdout
