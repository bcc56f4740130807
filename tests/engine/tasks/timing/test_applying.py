"""Applying a GTI to an event list, and noticing a cut in time that is made without one."""

import shutil
import subprocess
from datetime import UTC, datetime

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvengine.documents.hdu import same_content
from fvengine.intervals import Intervals
from fvengine.tasks.timing.applying import apply_gti, apply_table
from fvengine.tasks.timing.cuts import time_cut
from fvengine.tasks.timing.events import event_clock
from fvengine.tasks.timing.gti_tables import gti_clock
from fvengine.tasks.timing.writing import appended, table_for
from tests.engine.tasks.timing.tables import gti, hdu, pairs, rows_of, written

TIME = np.arange(0.5, 1000)
PI = np.random.default_rng(1).integers(0, 100, len(TIME))
GOOD = Intervals(np.array([100.0, 600]), np.array([300.0, 2000]))


def events(**keywords):
    return hdu("EVENTS", keywords, TIME=TIME, PI=PI)


def test_each_chip_follows_its_own_table(tmp_path):
    keywords = {
        "ONTIME": 1000.0, "LIVETIME": 900.0, "EXPOSURE": 800.0, "DTCOR": 0.9,
        "ONTIME7": 1000.0, "LIVTIME7": 900.0, "EXPOSUR7": 800.0,
        "ONTIME3": 800.0, "LIVTIME3": 400.0, "EXPOSUR3": 200.0, "ONTIME5": 500.0,
    }  # fmt: skip
    chips = gti([(200, 1000)], EXTVER=3, CCD_ID=3), gti([(0, 1000)], EXTVER=7, CCD_ID=7)
    document = written(tmp_path / "e.fits", chips[0], events(**keywords), chips[1], EXPOSURE=800.0)
    applied = apply_gti(document["EVENTS"], GOOD, "a test")
    applied.events.document.save(tmp_path / "out.fits")
    with fits.open(tmp_path / "out.fits") as (primary, third, cut, seventh):
        assert cut.data["TIME"].tolist() == [t for t in TIME if 100 < t < 300 or t > 600]
        assert third.data.tolist() == [[200, 300], [600, 1000]]
        assert seventh.data.tolist() == [[100, 300], [600, 1000]]
        assert {keyword: cut.header[keyword] for keyword in keywords} == {
            "ONTIME": 600, "LIVETIME": 540, "EXPOSURE": 480, "DTCOR": 0.9,
            "ONTIME7": 600, "LIVTIME7": 540, "EXPOSUR7": 480,
            "ONTIME3": 500, "LIVTIME3": 250, "EXPOSUR3": 125, "ONTIME5": 300,
        }  # fmt: skip
        assert primary.header["EXPOSURE"] == 480
    assert applied.changes[:2] == (
        ("2 EVENTS", "rows", 1000, 600),
        ("2 EVENTS", "ONTIME", 1000, 600),
    )
    assert len(applied.changes) == 14


def test_the_chips_of_xmm(tmp_path):
    keywords = {"ONTIME": 800.0, "ONTIME01": 1000.0, "LIVETI01": 500.0, "LIVETI02": 400.0}
    tables = gti([(0, 1000)], "STDGTI01", ONTIME=1000.0), gti([(200, 1000)], "STDGTI02")
    cut = apply_gti(written(tmp_path / "e.fits", events(**keywords), *tables)[1], GOOD, "it").events
    assert [cut.header[keyword] for keyword in keywords] == [500, 600, 300, 250]
    assert cut.document["STDGTI01"].header["ONTIME"] == 600


def test_every_table_keeps_its_own_timezero_and_columns(tmp_path):
    own = hdu("GTI", {"TIMEZERO": 10.0}, Start=np.int32([-8]), Stop=np.int32([992]), NOTE=["kept"])
    document = written(tmp_path / "e.fits", events(TIMEZERO=2.0, EXPOSURE=500.0), own)
    other = written(tmp_path / "g.fits", gti([(100.25, 200), (300, 400)], TIMEZERO=-1.0))[1]
    cut = apply_table(document[1], other).events
    assert cut.read("TIME").tolist() == [t for t in TIME if 97.25 <= t <= 197 or 297 <= t <= 397]
    assert rows_of(cut.document[2]) == [(89.25, 189), (289, 389)]
    assert cut.document[2].read("NOTE").tolist() == ["kept", "kept"]
    assert (cut.header["ONTIME"], cut.header["EXPOSURE"]) == (199.75, 99.875)
    assert cut.select("gtifilter()").all()


