"""The buttons above a picture."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from fvpy.views.image.tools import TOOLS, tool_id
from fvpy.widgets.controls import action_button, panel, row, tool_button
from fvpy.widgets.folding_bar import FoldingBar
from fvpy.widgets.shell import Shell, show_commands

_MORE = (
    "region.load", "region.save", "region.shade", "", "image.flip_x", "image.flip_y",
    "image.contrast", "image.blink", "image.mark", "", "image.export", "image.copy", "image.print",
)  # fmt: skip


class PictureToolbar(QWidget):
    def __init__(self, shell: Shell, fit: Callable[[], object], choices: Sequence[QWidget]) -> None:
        super().__init__()
        self.options = tool_button(
            "options", "Show the options: limits, smoothing, contours and axes"
        )
        self.options.setCheckable(True)
        self.more = tool_button(
            "more",
            "Load or save regions, blink, mark a table, or export",
            lambda: show_commands(
                shell, self.more.mapToGlobal(self.more.rect().bottomLeft()), *_MORE
            ),
        )
        self.tools = {tool: action_button(shell.command(tool_id(tool))) for tool in TOOLS}
        fitting = tool_button("fit", "Show the whole image (Home)", fit)
        left = row(*self.tools.values(), None)
        right = row(None, row(*choices, margin=2), fitting, self.options, self.more)
        for half in (left, right):
            half.setSpacing(0)
        halves = panel(left), panel(right)
        layout = row(FoldingBar(*halves), margin=2) if choices else row(*halves, margin=2)
        layout.setSpacing(0)
        self.setLayout(layout)
