"""The keywords of a header as a tree, whichever of the three spellings put them there."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from fvengine.executor import checkpoint
from fvengine.fits.cards import Card

BLOCK_MARKERS = ("KHBEGIN", "KHEND")

_CARDS_BETWEEN_CHECKPOINTS = 4096
_MOST_FLAWS = 10


@dataclass(eq=False, repr=False, slots=True)
class Node:
    """A block, which has `members`, or a keyword, which has the `positions` of its cards.

    `members` are keyed by their name and by whether they are blocks, since a block and a keyword
    may share a name. `start` is the position of the card that made the node.
    """

    name: str = ""
    parent: "Node | None" = None
    start: int = 0
    members: dict[tuple[str, bool], "Node"] = field(default_factory=dict)
    positions: list[int] = field(default_factory=list)

    @property
    def words(self) -> list[str]:
        words, node = [], self
        while node.parent is not None:
            words.append(node.name)
            node = node.parent
        return words[::-1]

    @property
    def path(self) -> str:
        return " ".join(self.words)

    @property
    def is_in_block(self) -> bool:
        return self.parent is not None and self.parent.parent is not None

    def ends_with(self, words: Sequence[str]) -> bool:
        node = self
        for word in reversed(words):
            if node.parent is None or node.name != word:
                return False
            node = node.parent
        return True


class Hierarchy:
    """`keywords` are in the order of their first cards, and `flaws` tell of unbalanced blocks."""

    def __init__(self, cards: Sequence[Card]) -> None:
        self.root = Node()
        self.keywords: list[Node] = []
        self.flaws: list[str] = []
        self._named: dict[str, list[Node]] = {}
        self._open: list[tuple[str, Node]] = []
        for position, card in enumerate(cards):
            if position % _CARDS_BETWEEN_CHECKPOINTS == 0:
                checkpoint()
            if card.keyword == "KHBEGIN":
                name = _block_name(card)
                self._open.append((name, self._block(name.split(), position)))
            elif card.keyword == "KHEND":
                self._close(_block_name(card), position)
            elif card.has_value and card.keyword:
                self._add(card.keyword.split(), position)
        for name, _ in self._open:
            self._note(f"The block {name or 'without a name'} has no KHEND.")

    @property
    def has_blocks(self) -> bool:
        return any(is_block for _, is_block in self.root.members)

    def at(self, words: Sequence[str]) -> Node | None:
        """The keyword with just that path."""
        node: Node | None = self.root if words else None
        for count, word in enumerate(words, 1):
            node = node and node.members.get((word, count < len(words)))
        return node

    def ending_with(self, words: Sequence[str]) -> list[Node]:
        named = self._named.get(words[-1], []) if words else []
        return [node for node in named if node.ends_with(words)]

    def _block(self, words: Sequence[str], position: int) -> Node:
        """The block that those words lead to from the open one."""
        node = self._open[-1][1] if self._open else self.root
        for word in words:
            if (word, True) not in node.members:
                node.members[word, True] = Node(word, node, position)
            node = node.members[word, True]
        return node

    def _add(self, words: Sequence[str], position: int) -> None:
        block, name = self._block(words[:-1], position), words[-1]
        if (name, False) not in block.members:
            node = block.members[name, False] = Node(name, block, position)
            self.keywords.append(node)
            self._named.setdefault(name, []).append(node)
        block.members[name, False].positions.append(position)

    def _close(self, name: str, position: int) -> None:
        if not self._open:
            self._note(f"The KHEND on card {position + 1} has no KHBEGIN.")
            return
        if name and not any(opened == name for opened, _ in reversed(self._open)):
            innermost = self._open[-1][0] or "without a name"
            self._note(
                f"The KHEND on card {position + 1} names {name}, but ends the block {innermost}."
            )
            name = ""
        while (closed := self._open.pop()[0]) != name and name:
            self._note(f"The block {closed or 'without a name'} has no KHEND.")

    def _note(self, flaw: str) -> None:
        if len(self.flaws) < _MOST_FLAWS:
            self.flaws.append(f"The blocks of keywords are unbalanced. {flaw}")


def _block_name(card: Card) -> str:
    text = "" if card.value is None else str(card.value)
    if not card.has_value:
        text = text.partition("/")[0].strip(" ='")
    return " ".join(text.upper().split())