def test_a_table_of_text_gets_room_for_its_new_ends(tmp_path):
    ends = [fits.Column("START", "F6.1", array=[0.0]), fits.Column("STOP", "F6.1", array=[999.9])]
    document = written(tmp_path / "e.fits", events(), fits.TableHDU.from_columns(ends, name="GTI"))
    cut = apply_gti(document[1], Intervals.between(100 / 3, 500), "a test").events
    cut.document.save(tmp_path / "out.fits")
    assert fits.getdata(tmp_path / "out.fits", "GTI", memmap=False)["START"].tolist() == [100 / 3]


def test_a_table_made_here_is_not_taken_for_the_events_own(tmp_path):
    table = written(tmp_path / "e.fits", events(TSTART=0.0, TSTOP=1200.0, EXPOSURE=600.0))[1]
    document = appended(table.document, table_for(GOOD, table, "s", "by hand"))
    applied = apply_table(document[1], document[2])
    assert [each.name for each in applied.events.document] == ["PRIMARY", "EVENTS", "GTI", "STDGTI"]
    assert rows_of(applied.events.document["GTI"]) == [(100, 300), (600, 1200)]
    assert same_content(applied.events.document["STDGTI"], document[2])
    assert applied.events.header["EXPOSURE"] == 400
    assert "no GTI table" in applied.notes[0]
    again = apply_gti(applied.events, Intervals.between(0, 700), "more").events
    assert (again.header["ONTIME"], again.header["EXPOSURE"]) == (300, 150)


@pytest.mark.parametrize(
    ("primary", "own"),
    [
        ({"JDREF": 2440588.5}, {}),
        ({"MJDREF": 50814.0}, {"JDREF": 2440588.5}),
        ({"DATEREF": "1970-01-02"}, {}),
        ({"MJDREF": 50814.0}, {"DATEREF": "1970-01-01T23:59:30", "TIMEZERO": 30.0}),
        ({}, {"JDREF": 2440588.5, "DATEREF": "1999-01-01"}),
        ({"JDREF": 2440588.5}, {"DATEREF": "unknown"}),
    ],
)
def test_a_new_gti_starts_its_time_when_the_events_do(tmp_path, primary, own):
    document = written(tmp_path / "e.fits", events(**own))
    for keyword, value in primary.items():
        document = document[0].set_keyword(keyword, value).document
    # JD 2440587.5 is the start of 1970.
    assert gti_clock(table_for(GOOD, document[1], "s", "by hand")).epoch == 86_400


def test_a_script_is_warned_of_another_clock(tmp_path):
    table = written(tmp_path / "e.fits", events(MJDREF=50814.0), gti([(0, 1000)]))[1]
    other = written(tmp_path / "g.fits", gti([(0, 500)], MJDREF=51910.0))[1]
    with pytest.warns(UserWarning, match="another date"):
        assert fvengine.apply_good_time(table, other).nrows == 500


def test_what_to_beware_of(tmp_path):
    document = written(tmp_path / "e.fits", events(MJDREF=50814.0), gti([(0, 1000)]), events())
    other = written(tmp_path / "g.fits", gti([(5000, 6000)], MJDREF=51910.0))[1]
    applied = apply_table(document[1], other)
    assert (applied.events.nrows, applied.events.document[2].nrows) == (0, 0)
    for note, words in zip(
        applied.notes, ("another date", "No good time", "3 EVENTS"), strict=True
    ):
        assert words in note


@pytest.mark.parametrize(
    "name",
    [
        "chandra_acis_events.fits", "nicer_events.evt", "nustar_events.evt", "rxte_pca_events.fits",
        "rosat_pspc_events.evt", "fermi_lat_events.fits",
    ],
)  # fmt: skip
def test_real_event_lists(samples, tmp_path, name):
    document = fvengine.open(samples / name)
    table = document["XTE_SE" if "XTE_SE" in document else "EVENTS"]
    times = table.read("TIME").data
    low, high = np.quantile(times, [0.2, 0.7])
    apply_gti(table, Intervals.between(low, high), "a test").events.document.save(tmp_path / name)
    cut = fvengine.open(tmp_path / name)[table.index]
    ontime = sum(max(min(b, high) - max(a, low), 0) for a, b in rows_of(document["GTI"]))
    assert cut.nrows == np.count_nonzero((low <= times) & (times <= high))
    assert cut.header["ONTIME"] == pytest.approx(ontime, rel=1e-9)
    for keyword in {"EXPOSURE", "LIVETIME", "ONTIME7", "EXPOSUR7"} & set(table.header):
        ratio = table.header[keyword] / table.header["ONTIME"]
        assert cut.header[keyword] == pytest.approx(ratio * ontime, rel=1e-9)
    if shutil.which("fitsverify"):
        paths = (samples / name, tmp_path / name)
        before, after = (
            subprocess.run(["fitsverify", "-q", p], capture_output=True) for p in paths
        )
        assert after.returncode <= before.returncode


