"""Sending a plot to a file, the clipboard or a printer."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QDialog

from fvengine import Error
from fvpy.views.plot.figure import paper
from fvpy.views.plot.figure.paper import Paper
from fvpy.views.plot.figure.scene import Scene
from fvpy.views.plot.plot import Plot
from fvpy.widgets import dialogs
from fvpy.widgets.shell import Shell, file_stem, working_folder
from fvpy.widgets.theme import LIGHT


def ask_to_export(shell: Shell, plot: Plot) -> None:
    def export(path: Path, kind: str) -> None:
        typed = path.suffix[1:].lower()
        suffix = typed if typed in paper.KINDS.values() else paper.KINDS[kind]
        _on_paper(
            shell,
            plot,
            lambda sheet: shell.workspace.write(
                path, partial(paper.write, path, sheet.encoded(suffix))
            ),
        )

    suggested = working_folder(shell.workspace) / file_stem(plot.title)
    dialogs.choose_target(plot, "Export the Plot", suggested, paper.KINDS, export)


def copy(shell: Shell, plot: Plot) -> None:
    def to_clipboard(sheet: Paper) -> None:
        QGuiApplication.clipboard().setImage(sheet.image())
        shell.workspace.reports.said.emit("Copied the plot.")

    _on_paper(shell, plot, to_clipboard)


def ask_to_print(shell: Shell, plot: Plot) -> None:
    printer = QPrinter()

    def print_on(sheet: Paper) -> None:
        printer.setResolution(sheet.dots_per_inch)
        page = printer.pageRect(QPrinter.Unit.DevicePixel).size()
        size = QSizeF(sheet.size).scaled(page, Qt.AspectRatioMode.KeepAspectRatio)
        sheet.paint_on(printer, QRectF(0, 0, size.width(), size.height()))

    dialog = QPrintDialog(printer, plot)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.finished.connect(
        lambda is_accepted: _on_paper(shell, plot, print_on) if is_accepted else None
    )
    QDialog.open(dialog)


def _on_paper(shell: Shell, plot: Plot, use: Callable[[Paper], object]) -> None:
    """Compose the plot afresh, for the size and sharpness of the paper."""
    workspace, compose = shell.workspace, plot.content.composer()
    if compose is None:
        workspace.reports.refused.emit("This plot has nothing to show yet.")
        return
    width, height = plot.figure.pixels
    sheet = Paper(plot.look, plot.figure.ranges, plot.figure.scene, height / width)

    def composed(scene: Scene) -> None:
        sheet.figure.show_scene(scene)
        use(sheet)
        sheet.dispose()

    def failed(error: Error) -> None:
        sheet.dispose()
        workspace.reports.refusal(error)

    # The density is binned as on the screen; finer bins would only be emptier.
    work = partial(compose, sheet.figure.viewport(), LIGHT)
    workspace.jobs.submit(object(), "Drawing for export", work, composed, failed)
