"""A header as a table of cards or as raw text, with search."""

from bisect import bisect_left

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication, QShortcut
from PySide6.QtWidgets import QCheckBox, QWidget

from fvengine.spelling import counted
from fvpy.state.open_hdu import OpenHdu
from fvpy.views.header.card_rows import CardRows, places
from fvpy.widgets.controls import (
    action_button,
    fit_columns,
    label,
    plain_table,
    row,
    search_box,
    stack,
)
from fvpy.widgets.shell import Shell, show_commands
from fvpy.widgets.text_model import TextModel
from fvpy.widgets.theme import fixed_font

_HEADINGS = ("Keyword", "Value", "Comment")
_COMMANDS = ("card.add", "card.edit", "card.delete", "card.up", "card.down")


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
        self.search = search_box("Search the header")
        self.raw = QCheckBox("Raw text")
        self.count = label(role="muted")
        self.model = _Model(self)
        self.model.show(_HEADINGS, CardRows(hdu.hdu.header, [], is_raw=False))
        self.list = plain_table("Header")
        self.list.setModel(self.model)
        self.list.horizontalHeader().setStretchLastSection(True)
        self.list.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        buttons = (action_button(shell.command(name)) for name in _COMMANDS)
        self.setLayout(
            stack(
                row((self.search, 1), self.count, self.raw, *buttons, margin=4),
                self.list,
                spacing=0,
            )
        )
        self.setFocusProxy(self.list)
        self.search.textChanged.connect(self._fill)
        self.search.returnPressed.connect(self.list.setFocus)
        self.raw.toggled.connect(self._fill)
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
        self._fill()

    @property
    def position(self) -> int | None:
        """The card at the cursor, or None while the list lags behind an edit."""
        index, rows = self.list.currentIndex(), self.model.rows
        return (
            rows.places[index.row()][0]
            if index.isValid() and rows.header is self._hdu.hdu.header
            else None
        )

    @property
    def marked(self) -> list[int]:
        """The positions of the cards that are marked, in order."""
        rows = (index.row() for index in self.list.selectionModel().selectedRows())
        return (
            sorted({self.model.rows.places[row][0] for row in rows})
            if self.position is not None
            else []
        )

    def go_to(self, position: int) -> None:
        self._wanted = position
        self._fill()

    def start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def copy(self) -> None:
        cards = (self._hdu.hdu.header.cards[position] for position in self.marked)
        QGuiApplication.clipboard().setText(
            "".join(f"{line.rstrip()}\n" for card in cards for line in card.lines)
        )

    def dispose(self) -> None:
        self._hdu.jobs.discard(self)

    def _fill(self) -> None:
        header, search, is_raw = self._hdu.hdu.header, self.search.text(), self.raw.isChecked()

        def work() -> CardRows:
            return CardRows(header, places(header, search, is_raw=is_raw), is_raw=is_raw)

        self._hdu.jobs.submit(self, "", work, self._show, self._hdu.file.reports.refusal)

    def _show(self, rows: CardRows) -> None:
        index, top = self.list.currentIndex(), self.list.verticalScrollBar().value()
        kept = self.model.rows.places[index.row()][0] if index.isValid() else 0
        position, self._wanted = kept if self._wanted is None else self._wanted, None
        self.model.show(("Card",) if rows.is_raw else _HEADINGS, rows)
        self.list.setFont(fixed_font() if rows.is_raw else self.font())
        self.list.horizontalHeader().setVisible(not rows.is_raw)
        fit_columns(self.list, widest=1000 if rows.is_raw else 260)
        total = counted(len(rows.header.cards), "card")
        found = (
            len({position for position, _ in rows.places}) if self.search.text().strip() else None
        )
        self.count.setText(total if found is None else f"{found:,} of {total}")
        self.list.verticalScrollBar().setValue(top)
        if len(rows):
            self.list.setCurrentIndex(
                self.model.index(min(bisect_left(rows.places, (position, 0)), len(rows) - 1), 0)
            )
        self._shell.workspace.changed.emit()

    def _show_menu(self, point: QPoint) -> None:
        at = self.list.viewport().mapToGlobal(point)
        show_commands(
            self._shell, at, "edit.copy", "", *_COMMANDS, "", "checksums.verify", "checksums.update"
        )