@pytest.fixture
def exposed(tmp_path):
    written(tmp_path / "few.gti", gti([(10.6, 10.7), (20, 30)], TIMEZERO=100.0))
    document = written(tmp_path / "e.fits", events(TSTART=0.0), gti([(0, 1000)]))
    return document.looking_in(tmp_path)[1].calculate("DT", "TIME - 3")


def cut_by(table, expr, keeps=True):
    cut = time_cut(table, table.select(expr) == keeps, expr, keeps=keeps)
    return cut and (cut.good is not None and pairs(cut.good & Intervals.between(0, 1000)))


@pytest.mark.parametrize(
    ("expr", "keeps", "expected"),
    [
        ("TIME = 100:200.25", True, [(100, 200.25)]),
        ("TIME = 100:200.25", False, [(0, 100), (200.25, 1000)]),
        ("PI > 30 && !(time = 100:200) && TIME < 900", True, [(0, 100), (200, 900)]),
        ("PI < 5 || TIME - TSTART >= 700", False, [(0, 700)]),
        ("TIME % 400 < 100", True, [(0, 100), (400, 500), (800, 900)]),
        ("gtifilter('few.gti')", True, [(110.6, 110.7), (120, 130)]),
        ("(TIME < 50 && PI > 9) || (TIME > 950 && PI < 9)", True, [(0, 50), (950, 1000)]),
        ("#row <= 250", True, [(0, 250)]),
        ("TIME + 0 * PI > 500", False, [(0, 500)]),
        ("DT > 497", False, [(0, 500)]),
    ],
)
def test_a_cut_in_time_gives_its_intervals(exposed, expr, keeps, expected):
    assert np.array(cut_by(exposed, expr, keeps)) == pytest.approx(np.array(expected), abs=1e-9)


@pytest.mark.parametrize(
    "expr", ["PI > 30", "gtifilter() && PI > 30", "#row != 5", "#row % 2 == 0"]
)
def test_other_cuts_leave_the_exposure_true(exposed, expr):
    assert cut_by(exposed, expr) is None


def test_nor_does_dropping_a_burst_or_what_lies_outside_the_gti(exposed, tmp_path):
    burst = exposed.calculate("SOURCE", "TIME = 300:700 && #row % 30 != 0")
    assert cut_by(burst, "SOURCE", keeps=False) is None
    unscreened = written(tmp_path / "raw.fits", events(), gti([(100.4, 300.4)]))[1]
    for expr in ("gtifilter()", "gtifilter() || PI > 50", "#row > 50"):
        assert cut_by(unscreened, expr) is None


def test_no_gti_drops_only_some_events_of_a_time(exposed):
    assert cut_by(exposed, "TIME = 100:200 && PI > 50", keeps=False) is False


def test_the_order_of_the_rows_does_not_matter(exposed):
    assert cut_by(exposed.sort("PI"), "DT < 497") == cut_by(exposed.sort("PI"), "TIME < 500")
    assert cut_by(exposed.sort("PI"), "#row < 500") is None


def test_the_keywords_of_rosat(tmp_path):
    keywords = {"XS-ONTI": 1000.0, "XS-LIVTI": 900.0, "XS-MJDRD": 48043, "XS-MJDRF": 0.75}
    document = written(tmp_path / "pspc.evt", gti([(0, 1000)]), events(**keywords))
    cut = apply_gti(document["EVENTS"], GOOD, "mine").events
    assert (cut.header["XS-ONTI"], cut.header["XS-LIVTI"]) == (600, 540)
    assert event_clock(cut).epoch == datetime(1990, 6, 1, 18, tzinfo=UTC).timestamp()


def test_the_public_call_takes_pairs_and_refuses_other_things(tmp_path):
    table = hdu("EVENTS", {"ONTIME": 10.0}, TIME=[1.0, 4.0, 8.0], PI=[1, 2, 3])
    document = written(tmp_path / "e.fits", table, gti([(0, 10)]))
    cut = fvengine.apply_good_time(document[1], [(7, 20), (0, 2)])
    assert (cut.read("PI").tolist(), cut.header["ONTIME"]) == ([1, 3], 5)
    for wrong in ([1, 2], "0:2", [(1, 2, 3)], None):
        with pytest.raises(fvengine.Error, match="pairs of a start and a stop"):
            fvengine.apply_good_time(document[1], wrong)
