"""The chosen regions' label, colour and role, and the exact numbers of one of them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from fvengine import Error
from fvengine.regions import Region
from fvengine.regions.drawing import editing
from fvengine.regions.drawing.parameters import parameters, with_parameter
from fvengine.regions.model import Figure, System
from fvengine.regions.writing.conversion import Converter
from fvengine.tasks.drawing.layout import Layout
from fvpy.state.sheet import Sheet
from fvpy.widgets.controls import LineEdit, choice, label, row, set_table_look, stack
from fvpy.widgets.regions.frames import frame_names, frame_or_default
from fvpy.widgets.regions.looks import COLOURS, colour_name, subject_of, swatch
from fvpy.widgets.shell import Shell
from fvpy.widgets.theme import colours

_MOST_ROWS_SEEN = 8


class Details(QWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._sheet: Sheet | None = None
        self._shown: object = ()
        self._labelled: tuple[Sheet, tuple[int, ...]] | None = None
        self.label, self.colour = LineEdit("Label", "Label"), choice("Colour", ())
        self.excluded, self.background = QCheckBox("Exclude"), QCheckBox("Background")
        self.frame, self.numbers = choice("Coordinates", ()), QTableWidget(0, 2)
        self.trouble = label(role="error")
        self.trouble.setWordWrap(True)
        set_table_look(self.numbers, "Parameters")
        self.numbers.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.numbers.setEditTriggers(QAbstractItemView.EditTrigger.AllEditTriggers)
        self.numbers.verticalHeader().hide()
        self.numbers.horizontalHeader().hide()
        self.numbers.horizontalHeader().setStretchLastSection(True)
        self.numbers.horizontalHeader().setSectionResizeMode(
            0, QHeaderView.ResizeMode.ResizeToContents
        )
        switches = row(self.excluded, self.background, None)
        self.setLayout(
            stack(
                row((self.label, 1), self.colour),
                switches,
                self.frame,
                self.trouble,
                self.numbers,
                spacing=4,
            )
        )
        self.label.editingFinished.connect(self._relabel)
        self.colour.activated.connect(self._recolour)
        self.excluded.clicked.connect(shell.command("region.exclude").trigger)
        self.background.clicked.connect(shell.command("region.background").trigger)
        self.frame.activated.connect(self._choose_frame)
        self.numbers.itemChanged.connect(self._retype)

    def show_sheet(self, sheet: Sheet | None) -> None:
        """Unless something has changed it is left alone, since a number may be half typed."""
        shown = sheet and (sheet.layout, sheet.chosen, sheet.frame)
        if shown != self._shown or sheet is not self._sheet:
            self._shown = shown
            self._fill(sheet)

    def _fill(self, sheet: Sheet | None) -> None:
        if self._labelled != (sheet, sheet and sheet.chosen):
            self._relabel()
        self._sheet = sheet
        self.setVisible(sheet is not None and bool(sheet.chosen))
        if sheet is None or sheet.layout is None or not sheet.chosen:
            return
        leaf = sheet.layout.leaves[sheet.chosen[0]]
        self._labelled = sheet, sheet.chosen
        if not self.label.isModified():
            self.label.setText(leaf.label)
        self.colour.clear()
        for name in dict.fromkeys([*COLOURS, colour_name(leaf)]):
            self.colour.addItem(swatch(name), name)
        self.colour.setCurrentText(colour_name(leaf))
        for box, is_on in (self.excluded, leaf.is_excluded), (self.background, leaf.is_background):
            box.setChecked(is_on)
            box.setEnabled(sheet.is_editable and leaf.entry.selects)
        for control in (self.label, self.colour):
            control.setEnabled(sheet.is_editable)
        self.frame.clear()
        self.frame.addItems(frame_names(sheet.layout.surface))
        self.frame.setCurrentText(frame_or_default(sheet.frame, sheet.layout.surface))
        self._show_numbers(sheet, sheet.layout)

    def _figure(self, sheet: Sheet, layout: Layout) -> Figure:
        system, figure = (
            System[self.frame.currentText().upper()],
            layout.leaves[sheet.chosen[0]].figure,
        )
        return Converter(layout.surface.grid).converted(figure, system)

    def _show_numbers(self, sheet: Sheet, layout: Layout) -> None:
        try:
            shown = parameters(self._figure(sheet, layout)) if len(sheet.chosen) == 1 else []
            self._say("")
        except Error as refusal:
            shown = []
            self._say(f"{str(refusal).capitalize()}.")
        with QSignalBlocker(self.numbers):
            self.numbers.setRowCount(len(shown))
            for place, texts in enumerate(shown):
                for column, text in enumerate(texts):
                    self._cell(place, column, sheet.is_editable).setText(text)
        rows = min(len(shown), _MOST_ROWS_SEEN)
        self.numbers.setFixedHeight(rows * self.numbers.verticalHeader().defaultSectionSize() + 2)
        self.numbers.setVisible(bool(shown))
        self.frame.setVisible(len(sheet.chosen) == 1)

    def _cell(self, place: int, column: int, is_editable: bool) -> QTableWidgetItem:
        if (item := self.numbers.item(place, column)) is None:
            self.numbers.setItem(place, column, item := QTableWidgetItem())
        flags = Qt.ItemFlag
        item.setFlags(
            flags.ItemIsEnabled | flags.ItemIsEditable
            if column and is_editable
            else flags.ItemIsEnabled
        )
        item.setForeground(QColor(colours().text if column else colours().muted))
        return item

    def _say(self, text: str) -> None:
        self.trouble.setText(text)
        self.trouble.setVisible(bool(text))

    def _edit(self, sheet: Sheet, verb: str, change: Callable[[], Region]) -> None:
        try:
            sheet.edit(f"{verb} {subject_of(sheet)}", change())
        except Error as refusal:
            self._fill(self._sheet)
            self._say(str(refusal))

    def _relabel(self) -> None:
        """What was typed goes to the regions it was typed for, even if others are chosen now."""
        if self.label.isModified() and self._labelled is not None:
            self.label.setModified(False)
            (sheet, chosen), text = self._labelled, self.label.text().strip()
            self._edit(
                sheet, "Label", partial(editing.with_property, sheet.stored, chosen, "text", text)
            )

    def _recolour(self) -> None:
        if (sheet := self._sheet) is not None:
            name = self.colour.currentText()
            self._edit(
                sheet,
                "Colour",
                partial(editing.with_property, sheet.stored, sheet.chosen, "color", name),
            )

    def _choose_frame(self) -> None:
        if self._sheet is not None:
            self._sheet.frame = self.frame.currentText()
            self.show_sheet(self._sheet)

    def _retype(self, item: QTableWidgetItem) -> None:
        sheet, place, text = self._sheet, item.row(), item.text()
        if sheet is None or (layout := sheet.layout) is None or len(sheet.chosen) != 1:
            return

        def change() -> Region:
            figure = with_parameter(self._figure(sheet, layout), place, text)
            try:
                layout.surface.require_place_for(figure)
            except Error as refusal:
                raise Error(f"{str(refusal).capitalize()}.") from None
            return editing.with_figures(sheet.stored, {sheet.chosen[0]: figure})

        self._edit(sheet, "Edit", change)
