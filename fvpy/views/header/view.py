"""A header as a table of cards or as raw text, with search, and its blocks as a tree."""

from bisect import bisect_left
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtGui import QGuiApplication, QShortcut, QShowEvent
from PySide6.QtWidgets import QCheckBox, QSizePolicy, QSplitter, QWidget

from fvengine import HDU, Table
from fvengine.documents.table import scope_of
from fvengine.fits.header import hierarchy_of
from fvengine.fits.virtual import row_header
from fvengine.spelling import counted
from fvpy.state.open_hdu import OpenHdu, OpenTable
from fvpy.views.header.card_rows import CardRows, keyword_sought, places
from fvpy.views.header.tree import Branch, KeywordTree, branches_of
from fvpy.widgets.controls import (
    action_button,
    fit_columns,
    label,
    panel,
    plain_table,
    row,
    search_box,
    stack,
)
from fvpy.widgets.empty_hint import EmptyHint
from fvpy.widgets.folding_bar import FoldingBar
from fvpy.widgets.shell import Shell, show_commands
from fvpy.widgets.text_model import TextModel
from fvpy.widgets.theme import fixed_font

_HEADINGS = ("Keyword", "Value", "Comment")
_TREE_WIDTH, _NARROWEST_SEARCH = 360, 160
_COMMANDS = ("card.add", "card.edit", "card.delete", "card.up", "card.down")


class _Found(NamedTuple):
    """`of_row` is the row whose header this is, and `sought` the card that the search names."""

    search: str
    of_row: int | None
    rows: CardRows
    branches: list[Branch]
    sought: int | None


def _find(hdu: HDU, search: str, of_row: int | None, *, is_raw: bool) -> _Found:
    header = hdu.header
    if isinstance(hdu, Table) and of_row is not None:
        header = row_header(scope_of(hdu).table, of_row)
    rows = CardRows(header, places(header, search, is_raw=is_raw), is_raw=is_raw)
    return _Found(search, of_row, rows, branches_of(header, search), keyword_sought(header, search))


class _Model(TextModel):
    rows: CardRows

    def is_muted(self, row: int, column: int) -> bool:
        return column == _HEADINGS.index("Comment")

    def row_label(self, row: int) -> str:
        position, line = self.rows.places[row]
        return "" if line else str(position + 1)


