"""Uses the window as a person does: with keys and the mouse."""

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QComboBox,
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
MOVE = QTest.MouseAction.MouseMove
PATIENCE_MS = 20_000
HAND_MS = 15  # pyqtgraph drops moves that come faster than a hand could make them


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

    def drag(self, widget, *points, modifier=NO_MODIFIER, button=LEFT):
        """Press at the first point, move through the others, and let go at the last."""
        handle = widget.window().windowHandle()
        start, *others = (widget.mapTo(widget.window(), point) for point in points)
        self.hover(widget, points[0])
        QTest.mousePress(handle, button, modifier, start)
        for point in others if len(others) > 1 else ((start + others[0]) / 2, others[0]):
            QTest.qWait(HAND_MS)
            QTest.mouseEvent(MOVE, handle, Qt.MouseButton.NoButton, modifier, point)
        QTest.mouseRelease(handle, button, modifier, others[-1])
        self.settle()

    def hover(self, widget, point):
        for place in (point + QPoint(1, 0), point):
            QTest.qWait(HAND_MS)
            QTest.mouseMove(widget.window().windowHandle(), widget.mapTo(widget.window(), place))

    def on_plot(self, point):
        """Where a point in plot coordinates lies in the plot's widget."""
        figure = self.plot.figure
        return figure.plot.mapFromScene(figure.view.mapViewToScene(QPointF(*point)))

    def drag_on_plot(self, *points, **how):
        self.drag(self.plot.figure.plot.viewport(), *map(self.on_plot, points), **how)

    def click_on_plot(self, point):
        self.hover(self.plot.figure.plot.viewport(), self.on_plot(point))
        self.click(self.plot.figure.plot.viewport(), self.on_plot(point))

    def plot_option(self, name):
        """The control of that name among the options of the plot, brought into view."""
        if not self.plot.pages.isVisible():
            self.click(self.plot.toolbar.options)
        for index in range(self.plot.pages.count()):
            self.plot.pages.setCurrentIndex(index)
            for part in self.plot.findChildren(QWidget):
                is_named = name in (
                    part.accessibleName(),
                    isinstance(part, QCheckBox) and part.text(),
                )
                if is_named and part.isVisible():
                    self.settle()
                    return part
        raise LookupError(name)

    def set_plot_option(self, name, text=None):
        """Tick a box, choose from a list, or type into a field."""
        control = self.plot_option(name)
        if text is None:
            self.click(control)
            return
        control.setFocus()
        if isinstance(control, QComboBox):
            steps = control.findText(text) - control.currentIndex()
            self.press(*["Down" if steps > 0 else "Up"] * abs(steps))
        else:
            self.retype(text)
            self.press("Return")

    def layers(self, kind):
        return [layer for layer in self.plot.figure.scene.layers if isinstance(layer, kind)]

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
