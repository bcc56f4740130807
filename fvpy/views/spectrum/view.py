"""A spectrum, an overlay, an average or a waterfall, which follows its table."""

from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QWidget

from fvengine import Error
from fvpy.state.open_hdu import OpenHdu, OpenTable
from fvpy.views.spectrum.chart import Chart
from fvpy.views.spectrum.choices import Choices
from fvpy.views.spectrum.loading import Content, has_same_picture, load
from fvpy.views.spectrum.measures import Measures, measured
from fvpy.views.spectrum.request import Mode, Request
from fvpy.views.spectrum.scenes import Frame, compose, frame, look_of
from fvpy.widgets.controls import ElidedLabel, stack, tool_button
from fvpy.widgets.expression.message import Message
from fvpy.widgets.figure import exporting
from fvpy.widgets.figure.figure import AxisLook, Look
from fvpy.widgets.figure.scene import Composer
from fvpy.widgets.shell import Shell, show_commands
from fvpy.widgets.theme import colours

_ROW_COMMANDS = (
    "spectrum.average_row",
    "spectrum.average_table",
    "spectrum.export_row",
    "spectrum.map",
    "",
)
_PICTURE_COMMANDS = ("spectrum.export", "spectrum.copy", "spectrum.print")


class SpectrumView(QWidget):
    def __init__(self, hdu: OpenHdu, shell: Shell) -> None:
        super().__init__()
        self.setObjectName("spectrum")
        self._hdu, self._shell, self._jobs = hdu, shell, hdu.jobs
        self._table = hdu if isinstance(hdu, OpenTable) else None
        self.content: Content | None = None
        self._is_stale = True
        self.chart = Chart(self)
        self.figure = self.chart.figure
        self._more = tool_button("more", "Save, export and map", self._show_menu)
        fit = tool_button("fit", "Show all (Home)", self.chart.fit)
        self.choices = Choices((fit, self._more), has_rows=self._table is not None)
        self.caption, self.measures, self.message = ElidedLabel("muted"), Measures(), Message()
        top = stack(self.choices, self.caption, margin=6, spacing=4)
        bottom = stack(self.measures, self.message, margin=6, spacing=2)
        self.setLayout(stack(top, (self.figure, 1), bottom, spacing=0))
        self.message.hide_when_empty()
        self.setFocusProxy(self.figure.plot)
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._connect()
        if self._table is not None:
            self.choices.offer_columns(self._table.hdu)
            self.choices.choose_column(self._table.column)

    @property
    def title(self) -> str:
        is_waterfall = self.choices.mode is Mode.WATERFALL
        return f"{self._hdu.hdu.name} {'waterfall' if is_waterfall else 'spectrum'}"

    @property
    def look(self) -> Look:
        if self.content is None:
            return Look(AxisLook(), AxisLook(), False, False, False)
        return look_of(self.content)

    def composer(self) -> Composer | None:
        return None if self.content is None else partial(compose, self.content, self._row)

    def copy(self) -> None:
        """The statistics of the marked channels, or else the picture."""
        if self.measures.text:
            QGuiApplication.clipboard().setText(f"{self.measures.text}\n")
            self._hdu.file.reports.said.emit("Copied the statistics.")
        else:
            exporting.copy(self._shell, self)

    def dispose(self) -> None:
        self._soon.timeout.disconnect()
        self._jobs.discard(self)

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self._load()
        self._soon.start()

    @property
    def _row(self) -> int | None:
        return None if self._table is None else self._table.row_in_use

    def _connect(self) -> None:
        chart, table = self.chart, self._table
        self._soon.timeout.connect(self._draw)
        self.choices.changed.connect(self._load)
        chart.moved.connect(self._soon.start)
        chart.marked_changed.connect(self._measure)
        chart.pointed.connect(self._hdu.file.reports.pointed)
        self._hdu.changed.connect(self._follow_edit)
        if table is not None:
            table.row_changed.connect(self._follow_row)
            table.order.changed.connect(self._follow_order)
            table.selection.changed.connect(self._follow_selection)
            table.column_changed.connect(self._follow_column)
            chart.stepped.connect(self._step)
            chart.row_picked.connect(self._pick)

    def _follow_edit(self) -> None:
        if self._table is not None:
            self.choices.offer_columns(self._table.hdu)
        self._load()

    def _follow_column(self) -> None:
        if self._table is not None:
            self.choices.choose_column(self._table.column)

    def _follow_order(self) -> None:
        if self.choices.mode is Mode.WATERFALL:
            self._load()
        elif self._table is not None and self._table.row is None:
            self._follow_row()

    def _follow_selection(self) -> None:
        if self.choices.mode is not Mode.ROW:
            self._load()

    def _follow_row(self) -> None:
        mode, table = self.choices.mode, self._table
        if mode is Mode.OVERLAY and table is not None and table.selection.text:
            if self.content is not None:
                self._show(self.content)
        elif mode is not Mode.AVERAGE:
            # A held key must show the rows as they pass, and not only the last.
            self._load(patient=True)

    def _step(self, by: int) -> None:
        table, row = self._table, self._row
        if table is not None and row is not None and len(table.order):
            place = min(max((table.order.place_of(row) or 0) + by, 0), len(table.order) - 1)
            table.show_row(int(table.order.table_rows(place, place + 1)[0]))

    def _pick(self, row: int) -> None:
        if self._table is not None and row < self._table.hdu.nrows:
            self._table.show_row(row)

    def _load(self, *, patient: bool = False) -> None:
        self._is_stale = not self.isVisible()
        if self._is_stale:
            self._jobs.discard(self)
            return
        choices, selection = self.choices, self._table.selection if self._table else None
        selected = None if selection is None else selection.mask
        if (
            selection
            and selection.text
            and selected is None
            and choices.mode in (Mode.OVERLAY, Mode.AVERAGE)
        ):
            self._jobs.discard(self)
            if selection.error is not None:
                self._fail(Error("The filter has a fault, so no rows are selected."))
            return
        request = Request(
            self._hdu.hdu,
            choices.mode,
            self._row or 0,
            selected,
            self._table.order.rows if self._table else None,
            choices.column,
            choices.plane,
            choices.abscissa,
            choices.smoothing,
        )
        title = "Averaging spectra" if choices.mode is Mode.AVERAGE else "Reading spectra"
        work = partial(load, request, self.content)
        self._jobs.submit((self, "load"), title, work, self._show, self._fail, patient=patient)

    def _show(self, content: Content) -> None:
        earlier, self.content = self.content, content
        self.choices.follow(content)
        self.caption.show_text(content.caption)
        self.chart.follow(content, content.line_of(self._row))
        if earlier is not None and has_same_picture(earlier.request, content.request):
            self.chart.show_marks()
        else:
            is_stepping = (
                earlier is not None and earlier.request.mode is content.request.mode is Mode.ROW
            )
            self._draw(patient=is_stepping)
        self._measure()
        if earlier is None:
            self._shell.workspace.changed.emit()

    def _fail(self, error: Error) -> None:
        self.content = None
        for job in ("draw", "measure"):
            self._jobs.discard((self, job))
        self.chart.clear()
        self.caption.show_text("")
        self.measures.show_lines([])
        self.message.say(str(error), "error")
        self._shell.workspace.changed.emit()

    def _draw(self, *, patient: bool = True) -> None:
        if self.content is not None and self.isVisible():
            work = partial(
                frame, self.content, self._row, self.chart.zoom, self.figure.pixels, colours()
            )
            self._jobs.submit(
                (self, "draw"), "Drawing", work, self._paint, self._fail, patient=patient
            )

    def _paint(self, drawn: Frame) -> None:
        self.chart.show_frame(drawn)
        self.message.say(" ".join(drawn.scene.notes), "warning")

    def _measure(self) -> None:
        content, marked = self.content, self.chart.marked
        if content is None:
            return
        if marked is None:
            self._jobs.discard((self, "measure"))
            self.measures.show_hints(content.request.mode if self._table else None)
            return
        work = partial(measured, content, content.line_of(self._row), *marked)
        self._jobs.submit(
            (self, "measure"), "", work, self.measures.show_lines, self._fail, patient=True
        )

    def _show_menu(self) -> None:
        at = self._more.mapToGlobal(self._more.rect().bottomLeft())
        show_commands(self._shell, at, *(_ROW_COMMANDS if self._table else ()), *_PICTURE_COMMANDS)
