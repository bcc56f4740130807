"""The controls for how a picture is shown."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from fvengine import Error
from fvengine.expressions.tokens import quote_name
from fvengine.fits.cards import parse_number
from fvengine.tasks.imaging import stretch
from fvengine.tasks.imaging.positions import numeric_columns
from fvengine.tasks.imaging.sky import FRAME_NAMES
from fvpy.state.sheet import Sheet
from fvpy.state.sheet_kinds import EventSheet
from fvpy.views.image.composing import Composition
from fvpy.views.image.display import OWN_FRAME, Display
from fvpy.widgets import colour_maps
from fvpy.widgets.controls import LineEdit, NumberBox, choice, label, panel, row, stack

_MOST_SMOOTHING, _MOST_LEVELS = 50, 50
_CHOICES = {
    "stretch": ("Stretch", stretch.STRETCHES),
    "rule": ("Limits", stretch.LIMITS),
    "colour_map": ("Colours", colour_maps.NAMES),
    "frame": ("Frame", (OWN_FRAME, *FRAME_NAMES)),
}
_SWITCHES = {
    "is_inverted": "Inverted",
    "limits_span_planes": "Same for all planes",
    "has_contours": "Contours",
    "has_axes": "Axes",
    "has_sky_axes": "On the sky",
    "has_grid": "Grid",
    "has_compass": "Compass",
    "is_sexagesimal": "Sexagesimal",
    "has_overview": "Overview",
}
_NUMBERS = {
    "low": "Lower limit",
    "high": "Upper limit",
    "smoothing": "Smoothing",
    "contour_smoothing": "Smoothing of the contours",
    "bin_size": "Bin size",
}


class Options(QWidget):
    """`choices` for the stretch, limits and colours are left to the toolbar, if it has room."""

    changed = Signal(dict)
    refused = Signal(str)
    columns_chosen = Signal(tuple)
    closed = Signal()

    def __init__(self, sheet: Sheet, *, has_planes: bool, takes_choices: bool) -> None:
        super().__init__()
        self._display = Display()
        self.choices = {field: choice(*named) for field, named in _CHOICES.items()}
        self._switches = {field: QCheckBox(title) for field, title in _SWITCHES.items()}
        self._numbers = {field: NumberBox(name) for field, name in _NUMBERS.items()}
        self._levels = LineEdit("Contour levels")
        self._levels.setToolTip("How many contours, or their levels with commas between them")
        self._columns = [choice(f"{axis} column", ()) for axis in "XY"]
        self.follows = QCheckBox("Only the rows of the filter")
        self.follows.setChecked(True)
        self._form = QFormLayout()
        self._lay_out(isinstance(sheet, EventSheet), has_planes, takes_choices)
        self.setLayout(stack(self._form, None, margin=8))
        self._connect()

    def show_display(self, display: Display) -> None:
        self._display = display
        for field, box in self.choices.items():
            box.setCurrentText(getattr(display, field))
        for field, switch in self._switches.items():
            switch.setChecked(getattr(display, field))
        for field, number in self._numbers.items():
            value = getattr(display, field)
            number.show_text("" if value is None else f"{value:.15g}")
        if not self._levels.isModified():
            levels = ", ".join(f"{level:.15g}" for level in display.levels)
            self._levels.setText(levels + "," * (len(display.levels) == 1))

    def show_outcome(self, made: Composition, has_sky: bool) -> None:
        """What was left to fvpy shows in grey."""
        self._numbers["low"].setPlaceholderText(f"{made.scale.low:.6g}")
        self._numbers["high"].setPlaceholderText(f"{made.scale.high:.6g}")
        self._numbers["bin_size"].setPlaceholderText("follows the zoom")
        levels = ", ".join(f"{level:.10g}" for level in made.levels)
        self._levels.setPlaceholderText(levels or "a count, or levels")
        for field in ("has_sky_axes", "has_compass", "is_sexagesimal"):
            self._switches[field].setEnabled(has_sky)
        self.choices["frame"].setEnabled(has_sky)

    def show_columns(self, sheet: EventSheet) -> None:
        names = [quote_name(name) for name in numeric_columns(sheet.hdu.hdu)]
        for box, own in zip(self._columns, sheet.columns, strict=True):
            with QSignalBlocker(box):
                box.clear()
                box.addItems(list(dict.fromkeys([*names, own])))
                box.setCurrentText(own)
        self.follows.setChecked(sheet.follows_selection)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.closed.emit()

    def _lay_out(self, is_binned: bool, has_planes: bool, takes_choices: bool) -> None:
        add, switch, number = self._add, self._switches, self._numbers
        if is_binned:
            add("Columns", *self._columns)
            add("Bin size", number["bin_size"])
            add("", self.follows)
        for field in ("stretch", "rule", "colour_map") if takes_choices else ():
            add(_CHOICES[field][0], self.choices[field])
        add("From", number["low"])
        add("To", number["high"])
        add("", switch["is_inverted"], *([switch["limits_span_planes"]] if has_planes else []))
        unit = partial(label, "sigma in bins" if is_binned else "sigma in pixels", "muted")
        add("Smooth", number["smoothing"], unit())
        self._form.addRow(switch["has_contours"], self._levels)
        add("", number["contour_smoothing"], unit())
        add("Frame", self.choices["frame"])
        self._form.addRow(switch["has_axes"], switch["has_sky_axes"])
        self._form.addRow(switch["has_grid"], switch["is_sexagesimal"])
        self._form.addRow(switch["has_compass"], switch["has_overview"])

    def _add(self, title: str, *controls: QWidget) -> None:
        self._form.addRow(label(title, "muted"), panel(row(*controls)))

    def _connect(self) -> None:
        for field, box in self.choices.items():
            box.activated.connect(partial(self._chosen, field, box))
        for field, switch in self._switches.items():
            switch.clicked.connect(partial(self._switched, field, switch))
        for field, number in self._numbers.items():
            number.entered.connect(partial(self._typed, partial(self._number, field)))
        self._levels.editingFinished.connect(self._levels_typed)
        for box in self._columns:
            box.activated.connect(self._choose_columns)

    def _choose_columns(self) -> None:
        self.columns_chosen.emit(tuple(box.currentText() for box in self._columns))

    def _chosen(self, field: str, box: QComboBox, *ignored: object) -> None:
        untyped = {"low": None, "high": None} if field == "rule" else {}
        self.changed.emit({field: box.currentText(), **untyped})

    def _switched(self, field: str, switch: QCheckBox, *ignored: object) -> None:
        self.changed.emit({field: switch.isChecked()})

    def _levels_typed(self) -> None:
        if self._levels.isModified():
            self._levels.setModified(False)
            self._typed(self._contours)

    def _typed(self, read: Callable[[], dict[str, Any]]) -> None:
        try:
            self.changed.emit(read())
        except Error as refusal:
            self.show_display(self._display)
            self.refused.emit(str(refusal))

    def _number(self, field: str) -> dict[str, Any]:
        value, display = self._numbers[field].number, self._display
        if field.endswith("smoothing"):
            if not 0 <= (value := value or 0) <= _MOST_SMOOTHING:
                raise Error(f"Smoothing must be from 0 to {_MOST_SMOOTHING}.")
        elif field == "bin_size":
            if value is not None and not 1e-100 < value < 1e100:
                raise Error("The bin size must be above 0.")
        else:
            low, high = (value, display.high) if field == "low" else (display.low, value)
            if low is not None and high is not None and low >= high:
                raise Error("The lower limit must be below the upper.")
        return {field: value}

    def _contours(self) -> dict[str, Any]:
        text = self._levels.text().strip()
        if not text or (
            text.isascii() and text.isdigit() and len(text) < 3 and 0 < int(text) <= _MOST_LEVELS
        ):
            count = int(text or Display.contour_count)
            return {"has_contours": True, "levels": (), "contour_count": count}
        levels = [parse_number(word[:100]) for word in text.replace(",", " ").split()]
        if None in levels or not 0 < len(levels) <= _MOST_LEVELS:
            raise Error(f"Give a count of contours, or up to {_MOST_LEVELS} levels with commas.")
        return {"has_contours": True, "levels": tuple(float(level or 0) for level in levels)}
