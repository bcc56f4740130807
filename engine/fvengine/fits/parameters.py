"""The one look-up of a name, which may be a column, a keyword or a path through blocks."""

from collections.abc import Sequence
from dataclasses import dataclass

from fvengine.errors import Error
from fvengine.fits.cards import Value, keyword_of
from fvengine.fits.header import Header, hierarchy_of, position_of
from fvengine.fits.hierarchy import BLOCK_MARKERS, Node
from fvengine.fits.units import TableUnit, Unit
from fvengine.spelling import listed

_MOST_PATHS_LISTED = 12


@dataclass(frozen=True)
class Parameter:
    """The column at position `column`, or else a keyword with the `values` of its `cards`.

    `name` is the column's label, or the keyword's whole path.
    """

    name: str
    column: int | None = None
    cards: tuple[int, ...] = ()
    values: tuple[Value, ...] = ()


class AmbiguousError(Error):
    """A name is the end of several `paths`, which lead to different values."""

    def __init__(self, name: str, paths: Sequence[str]) -> None:
        shown = [*paths[:_MOST_PATHS_LISTED]]
        shown += [f"{len(paths) - len(shown):,} more"] * (len(paths) > len(shown))
        super().__init__(f"{name} is ambiguous: it could be {listed(shown, 'or')}.")
        self.paths = tuple(paths[:_MOST_PATHS_LISTED])


def find_parameter(unit: Unit, name: str) -> Parameter | None:
    """A whole path comes before the end of one, and of either a column wins over a keyword."""
    words = keyword_of(name).split()
    if not words:
        return None
    if not isinstance(unit, TableUnit):
        return find_keyword(unit.header, name)
    if unit.matching(name):
        return _of_column(unit, unit.position(name))
    paths = unit.column_paths
    ending = [at for at, path in enumerate(paths) if path[-len(words) :] == words]
    for position in ending:
        if paths[position] == words:
            return _of_column(unit, position)
    tree = hierarchy_of(unit.header)
    # A column's label names its keyword still, once it has become one.
    if node := tree.at(words) or tree.at(words[::-1]):
        return keyword_at(unit.header, node)
    taken = [paths[position] for position in ending]
    nodes = [node for node in tree.ending_with(words) if node.words not in taken]
    if ending and len(ending) + len(nodes) > 1:
        raise AmbiguousError(name, [*map(" ".join, taken), *(node.path for node in nodes)])
    return _of_column(unit, ending[0]) if ending else _agreed(unit.header, name, nodes)


def find_keyword(header: Header, name: str) -> Parameter | None:
    """The keyword with that path, or else with a path that ends so."""
    tree, words = hierarchy_of(header), keyword_of(name).split()
    node = tree.at(words)
    if keyword_of(name) in BLOCK_MARKERS and (position := position_of(header, name)) is not None:
        return Parameter(words[0], None, (position,), (header.cards[position].value,))
    return keyword_at(header, node) if node else _agreed(header, name, tree.ending_with(words))


def keyword_at(header: Header, node: Node) -> Parameter:
    # Outside any block, a repeat is a slip of the writer's, and the first card counts.
    cards = tuple(node.positions if node.is_in_block else node.positions[:1])
    return Parameter(node.path, None, cards, tuple(header.cards[at].value for at in cards))


def _of_column(table: TableUnit, position: int) -> Parameter:
    return Parameter(table.columns[position].name, position)


def _agreed(header: Header, name: str, nodes: Sequence[Node]) -> Parameter | None:
    found = [keyword_at(header, node) for node in nodes]
    if len({tuple((isinstance(v, bool), v) for v in each.values) for each in found}) > 1:
        raise AmbiguousError(name, [each.name for each in found])
    return found[0] if found else None
