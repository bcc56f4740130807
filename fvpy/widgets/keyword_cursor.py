"""How a command learns which keyword the user is at, whichever view that is in."""

from typing import Protocol, runtime_checkable


@runtime_checkable
class HasKeyword(Protocol):
    def keyword_at_cursor(self) -> str:
        """The path of the keyword that the cursor's card or virtual column stands for, if any."""


@runtime_checkable
class HasVirtualColumns(Protocol):
    def is_on_virtual_column(self) -> bool: ...


def is_on_stored_column(view: object) -> bool:
    """On a virtual column, the table's current column is another, and no command may take it."""
    return not (isinstance(view, HasVirtualColumns) and view.is_on_virtual_column())
