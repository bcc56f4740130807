"""Commands as data. The menus, the toolbar and the command search are built from these."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

SELECTION = "selected rows: apply a filter (Ctrl+L)"


def _always() -> bool:
    return True


@dataclass(frozen=True)
class Action:
    """`menu` is a path such as "Edit/HDU", and `section` orders the groups within that menu.

    `subject` gives words to follow the title, as the name of the edit follows "Undo".
    With `choices` the command is a submenu of those titles and handlers.
    `needs` says what would enable it, to follow the word "Needs".
    """

    id: str
    menu: str
    section: int
    title: str
    tip: str
    handler: Callable[[], object]
    enabled: Callable[[], bool] = _always
    key: str = ""
    icon: str = ""
    checked: Callable[[], bool] | None = None
    subject: Callable[[], str] | None = None
    needs: str = ""
    choices: Callable[[], Sequence[tuple[str, Callable[[], object]]]] | None = None
