"""Uses the window as a person does: with keys and the mouse."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from fvengine.fits.locate import parse_spec
from fvpy.widgets.grid.source import Cell

LEFT = Qt.MouseButton.LeftButton
NO_MODIFIER = Qt.KeyboardModifier.NoModifier
PATIENCE_MS = 20_000


class Driver:
    def __init__(self, window, qtbot):
        self.window, self.qtbot, self.workspace = window, qtbot, window.workspace

    @property
    def hdu(self):
        return self.workspace.current.hdu

    @property
    def selection(self):
        return self.workspace.table.selection

    @property
    def view(self):
        return self.window.current_view()

    @property
    def calculator(self):
        return self.window.dock("calculator")

    @property
    def filter_bar(self):
        return self.window.dock("filter")

    @property
    def plot(self):
        return self.window.dock("plots").current_plot

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def settle(self):
        """Wait for the background work, and for any that it leads to."""
        quiet = 0
        while quiet < 3:
            quiet = quiet + 1 if self.workspace.jobs.is_idle else 0
            self.until(lambda: self.workspace.jobs.is_idle)
            QTest.qWait(1)

    def open(self, spec):
        self.workspace.open(parse_spec(str(spec)))
        self.settle()

    def focused(self):
        """The offscreen platform has no window manager to make the front window active."""
        if (popup := QApplication.activePopupWidget()) is not None:
            return popup.focusWidget() or popup
        front = self.dialogs()[-1] if self.dialogs() else self.window
        if not front.isActiveWindow() or QApplication.focusWidget() is None:
            front.activateWindow()
            self.until(lambda: QApplication.activeWindow() is front)
        return QApplication.focusWidget() or front

    def press(self, *keys):
        for key in keys:
            chord = QKeySequence(key)[0]
            QTest.keyClick(self.focused(), chord.key(), chord.keyboardModifiers())
            self.settle()

    def type(self, text):
        for character in text:
            QTest.keyClicks(self.focused(), character)
        self.settle()

    def retype(self, text):
        self.press("Ctrl+A", "Backspace")
        self.type(text)

    def click(self, widget, at=None, modifier=NO_MODIFIER):
        self.focused()
        if isinstance(widget, QAbstractButton) and at is None:
            at = QPoint(8, widget.height() // 2)
        QTest.mouseClick(widget, LEFT, modifier, at or widget.rect().center())
        self.settle()

    def click_index(self, view, index, modifier=NO_MODIFIER):
        view.scrollTo(index)
        self.click(view.viewport(), view.visualRect(index).center(), modifier)

    def click_cell(self, row, column, modifier=NO_MODIFIER, grid=None):
        grid = grid or self.view.grid
        self.click(grid.viewport(), grid.cell_area(Cell(row, column)).center(), modifier)

    def drag(self, widget, start, end, modifier=NO_MODIFIER, button=LEFT):
        # pyqtgraph drops moves that come faster than a hand could make them.
        handle = widget.window().windowHandle()
        start, end = (widget.mapTo(widget.window(), point) for point in (start, end))
        QTest.mouseMove(handle, start + QPoint(1, 0))
        QTest.qWait(15)
        QTest.mouseEvent(
            QTest.MouseAction.MouseMove, handle, Qt.MouseButton.NoButton, modifier, start
        )
        QTest.mousePress(handle, button, modifier, start)
        for fraction in (0.5, 1):
            QTest.qWait(15)
            point = start + (end - start) * fraction
            QTest.mouseEvent(
                QTest.MouseAction.MouseMove, handle, Qt.MouseButton.NoButton, modifier, point
            )
        QTest.mouseRelease(handle, button, modifier, end)
        self.settle()

    def drag_on_plot(self, start, end, modifier=NO_MODIFIER, button=LEFT):
        """Drag between two points that are given in the plot's own coordinates."""
        canvas = self.plot.canvas
        points = (canvas.view.mapViewToScene(QPointF(*point)) for point in (start, end))
        self.drag(canvas.plot.viewport(), *map(canvas.plot.mapFromScene, points), modifier, button)

    def run(self, title):
        """Run a command through the command search."""
        self.press("Ctrl+Shift+P")
        self.type(title)
        found = QApplication.activePopupWidget().list.currentItem()
        assert found is not None, f"{title} is not available"
        assert found.text(0).startswith(title)
        self.press("Return")

    def show_tab(self, title):
        bar = self.window.pages.page.tabBar()
        index = next(n for n in range(bar.count()) if bar.tabText(n).startswith(title))
        self.click(bar, bar.tabRect(index).center())
        return self.view

    def choose_hdu(self, index, file=0):
        tree = self.window.dock("files")
        self.click_index(tree, tree.indexFromItem(tree.topLevelItem(file).child(index)))

    def filter(self, text):
        self.press("Ctrl+L")
        self.retype(text)
        self.press("Return")

    def calculate(self, name, text):
        self.press("Ctrl+K")
        self.type(name)
        self.press("Tab")
        self.type(text)
        self.press("Return")

    def dialogs(self):
        return [dialog for dialog in self.window.findChildren(QDialog) if dialog.isVisible()]

    def dialog(self):
        assert self.dialogs(), "no dialog is open"
        return self.dialogs()[-1]

    def field(self, name):
        parts = self.dialog().findChildren(QWidget)
        return next(part for part in parts if part.accessibleName() == name)

    def fill(self, name, text):
        self.click(self.field(name))
        self.retype(text)

    def answer(self, title):
        """Press a button of the open message, and give its text."""
        box = self.dialog()
        assert isinstance(box, QMessageBox)
        text = box.text()
        self.click(next(b for b in box.buttons() if b.text().replace("&", "").startswith(title)))
        return text

    def choose_file(self, path):
        dialog = self.dialog()
        assert isinstance(dialog, QFileDialog)
        box = dialog.findChild(QLineEdit, "fileNameEdit")
        box.setText(str(path))
        QTest.keyClick(box, Qt.Key.Key_Return)
        self.settle()

    def shown(self, column=None, view=None):
        """The texts that a table widget has on screen: one column, or all its rows."""
        model = (view or self.view.grid).model()
        rows = [
            [model.index(row, at).data() for at in range(model.columnCount())]
            for row in range(model.rowCount())
        ]
        return rows if column is None else [row[column] for row in rows]

    def headings(self, view=None, orientation=Qt.Orientation.Horizontal):
        model = (view or self.view.grid).model()
        is_across = orientation == Qt.Orientation.Horizontal
        count = model.columnCount() if is_across else model.rowCount()
        return [model.headerData(number, orientation) for number in range(count)]

    def row_numbers(self):
        return self.headings(orientation=Qt.Orientation.Vertical)

    def history(self):
        edits = self.window.dock("history")
        return [edits.item(number).text() for number in range(edits.count())]
