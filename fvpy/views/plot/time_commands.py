"""The commands for light curves, and for the good time that is shaded on plots."""

from collections.abc import Callable
from functools import partial

from fvengine.tasks.timing.clock import is_event_list, usual_time_column
from fvengine.tasks.timing.gti_tables import own_gtis
from fvpy.state.actions import Action
from fvpy.state.good_time import GtiChoice, good_time_of
from fvpy.state.open_hdu import OpenTable
from fvpy.state.tools import GtiTool
from fvpy.widgets.gti.choosing import ask_for_gtis, choices_in
from fvpy.widgets.gti.storing import ask_to_save_good_time
from fvpy.widgets.shell import Shell, table_action

_MENU = "Plot/Good Time"
_TOOLS: dict[GtiTool, tuple[str, str]] = {
    "cut": ("&Cut an Interval", "Drag on the light curve to cut time out of the good time"),
    "add": ("&Add an Interval", "Drag on the light curve to add time to the good time"),
    "threshold": (
        "&Threshold the Rate",
        "Drag a line on the light curve to keep the bins below it",
    ),
}


def actions(shell: Shell) -> list[Action]:
    command = partial(table_action, shell, needs="an event list")

    def is_events(table: OpenTable) -> bool:
        return is_event_list(table.hdu)

    def tool(name: GtiTool) -> Action:
        tools = shell.workspace.tools
        return command(
            _MENU,
            f"gti.{name}",
            0,
            *_TOOLS[name],
            partial(_take_tool, shell, name),
            is_events,
            icon=f"gti-{name}",
            checked=lambda: tools.gti_tool == name,
        )

    return [
        command(
            "Plot",
            "plot.light_curve",
            0,
            "New Light Cur&ve",
            "Plot the count rate of an event list against time",
            lambda table: shell.show_view("plots").add_light_curve(table),
            is_events,
        ),
        command(
            "Plot",
            "plot.shade",
            2,
            "&Shade a GTI",
            "Choose the good time that plots against time show",
            partial(_shade_from_file, shell),
            lambda table: bool(usual_time_column(table.hdu)),
            choices=partial(_shading_choices, shell),
            needs="a table with a column of times",
        ),
        *map(tool, _TOOLS),
        command(
            _MENU,
            "gti.save",
            2,
            "&Save the Good Time…",
            "Make a GTI table of the good time that is shaded",
            partial(ask_to_save_good_time, shell),
            lambda table: is_events(table) and good_time_of(table).intervals is not None,
            needs="an event list with good time shaded",
        ),
    ]


def _take_tool(shell: Shell, name: GtiTool, table: OpenTable) -> None:
    shell.show_view("plots").show_light_curve(table)
    shell.workspace.tools.set_gti_tool(name)


def _shading_choices(shell: Shell) -> list[tuple[str, Callable[[], object]]]:
    table = shell.workspace.table
    if table is None:
        return []
    show = good_time_of(table).show
    return [
        ("None", partial(show, is_shown=False)),
        *([("This Table's Own", show)] if own_gtis(table.hdu) else []),
        *((gti.title, partial(show, gti)) for gti in choices_in(shell.workspace)),
        ("From a File…", partial(_shade_from_file, shell, table)),
    ]


def _shade_from_file(shell: Shell, table: OpenTable) -> None:
    def chosen(choices: list[GtiChoice]) -> None:
        good_time_of(table).show(choices[0])
        shell.workspace.reports.said.emit(f"Shaded {choices[0].title}")

    ask_for_gtis(shell.window(), shell.workspace, chosen)
