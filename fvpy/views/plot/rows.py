"""Which rows a plot draws, and in which colours."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Mask
from fvengine.documents.table import scope_of
from fvengine.spelling import shortened
from fvpy.state.open_hdu import OpenTable
from fvpy.widgets.theme import SUBSETS, Colours

ALL_ROWS, SELECTED_ROWS, CURRENT_ROW = "All rows", "Selected rows", "Current row"


class Highlight(NamedTuple):
    """A subset in its colour, or without one the selection."""

    name: str
    mask: Mask
    colour: str | None


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows to draw, or None for all, and those to draw in other colours, the topmost last.

    A plot has a layer for the rows shown, and then one for each highlight.
    """

    shown: Mask | None = None
    highlights: tuple[Highlight, ...] = ()

    def thinned(self, step: int) -> "Rows":
        highlights = tuple(own._replace(mask=own.mask[::step]) for own in self.highlights)
        return Rows(None if self.shown is None else self.shown[::step], highlights)

    def layer_masks(self) -> list[Mask | None]:
        shown = self.shown
        return [shown, *(h.mask if shown is None else h.mask & shown for h in self.highlights)]

    def layer_names(self, first: str) -> list[str]:
        return [first, *(shortened(own.name, 30) for own in self.highlights)]

    def layer_colours(self, first: str, shades: Colours) -> list[str]:
        return [first, *(own.colour or shades.selection for own in self.highlights)]

    def legend(self, first: str, shades: Colours) -> list[tuple[str, str]]:
        """A name and a colour for each layer."""
        colours = self.layer_colours(shades.accent, shades)
        return list(zip(self.layer_names(first), colours, strict=True))


def rows_of(table: OpenTable, choice: str, selected: Mask | None, step: int = 1) -> Rows:
    """Of every `step`th row, as `selected` is. `choice` says which rows are shown."""
    highlights = [
        Highlight(name, mask[::step], table.subsets.colour(name, SUBSETS))
        for name, mask in scope_of(table.hdu).table.subsets.items()
        if name not in table.subsets.hidden
    ]
    if selected is not None:
        highlights.append(Highlight("selected", selected, None))
    if choice != CURRENT_ROW:
        return Rows(selected if choice == SELECTED_ROWS else None, tuple(highlights))
    current = np.zeros(table.hdu.nrows, bool)
    current[table.row or 0 :][:1] = True
    return Rows(current[::step], tuple(highlights))
