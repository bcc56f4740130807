"""What the table's view says about itself."""

from fvengine.spelling import counted
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.formatting import column_name


def why_empty(table: OpenTable, virtual_columns: int) -> str:
    """What to do about a grid that has no cells. Nothing, if it has some."""
    if not table.hdu.columns:
        return "No columns. Table ▸ Column ▸ Insert Column adds one."
    if not table.hdu.nrows:
        return "No rows. Table ▸ Insert Rows adds some."
    if not (table.shown_columns or virtual_columns):
        return "Every column is hidden. Use Table ▸ Column ▸ Show All Columns."
    if not len(table.order):
        return "No row is selected. Change the filter, or turn off Only Selected."
    return ""


def notes_on(table: OpenTable, virtual_columns: int) -> list[str]:
    """How what is shown differs from an ordinary table as it is stored."""
    hdu, sort, notes = table.hdu, table.order.sort, []
    if hdu.document.is_cut_short:
        notes.append("The file was cut short: see Notices.")
    if sort is not None:
        key = column_name(hdu, sort.position)
        notes.append(f"This view is sorted by {key}. The file's order is unchanged.")
    if hidden := len(hdu.columns) - len(table.shown_columns):
        notes.append(f"{counted(hidden, 'column')} hidden.")
    if table.shows_virtual_columns:
        keywords = counted(virtual_columns, "keyword")
        notes.append(f"{keywords} shown as columns, in italics at the right.")
    if hdu.kind == "random groups":
        notes.append("These are random groups. To edit values, convert them in the Table menu.")
    return notes
