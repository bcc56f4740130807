"""A FUNCTION table as its function: the definition, the variables and a picture."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTextBrowser,
    QWidget,
)

from fvengine import Cancelled, Error
from fvengine.embedded.function import EmbeddedFunction
from fvengine.tasks.embedded.reading import function_of
from fvengine.tasks.embedded.sampling import Settings
from fvpy.state.open_hdu import OpenTable
from fvpy.views.function.drawing import Drawing, draw
from fvpy.views.function.fault_button import FaultButton
from fvpy.views.function.picture import FunctionFigure
from fvpy.views.function.summary import summary_html
from fvpy.views.function.variables import VariablePanel
from fvpy.widgets.controls import row, stack, tool_button
from fvpy.widgets.expression.message import Message
from fvpy.widgets.figure import exporting
from fvpy.widgets.figure.figure import Figure, Look
from fvpy.widgets.figure.scene import Composer, Scene
from fvpy.widgets.shell import Shell, show_commands
from fvpy.widgets.theme import colours, themes

_SIDE_WIDTH = 380
_OUTPUTS = ("function.to_hdu", "function.to_file", "", "function.export", "function.copy",
            "function.print")  # fmt: skip


class FunctionView(QWidget):
    def __init__(self, table: OpenTable, shell: Shell) -> None:
        super().__init__()
        self._table, self._shell = table, shell
        self._function: EmbeddedFunction | None = None
        self._followed: object = None
        self.summary = QTextBrowser()
        self.summary.setAccessibleName("Definition")
        self.variables, self.picture, self.status = VariablePanel(), FunctionFigure(), Message()
        self.figure: Figure = self.picture
        self.log = QCheckBox("Log scale")
        self.fault_button = FaultButton(table, shell)
        self.define_button = QPushButton("Edit the Definition…")
        self.fit_button = tool_button("fit", "Show the whole range", self._fit)
        self.save_button = tool_button("save", "Save the grid, or export the picture", self._offer)
        self._side = QSplitter(Qt.Orientation.Vertical)
        self._body = self._laid_out()
        policy = self._body.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self._body.setSizePolicy(policy)
        self.setLayout(
            stack(
                row(
                    (self.status, 1),
                    self.fault_button,
                    self.define_button,
                    self.log,
                    self.fit_button,
                    self.save_button,
                    margin=4,
                ),
                (self._body, 1),
                spacing=0,
            )
        )
        self._connect()

    @property
    def title(self) -> str:
        return "" if self._function is None else self._function.definition.name

    @property
    def look(self) -> Look:
        return self.picture.look

    def composer(self) -> Composer | None:
        return None if self.picture.drawing is None else self.picture.drawing.compose

    def request(self) -> tuple[EmbeddedFunction, Settings] | None:
        """What the controls ask for. None while the definition is faulty, or is being read."""
        if self._function is None or self._table.jobs.is_running((self, "read")):
            return None
        try:
            return self._function, self.variables.settings()
        except Error as refusal:
            self.status.say(str(refusal), "error")
            return None

    def copy(self) -> None:
        exporting.copy(self._shell, self)

    def dispose(self) -> None:
        self._table.jobs.discard(self)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _laid_out(self) -> QWidget:
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(self.variables)
        side, body = self._side, QSplitter()
        for splitter, parts in ((side, (scroller, self.summary)), (body, (side, self.picture))):
            splitter.setChildrenCollapsible(False)
            for part in parts:
                splitter.addWidget(part)
            splitter.setStretchFactor(1, 1)
        body.setSizes([_SIDE_WIDTH, 2 * _SIDE_WIDTH])
        return body

    def _connect(self) -> None:
        reports = self._shell.workspace.reports
        # A formula can call another table, so any edit of the file may change the function.
        self._table.file.changed.connect(self._follow)
        self.variables.moved.connect(self._draw)
        themes().changed.connect(self._draw)
        self.variables.reframed.connect(self._reframe)
        self.variables.refused.connect(reports.said)
        self.log.toggled.connect(self._reframe)
        self.picture.pointed.connect(reports.pointed)
        self.picture.view.sigRangeChangedManually.connect(self._follow_zoom)
        self.define_button.clicked.connect(self._shell.command("function.define").trigger)

    def _follow(self) -> None:
        hdu = self._table.hdu
        if self.isVisible() and hdu != self._followed:
            self._followed = hdu
            self._table.jobs.submit(
                (self, "read"),
                "Reading the function",
                partial(function_of, hdu),
                self._use,
                self._fail,
            )

    def _use(self, function: EmbeddedFunction) -> None:
        self._function = function
        self.fault_button.hide()
        self._body.show()
        self.summary.setHtml(summary_html(function))
        if self.variables.set_axes(function.axes):
            self.picture.fit_the_next()
            self._fit_side()
        self._draw()
        self._shell.workspace.changed.emit()

    def _fit_side(self) -> None:
        for part in self.variables.controls:
            part.show()
        wanted = min(self.variables.sizeHint().height(), 2 * self._side.height() // 3)
        self._side.setSizes([wanted, self._side.height() - wanted - self._side.handleWidth()])

    def _fail(self, error: Error) -> None:
        self._function = None
        self._table.jobs.discard((self, "draw"))
        self._body.hide()
        self.picture.show_drawing(None, Scene())
        self.fault_button.point_at(error)
        if isinstance(error, Cancelled):
            # It is tried again when the view is next shown.
            self._followed = None
        self.status.say(str(error), "error")
        self._shell.workspace.changed.emit()

    def _draw(self) -> None:
        if (request := self.request()) is None:
            return
        is_log, view, shades = self.log.isChecked(), self.picture.viewport(), colours()

        def work() -> tuple[Drawing, Scene]:
            drawing = draw(*request, is_log=is_log)
            return drawing, drawing.compose(view, shades)

        self._table.jobs.submit(
            (self, "draw"), "Drawing", work, self._show, self._give_up, patient=True
        )

    def _show(self, drawn: tuple[Drawing, Scene]) -> None:
        self.picture.show_drawing(*drawn)
        self.status.say(drawn[0].note, "warning" if drawn[0].note else "muted")

    def _give_up(self, error: Error) -> None:
        self.picture.show_drawing(None, Scene())
        self.status.say(str(error), "error")

    def _reframe(self) -> None:
        self._table.jobs.discard((self, "draw"))
        self.picture.fit_the_next()
        self._draw()

    def _fit(self) -> None:
        for controls in self.variables.running:
            controls.look_at(None)
        self._reframe()

    def _follow_zoom(self) -> None:
        for controls, span in zip(self.variables.running, self.picture.ranges, strict=False):
            controls.look_at(span)
        self._draw()

    def _offer(self) -> None:
        corner = self.save_button.mapToGlobal(self.save_button.rect().bottomLeft())
        show_commands(self._shell, corner, *_OUTPUTS)
