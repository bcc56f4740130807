"""Hierarchical keywords as a tree."""

from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject, Qt, Signal
from PySide6.QtWidgets import QTreeView

from fvengine import Header
from fvengine.fits.header import hierarchy_of
from fvengine.fits.hierarchy import Node
from fvpy.views.header.card_rows import holds, written
from fvpy.widgets.controls import tooltip
from fvpy.widgets.formatting import printable
from fvpy.widgets.grid.window_model import ROOT, Index

_HEADINGS = ("Hierarchy", "Value")
_MOST_VALUES_SHOWN = 20
_MOST_EXPANDED = 300
_DEEPEST_EXPANDED = 12


@dataclass(eq=False, slots=True)
class Branch:
    """`parent` and `children` are places in the list of all branches, where the root is first."""

    node: Node
    parent: int = 0
    row: int = 0
    children: list[int] = field(default_factory=list)


def branches_of(header: Header, search: str) -> list[Branch]:
    """The keywords in blocks whose cards or paths hold all the words, and the blocks above them."""
    tree, words = hierarchy_of(header), search.upper().split()
    branches, places = [Branch(tree.root)], {tree.root: 0}
    for keyword in tree.keywords:
        if not keyword.is_in_block:
            continue
        if words and not any(
            holds(header.cards[at], words, keyword.path) for at in keyword.positions
        ):
            continue
        line: list[Node] = []
        node = keyword
        while node not in places and node.parent is not None:
            line.append(node)
            node = node.parent
        for member in reversed(line):
            siblings = branches[places[node]].children
            places[member] = len(branches)
            branches.append(Branch(member, places[node], len(siblings)))
            siblings.append(places[member])
            node = member
    return branches


class _Model(QAbstractItemModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.header, self.branches = Header(), [Branch(Node())]

    def branch(self, index: Index) -> Branch:
        return self.branches[index.internalId() if index.isValid() else 0]

    def index_of(self, place: int) -> QModelIndex:
        return self.createIndex(self.branches[place].row, 0, place) if place else ROOT

    def index(self, row: int, column: int, parent: Index = ROOT) -> QModelIndex:
        children = self.branch(parent).children
        return self.createIndex(row, column, children[row]) if 0 <= row < len(children) else ROOT

    def parent(self, index: Index = ROOT) -> QModelIndex:  # type: ignore[override]
        return self.index_of(self.branch(index).parent)

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.column() > 0 else len(self.branch(parent).children)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(_HEADINGS)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        return _HEADINGS[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        node = self.branch(index).node
        cards = [self.header.cards[at] for at in node.positions[:_MOST_VALUES_SHOWN]]
        if role == Qt.ItemDataRole.ToolTipRole and cards:
            return tooltip(printable(f"#${node.path}$   {cards[0].comment}".strip()))
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        if index.column() == 0:
            return printable(node.name)
        values = printable(", ".join(written(card.value) for card in cards))
        more = ", …" * (len(node.positions) > len(cards))
        return f"[{values}{more}]" if len(cards) > 1 else values


class KeywordTree(QTreeView):
    chosen = Signal(int)  # the position of a card

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Hierarchy")
        self.setUniformRowHeights(True)
        self._model = _Model(self)
        self._places: dict[int, int] = {}
        self._collapsed: set[str] = set()
        self._is_following = False
        self.setModel(self._model)
        self.setColumnWidth(0, 190)
        self.selectionModel().currentChanged.connect(self._moved)
        self.collapsed.connect(lambda index: self._collapsed.add(self._path(index)))
        self.expanded.connect(lambda index: self._collapsed.discard(self._path(index)))

    def show_branches(self, header: Header, branches: list[Branch]) -> None:
        """A small tree opens whole, but for the blocks that the user has closed."""
        model, top = self._model, self.verticalScrollBar().value()
        model.beginResetModel()
        model.header, model.branches = header, branches
        model.endResetModel()
        self._places = {at: place for place, b in enumerate(branches) for at in b.node.positions}
        blocks = [place for place, branch in enumerate(branches) if place and branch.children]
        if len(blocks) > _MOST_EXPANDED:
            blocks = branches[0].children[:_MOST_EXPANDED]
        for place in blocks:
            if branches[place].node.path not in self._collapsed:
                self.expand(model.index_of(place))
        self.doItemsLayout()
        self.verticalScrollBar().setValue(top)

    def follow(self, position: int | None) -> None:
        """Put the cursor on the keyword of that card, without asking for the card in turn."""
        place = self._places.get(-1 if position is None else position, 0)
        if len(self._model.branches[place].node.words) <= _DEEPEST_EXPANDED and not self.hasFocus():
            self._is_following = True
            self.setCurrentIndex(self._model.index_of(place))
            self._is_following = False

    def _path(self, index: QModelIndex) -> str:
        return self._model.branch(index).node.path

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid() and not self._is_following:
            self.chosen.emit(self._model.branch(index).node.start)
