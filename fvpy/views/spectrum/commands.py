"""The commands on spectra."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from fvengine import Error, Table, append_average
from fvengine.spelling import counted
from fvengine.tasks.spectra.averaging import chosen_rows
from fvengine.tasks.spectra.reading import Spectra, data_column
from fvengine.tasks.spectra.row_image import row_image
from fvengine.tasks.spectra.spectrum import is_curve, spectrum_in
from fvpy.state.actions import Action
from fvpy.state.open_hdu import OpenTable
from fvpy.views.spectrum.map_form import ask_map
from fvpy.views.spectrum.request import Mode, usable
from fvpy.widgets import dialogs, picture_output
from fvpy.widgets.shell import Shell, file_stem, table_action, working_folder

if TYPE_CHECKING:
    from fvpy.views.spectrum.view import SpectrumView

_OF_THE_TABLE, _OF_THE_PICTURE = "Table/S&pectra", "Plot/Spectru&m"
_SPECTRA = "a table of spectra"


def actions(shell: Shell) -> list[Action]:
    def has_spectra(table: OpenTable) -> bool:
        return table.hdu.nrows > 0 and data_column(table.hdu) is not None

    def show(name: str, title: str, tip: str, mode: Mode) -> Action:
        handler = partial(_show, shell, mode)
        return table_action(
            shell,
            _OF_THE_PICTURE,
            f"spectrum.{name}",
            0,
            title,
            tip,
            handler,
            has_spectra,
            needs=_SPECTRA,
        )

    def picture(name: str, title: str, tip: str, output: Callable[[Shell, Any], None]) -> Action:
        def run() -> None:
            output(shell, _shown_view(shell))

        def is_drawn() -> bool:
            view = _shown_view(shell)
            return view is not None and view.content is not None

        return Action(
            f"spectrum.{name}",
            _OF_THE_PICTURE,
            1,
            title,
            tip,
            run,
            is_drawn,
            needs="a spectrum on show",
        )

    on_table = partial(table_action, shell, _OF_THE_TABLE, needs=_SPECTRA)
    return [
        show("row", "Show the &Spectrum", "The current row on its spectral axis", Mode.ROW),
        show(
            "overlay",
            "&Overlay the Selected Spectra",
            "A curve for each selected row",
            Mode.OVERLAY,
        ),
        show(
            "average",
            "Show the &Average Spectrum",
            "Of the selected rows, or else of all",
            Mode.AVERAGE,
        ),
        show("waterfall", "Show the &Waterfall", "Row against channel", Mode.WATERFALL),
        picture(
            "export",
            "Spectrum as a &Picture…",
            "Export the figure as PNG, PDF or SVG",
            picture_output.ask_to_export,
        ),
        picture("copy", "Spectrum to the &Clipboard", "Copy it as a picture", picture_output.copy),
        picture("print", "Spectrum to the P&rinter…", "Print it", picture_output.ask_to_print),
        on_table(
            "spectrum.average_row",
            0,
            "Keep the Average as a &Row",
            "Add the average of the selected rows, or else of all, at the end",
            partial(_keep_average, shell, as_row=True),
            lambda table: has_spectra(table) and table.hdu.kind != "random groups",
            needs="a table of spectra that is not random groups",
        ),
        on_table(
            "spectrum.average_table",
            0,
            "Keep the Average as a &Table",
            "Add a table whose one row is the average of the selected rows, or else of all",
            partial(_keep_average, shell, as_row=False),
            has_spectra,
        ),
        on_table(
            "spectrum.export_row",
            1,
            "Write the Row as an &Image…",
            "Export the current row as a FITS image, with its parameters as cards",
            partial(_export_row, shell),
            has_spectra,
        ),
        on_table(
            "spectrum.map",
            1,
            "Make a Sky &Map…",
            "Grid the mean of an expression onto the sky",
            partial(ask_map, shell),
            lambda table: table.hdu.nrows > 0,
            needs="a table with rows",
        ),
    ]


def _shown_view(shell: Shell) -> "SpectrumView | None":
    """The view in the middle of the window for an image, or else the one beside the table."""
    current = shell.workspace.current
    is_image = current is not None and is_curve(current.hdu)
    view = shell.current_view() if is_image else shell.dock("spectrum").view
    is_shown = view is not None and view.objectName() == "spectrum" and view.isVisible()
    return cast("SpectrumView", view) if is_shown else None


def _show(shell: Shell, mode: Mode, table: OpenTable) -> None:
    shell.dock("spectrum").view_of(table).choices.modes.setCurrentText(mode)
    shell.show_view("spectrum")


def _keep_average(shell: Shell, table: OpenTable, *, as_row: bool) -> None:
    selection, view = table.selection, shell.dock("spectrum").view
    if selection.text and not selection.is_ready:
        table.file.reports.refused.emit("The filter is not applied, so the rows are in doubt.")
        return
    mask = selection.mask
    column, wanted = (view.choices.column, view.choices.abscissa) if view else (None, None)

    def work(hdu: Table) -> Table:
        spectra, rows = Spectra(hdu, column), chosen_rows(hdu, mask)
        if len(rows) == 0:
            raise Error("No row is selected, so there is nothing to average.")
        kind = usable(wanted, spectrum_in(spectra, int(rows[0]), 0)).kind
        return append_average(hdu, mask, column=spectra.position, axis=kind, as_table=not as_row)

    def done() -> None:
        if as_row:
            table.show_row(table.hdu.nrows - 1)
            if shell.workspace.table is table:
                _show(shell, Mode.ROW, table)
        else:
            shell.workspace.show_last(table.file)

    count = table.hdu.nrows if mask is None else selection.count
    table.edit(f"Average {counted(count, 'row')}", work, done=done)


def _export_row(shell: Shell, table: OpenTable) -> None:
    hdu, row, view = table.hdu, table.row_in_use or 0, shell.dock("spectrum").view
    column = view and view.choices.column

    def export(path: Path, name_filter: str) -> None:
        shell.workspace.write(path, lambda: row_image(hdu, row, column).save(path, overwrite=True))

    suggested = working_folder(shell.workspace) / f"{file_stem(hdu.name)}_{row + 1}.fits"
    title = f"Write Row {row + 1:,} as an Image"
    dialogs.choose_target(shell.window(), title, suggested, {"FITS (*.fits *.fit)": "fits"}, export)
