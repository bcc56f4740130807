"""What a drag does, which is the same on every plot, and the gesture that is under way."""

from contextlib import suppress
from typing import Literal, TypeAlias

from PySide6.QtCore import QObject, Signal

from fvengine import Error
from fvengine.tasks.gestures.combining import Combination, combined, on_one_line
from fvpy.state.open_hdu import OpenTable

Tool: TypeAlias = Literal["range", "box", "circle", "ellipse", "polygon", "lasso", "pan"]
GtiTool: TypeAlias = Literal["cut", "add", "threshold"]


class Tools(QObject):
    """While there is a `gti_tool`, it takes the place of `tool` on light curves."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.tool: Tool = "box"
        self.gti_tool: GtiTool | None = None
        self.combination: Combination = "replace"

    def set_tool(self, tool: Tool) -> None:
        self.tool, self.gti_tool = tool, None
        self.changed.emit()

    def set_gti_tool(self, gti_tool: GtiTool | None) -> None:
        self.gti_tool = gti_tool
        if self.tool == "pan":
            self.tool = "box"
        self.changed.emit()

    def set_combination(self, combination: Combination) -> None:
        self.combination = combination
        self.changed.emit()


class Gesture:
    """One drag. However often it writes the selection, it is one step to go back from."""

    def __init__(self, table: OpenTable, how: Combination) -> None:
        self._selection, self._how = table.selection, how
        self._before = "" if how == "replace" else table.selection.text
        self._has_written = False
        with suppress(Error):
            self._before = on_one_line(table.hdu, self._before)

    def select(self, condition: str, *, can_be_null: bool = False) -> None:
        self.write(combined(self._before, condition, self._how, can_be_null=can_be_null))

    def take_back(self) -> None:
        if self._has_written:
            self._selection.go_back()
            self._selection.later.clear()
            self._has_written = False

    def write(self, text: str) -> None:
        if text != self._selection.text:
            self._selection.set_text(text, amend=self._has_written)
            self._has_written = True
