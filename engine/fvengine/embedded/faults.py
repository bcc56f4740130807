"""What is wrong with a FUNCTION table, and where."""

from fvengine.errors import Error


class DefinitionError(Error):
    """A fault in the card of that `keyword`, which may be absent, or in a `row` from 0.

    `span` is the part at fault of a formula on that card.
    """

    def __init__(
        self,
        message: str,
        keyword: str = "",
        *,
        row: int | None = None,
        span: tuple[int, int] | None = None,
    ) -> None:
        super().__init__(message)
        self.keyword = keyword
        self.row = row
        self.span = span
