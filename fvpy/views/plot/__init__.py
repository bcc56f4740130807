"""Plots of two expressions, on which rows can be selected."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt

from fvpy.state.actions import Action
from fvpy.views.plot.panel import PlotPanel
from fvpy.widgets.shell import DockKind, Shell, table_action

if TYPE_CHECKING:
    from fvpy.views.plot.plot import Plot

DOCK = DockKind(
    "plots", "Plots", Qt.DockWidgetArea.RightDockWidgetArea, PlotPanel, PlotPanel.has_plots
)


def actions(shell: Shell) -> list[Action]:
    def plot() -> "Plot | None":
        panel: PlotPanel = shell.dock("plots")
        return panel.current_plot

    def command(
        name: str,
        menu: str,
        section: int,
        title: str,
        tip: str,
        handler: "Callable[[Plot], object]",
        is_on: "Callable[[Plot], bool] | None" = None,
    ) -> Action:
        return Action(
            f"plot.{name}",
            menu,
            section,
            title,
            tip,
            lambda: handler(shell.show_view("plots").current_plot),
            lambda: plot() is not None,
            icon=name,
            checked=None
            if is_on is None
            else lambda: (shown := plot()) is not None and is_on(shown),
        )

    def tool(name: str, menu: str, title: str, tip: str) -> Action:
        return command(
            name,
            menu,
            1,
            title,
            tip,
            lambda shown: shown.set_tool(name),
            lambda shown: shown.tool == name,
        )

    return [
        table_action(
            shell,
            "Plot",
            "plot.new",
            0,
            "&New Plot",
            "Plot one expression against another",
            lambda table: shell.show_view("plots").add_plot(table, take_focus=True),
            key="Ctrl+P",
            icon="plot",
        ),
        command(
            "clear",
            "Plot",
            0,
            "&Close the Plot",
            "Close the plot in front",
            lambda shown: shell.dock("plots").close_plot(),
        ),
        tool("box", "Plot", "Select a &Box", "Drag a box to select the rows inside it"),
        tool(
            "circle",
            "Region",
            "Draw a &Circle",
            "Drag from the centre of a circle to select the rows inside it",
        ),
        tool(
            "pan", "Plot", "&Pan", "Drag to move the plot; the right button does so with any tool"
        ),
        command(
            "fit",
            "Plot",
            2,
            "Show &All Points",
            "Zoom to fit every point",
            lambda shown: shown.fit(),
        ),
        command(
            "aspect",
            "Plot",
            2,
            "&Equal Scales",
            "Give both axes the same scale",
            lambda shown: shown.set_equal_scales(not shown.has_equal_scales),
            lambda shown: shown.has_equal_scales,
        ),
    ]
