"""How the named subsets of a table look. Their rows belong to the table."""

from PySide6.QtCore import QObject, Signal


class SubsetLooks(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.chosen_colours: dict[str, str] = {}
        self.hidden: set[str] = set()
        self._numbers: dict[str, int] = {}

    def colour(self, name: str, palette: tuple[str, ...]) -> str:
        """A subset keeps its place in the palette, even through being deleted and undone."""
        number = self._numbers.setdefault(name, len(self._numbers))
        return self.chosen_colours.get(name, palette[number % len(palette)])

    def set_colour(self, name: str, colour: str) -> None:
        self.chosen_colours[name] = colour
        self.changed.emit()

    def set_hidden(self, name: str, is_hidden: bool) -> None:
        self.hidden = self.hidden | {name} if is_hidden else self.hidden - {name}
        self.changed.emit()
