"""Asking which table's rows to mark on a picture."""

from typing import TYPE_CHECKING, cast

from PySide6.QtWidgets import QCheckBox

from fvengine import Error, Table
from fvengine.tasks.imaging.positions import POSITION_FRAMES, position_columns
from fvengine.tasks.plotting.axes import check_axis
from fvpy.state.open_file import OpenFile
from fvpy.state.open_hdu import OpenTable
from fvpy.state.workspace import Workspace
from fvpy.widgets import dialogs
from fvpy.widgets.controls import LineEdit, choice

if TYPE_CHECKING:
    from fvpy.views.image.view import ImageView


def open_tables(workspace: Workspace) -> list[tuple[OpenFile, Table]]:
    return [
        (file, hdu) for file in workspace.files for hdu in file.document if isinstance(hdu, Table)
    ]


def ask_to_mark(workspace: Workspace, view: "ImageView") -> None:
    surface = view.sheet.layout.surface if view.sheet.layout else None
    prefers_sky = surface is not None and surface.sky is not None
    found = [
        (f, t, position_columns(t, prefers_sky=prefers_sky)) for f, t in open_tables(workspace)
    ]
    # Catalogues come first, and the picture's own events last.
    found.sort(key=lambda entry: (entry[2] is None, entry[1] == view.sheet.hdu.hdu))
    tables = choice("Table", (file.title_of(table) for file, table, _ in found))
    x, y = LineEdit("X or longitude"), LineEdit("Y or latitude")
    frame, selected = (
        choice("Coordinates", POSITION_FRAMES),
        QCheckBox("Only its selected rows, while it has any"),
    )
    selected.setChecked(True)

    def suggest() -> None:
        for box, name in zip((x, y), found[tables.currentIndex()][2] or ("", ""), strict=True):
            box.setText(name)

    def check() -> str:
        for box in (x, y):
            if not box.text().strip():
                raise Error("Give a column or an expression for each coordinate.")
            check_axis(found[tables.currentIndex()][1], box.text())
        return "Sky positions are in degrees. The marks follow the table and its filter."

    def mark() -> None:
        file, table, _ = found[tables.currentIndex()]
        chosen = cast(OpenTable, workspace.hdu_at(file, table.index))
        view.marks.mark(
            chosen, x.text(), y.text(), frame.currentText(), only_selected=selected.isChecked()
        )

    suggest()
    tables.currentIndexChanged.connect(suggest)
    fields = {
        "&Table": tables,
        "&X or longitude": x,
        "&Y or latitude": y,
        "&Coordinates": frame,
        "": selected,
    }
    dialogs.Form(view, "Mark a Table", fields).run(mark, check)
