import io
import shutil
import subprocess
import sys

import numpy as np
import pytest
from astropy.io import fits

import fvengine
from fvpy.cli import main, reporting, viewing
from fvpy.cli.arguments import TASKS


@pytest.mark.parametrize(
    ("suffix", "expr", "expected"),
    [
        ("", "PI", "10 20 30 40"),
        ("[GTI]", "START", "3.0"),
        ("[gti, 7]", "START", "7.0"),
        ("[2]", "START", "7.0"),
        ("[PI > 25]", "PI", "30 40"),
        ("[EVENTS][PI > 15][PI < 35]", "PI", "20 30"),
        ("[3][{PI, 0}[1] == 10]", "PI", "10"),
    ],
)
@pytest.mark.parametrize("name", ["obs.fits", "my obs [v2].fits", "J0534+2200", "a[1]", "-x.fits"])
def test_naming_an_hdu_and_rows(fvpy, name, suffix, expr, expected):
    shutil.move("obs.fits", name)
    status, out, err = fvpy("eval", name + suffix, expr)
    assert (status, out.split(), err) == (0, expected.split(), "")


@pytest.mark.parametrize("name", ["obs.fits", "my obs.fits", "J0534+2200"])
def test_naming_an_hdu_after_a_plus(fvpy, name):
    shutil.move("obs.fits", name)
    assert fvpy("eval", f"{name}+2", "START").out == "7.0\n"
    assert fvpy("eval", f"{name}+3[PI < 15]", "PI").out == "10\n"


@pytest.mark.parametrize(
    ("words", "first"),
    [
        (["-PI"], "-10"),
        (["-PI + 1", "--seed", "1"], "-9"),
        (["--seed=1", "-1"], "-1"),
        (["-x"], "-0.5"),
        (["--", "--pi"], "10"),
    ],
)
def test_an_expression_may_begin_with_a_minus(fvpy, words, first):
    assert fvpy("eval", "obs.fits", *words).out.split()[0] == first


def test_so_may_the_value_of_a_flag(fvpy):
    assert fvpy("calc", "obs.fits", "o.fits", "PI", "-PI", "--rows", "-PI < -35").status == 0
    assert fvpy("eval", "o.fits", "PI").out.split() == ["10", "20", "30", "-40"]


@pytest.mark.parametrize("task", [["calc", "Y", "1"], ["select", "PI > 1"], ["convert"]])
@pytest.mark.parametrize("name", ["out.fits", "out.csv"])
def test_a_file_is_replaced_only_on_request(fvpy, folder, task, name):
    out = folder / name
    out.write_text("old")
    status, _, err = fvpy(task[0], "obs.fits", name, *task[1:])
    assert (status, out.read_text()) == (1, "old")
    assert "add --overwrite or put ! before it" in err
    for words in ([f"!{name}", *task[1:]], [name, *task[1:], "--overwrite"]):
        out.write_text("old")
        assert fvpy(task[0], "obs.fits", *words).status == 0
        assert out.read_bytes().startswith((b"SIMPLE", b"PI,X"))


def test_a_file_can_be_edited_in_place(fvpy):
    assert fvpy("calc", "obs.fits", "!obs.fits", "PI", "PI + 1").status == 0
    assert fvpy("eval", "obs.fits", "PI").out.split() == ["11", "21", "31", "41"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["info", "absent.fits"], "There is no file absent.fits"),
        (["info", "."], "a folder"),
        (["info", "obs.fits[EVNTS]"], "Did you mean EVENTS?"),
        (["info", "obs.fits[9]"], "There is no HDU 9"),
        (["info", "obs.fits[1"], "brackets"),
        (["eval", "obs.fits[0]", "1"], "not a table"),
        (["eval", "obs.fits", "@absent"], "There is no file absent"),
        (["select", "obs.fits", "!", "PI > 1"], "OUT needs the name of a file"),
        (["select", "obs.fits", "no/o.fits", "PI > 1"], "there is no folder"),
        (["calc", "obs.fits", "o.fits", "Y", "PI * 100", "--tform", "B"], "does not fit"),
    ],
)
def test_a_refusal_is_status_1(fvpy, words, message):
    status, out, err = fvpy(*words)
    assert (status, out, err[:6]) == (1, "", "fvpy: ")
    assert message in err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["eval", "obs.fits"], "required: EXPR"),
        (["info", "obs.fits", "more"], "unrecognized"),
        (["info", "obs.fits", "--overwrite"], "unrecognized"),
        (["eval", "obs.fits", "1", "--seed"], "expected one argument"),
        (["eval", "obs.fits", "1", "--seed", "-1"], "not a whole number"),
        (["convert", "a", "b", "--decimal", ";"], "invalid choice"),
        (["--bogus"], "unrecognized"),
        (["stat", "obs.fits"], "Did you mean stats?"),
    ],
)
def test_wrong_usage_is_status_2(fvpy, words, message):
    status, out, err = fvpy(*words)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("task", TASKS)
def test_help(fvpy, task):
    assert f"\n  {task} " in fvpy("--help").out
    status, out, _ = fvpy(task, "--help")
    assert (status, out.split()[:3]) == (0, ["usage:", "fvpy", task])


