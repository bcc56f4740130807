"""The buttons above a plot."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from fvpy.state.tools import Tool
from fvpy.widgets.controls import action_button, row, tool_button
from fvpy.widgets.shell import Shell, show_commands

HINTS: dict[Tool, str] = {
    "range": "Drag sideways. Shift adds, Ctrl subtracts.",
    "box": "Drag a box to select. Shift adds, Ctrl subtracts.",
    "circle": "Drag from the centre. Shift adds, Ctrl subtracts.",
    "ellipse": "Drag from the centre. Shift adds, Ctrl subtracts.",
    "polygon": "Click each corner, then the first again or Enter.",
    "lasso": "Draw round the points. Shift adds, Ctrl subtracts.",
    "pan": "Drag to move. The wheel zooms.",
}
_COMBINATIONS = ("replace", "add", "subtract", "intersect")
_MORE = (
    "plot.export", "plot.copy", "plot.print", "plot.image", "", "plot.shade", "",
    "plot.float", "plot.close",
)  # fmt: skip


def shape_buttons(shell: Shell) -> list[QWidget]:
    return [action_button(shell.command(f"tool.{tool}")) for tool in HINTS]


class PlotToolbar(QWidget):
    def __init__(
        self,
        shell: Shell,
        tools: Sequence[QWidget],
        use: Callable[[], object],
        fit: Callable[[], object],
        show_options: Callable[[bool], object],
    ) -> None:
        super().__init__()
        self.options = tool_button(
            "options", "Show the options: series, bins, scales, limits and labels"
        )
        self.options.setCheckable(True)
        self.options.toggled.connect(show_options)

        def show_more() -> None:
            use()
            show_commands(shell, self.more.mapToGlobal(self.more.rect().bottomLeft()), *_MORE)

        self.more = tool_button("more", "Export, copy, print or float this plot", show_more)
        combinations = (action_button(shell.command(f"select.{name}")) for name in _COMBINATIONS)
        layout = row(
            *tools,
            None,
            *combinations,
            None,
            tool_button("fit", "Show all the data", fit),
            self.options,
            self.more,
        )
        layout.setSpacing(0)
        self.setLayout(layout)
