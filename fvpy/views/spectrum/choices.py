"""The controls above a spectrum."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from fvengine import Table
from fvengine.tasks.spectra.measuring import KERNELS, WIDEST_KERNEL, Smoothing
from fvengine.tasks.spectra.reading import spectrum_columns
from fvpy.views.spectrum.loading import Content
from fvpy.views.spectrum.request import Abscissa, Mode, abscissae, usable
from fvpy.widgets.controls import choice, label, row, stack
from fvpy.widgets.formatting import column_name


class Choices(QWidget):
    """`abscissa` is None until the user chooses one. `buttons` go at the end of the controls."""

    changed = Signal()

    def __init__(self, buttons: Sequence[QWidget], *, has_rows: bool) -> None:
        super().__init__()
        self.abscissa: Abscissa | None = None
        self._abscissae: list[Abscissa] = []
        self.modes, self.axes = choice("Show", Mode), choice("Axis", ())
        self.columns, self.planes = choice("Column", ()), choice("Plane", ())
        self.kernels = choice("Smoothing", KERNELS)
        self.widths = QSpinBox(minimum=1, maximum=WIDEST_KERNEL, suffix=" channels")
        self.widths.setAccessibleName("Smoothing width")
        self.widths.setSpecialValueText("none")
        self.widths.setToolTip(
            "The kernel's width at half its height. Only the picture is smoothed."
        )
        self.widths.setKeyboardTracking(False)
        self.axes.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        smoothing = (label("Smooth", "muted"), self.widths, self.kernels)
        if has_rows:
            what = row(self.modes, self.axes, (self.columns, 1), (self.planes, 1), None)
            self.setLayout(stack(what, row(*smoothing, None, *buttons), spacing=4))
        else:
            self.setLayout(row(self.axes, *smoothing, None, *buttons))
        for box in (self.modes, self.columns, self.planes, self.kernels):
            box.currentIndexChanged.connect(self.changed)
        self.widths.valueChanged.connect(self.changed)
        self.axes.currentIndexChanged.connect(self._axis_chosen)
        self.modes.currentIndexChanged.connect(
            lambda: self.axes.setVisible(self.mode is not Mode.WATERFALL)
        )
        self.planes.hide()

    @property
    def mode(self) -> Mode:
        return Mode(self.modes.currentText())

    @property
    def smoothing(self) -> Smoothing:
        return Smoothing(self.kernels.currentText(), self.widths.value())

    @property
    def column(self) -> int | None:
        position: int | None = self.columns.currentData()
        return position

    @property
    def plane(self) -> int:
        return max(self.planes.currentIndex(), 0)

    def offer_columns(self, table: Table) -> None:
        """The choice stays with its column, wherever an edit has moved that."""
        chosen = self.columns.currentText()
        with QSignalBlocker(self.columns):
            self.columns.clear()
            for position in spectrum_columns(table):
                self.columns.addItem(column_name(table, position), position)
            self.columns.setCurrentIndex(max(self.columns.findText(chosen), 0))
        self.columns.setVisible(self.columns.count() > 1)

    def choose_column(self, position: int) -> None:
        if (index := self.columns.findData(position)) >= 0:
            self.columns.setCurrentIndex(index)

    def follow(self, content: Content) -> None:
        """Offer the axes and planes that the spectra on show have."""
        spectrum = content.lines[0].spectrum
        self._abscissae = abscissae(spectrum)
        titles = [abscissa.title(spectrum) for abscissa in self._abscissae]
        _offer(self.axes, titles, self._abscissae.index(usable(self.abscissa, spectrum)))
        _offer(self.planes, content.planes, content.request.plane)
        self.planes.setVisible(len(content.planes) > 1)

    def _axis_chosen(self, index: int) -> None:
        self.abscissa = self._abscissae[index]
        self.changed.emit()


def _offer(box: QComboBox, titles: Sequence[str], current: int) -> None:
    with QSignalBlocker(box):
        if list(titles) != [box.itemText(index) for index in range(box.count())]:
            box.clear()
            box.addItems(titles)
        box.setCurrentIndex(current)