@pytest.mark.parametrize(
    "words",
    [
        ["eval", "obs.fits", "1 + PII > 2"],
        ["stats", "obs.fits", "X", "1 + PII > 2"],
        ["stats", "obs.fits[1 + PII > 2]"],
        ["select", "obs.fits", "o.fits", "1 + PII > 2"],
        ["calc", "obs.fits", "o.fits", "Y", "1", "--rows", "1 + PII > 2"],
    ],
)
def test_carets_lie_under_the_fault(fvpy, words):
    status, _, err = fvpy(*words)
    assert (status, err.splitlines()[1:]) == (1, ["  1 + PII > 2", "      ^^^"])


def test_carets_in_a_long_expression_of_several_lines(fvpy):
    *_, shown, carets = fvpy("eval", "obs.fits", "1 +\n" + "PI + " * 99 + "nope").err.splitlines()
    assert (len(shown) < 80, shown[carets.index("^") :]) == (True, "nope")


def test_a_fault_found_by_running_is_shown_in_its_own_expression(fvpy):
    bad = "{1, 2}[PI] > 0"
    assert bad in fvpy("calc", "obs.fits", "o.fits", "Y", "PI", "--rows", bad).err
    assert bad in fvpy("calc", "obs.fits", "o.fits", "Y", bad, "--rows", "PI > 0").err


def test_warnings_go_to_standard_error(fvpy):
    status, out, err = fvpy("eval", "obs.fits", "PI / 3")
    assert (status, out.split()) == (0, ["3", "6", "10", "13"])
    assert err.startswith("fvpy: warning: ")


def test_text_from_a_file_cannot_drive_the_terminal(fvpy, folder):
    path = folder / "obs.fits"
    path.write_bytes(
        path.read_bytes().replace(b"Crab", b"\x1b[2J").replace(b"EVENTS", b"\x1b[2JTS")
    )
    for words in (["info"], ["header"], ["header", "OBJECT"], ["verify"]):
        out = fvpy(words[0], "obs.fits", *words[1:]).out
        assert out
        assert "\x1b" not in out


@pytest.mark.parametrize(
    ("failure", "status", "message"),
    [
        (ZeroDivisionError("oops"), 1, "fvpy: unexpected ZeroDivisionError: oops\n"),
        (MemoryError(), 1, "fvpy: There is not enough memory for this.\n"),
        (KeyboardInterrupt(), 130, "fvpy: interrupted\n"),
    ],
)
def test_there_is_never_a_traceback(monkeypatch, capsys, failure, status, message):
    def fail(hdus):
        raise failure

    monkeypatch.setattr(viewing, "print_hdus", fail)
    assert (main(["info", "obs.fits"]), capsys.readouterr().err) == (status, message)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stderr", "stdout", "has_bar"),
    [(Terminal, io.StringIO, True), (io.StringIO, io.StringIO, False), (Terminal, Terminal, False)],
)
def test_the_progress_bar_is_only_for_a_terminal(monkeypatch, stderr, stdout, has_bar):
    monkeypatch.setattr(reporting, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", stderr())
    monkeypatch.setattr(sys, "stdout", stdout())
    with fvengine.execution(chunk_rows=1):
        assert main(["eval", "obs.fits", "PI"]) == 0
    assert sys.stdout.getvalue() == "10\n20\n30\n40\n"
    frames = sys.stderr.getvalue().split("\r")
    assert any(frame.endswith(" 50%") for frame in frames) == has_bar
    assert not "".join(frames[-2:]).strip()


def start(*words, **streams):
    return subprocess.Popen([sys.executable, "-m", "fvpy", *words], text=True, **streams)


def test_a_closed_pipe_is_no_error():
    fits.BinTableHDU(np.rec.fromarrays([np.arange(300_000)], names="N")).writeto("long.fits")
    with start("eval", "long.fits", "N", stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == "0\n"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 0)


def test_output_that_cannot_be_written_is_a_refusal(folder):
    with (
        (folder / "obs.fits").open() as read_only,
        start("info", "obs.fits", stdout=read_only, stderr=subprocess.PIPE) as process,
    ):
        [line] = process.stderr.read().splitlines()
        assert (line.startswith("fvpy: Reading or writing failed"), process.wait()) == (True, 1)


def test_no_task_imports_qt():
    commands = [
        ["info", "obs.fits"],
        ["header", "obs.fits"],
        ["eval", "obs.fits", "PI"],
        ["calc", "obs.fits", "a.fits", "Y", "1"],
        ["select", "obs.fits", "b.fits", "PI > 1"],
        ["stats", "obs.fits"],
        ["convert", "obs.fits", "c.csv"],
        ["convert", "c.csv", "c.fits"],
        ["verify", "obs.fits"],
    ]
    script = (
        "import sys; from fvpy.cli import main\n"
        f"assert not any(map(main, {commands}))\n"
        "print({'PySide6', 'pyqtgraph', 'astropy', 'scipy'} & sys.modules.keys())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "set()")
