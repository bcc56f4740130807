"""How deep the text is nested, followed token by token so that too deep is refused at once."""

from fvengine.errors import ExpressionError
from fvengine.expressions.tokens import Kind, Token

MAX_DEPTH = 200

_BEFORE_A_VALUE = (Kind.OPERATOR, Kind.CAST, Kind.OPEN, Kind.COMMA)


def awaits_value(previous: Token | None) -> bool:
    return previous is None or previous.kind in _BEFORE_A_VALUE


class Nesting:
    """Brackets nest, as do prefixes and the middles of `? :`. A chain of any length is flat."""

    def __init__(self) -> None:
        self.brackets: list[Token] = []
        self.previous: Token | None = None
        self._prefixes = 0
        self._colons_due = 0

    def enter(self, token: Token) -> None:
        """Note a token that the grammar has accepted."""
        is_operator = token.kind in (Kind.OPERATOR, Kind.CAST)
        self._prefixes = self._prefixes + 1 if is_operator and awaits_value(self.previous) else 0
        self.previous = token
        if token.kind is Kind.OPEN:
            self.brackets.append(token)
        elif token.kind is Kind.CLOSE:
            self.brackets.pop()
        elif token.text == "?":
            self._colons_due += 1
        elif token.text == ":":
            self._colons_due = max(self._colons_due - 1, 0)
        if max(len(self.brackets), self._prefixes, self._colons_due) > MAX_DEPTH:
            message = f"An expression can be nested at most {MAX_DEPTH} deep."
            raise ExpressionError(message, *token.span)
