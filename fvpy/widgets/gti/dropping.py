"""Dropping rows, with a warning where that would leave an event list's exposure stale."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from fvengine import Error, Table
from fvengine.arrays import Mask
from fvengine.documents.rows import RowChoice, row_mask
from fvengine.executor import stage
from fvengine.tasks.timing.applying import apply_gti
from fvengine.tasks.timing.cuts import TimeCut, has_exposure, time_cut
from fvengine.tasks.timing.events import event_clock
from fvengine.tasks.timing.gti_tables import duration
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets import dialogs
from fvpy.widgets.gti.applying import ApplyDialog, Offer, replace_events
from fvpy.widgets.shell import Shell


class _StaleExposureError(Error):
    def __init__(self, events: Table, kept: Table, cut: TimeCut) -> None:
        stale = "the GTI and the exposure would stay as they are, and fluxes would come out too low"
        if cut.good is None:
            super().__init__(
                f"This drops some of the events of certain times, but {stale}. No GTI can express"
                " that: it keeps or drops all the events of a time."
            )
        else:
            lost = duration(cut.lost, event_clock(events).unit)
            super().__init__(
                f"This drops the events of {lost} of good time, but {stale}. Applying the cut as a"
                " GTI keeps them true."
            )
        self.events, self.kept, self.good = events, kept, cut.good


@dataclass(frozen=True)
class Dropping:
    """An edit that drops rows, the rows that it keeps, and the condition that says which."""

    edit: Callable[[Table], Table]
    kept: Callable[[Table], Mask]
    expr: str = ""
    keeps: bool = False

    @classmethod
    def by_condition(cls, expr: str, seed: int, *, keeps: bool) -> "Dropping":
        def kept(table: Table) -> Mask:
            selected = table.select(expr, seed=seed)
            return selected if keeps else ~selected

        def edit(table: Table) -> Table:
            if keeps:
                return table.filter(expr, seed=seed)
            return table.delete_rows(table.select(expr, seed=seed))

        return cls(edit, kept, expr, keeps)

    @classmethod
    def of_rows(cls, rows: RowChoice) -> "Dropping":
        return cls(
            lambda table: table.delete_rows(rows), lambda table: ~row_mask(rows, table.nrows)
        )

    def checked_edit(self, table: Table) -> Table:
        """A cut in time raises an error, for `warn_or_refuse` to put to the user."""
        if not has_exposure(table):
            return self.edit(table)
        with stage(0, 0.5):
            edited = self.edit(table)
        with stage(0.5, 1):
            cut = time_cut(table, self.kept(table), self.expr, keeps=self.keeps)
        if cut is not None:
            raise _StaleExposureError(table, edited, cut)
        return edited


class Answers(NamedTuple):
    """The two ways on from the warning. Each handler is given the event list that results."""

    plain_title: str
    plain: Callable[[Table], object]
    gti_title: str
    with_gti: Callable[[Table], object]


def drop_rows(
    shell: Shell,
    table: OpenTable,
    title: str,
    dropping: Dropping,
    done: Callable[[], object] | None = None,
) -> None:
    def failed(error: Error) -> None:
        store = partial(replace_events, table, table.hdu)
        plain, with_gti = (partial(store, t, done) for t in (title, f"{title}, as a GTI"))
        warn_or_refuse(shell, Answers("Drop Anyway", plain, "Apply as a GTI…", with_gti), error)

    table.edit(title, dropping.checked_edit, done=done, failed=failed)


def warn_or_refuse(shell: Shell, answers: Answers, error: Error) -> None:
    if not isinstance(error, _StaleExposureError):
        shell.workspace.reports.refusal(error)
        return
    buttons: dict[str, dialogs.Answer] = {}
    if error.good is not None:
        apply = partial(apply_gti, error.events, error.good, "that cut in time", kept=error.kept)
        offers = [Offer("The times of the events that are kept", apply)]
        buttons[answers.gti_title] = lambda: ApplyDialog(shell, offers, answers.with_gti).open()
    buttons[answers.plain_title] = partial(answers.plain, error.kept)
    dialogs.ask(shell.window(), str(error), buttons)
