"""What applying a calculation would do, in words."""

from fvengine import Checked, Error, Table
from fvengine.documents.destination import destination, drops_fractions
from fvengine.documents.table import scope_of

_FATES = {
    "new column": "Enter adds the column {}.",
    "column": "Enter replaces the values of {}.",
    "keyword": "Enter sets the keyword {}.",
}


def outlook(table: Table, name: str, checked: Checked, tform: str) -> tuple[str, str]:
    """A note, and its role: "muted", "warning" or "error"."""
    unit, result = scope_of(table).table, f"{str(checked).capitalize()}."
    if not name.strip():
        return f"{result} It needs a name.", "muted"
    try:
        target = destination(unit, name, is_constant=checked.is_constant)
    except Error as refusal:
        return str(refusal), "error"
    if (
        checked.type == "float"
        and target.kind != "keyword"
        and drops_fractions(unit, target, tform)
    ):
        return (
            f"{target.name} holds integers, so the fractions will be lost. Format D keeps them.",
            "warning",
        )
    return f"{result} {_FATES[target.kind].format(target.name)}", "muted"
