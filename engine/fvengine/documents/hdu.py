"""What every HDU has: a place in a document, and a header."""

from typing import TYPE_CHECKING, Self

from fvengine.documents.keywords import with_user_keyword
from fvengine.fits.header import Header
from fvengine.fits.units import HduKind, Unit

if TYPE_CHECKING:
    from fvengine.documents.document import Document


class HDU:
    """One HDU of one document. An edit returns the same HDU in a new document."""

    def __init__(self, document: "Document", index: int) -> None:
        self._document = document
        self._index = index

    @property
    def document(self) -> "Document":
        return self._document

    @property
    def index(self) -> int:
        """The position in the file; the primary HDU is 0."""
        return self._index

    @property
    def name(self) -> str:
        return self._unit.name

    @property
    def version(self) -> int:
        return self._unit.version

    @property
    def kind(self) -> HduKind:
        return self._unit.kind

    @property
    def header(self) -> Header:
        return self._unit.header

    def set_keyword(self, name: str, value: object, comment: str | None = None) -> Self:
        """Set or add a keyword. For COMMENT and HISTORY, add a card."""
        return self._with_unit(with_user_keyword(self._unit, name, value, comment))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, HDU) and (other._document, other._index) == (
            self._document,
            self._index,
        )

    def __hash__(self) -> int:
        return hash((id(self._document), self._index))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._index} {self.name!r}>"

    @property
    def _unit(self) -> Unit:
        return self._document._contents.units[self._index]

    def _with_unit(self, unit: Unit) -> Self:
        units = list(self._document._contents.units)
        units[self._index] = unit
        return type(self)(self._document._with_units(units), self._index)


def same_content(a: HDU, b: HDU) -> bool:
    """Whether two HDUs, of any versions of a document, hold the very same header and data."""
    return a._unit is b._unit
