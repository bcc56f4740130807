"""How long the window takes, and how long it ever stalls, on ten million rows.

Run `python -m tests.benchmarks.window_stalls` in the checkout, with a display or with
QT_QPA_PLATFORM=offscreen.
"""

import gc
import tempfile
import time
from pathlib import Path

import numpy as np
from astropy.io import fits
from PySide6.QtCore import QEventLoop, QPointF, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from fvengine.fits.locate import FileSpec
from fvpy.state.row_order import ViewSort
from fvpy.state.settings import Settings
from fvpy.widgets.theme import apply_theme
from fvpy.window.main_window import MainWindow

NROWS = 10_000_000
DRAG_STEPS, FRAME_MS = 120, 16


def write_events(path):
    random = np.random.default_rng(0)
    columns = [
        fits.Column("TIME", "D", array=6e8 + np.sort(random.uniform(0, 1e5, NROWS))),
        *(fits.Column(name, "E", array=random.normal(4096, 300, NROWS)) for name in "XY"),
        fits.Column("ENERGY", "E", array=random.lognormal(7, 0.7, NROWS)),
        *(
            fits.Column(n, "J", array=random.integers(0, 1024, NROWS))
            for n in ("PI", "PHA", "GRADE")
        ),
    ]
    fits.BinTableHDU.from_columns(columns, name="EVENTS").writeto(path)


def wait(milliseconds):
    """QTest.qWait would keep the interpreter's lock from the workers."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def measure(window, title, start):
    ticks = [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    start()
    last_busy = time.perf_counter()
    while time.perf_counter() - last_busy < 0.2:
        wait(5)
        if not window.workspace.jobs.is_idle:
            last_busy = time.perf_counter()
    timer.stop()
    print(f"{title:34}{last_busy - ticks[0]:6.2f} s{1000 * np.diff(ticks).max():8.0f} ms")


def drag(window, tool, path):
    tools = window.workspace.tools
    (tools.set_gti_tool if tool == "threshold" else tools.set_tool)(tool)
    figure, handle = window.dock("plots").current_plot.figure, window.windowHandle()
    places = (figure.plot.mapFromScene(figure.view.mapViewToScene(QPointF(*p))) for p in path)
    points = [figure.plot.viewport().mapTo(window, place) for place in places]
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=points[0])
    for point in points:
        wait(FRAME_MS)
        QTest.mouseMove(handle, point)
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=points[-1])


def run(folder):
    write_events(folder / "events.fits")
    application = QApplication([])
    apply_theme(application)
    window = MainWindow(Settings(folder / "settings.json"))
    window.show()
    gc.disable()
    workspace, along = window.workspace, np.linspace(0, 1, DRAG_STEPS)
    line = np.column_stack((3500 + 1000 * along, 3600 + 900 * along))
    loop = 4096 + 700 * np.column_stack((np.cos(6 * along), np.sin(6 * along)))
    upwards = np.column_stack((np.full(DRAG_STEPS, 6e8 + 5e4), 80 + 20 * along))
    print(f"{'':34}{'done':>8}{'longest stall':>15}")
    measure(
        window,
        "Open, with the light curve",
        lambda: workspace.open(FileSpec(str(folder / "events.fits"))),
    )
    table = workspace.table
    steps = {
        "Drag a threshold, in 120 steps": lambda: drag(window, "threshold", upwards),
        "Plot Y against X": window.command("plot.new").trigger,
        "Filter by a circle and a cut": lambda: table.selection.set_text(
            "circle(4096,4096,200,X,Y) && PI > 30"
        ),
        "Calculate a radius": lambda: table.edit(
            "R", lambda t: t.calculate("R", "sqrt((X-4096)**2 + (Y-4096)**2)")
        ),
        "Drag a box, in 120 steps": lambda: drag(window, "box", line),
        "Drag a lasso, in 120 steps": lambda: drag(window, "lasso", loop),
        "Histogram of PI": window.command("plot.histogram").trigger,
        "Sort the view by ENERGY": lambda: table.order.set_sort(ViewSort(3, "ENERGY", False)),
        "Save": window.command("file.save").trigger,
    }
    for title, start in steps.items():
        measure(window, title, start)
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run(Path(scratch))
