"""The refusals of the engine."""

from collections.abc import Sequence


class Error(Exception):
    """A refusal, with a message that is fit to show to a user."""


class ExpressionError(Error):
    """A fault in an expression, at `text[start:end]`.

    `suggestions` are replacements for that span. `unfinished` says that typing on could mend it.
    """

    def __init__(
        self,
        message: str,
        start: int = 0,
        end: int = 0,
        *,
        suggestions: Sequence[str] = (),
        unfinished: bool = False,
    ) -> None:
        super().__init__(message)
        self.start = start
        self.end = end
        self.suggestions = tuple(suggestions)
        self.unfinished = unfinished


class RowError(Error):
    """A refusal about one row of a chunk. Whoever made the chunk knows which row that is."""

    def __init__(self, message: str, row: int) -> None:
        super().__init__(message)
        self.row = row


class StringTooLong(Error):  # noqa: N818
    """A string does not fit the column at position `column`, but would in the format `tform`."""

    def __init__(self, message: str, column: int, tform: str) -> None:
        super().__init__(message)
        self.column = column
        self.tform = tform


class FileChanged(Error):
    """Another program changed a file after it was opened."""


class Cancelled(Error):
    """The work was cancelled, and left nothing behind."""

    def __init__(self, message: str = "Cancelled.") -> None:
        super().__init__(message)


class NotFoundError(Error, KeyError):
    """No HDU, column or keyword has that name. It is a `KeyError` too, as for any mapping."""

    def __str__(self) -> str:
        # KeyError would put quotes round the message.
        return Exception.__str__(self)
