import threading

import numpy as np
import pytest

import fvengine
from fvengine.executor import each_chunk, map_chunks, stage, unreported
from fvengine.scratch import Spool, allocate


def bounds(chunk):
    return chunk.start, chunk.stop


def test_results_come_in_row_order_whichever_finishes_first():
    second_is_done = threading.Event()

    def work(chunk):
        if chunk.start == 0:
            assert second_is_done.wait(30)
        second_is_done.set()
        return bounds(chunk)

    with fvengine.execution(chunk_rows=3, threads=2):
        assert list(map_chunks(8, work)) == [(0, 3), (3, 6), (6, 8)]


def test_work_in_order_stays_on_the_calling_thread():
    with fvengine.execution(chunk_rows=1, threads=4):
        threads = set(map_chunks(5, lambda _: threading.current_thread(), in_order=True))
    assert threads == {threading.current_thread()}


def test_wide_rows_get_short_chunks_and_no_rows_get_none():
    assert list(map_chunks(2, bounds, row_bytes=1 << 30)) == [(0, 1), (1, 2)]
    assert list(map_chunks(0, bounds)) == []


def test_progress_is_told_in_stages_on_the_calling_thread():
    told = []

    def progress(fraction):
        told.append((fraction, threading.current_thread()))

    with fvengine.execution(chunk_rows=2, threads=2, progress=progress):
        with stage(0, 0.5):
            each_chunk(4, lambda _: each_chunk(4, bounds))
        with unreported():
            each_chunk(4, bounds)
        with stage(0.5, 1), stage(0.5, 1):
            each_chunk(4, bounds)
    assert told == [(fraction, threading.current_thread()) for fraction in (0.25, 0.5, 0.875, 1)]


@pytest.mark.parametrize("threads", [1, 3])
def test_a_cancel_stops_the_work_and_its_threads(threads):
    cancel, started, before = threading.Event(), [], threading.active_count()
    settings = {"threads": threads, "cancel": cancel, "progress": lambda _: cancel.set()}
    with fvengine.execution(chunk_rows=1, **settings), pytest.raises(fvengine.Cancelled):
        each_chunk(1000, lambda chunk: (started.append(chunk), cancel.wait(0.05)))
    assert len(started) < 20
    assert threading.active_count() == before


def test_the_first_failure_in_row_order_is_raised():
    def work(chunk):
        if chunk.start >= 4:
            raise fvengine.Error(f"row {chunk.start}")

    before = threading.active_count()
    with fvengine.execution(chunk_rows=1, threads=3), pytest.raises(fvengine.Error, match="row 4"):
        each_chunk(100, work)
    assert threading.active_count() == before


def test_a_reader_that_stops_early_leaves_no_thread():
    before = threading.active_count()
    with fvengine.execution(chunk_rows=1, threads=3):
        assert next(map_chunks(100, bounds)) == (0, 1)
    assert threading.active_count() == before


def test_settings_nest_and_belong_to_one_thread():
    elsewhere = []
    with fvengine.execution(chunk_rows=2):
        with fvengine.execution(threads=1):
            assert len(list(map_chunks(4, bounds))) == 2
        other = threading.Thread(target=lambda: elsewhere.extend(map_chunks(4, bounds)))
        other.start()
        other.join()
    assert elsewhere == list(map_chunks(4, bounds)) == [(0, 4)]


@pytest.mark.parametrize("settings", [{"threads": 0}, {"chunk_rows": -1}])
def test_senseless_settings_are_refused(settings):
    with pytest.raises(fvengine.Error), fvengine.execution(**settings):
        pass


def test_a_large_result_lies_on_disk():
    large = allocate((5_000_000,), np.int64)
    large[-1] = 7
    assert not large.flags.owndata
    assert large[-2:].tolist() == [0, 7]


def test_a_spool_keeps_its_earlier_views():
    spool, views = Spool(), []
    for number in range(20):
        spool.add(np.array([number], np.uint8))
        views.append(spool.bytes)
    assert [view.tolist() for view in views] == [list(range(n + 1)) for n in range(20)]
