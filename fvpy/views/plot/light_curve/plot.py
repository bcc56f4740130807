"""A plot of a light curve, with the tools that edit its good time."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from fvengine.tasks.timing.gti_tables import summary
from fvpy.state.open_hdu import OpenTable
from fvpy.state.tools import GtiTool
from fvpy.views.plot.light_curve.content import LightCurveContent
from fvpy.views.plot.light_curve.editing import Editing
from fvpy.views.plot.plot import Plot
from fvpy.widgets.controls import action_button, tool_button
from fvpy.widgets.shell import Shell

_HINTS: dict[GtiTool, str] = {
    "cut": "Drag across the time to cut out.",
    "add": "Drag across the time to keep.",
    "threshold": "Drag a line. The bins below it are kept.",
}
_GAP = 10


class LightCurvePlot(Plot):
    content: LightCurveContent

    def __init__(self, table: OpenTable, shell: Shell) -> None:
        self._shell = shell
        self.save_button, self.apply_button = QPushButton("Save GTI…"), QPushButton("Apply…")
        super().__init__(
            table, shell, LightCurveContent(table, self.save_button, self.apply_button)
        )
        self.editing = Editing(self.figure, self.content, self.good_time, shell.workspace.tools)
        for option in (self.options.x_options.log, self.options.equal):
            option.hide()
        for button, name in ((self.save_button, "gti.save"), (self.apply_button, "gti.apply")):
            button.setToolTip(shell.command(name).toolTip())
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(lambda _=False, name=name: self._run(name))
        # The good time lies in other HDUs, whose edits this table is not told of.
        self._document = table.file.document
        table.file.changed.connect(self._follow_file)
        self.good_time.changed.connect(self._good_time_changed)
        shell.workspace.tools.changed.connect(self._tool_changed)
        self._tool_changed()
        self._good_time_changed()

    def dispose(self) -> None:
        self.table.file.changed.disconnect(self._follow_file)
        self.good_time.changed.disconnect(self._good_time_changed)
        super().dispose()

    def _tool_buttons(self, shell: Shell) -> list[QWidget]:
        tools = shell.workspace.tools
        self.select_button = tool_button(
            "range", "Drag sideways to select events", lambda: tools.set_gti_tool(None)
        )
        self.select_button.setCheckable(True)
        gap = QWidget()
        gap.setFixedWidth(_GAP)
        editing = [action_button(shell.command(f"gti.{name}")) for name in _HINTS]
        for button in editing:
            button.pressed.connect(self.used)
        return [self.select_button, action_button(shell.command("tool.pan")), gap, *editing]

    def _run(self, name: str) -> None:
        self.used.emit()
        self._shell.command(name).trigger()

    def _follow_file(self) -> None:
        if self.table.exists and self.table.file.document is not self._document:
            self._document = self.table.file.document
            self._rows_changed()

    def _tool_changed(self) -> None:
        tools = self._workspace.tools
        self.pointer.hand.is_idle = tools.gti_tool is not None
        self.select_button.setChecked(tools.gti_tool is None and tools.tool != "pan")

    def _good_time_changed(self) -> None:
        self.save_button.setEnabled(self.good_time.intervals is not None)
        self._show_status()
        self._workspace.changed.emit()

    def _show_status(self) -> None:
        good, curves, tool = (
            self.good_time.intervals,
            self.content.curves,
            self._workspace.tools.gti_tool,
        )
        if curves is not None and good is not None and not self.good_time.is_own:
            self.status.say(f"Good time: {summary(len(good), good.total, curves.unit)}.")
        elif curves is not None and tool is not None:
            self.status.say(_HINTS[tool])
        else:
            super()._show_status()
