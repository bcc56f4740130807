"""The commands that make, combine and apply GTI tables, and expand compact housekeeping tables."""

from functools import partial

from fvengine.tasks.timing.clock import is_event_list, time_columns
from fvengine.tasks.timing.combining import Operation
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenTable
from fvpy.views.timing.combining import CombineDialog
from fvpy.views.timing.expanding import ask_to_expand, could_be_compact
from fvpy.widgets.gti.applying import ask_to_apply
from fvpy.widgets.shell import Shell, hdu_action, table_action

__all__ = ["actions"]

_COMBINATIONS: dict[Operation, tuple[str, str]] = {
    "intersect": ("&Intersect GTIs…", "Keep the time that is good in all of some GTI tables"),
    "unite": ("&Unite GTIs…", "Keep the time that is good in any of some GTI tables"),
    "invert": ("I&nvert a GTI…", "Keep the time that is not good in a GTI table"),
}


def actions(shell: Shell) -> list[Action]:
    command = partial(table_action, shell, "Tools")

    def combination(operation: Operation) -> Action:
        return hdu_action(
            shell,
            "Tools",
            f"gti.{operation}",
            6,
            *_COMBINATIONS[operation],
            lambda hdu: CombineDialog(shell, hdu, operation).open(),
        )

    return [
        command(
            "gti.make",
            5,
            "&Make GTI…",
            "Make good time intervals from a condition, as maketime does",
            partial(_make_gti, shell),
            lambda table: bool(time_columns(table.hdu)),
            needs="a table with a column of times",
        ),
        command(
            "gti.apply",
            5,
            "&Apply a GTI…",
            "Drop the events outside good time intervals, and mend the exposure",
            partial(ask_to_apply, shell),
            lambda table: is_event_list(table.hdu),
            needs="an event list",
        ),
        command(
            "table.expand",
            5,
            "E&xpand the Compact Table…",
            "Make a table with a column for each quantity of a compact housekeeping table",
            partial(ask_to_expand, shell),
            lambda table: could_be_compact(table.hdu),
            needs="a table with columns of times, names and values",
        ),
        *map(combination, _COMBINATIONS),
    ]


def _make_gti(shell: Shell, table: OpenTable) -> None:
    # It needs pyqtgraph, which is slow to import.
    from fvpy.views.timing.making import MakeGtiDialog

    MakeGtiDialog(shell, table).open()
