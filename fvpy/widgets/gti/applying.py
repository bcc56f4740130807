"""Showing what applying a GTI would change, before it is done."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from fvengine import Error, Table
from fvengine.intervals import Intervals
from fvengine.spelling import counted
from fvengine.tasks.timing.applying import Applied, Change, apply_gti, apply_table
from fvengine.tasks.timing.gti_tables import own_gtis
from fvpy.state.good_time import GtiChoice, good_time_of
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.controls import choice, label, row, stack
from fvpy.widgets.gti.choosing import ask_for_gtis, choices_in
from fvpy.widgets.gti.dialog import PreviewDialog
from fvpy.widgets.shell import Shell

_EDITED = "The good time edited on the light curve"
_HEADINGS = ("HDU", "What", "Now", "After")


class Offer(NamedTuple):
    """A GTI that could be applied. `apply` is frozen, and runs in the background."""

    title: str
    apply: Callable[[], Applied]


class ApplyDialog(PreviewDialog):
    """With `events`, other GTI tables can be chosen for them, from any file."""

    def __init__(
        self,
        shell: Shell,
        offers: list[Offer],
        accepted: Callable[[Table], object],
        events: Table | None = None,
    ) -> None:
        super().__init__(shell, "Apply a GTI")
        self._offers = offers
        self._applied: Applied | None = None
        self.chooser = choice("GTI", (offer.title for offer in offers))
        self.chooser.setSizeAdjustPolicy(
            self.chooser.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.changes = QTreeWidget()
        self.changes.setRootIsDecorated(False)
        self.changes.setAlternatingRowColors(True)
        self.changes.setAccessibleName("Changes")
        self.changes.setHeaderLabels(_HEADINGS)
        self.changes.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        _align_numbers(self.changes.headerItem())
        top = row(label("GTI"), (self.chooser, 1))
        if events is not None:
            more = partial(ask_for_gtis, self, self.workspace, partial(self._add, events))
            top.addWidget(self.button("From a &File…", more))
        apply = self.default_button("&Apply", self.accept)
        buttons = row(None, apply, self.button("Cancel", self.reject))
        self.setLayout(stack(top, (self.changes, 1), self.message, buttons, margin=12))
        self.resize(600, 420)
        self.chooser.currentIndexChanged.connect(self._plan)
        self.accepted.connect(lambda: self._applied and accepted(self._applied.events))
        self._plan()

    def _add(self, events: Table, choices: list[GtiChoice]) -> None:
        first = len(self._offers)
        self._offers += [_offer(events, gti) for gti in choices]
        self.chooser.setFocus()
        self.chooser.addItems([gti.title for gti in choices])
        self.chooser.setCurrentIndex(first)

    def _plan(self) -> None:
        self.changes.clear()
        self._applied = None
        if not self._offers:
            self.message.say("No GTI table is open. Choose a file that has one.")
            return
        self.message.say("Working out what would change…")
        self.preview("Trying the GTI", self._offers[self.chooser.currentIndex()].apply, self._show)

    def _show(self, applied: Applied) -> None:
        self._applied = applied
        for change in applied.changes:
            _align_numbers(QTreeWidgetItem(self.changes, _cells(change)))
        rows = applied.changes[0]
        dropped = counted(int((rows.before or 0) - rows.after), "event")
        notes = " ".join(applied.notes)
        self.message.say(notes or f"This drops {dropped}.", "warning" if notes else "muted")


def ask_to_apply(shell: Shell, table: OpenTable) -> None:
    """Offer first what is shaded on the plots, and last what the events have had already."""
    events, good_time = table.hdu, good_time_of(table)
    own, shaded = own_gtis(events), good_time.source
    choices = sorted(choices_in(shell.workspace), key=lambda gti: gti.chosen in own)
    if shaded is not None and shaded.current() is not None:
        choices = [shaded, *(gti for gti in choices if gti.chosen != shaded.current())]
    offers = [_offer(events, gti) for gti in choices]
    if good_time.cuts is not None:
        offers.insert(0, Offer(_EDITED, partial(_apply_edited, events, good_time.recipe)))
    store = partial(replace_events, table, events, "Apply a GTI", good_time.note_applied)
    ApplyDialog(shell, offers, store, events).open()


def replace_events(
    table: OpenTable, old: Table, title: str, done: Callable[[], object] | None, new: Table
) -> None:
    """Make one step of undo out of an edit that was worked out on `old`."""

    def work(current: Table) -> Table:
        if current != old:
            raise Error(f"{table.file.name} was edited meanwhile, so nothing was done. Try again.")
        return new

    table.edit(title, work, done=done)


def _apply_edited(events: Table, recipe: Callable[[], Intervals | None]) -> Applied:
    return apply_gti(events, recipe() or Intervals.none(), "a cut made on the light curve")


def _offer(events: Table, gti: GtiChoice) -> Offer:
    return Offer(gti.title, partial(apply_table, events, gti.current() or gti.chosen))


def _cells(change: Change) -> list[str]:
    before = "none" if change.before is None else f"{change.before:,.10g}"
    return [change.hdu, change.what, before, f"{change.after:,.10g}"]


def _align_numbers(item: QTreeWidgetItem) -> None:
    for column in (2, 3):
        item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
