"""Sending a plot or an image to a file, the clipboard or a printer."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog

from fvengine import Error
from fvpy.widgets import dialogs
from fvpy.widgets.figure import paper
from fvpy.widgets.figure.figure import Figure, Look
from fvpy.widgets.figure.paper import Paper
from fvpy.widgets.figure.scene import Composer, Scene
from fvpy.widgets.shell import Shell, file_stem, working_folder
from fvpy.widgets.theme import LIGHT


class Exportable(Protocol):
    @property
    def figure(self) -> Figure: ...

    @property
    def title(self) -> str: ...

    @property
    def look(self) -> Look: ...

    def composer(self) -> Composer | None:
        """Frozen, so that it can run in the background. None while there is nothing to draw."""


def ask_to_export(shell: Shell, subject: Exportable) -> None:
    def export(path: Path, kind: str) -> None:
        typed = path.suffix[1:].lower()
        suffix = typed if typed in paper.KINDS.values() else paper.KINDS[kind]
        _on_paper(
            shell,
            subject,
            lambda sheet: shell.workspace.write(
                path, partial(paper.write, path, sheet.encoded(suffix))
            ),
        )

    suggested = working_folder(shell.workspace) / file_stem(subject.title)
    dialogs.choose_target(subject.figure, "Export the Picture", suggested, paper.KINDS, export)


def copy(shell: Shell, subject: Exportable) -> None:
    def to_clipboard(sheet: Paper) -> None:
        QGuiApplication.clipboard().setImage(sheet.image())
        shell.workspace.reports.said.emit("Copied the picture.")

    _on_paper(shell, subject, to_clipboard)


def ask_to_print(shell: Shell, subject: Exportable) -> None:
    printer = QPrinter()

    def print_on(sheet: Paper) -> None:
        printer.setResolution(sheet.dots_per_inch)
        page = printer.pageRect(QPrinter.Unit.DevicePixel).size()
        size = QSizeF(sheet.size).scaled(page, Qt.AspectRatioMode.KeepAspectRatio)
        sheet.paint_on(printer, QRectF(0, 0, size.width(), size.height()))

    dialog = QPrintDialog(printer, subject.figure)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.finished.connect(
        lambda is_accepted: _on_paper(shell, subject, print_on) if is_accepted else None
    )
    QDialog.open(dialog)


def _on_paper(shell: Shell, subject: Exportable, use: Callable[[Paper], object]) -> None:
    """Compose the scene afresh, for the size and sharpness of the paper."""
    workspace, compose, figure = shell.workspace, subject.composer(), subject.figure
    if compose is None:
        workspace.reports.refused.emit("There is nothing to show yet.")
        return
    width, height = figure.pixels
    sheet = Paper(subject.look, figure.ranges, figure.scene, height / width)

    def composed(scene: Scene) -> None:
        sheet.figure.show_scene(scene)
        use(sheet)
        sheet.dispose()

    def failed(error: Error) -> None:
        sheet.dispose()
        workspace.reports.refusal(error)

    # A density is binned as on the screen; finer bins would only be emptier.
    work = partial(compose, sheet.figure.viewport(), LIGHT)
    workspace.jobs.submit(object(), "Drawing for export", work, composed, failed)
