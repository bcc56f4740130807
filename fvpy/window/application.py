"""Starting and ending the application."""

import signal
import sys
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication

from fvengine import Error
from fvengine.fits.locate import parse_spec
from fvpy.state.settings import Settings, default_path
from fvpy.views.files import is_text_table, open_any
from fvpy.widgets import dialogs
from fvpy.widgets.regions.loading import is_region_file, load_regions
from fvpy.widgets.shell import Shell
from fvpy.widgets.theme import apply_theme
from fvpy.window.garbage import Collector
from fvpy.window.main_window import MainWindow


def run(files: Sequence[str], *, with_demo: bool) -> int:
    QApplication.setApplicationName("fvpy")
    # Wayland finds the icon, and groups the windows, by the name of the desktop entry.
    QApplication.setDesktopFileName("fvpy")
    application = QApplication(sys.argv[:1])
    settings = Settings(default_path())
    apply_theme(application, settings.theme)
    window = MainWindow(settings)
    Collector(window, window.workspace.jobs)
    report_faults(window)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    window.show()
    if with_demo:
        window.workspace.open_demo()
    open_named(window, files)
    try:
        return application.exec()
    finally:
        window.workspace.jobs.close()


def open_named(shell: Shell, names: Sequence[str]) -> None:
    """Region files go onto the picture of the last FITS file."""
    workspace = shell.workspace
    regions, specs = [name for name in names if is_region_file(Path(name))], []
    for text in names:
        try:
            if is_text_table(Path(text)):
                open_any(shell, Path(text))
            elif text not in regions:
                specs.append(parse_spec(text))
        except Error as refusal:
            workspace.reports.refusal(refusal)

    def load() -> None:
        for name in regions:
            load_regions(workspace, Path(name))

    workspace.open(*specs, done=load)


def report_faults(window: MainWindow) -> None:
    """Show any exception that nothing catches, and carry on."""
    seen: set[str] = set()

    def report(
        kind: type[BaseException], fault: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(fault))
        # A fault in painting would otherwise open a message for every frame.
        if details not in seen:
            seen.add(details)
            text = f"fvpy met an unexpected fault: {fault}\n\nYour files can still be saved."
            dialogs.tell(window, text, details)

    sys.excepthook = report
