"""Noticing that another program has written to a file."""

from pathlib import Path

from fvengine.documents.document import Document
from fvengine.documents.saving import accept_changes


def has_changed_on_disk(document: Document, path: Path) -> bool:
    """Whether a file that the document was opened from or saved to is no longer as it left it."""
    return document._known.has_changed(path)


def carry_on_reading(document: Document) -> None:
    """Once the user knows of the change, read the data again wherever they are still intact."""
    accept_changes(document._contents, even_if_mixed=False)
