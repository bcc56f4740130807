"""How a region looks, from its DS9 properties."""

from contextlib import suppress

from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap

from fvengine.regions.drawing.editing import Leaf
from fvengine.regions.drawing.sketches import name_of
from fvengine.spelling import counted, shortened
from fvpy.state.sheet import Sheet
from fvpy.widgets.theme import colours

COLOURS = ("green", "red", "cyan", "yellow", "magenta", "blue", "white", "black")

# Qt's green is half as bright as DS9's, and pure blue is lost on a dark sky.
_OWN_SHADES = {"green": "#3ff04a", "blue": "#4f7dff", "red": "#ff4040"}
_WIDEST, _SWATCH = 6, 12


def colour_name(leaf: Leaf) -> str:
    return (leaf.properties.get("color") or COLOURS[0]).lower()


def shade_of(name: str) -> str:
    name = name if QColor.isValidColorName(name) else COLOURS[0]
    return _OWN_SHADES.get(name, name)


def width_of(leaf: Leaf) -> float:
    with suppress(ValueError):
        return min(max(int(leaf.properties.get("width") or 1), 1), _WIDEST) + 0.5
    return 1.5


def title_of(leaf: Leaf, number: int) -> str:
    return leaf.label or f"{name_of(leaf.figure.kind)} {number + 1}"


def subject_of(sheet: Sheet) -> str:
    """What the name of an edit calls the chosen regions."""
    if sheet.layout is None or len(sheet.chosen) != 1:
        return counted(len(sheet.chosen), "region")
    return shortened(title_of(sheet.layout.leaves[sheet.chosen[0]], sheet.chosen[0]))


def swatch(name: str) -> QIcon:
    """With an edge, or white would be lost."""
    pixmap = QPixmap(_SWATCH, _SWATCH)
    pixmap.fill(QColor(colours().muted))
    with QPainter(pixmap) as painter:
        painter.fillRect(1, 1, _SWATCH - 2, _SWATCH - 2, QColor(shade_of(name)))
    return QIcon(pixmap)
