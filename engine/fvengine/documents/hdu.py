"""What every HDU has: a place in a document, and a header."""

from typing import TYPE_CHECKING, Self

from fvengine.documents import keywords
from fvengine.documents.records import Reference, Traced, recorded
from fvengine.documents.rows import index_among, place_among
from fvengine.fits.cards import COMMENTARY, keyword_of
from fvengine.fits.header import Header
from fvengine.fits.placement import whole
from fvengine.fits.units import HduKind, Unit
from fvengine.fits.write import header_with_checksums

if TYPE_CHECKING:
    from fvengine.documents.document import Document


class HDU(Traced):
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

    @recorded
    def set_keyword(self, name: str, value: object, comment: str | None = None) -> Self:
        """Set or add a keyword. For COMMENT and HISTORY, add a card."""
        if comment and keyword_of(str(name)) not in COMMENTARY:
            keywords.whole_card(name, value, comment)
        return self._with_unit(keywords.with_user_keyword(self._unit, name, value, comment))

    @recorded
    def delete_keyword(self, name: str) -> Self:
        """Delete every card of a keyword."""
        return self._with_unit(keywords.without_user_keyword(self._unit, name))

    @recorded
    def rename(self, name: str, version: int | None = None) -> Self:
        """Set EXTNAME, which an empty name removes, and EXTVER if a version is given."""
        return self._with_unit(keywords.with_name(self._unit, name, version))

    @recorded
    def insert_card(self, at: int, keyword: str, value: object, comment: str = "") -> Self:
        """Add a card at that position in `header.cards`. A long COMMENT or HISTORY takes more."""
        at = place_among(at, len(self.header.cards), "card")
        return self._with_unit(keywords.with_card_inserted(self._unit, at, keyword, value, comment))

    @recorded
    def replace_card(self, at: int, keyword: str, value: object, comment: str = "") -> Self:
        """Put another card in the place of one. A structural card may change its comment."""
        at = self._card(at)
        return self._with_unit(keywords.with_card_replaced(self._unit, at, keyword, value, comment))

    @recorded
    def move_card(self, at: int, to: int) -> Self:
        """Move a card so that it ends up at position `to`."""
        return self._with_unit(keywords.with_card_moved(self._unit, self._card(at), self._card(to)))

    @recorded
    def delete_card(self, at: int) -> Self:
        return self._with_unit(keywords.without_cards(self._unit, [self._card(at)]))

    @recorded
    def update_checksums(self) -> Self:
        """Add CHECKSUM and DATASUM, or put them right. A save keeps them right after any edit."""
        unit = whole(self._unit)
        return self._with_unit(keywords.with_header(unit, header_with_checksums(unit)))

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

    @property
    def _whole(self) -> "Document":
        return self._document

    def _reference(self) -> Reference:
        name, document = self.name, self._document
        is_named = name.isidentifier() and name in document and document[name] == self
        return Reference(document._reference().origin, name if is_named else self._index)

    def _card(self, at: int) -> int:
        return index_among(at, len(self.header.cards), "card")

    def _with_unit(self, unit: Unit) -> Self:
        units = list(self._document._contents.units)
        units[self._index] = unit
        return type(self)(self._document._with_units(units), self._index)


def same_content(a: HDU, b: HDU) -> bool:
    """Whether two HDUs, of any versions of a document, hold the very same header and data."""
    return a._unit is b._unit
