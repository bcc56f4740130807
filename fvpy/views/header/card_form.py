"""The form for a card, which is validated as it is typed."""

from collections.abc import Callable

from fvengine import HDU, Error
from fvengine.documents.keywords import is_structural
from fvengine.fits.cards import COMMENTARY, Card, keyword_of, parse_typed_value
from fvpy.state.open_hdu import OpenHdu
from fvpy.views.header.card_rows import written
from fvpy.views.header.view import HeaderView
from fvpy.widgets.controls import LineEdit
from fvpy.widgets.dialogs import Form

_TYPES = {
    bool: "A logical",
    int: "An integer",
    float: "A real",
    complex: "A complex number",
    str: "A string",
}
_LONGEST = 1 << 20


def ask_card(view: HeaderView, target: OpenHdu, at: int, old: Card | None) -> None:
    """Edit the card `old` at that position, or without one insert a card there."""
    keyword = LineEdit("Keyword", "a name, several words for HIERARCH, COMMENT or HISTORY")
    value, comment = LineEdit("Value", "4, 4.0, T or 'text'"), LineEdit("Comment")
    value.setMaxLength(_LONGEST)
    if old is not None:
        keyword.setText(old.keyword)
        value.setText(written(old.value) if old.has_value else str(old.value))
        comment.setText(old.comment)
        for box in (keyword, value):
            box.setReadOnly(is_structural(old.keyword))

    def is_remark() -> bool:
        return keyword_of(keyword.text()) in COMMENTARY

    def edit() -> Callable[[HDU], HDU]:
        parts = (
            at,
            keyword.text(),
            value.text() if is_remark() else parse_typed_value(value.text()),
            "" if is_remark() else comment.text(),
        )
        return lambda hdu: hdu.insert_card(*parts) if old is None else hdu.replace_card(*parts)

    def check() -> str:
        comment.setEnabled(not is_remark())
        if old is None and not keyword.text().strip() and not value.text():
            raise Error("Type a keyword and its value.")
        card = edit()(target.hdu).header.cards[at]
        if value.isReadOnly():
            return f"{card.keyword} describes how the data are stored. Only its comment can change."
        kind = "Text" if is_remark() else _TYPES.get(type(card.value), "No value")
        length = "" if len(card.lines) == 1 else f", on {len(card.lines)} cards"
        return f"{kind}{length}:\n{card.lines[0].rstrip()}"

    def apply() -> None:
        label = f"{'Add' if old is None else 'Edit'} {keyword_of(keyword.text()) or 'a blank card'}"
        target.edit(label, edit(), done=lambda: view.go_to(at))

    form = Form(
        view,
        "Add a Card" if old is None else "Edit the Card",
        {"&Keyword": keyword, "&Value": value, "&Comment": comment},
    )
    form.setMinimumWidth(600)
    form.run(apply, check)
    first = keyword if old is None else comment if value.isReadOnly() else value
    first.setFocus()
    first.selectAll()
