"""The one place where the bytes of a text file become text."""

import codecs
from pathlib import Path

from fvengine.errors import Error

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"


def read_text(path: Path, *, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with every line ending made a newline."""
    try:
        if path.exists() and not path.is_file():
            raise Error(f"{path} is not an ordinary file.")
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except FileNotFoundError:
        raise Error(f"There is no file {path}.") from None
    except (OSError, ValueError) as failure:
        raise Error(f"{path} cannot be read: {reason(failure)}.") from None
    if len(content) > limit:
        raise Error(f"{path} is larger than the limit of {limit:,} bytes.")
    text = decode_text(content)
    if "\0" in text:
        raise Error(f"{path} is not a text file.")
    return text


def decode_text(content: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32 with or without a mark, or else Windows-1252."""
    try:
        text = content.decode(_encoding(content))
    except UnicodeDecodeError:
        text = content.decode("cp1252", errors="replace")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)


def reason(failure: Exception) -> str:
    """The system's words for a failure, without the number and the path."""
    words = failure.strerror if isinstance(failure, OSError) and failure.strerror else str(failure)
    return words[:1].lower() + words[1:].rstrip(".")


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    head = content[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
