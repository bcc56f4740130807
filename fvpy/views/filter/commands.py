"""What can be done with the selected rows."""

from functools import partial

from fvengine import Document, Table
from fvengine.spelling import counted
from fvengine.tasks.gestures.combining import Combination, inverted
from fvpy.state.actions import SELECTION, Action
from fvpy.state.history import Step
from fvpy.state.open_hdu import OpenTable
from fvpy.views.filter.heasoft import copy_for_heasoft
from fvpy.widgets.gti.dropping import Answers, Dropping, drop_rows, warn_or_refuse
from fvpy.widgets.shell import Shell, named_after, table_action

_COPY_SUFFIX = "_SEL"
_COMBINATIONS: dict[Combination, tuple[str, str]] = {
    "replace": ("New Shapes &Replace", "A new shape replaces the selection"),
    "add": ("New Shapes &Add", "A new shape adds to the selection; or hold Shift"),
    "subtract": ("New Shapes Sub&tract", "A new shape is taken out of the selection; or hold Ctrl"),
    "intersect": (
        "New Shapes Int&ersect",
        "A new shape narrows the selection; or hold Shift and Ctrl",
    ),
}


def actions(shell: Shell) -> list[Action]:
    command = partial(table_action, shell, "Select")
    on_selection = partial(command, applies=lambda table: table.selection.is_ready, needs=SELECTION)

    def start_typing(table: OpenTable) -> None:
        bar = shell.show_view("filter")
        bar.field.editor.setFocus()
        bar.field.editor.selectAll()

    def clear(table: OpenTable) -> None:
        table.selection.set_text("")

    def combination(name: Combination, title: str, tip: str) -> Action:
        tools = shell.workspace.tools
        return command(
            f"select.{name}",
            4,
            title,
            tip,
            lambda table: tools.set_combination(name),
            icon=f"select-{name}",
            checked=lambda: tools.combination == name,
        )

    return [
        command(
            "select.filter",
            0,
            "&Filter",
            "Select rows by a condition",
            start_typing,
            key="Ctrl+L",
            icon="filter",
        ),
        command(
            "select.clear",
            0,
            "&Clear the Selection",
            "Select no rows",
            clear,
            lambda table: bool(table.selection.text),
            key="Ctrl+Shift+A",
            icon="clear",
            needs="a table with a filter",
        ),
        command(
            "select.invert",
            0,
            "&Invert the Selection",
            "Select exactly the other rows",
            _invert,
            key="Ctrl+I",
            icon="invert",
        ),
        command(
            "select.back",
            0,
            "&Back",
            "Go back to the previous selection",
            lambda table: table.selection.go_back(),
            lambda table: bool(table.selection.earlier),
            key="Alt+Left",
            icon="back",
            needs="a table with an earlier selection",
        ),
        command(
            "select.forward",
            0,
            "For&ward",
            "Go forward to the next selection",
            lambda table: table.selection.go_forward(),
            lambda table: bool(table.selection.later),
            key="Alt+Right",
            icon="forward",
            needs="a selection that you went back from",
        ),
        command(
            "select.only",
            0,
            "&Only Selected",
            "Show only the selected rows in the table",
            lambda table: table.order.set_only_selected(not table.order.only_selected),
            icon="rows",
            checked=lambda: (
                shell.workspace.table is not None and shell.workspace.table.order.only_selected
            ),
        ),
        on_selection(
            "select.keep",
            1,
            "&Keep the Selected Rows",
            "Delete all other rows",
            partial(_drop, shell, keeps=True),
        ),
        on_selection(
            "select.delete",
            1,
            "&Delete the Selected Rows",
            "Keep all other rows",
            partial(_drop, shell, keeps=False),
        ),
        on_selection(
            "select.to_hdu",
            2,
            "Copy to a New &HDU",
            "Copy the selected rows to a new table in this file",
            partial(_to_hdu, shell),
        ),
        on_selection(
            "select.to_file",
            2,
            "Copy to a &New File",
            "Open a copy of this file that has only the selected rows",
            partial(_to_file, shell),
        ),
        on_selection(
            "select.heasoft",
            2,
            "Cop&y for HEASoft",
            "Copy the filter in a form that CFITSIO accepts",
            partial(copy_for_heasoft, shell),
        ),
        *(combination(name, *words) for name, words in _COMBINATIONS.items()),
    ]


def _invert(table: OpenTable) -> None:
    selection = table.selection
    work = partial(inverted, table.hdu, selection.text, selection.seed)
    table.jobs.submit(
        (selection, "invert"),
        "Inverting the selection",
        work,
        selection.set_text,
        table.file.reports.refusal,
    )


def _dropping(table: OpenTable, *, keeps: bool) -> Dropping:
    return Dropping.by_condition(table.selection.text, table.selection.seed, keeps=keeps)


def _drop(shell: Shell, table: OpenTable, *, keeps: bool) -> None:
    label = f"{'Keep' if keeps else 'Delete'} {counted(table.selection.count, 'row')}"
    dropping = _dropping(table, keeps=keeps)
    drop_rows(shell, table, label, dropping, done=lambda: table.selection.set_text(""))


def _to_hdu(shell: Shell, table: OpenTable, *, is_warned: bool = False) -> None:
    dropping, index, file = _dropping(table, keeps=True), table.hdu.index, table.file

    def work(step: Step) -> Document:
        source = step.document[index]
        name = f"{source.name[:60] or 'ROWS'}{_COPY_SUFFIX}"
        versions = [hdu.version for hdu in step.document if hdu.name == name]
        kept = dropping.edit(source) if is_warned else dropping.checked_edit(source)
        copy = kept.rename(name, max(versions) + 1 if versions else None)
        return step.document.insert_hdu(len(step.document), copy)

    # The GTI tables of this file must stay true for the events that are copied from.
    answers = Answers(
        "Copy Anyway",
        lambda kept: _to_hdu(shell, table, is_warned=True),
        "Apply as a GTI in a New File…",
        partial(_open_copy, shell, table),
    )
    file.edit(
        f"Copy {counted(table.selection.count, 'row')} to a new HDU",
        work,
        done=lambda: shell.workspace.show_last(file),
        failed=partial(warn_or_refuse, shell, answers),
    )


def _to_file(shell: Shell, table: OpenTable) -> None:
    opened = partial(_open_copy, shell, table)
    shell.workspace.jobs.submit(
        object(),
        "Copying the selected rows",
        partial(_dropping(table, keeps=True).checked_edit, table.hdu),
        opened,
        partial(warn_or_refuse, shell, Answers("Copy Anyway", opened, "Apply as a GTI…", opened)),
    )


def _open_copy(shell: Shell, table: OpenTable, kept: Table) -> None:
    name = named_after(table.file, "selection")
    copy = kept.document.extract(*range(len(kept.document)))
    shell.workspace.set_current(shell.workspace.add(copy, name), kept.index)
