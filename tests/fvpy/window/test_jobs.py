"""Jobs take turns, but none can keep another from finishing."""

import sys
from importlib import import_module
from threading import Event, Thread

import pytest

from fvengine import Cancelled
from fvengine.executor import checkpoint
from fvpy.state.imports import import_slow_modules
from fvpy.state.jobs import Jobs
from fvpy.state.turns import WINDOW_PULSE


@pytest.fixture
def jobs(qapp):
    jobs = Jobs()
    yield jobs
    jobs.close()


def busy_until(stop):
    while not stop.wait(0.001):
        checkpoint()
    return "stopped"


def asleep_until(stop):
    checkpoint()
    stop.wait()
    return "stopped"


def count_to_fifty():
    return sum(checkpoint() or 1 for _ in range(50))


@pytest.mark.parametrize("hog", [busy_until, asleep_until])
@pytest.mark.parametrize("hog_title", ["", "Long"])
@pytest.mark.parametrize("title", ["", "Short"])
def test_a_job_finishes_beside_endless_ones(jobs, qtbot, hog, hog_title, title):
    stop, results = Event(), []
    for number in range(3):
        jobs.submit(number, hog_title, lambda: hog(stop), results.append, results.append)
    jobs.submit("short", title, count_to_fifty, results.append, results.append)
    try:
        qtbot.waitUntil(lambda: results == [50])
    finally:
        stop.set()
    qtbot.waitUntil(lambda: jobs.is_idle)
    assert results == [50, "stopped", "stopped", "stopped"]


def test_jobs_that_are_waiting_for_a_turn_can_be_cancelled(jobs, qtbot):
    never, results = Event(), []
    for number in range(5):
        jobs.submit(number, "Long", lambda: busy_until(never), results.append, results.append)
    qtbot.wait(30)
    jobs.cancel_visible()
    qtbot.waitUntil(lambda: jobs.is_idle)
    assert [type(result) for result in results] == [Cancelled] * 5


def test_an_import_that_gives_way_to_the_window_holds_up_no_other(tmp_path, monkeypatch):
    for name in ("slow_module", "quick_module"):
        (tmp_path / f"{name}.py").touch()
    monkeypatch.syspath_prepend(tmp_path)
    is_waiting, is_imported, outcomes = Event(), Event(), []

    def wait():
        is_waiting.set()
        outcomes.append(is_imported.wait(2))

    monkeypatch.setattr(WINDOW_PULSE, "give_way", wait)
    worker = Thread(target=import_slow_modules, args=["slow_module"])
    worker.start()
    is_waiting.wait()
    import_module("quick_module")
    is_imported.set()
    worker.join()
    del sys.modules["slow_module"], sys.modules["quick_module"]
    assert outcomes == [True]
