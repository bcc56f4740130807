"""The wording of faults in a region.

Code that finds a fault raises a bare phrase. `located` makes it a sentence that names the place.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from fvengine.errors import Cancelled, Error

_LONGEST_QUOTE = 40


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place such as "Line 3" before any refusal."""
    try:
        yield
    except Cancelled:
        raise
    except Error as fault:
        raise Error(f"{place} of the region: {str(fault).rstrip('.')}.") from None


def quoted(text: str) -> str:
    """Text from a file, short and printable enough for a message."""
    shown = "".join(c if c.isprintable() else " " for c in text[:_LONGEST_QUOTE]).strip()
    return f"‘{shown}...’" if len(text) > _LONGEST_QUOTE else f"‘{shown}’"
