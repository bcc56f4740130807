"""The one place where the bytes of a text file become text."""

import bz2
import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from fvengine.errors import Error
from fvengine.executor import checkpoint

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DOS_END_OF_FILE = "\x1a"
_HEAD_BYTES = 4096
_LONGEST_LINE = 256 << 20
_CHARACTERS_BETWEEN_CHECKPOINTS = 1 << 18
_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open}
_BINARY = re.compile(r"[\x01-\x08\x0e-\x19]")
# Python's surrogateescape keeps each byte that is not UTF-8 as one of these characters.
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
# Western text has an accent here and there, which other code pages do not look like.
_NOT_WESTERN = re.compile(
    r"""[\udc80-\udcff]{4}  # a whole word of high bytes
    | (?:[\udc82-\udc8c][@-~\udc80-\udcff]){2}  # the pairs of Shift JIS
    | [\udc81\udc8d\udc8f\udc90\udc9d]  # undefined in Windows-1252
    | [\udc80-\udcff][\x80-\ud7ff] | [\x80-\ud7ff][\udc80-\udcff]  # partly UTF-8, by chance
    """,
    re.VERBOSE,
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""")


class TextFile:
    """A text file of any size, perhaps compressed, that can be read more than once.

    Without an `encoding` it is known by its first bytes, and a byte that is not UTF-8 is taken as
    Windows-1252. `western_line` is the first line where that happened.
    """

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self.western_line: int | None = None
        with self._opened() as (_, stream):
            self.start = stream.read(_HEAD_BYTES)
            self.size = path.stat().st_size
        if encoding is None and (declared := _XML_ENCODING.match(self.start)):
            encoding = declared[1].decode()
        self._is_guessed = encoding is None
        self._encoding = _encoding(self.start) if encoding is None else encoding
        try:
            text = self.start.decode(self._encoding, errors="replace")
        except (LookupError, ValueError):
            raise Error(f"There is no encoding {encoding}. Try utf-8, cp1252 or gbk.") from None
        # Some programs pad strings with zero bytes, so it takes many of those.
        controls, zeros = len(_BINARY.findall(text)), text.count("\0")
        self.is_binary = controls > max(len(text) // 30, 2) or zeros > 0.8 * len(text)

    def head(self) -> Iterator[str]:
        """The lines, for a look at the first few that does not count as progress."""
        return (line for _, line in self.lines(is_pass=False))

    def lines(self, *, is_pass: bool = True) -> Iterator[tuple[int, str]]:
        """Each line after its number, without its ending."""
        # UTF-16 and UTF-32 can fail on low bytes, which cannot be kept as surrogates.
        is_wide = codecs.lookup(self._encoding).name.startswith(("utf-16", "utf-32"))
        errors = "replace" if is_wide else "surrogateescape"
        unreported = 0
        with (
            self._opened() as (raw, stream),
            io.TextIOWrapper(stream, self._encoding, errors) as text,
        ):
            for number, line in enumerate(iter(lambda: text.readline(_LONGEST_LINE), ""), 1):
                if len(line) == _LONGEST_LINE:
                    raise Error(f"Line {number} exceeds the limit of {_LONGEST_LINE >> 20} MB.")
                unreported += len(line)
                if unreported > _CHARACTERS_BETWEEN_CHECKPOINTS:
                    checkpoint(min(raw.tell() / self.size, 1) if is_pass else None)
                    unreported = 0
                line = line.rstrip("\n" + _DOS_END_OF_FILE)
                yield number, line if line.isascii() else self._mended(number, line)

    def _mended(self, number: int, line: str) -> str:
        if _STRAY_BYTES.search(line):
            if not self._is_guessed or _NOT_WESTERN.search(line):
                guesses = "neither UTF-8 nor Windows-1252"
                tried = guesses if self._is_guessed else f"not {self._encoding}"
                raise Error(
                    f"Line {number} is {tried}. Give the encoding, such as cp1251, gbk or cp932."
                )
            self.western_line = self.western_line or number
            line = _STRAY_BYTES.sub(
                lambda stray: stray[0].encode(errors="surrogateescape").decode("cp1252"), line
            )
        return line.lstrip("\ufeff")

    @contextmanager
    def _opened(self) -> Iterator[tuple[IO[bytes], IO[bytes]]]:
        """The stored bytes, and the unpacked ones."""
        with _reading(self.path) as raw:
            magic = raw.read(3)
            raw.seek(0)
            unpacker = next((u for m, u in _UNPACKERS.items() if magic.startswith(m)), None)
            if unpacker is None:
                yield raw, raw
            else:
                with unpacker(raw) as unpacked:
                    yield raw, unpacked


@contextmanager
def _reading(path: Path) -> Iterator[IO[bytes]]:
    try:
        if path.exists() and not path.is_file():
            raise Error(f"{path} is not an ordinary file.")
        with path.open("rb") as stream:
            yield stream
    except FileNotFoundError:
        raise Error(f"There is no file {path}.") from None
    except (OSError, ValueError, EOFError, zlib.error) as failure:
        raise Error(f"{path} cannot be read: {reason(failure)}.") from None


def read_text(path: Path, *, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with every line ending made a newline."""
    with _reading(path) as stream:
        content = stream.read(limit + 1)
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
    return normalised(text)


def normalised(text: str) -> str:
    """Text with newlines for all line endings, and without the marks at its start and end."""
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
    head = content[:_HEAD_BYTES]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
