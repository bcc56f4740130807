"""A command on the current sheet."""

from collections.abc import Callable
from typing import Any

from fvpy.state.actions import Action
from fvpy.state.sheet import Sheet
from fvpy.widgets.shell import Shell


def has_regions(sheet: Sheet) -> bool:
    return sheet.layout is not None and bool(sheet.stored.entries)


def region_action(
    shell: Shell,
    name: str,
    section: int,
    title: str,
    tip: str,
    handler: Callable[[Any], object],
    applies: Callable[[Sheet], bool] = lambda sheet: sheet.can_be_drawn_on,
    is_on: Callable[[Any], bool] | None = None,
    menu: str = "Region",
    needs: str = "an image that can be drawn on",
    **details: Any,
) -> Action:
    sheets = shell.workspace.sheets

    def is_enabled() -> bool:
        return sheets.current is not None and applies(sheets.current)

    def is_checked() -> bool:
        return is_on is not None and is_enabled() and is_on(sheets.current)

    return Action(
        f"region.{name}",
        menu,
        section,
        title,
        tip,
        lambda: handler(sheets.current),
        is_enabled,
        checked=is_checked if is_on else None,
        needs=needs,
        **details,
    )