class HeaderView(QWidget):
    def __init__(self, hdu: OpenHdu, shell: Shell) -> None:
        super().__init__()
        self._hdu, self._shell = hdu, shell
        self._wanted: int | None = None
        self._searched = ""
        self.search = search_box("Search the header")
        self.search.setMinimumWidth(_NARROWEST_SEARCH)
        self.raw = QCheckBox("Raw text")
        self.of_row = QCheckBox("Of the row")
        self.of_row.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.of_row.setToolTip(
            "The header as the current row sees it, with each of its scalar cells as a card"
        )
        self.tree = KeywordTree()
        self.count = label(role="muted")
        self.model = _Model(self)
        self.model.show(_HEADINGS, CardRows(hdu.hdu.header, [], is_raw=False))
        self.list = plain_table("Header")
        self.list.setModel(self.model)
        self.hint = EmptyHint(self.list)
        self.hint.follow(self.model, "No card matches. Shorten the search, or clear it.")
        self.list.horizontalHeader().setStretchLastSection(True)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        buttons = (action_button(shell.command(name)) for name in _COMMANDS)
        sides = QSplitter(childrenCollapsible=False)
        for side in (self.tree, self.list):
            sides.addWidget(side)
        sides.setSizes([_TREE_WIDTH, 2 * _TREE_WIDTH])
        top = FoldingBar(
            panel(row((self.search, 1), self.count, margin=4)),
            panel(row(self.of_row, self.raw, *buttons, margin=4)),
        )
        self.setLayout(stack(top, (sides, 1), spacing=0))
        self.tree.hide()
        self.of_row.setVisible(isinstance(hdu, OpenTable))
        self.setFocusProxy(self.list)
        self.search.textChanged.connect(self._fill)
        self.search.returnPressed.connect(self.list.setFocus)
        self.raw.toggled.connect(self._fill)
        self.of_row.toggled.connect(self._fill)
        self.tree.chosen.connect(self._place_cursor)
        self.tree.activated.connect(self._edit_from_tree)
        self.list.selectionModel().currentRowChanged.connect(
            lambda: self.tree.follow(self._shown_position)
        )
        self.list.activated.connect(lambda: shell.command("card.edit").trigger())
        self.list.selectionModel().currentRowChanged.connect(shell.workspace.changed)
        self.list.customContextMenuRequested.connect(self._show_menu)
        QShortcut(
            Qt.Key.Key_Delete,
            self.list,
            shell.command("card.delete").trigger,
            context=Qt.ShortcutContext.WidgetShortcut,
        )
        hdu.changed.connect(self._fill)
        if isinstance(hdu, OpenTable):
            hdu.row_changed.connect(self._follow_row)
        self._fill()

    @property
    def position(self) -> int | None:
        """The card at the cursor, or None while the list lags behind an edit or is a row's."""
        return self._shown_position if self.model.rows.header is self._hdu.hdu.header else None

    @property
    def marked(self) -> list[int]:
        """The positions of the cards that are marked, in order."""
        return [] if self.position is None else self._shown_marked

    def keyword_at_cursor(self) -> str:
        at = self.position
        keywords = [] if at is None else hierarchy_of(self.model.rows.header).keywords
        return next((node.path for node in keywords if at in node.positions), "")

    def go_to(self, position: int) -> None:
        self._wanted = position
        self.of_row.setChecked(False)
        self._fill()

    def start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def copy(self) -> None:
        cards = (self.model.rows.header.cards[position] for position in self._shown_marked)
        QGuiApplication.clipboard().setText(
            "".join(f"{line.rstrip()}\n" for card in cards for line in card.lines)
        )

    def dispose(self) -> None:
        self._hdu.jobs.discard(self)

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_row()

    @property
    def _shown_position(self) -> int | None:
        index = self.list.currentIndex()
        return self.model.rows.places[index.row()][0] if index.isValid() else None

    @property
    def _shown_marked(self) -> list[int]:
        rows = (index.row() for index in self.list.selectionModel().selectedRows())
        return sorted({self.model.rows.places[row][0] for row in rows})

    def _follow_row(self) -> None:
        if self.of_row.isChecked() and self.isVisible():
            self._fill()

    def _fill(self) -> None:
        hdu, is_raw = self._hdu, self.raw.isChecked()
        of_row = hdu.row_in_use if isinstance(hdu, OpenTable) and self.of_row.isChecked() else None
        work = partial(_find, hdu.hdu, self.search.text(), of_row, is_raw=is_raw)
        hdu.jobs.submit(self, "", work, self._show, hdu.file.reports.refusal)

    def _show(self, found: _Found) -> None:
        rows, of_row, top = found.rows, found.of_row, self.list.verticalScrollBar().value()
        self.tree.show_branches(rows.header, found.branches)
        self.tree.setVisible(hierarchy_of(rows.header).has_blocks)
        sought = None if found.search == self._searched else found.sought
        position = next(
            (p for p in (self._wanted, sought, self._shown_position) if p is not None), 0
        )
        self._wanted, self._searched = None, found.search
        self.model.show(("Card",) if rows.is_raw else _HEADINGS, rows)
        self.list.setFont(fixed_font() if rows.is_raw else self.font())
        self.list.horizontalHeader().setVisible(not rows.is_raw)
        fit_columns(self.list, widest=1000 if rows.is_raw else 260)
        total = counted(len(rows.header.cards), "card")
        self.of_row.setText("Of the row" if of_row is None else f"Of row {of_row + 1:,}")
        matches = len({at for at, _ in rows.places})
        self.count.setText(f"{matches:,} of {total}" if found.search.strip() else total)
        self.list.verticalScrollBar().setValue(top)
        self._place_cursor(position)
        self._shell.workspace.changed.emit()

    def _place_cursor(self, position: int) -> None:
        if rows := self.model.rows.places:
            place = min(bisect_left(rows, (position, 0)), len(rows) - 1)
            self.list.setCurrentIndex(self.model.index(place, 0))

    def _edit_from_tree(self, index: QModelIndex) -> None:
        if not self.tree.model().hasChildren(index.siblingAtColumn(0)):
            self._shell.command("card.edit").trigger()

    def _show_menu(self, point: QPoint) -> None:
        at = self.list.viewport().mapToGlobal(point)
        show_commands(
            self._shell,
            at,
            "edit.copy",
            "",
            *_COMMANDS,
            "",
            "checksums.verify",
            "checksums.update",
            "",
            "column.from_keyword",
        )
