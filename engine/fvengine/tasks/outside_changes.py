"""Noticing that another program has written to a file."""

from pathlib import Path

from fvengine.documents.document import Document


def has_changed_on_disk(document: Document, path: Path) -> bool:
    """Whether a file that the document was opened from or saved to is no longer as it left it."""
    return document._known.has_changed(path)
