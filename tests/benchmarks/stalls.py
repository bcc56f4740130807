"""Running the window, and timing how long it ever fails to respond."""

import gc
import time
from contextlib import contextmanager

import numpy as np
import shiboken6
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from fvpy.state.settings import Settings
from fvpy.widgets.theme import apply_theme
from fvpy.window.garbage import Collector
from fvpy.window.main_window import MainWindow


@contextmanager
def shown_window(folder):
    apply_theme(QApplication.instance() or QApplication([]))
    window = MainWindow(Settings(folder / "settings.json"))
    window.show()
    collector = Collector(window, window.workspace.jobs)
    wait(300)
    yield window
    for file in list(window.workspace.files):
        window.workspace.close_file(file)
    window.close()
    shiboken6.delete(collector)
    gc.unfreeze()
    gc.enable()


def wait(milliseconds):
    """QTest.qWait would keep the interpreter's lock from the workers."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def settle(window):
    """Gives the time at which the last work ended."""
    last_busy = time.perf_counter()
    while time.perf_counter() - last_busy < 0.2:
        wait(2)
        if not window.workspace.jobs.is_idle:
            last_busy = time.perf_counter()
    return last_busy


def measure(window, title, start):
    ticks = [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    start()
    ended = settle(window)
    timer.stop()
    print(f"{title:38}{ended - ticks[0]:6.2f} s{1000 * np.diff(ticks).max():8.0f} ms")
