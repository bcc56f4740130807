"""The window on the large table: its stalls, its first frames, cancelling, and the live check."""

import os
import shutil
import statistics
import time

import numpy as np
from astropy.io import fits
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from fvengine.fits.locate import FileSpec
from fvengine.regions.model import Kind
from fvpy.state.row_order import ViewSort
from tests.benchmarks.data import LENGTH, START
from tests.benchmarks.stalls import measure, settle, shown_window, wait

DRAG_STEPS, FRAME_MS = 120, 16
LONG_FILTER = (
    "gtifilter() && PI > 30 && PI < 500 && (GRADE == 0 || GRADE == 2 || GRADE == 3) && CCD_ID != 8"
    " && sqrt((X - 4096.5)**2 + (Y - 4096.5)**2) < 800.0 && log10(ENERGY) = 2.7:3.85"
    " && TIME > 600000010.25001"
)


def drag(window, figure, path):
    handle = window.windowHandle()
    places = (figure.plot.mapFromScene(figure.view.mapViewToScene(QPointF(*p))) for p in path)
    points = [figure.plot.viewport().mapTo(window, place) for place in places]
    QTest.mouseMove(handle, points[0])
    QTest.mousePress(handle, Qt.MouseButton.LeftButton, pos=points[0])
    for point in points:
        wait(FRAME_MS)
        QTest.mouseMove(handle, point)
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=points[-1])


def delay(window, act, has_followed):
    """The median of seven, in milliseconds. `act` is given the number of its turn."""
    delays = []
    for turn in range(7):
        began, before = time.perf_counter(), has_followed()
        act(turn)
        while has_followed() is before:
            wait(1)
        wait(0)
        delays.append(1000 * (time.perf_counter() - began))
        settle(window)
    return statistics.median(delays)


def first_frames(window, title, figure):
    """From the change to a newly drawn picture on the screen."""
    selection = window.workspace.table.selection
    for action, act in {
        "pan": lambda turn: figure.view.translateBy(x=50),
        "zoom": lambda turn: figure.view.scaleBy((0.95, 0.95)),
        "drag": lambda turn: selection.set_text(
            f"TIME < {START + LENGTH * (turn + 2) / 9}", amend=True
        ),
    }.items():
        print(f"{f'{title} after a {action}':46}{delay(window, act, lambda: figure.scene):8.0f} ms")
    selection.set_text("")
    settle(window)


def cancelling(window, title, start):
    start()
    wait(40)
    assert window.workspace.jobs.visible, title
    cancelled, began = list(window.workspace.jobs.visible), time.perf_counter()
    window.workspace.jobs.cancel_visible()
    while set(cancelled) & set(window.workspace.jobs.visible):
        wait(1)
    print(f"{f'Cancel {title}':46}{1000 * (time.perf_counter() - began):8.0f} ms")
    settle(window)


def live_check(window):
    field = window.dock("filter").field
    field.editor.set_text(LONG_FILTER[:199])
    settle(window)
    field.editor.moveCursor(field.editor.textCursor().MoveOperation.End)
    keys = (Qt.Key.Key_5, Qt.Key.Key_Backspace)
    taken = delay(
        window, lambda turn: QTest.keyClick(field.editor, keys[turn % 2]), lambda: field.verdict
    )
    assert field.verdict.checked is not None
    print(f"{f'Live check of {len(field.text)} characters':46}{taken:8.0f} ms")
    field.editor.set_text("")
    settle(window)


def run(folder):
    path = shutil.copyfile(folder / "events.fits", folder / "opened.fits")
    os.sync()
    along = np.linspace(0, 1, DRAG_STEPS)
    line = np.column_stack((3500 + 1000 * along, 3600 + 900 * along))
    loop = 4096 + 1500 * np.column_stack((np.cos(6 * along), np.sin(6 * along)))
    upwards = np.column_stack((np.full(DRAG_STEPS, START + LENGTH / 2), 80 + 20 * along))
    with shown_window(folder) as window:
        workspace, tools = window.workspace, window.workspace.tools
        print(f"{'':38}{'done':>8}{'longest stall':>15}")
        measure(
            window,
            "Open, with the image and light curve",
            lambda: workspace.open(FileSpec(str(path))),
        )
        table, image = workspace.table, window.dock("picture").view.figure

        def plot():
            return window.dock("plots").current_plot.figure

        def dragging(set_tool, tool, figure, path):
            return lambda: (set_tool(tool), drag(window, figure(), path))

        def calculate():
            table.edit("R", lambda t: t.calculate("R", "sqrt((X-4096)**2 + (Y-4096)**2)"))

        def sort():
            table.order.set_sort(ViewSort(4, "ENERGY", False))

        for title, start in {
            "Drag a threshold, in 120 steps": dragging(
                tools.set_gti_tool, "threshold", plot, upwards
            ),
            "Drag a region, in 120 steps": dragging(
                workspace.sheets.set_tool, Kind.CIRCLE, lambda: image, line
            ),
            "Plot Y against X": window.command("plot.new").trigger,
            "Filter by a circle and a cut": lambda: table.selection.set_text(
                "circle(4096,4096,200,X,Y) && PI > 30"
            ),
            "Calculate a radius": calculate,
            "Drag a box, in 120 steps": dragging(tools.set_tool, "box", plot, line),
            "Drag a lasso, in 120 steps": dragging(tools.set_tool, "lasso", plot, loop),
        }.items():
            measure(window, title, start)
        density = plot()
        for title, start in {
            "Sort the view by ENERGY": sort,
            "Save": window.command("file.save").trigger,
            "Histogram of PI": window.command("plot.histogram").trigger,
        }.items():
            measure(window, title, start)
        print()
        window.command("plot.close").trigger()
        table.order.set_sort(None)
        settle(window)
        first_frames(window, "Density plot", density)
        first_frames(window, "Event image", image)
        live_check(window)
        cancelling(window, "a calculation", calculate)
        cancelling(window, "a sort", sort)
        cancelling(window, "a save", window.command("file.save").trigger)


def reach_the_last_row(path):
    with shown_window(path.parent) as window, fits.open(path) as hdus:
        measure(window, "Open", lambda: window.workspace.open(FileSpec(str(path))))
        grid, control = window.current_view().grid, Qt.KeyboardModifier.ControlModifier
        measure(window, "Go to the last row", lambda: QTest.keyClick(grid, Qt.Key.Key_End, control))
        model, rows = grid.model(), hdus[1].data
        numbers = [model.headerData(n, Qt.Orientation.Vertical) for n in range(model.rowCount())]
        last = [number.replace(",", "") for number in numbers].index(str(len(rows)))
        assert np.float32(model.index(last, 1).data()) == rows[-1]["X"]
