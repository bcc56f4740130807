"""Copying the history as a script."""

from functools import partial

from PySide6.QtGui import QGuiApplication

from fvpy.state.workspace import Workspace
from fvpy.widgets.shell import named_after


def copy_script(workspace: Workspace) -> None:
    from fvengine.tasks.scripting import Script, script_for

    if (file := workspace.file) is None:
        return
    history, reports = file.history, workspace.reports
    steps = [(step.label, step.document) for step in history.steps[: history.position + 1]]
    output = named_after(file, "edited")

    def copy(script: Script) -> None:
        QGuiApplication.clipboard().setText(script.text)
        reports.said.emit(f"Copied a Python script that writes {output}.")
        if script.cautions:
            reports.refused.emit(" ".join(["The script is copied, but", *script.cautions]))

    work = partial(script_for, file.document, steps, output)
    workspace.jobs.submit((file, "script"), "Writing the script", work, copy, reports.refusal)
