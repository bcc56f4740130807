"""Following a column to its new name."""

from typing import NamedTuple

from fvengine.documents.hdu import HDU
from fvengine.documents.table import Table
from fvengine.expressions.tokens import Kind, quote_name, tokenize, unquoted


class Renaming(NamedTuple):
    """`others` are the names of the columns that keep theirs."""

    old: str
    new: str
    others: frozenset[str]

    def of_name(self, name: str) -> str:
        is_meant = name.upper() == self.old.upper() and name not in self.others
        return self.new if is_meant else name

    def of_expression(self, text: str) -> str:
        """Strings, comments, keywords and functions that are spelt the same stay as they are."""
        for token in reversed(list(tokenize(text))):
            if token.kind is Kind.NAME and self.of_name(unquoted(token)) != unquoted(token):
                text = text[: token.start] + quote_name(self.new) + text[token.end :]
        return text


def renaming_between(before: HDU, after: HDU) -> Renaming | None:
    """What one edit, or its undoing, did to the name of a column."""
    if not (isinstance(before, Table) and isinstance(after, Table)):
        return None
    old, new = ([column.name for column in table.columns] for table in (before, after))
    changed = [pair for pair in zip(old, new, strict=False) if pair[0] != pair[1]]
    if len(old) != len(new) or len(changed) != 1 or not all(changed[0]):
        return None
    return Renaming(*changed[0], frozenset(old) & frozenset(new))
