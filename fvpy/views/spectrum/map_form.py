"""The form for a map of the sky."""

from contextlib import suppress
from functools import partial

from fvengine import Checked, Error, Image, Table, sky_map
from fvengine.expressions.tokens import quote_name
from fvengine.spelling import shortened
from fvengine.tasks.spectra.mapping import Positions, coordinate, positions_of
from fvengine.tasks.spectra.reading import data_column
from fvengine.tasks.spectra.samples import numeric
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.controls import LineEdit, NumberBox, choice
from fvpy.widgets.dialogs import Form
from fvpy.widgets.expression.field import ExpressionField
from fvpy.widgets.rows_box import RowsBox
from fvpy.widgets.shell import Shell

_ARCSECONDS = 3600


def ask_map(shell: Shell, table: OpenTable) -> None:
    workspace, hdu = shell.workspace, table.hdu
    known = Positions("", "", is_galactic=False)
    # Where the header leaves the position in doubt, the user can still type it.
    with suppress(Error):
        known = positions_of(hdu) or known
    value = ExpressionField("Value", workspace, table, _check_value)
    longitude = LineEdit("Longitude", "an expression, in degrees", text=known.longitude)
    latitude = LineEdit("Latitude", "an expression, in degrees", text=known.latitude)
    system = choice("System", ("Equatorial", "Galactic"))
    cell, which = NumberBox("Cell"), RowsBox(table)
    system.setCurrentIndex(known.is_galactic)
    cell.setPlaceholderText("by the spacing of the samples")

    def check() -> str:
        verdict = value.verdict
        if verdict.checked is None:
            raise verdict.error or Error("Type what to take the mean of in each cell.")
        for box, what in ((longitude, "The longitude"), (latitude, "The latitude")):
            if not box.text().strip():
                raise Error(f"{what} needs a column or an expression.")
            coordinate(hdu, box.text(), what)
        if cell.number is not None and not 0 < cell.number <= 180 * _ARCSECONDS:
            raise Error("The size of a cell must be above 0, and at most 180°.")
        return "Each cell gets the mean of its samples. The map opens as a new file."

    def make() -> None:
        work = partial(
            sky_map,
            hdu,
            value.text,
            rows=which.chosen,
            cell=cell.number and cell.number / _ARCSECONDS,
            position=(longitude.text(), latitude.text()),
            galactic=system.currentText() == "Galactic",
        )
        name = f"Map of {shortened(value.text)}"

        def made(image: Image) -> None:
            workspace.add(image.document, name)

        value.remember()
        workspace.jobs.submit(object(), "Making the map", work, made, workspace.reports.refusal)

    fields = {
        "&Value": value.editor, "L&ongitude": longitude, "L&atitude": latitude, "&System": system,
        "&Cell [arcsec]": cell, "&Rows": which,
    }  # fmt: skip
    form = Form(shell.window(), "Make a Sky Map", fields)
    value.setParent(form)
    for unused in (value.message, *value.buttons):
        unused.setParent(form)
        unused.hide()
    value.editor.set_text(_usual_value(shell, hdu))
    value.set_table(hdu)
    value.checked.connect(form.recheck)
    value.submitted.connect(form.submit)
    value.editor.escaped.connect(form.reject)
    form.finished.connect(value.close)
    form.run(make, check)
    value.editor.setFocus()
    value.editor.selectAll()


def _check_value(table: Table, text: str) -> Checked:
    numeric(table, text, "The value of a map")
    return table.check(text)


def _usual_value(shell: Shell, table: Table) -> str:
    """The sum over the column of spectra that is on show."""
    view = shell.dock("spectrum").view
    position = data_column(table) if view is None else view.choices.column
    return "" if position is None else f"sum({quote_name(table.columns[position].name)})"
