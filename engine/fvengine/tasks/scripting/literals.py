"""Values as Python source. Text is only ever written as a string or as a comment of one line."""

import base64
import gzip
import io
import math
from pathlib import PurePath

import numpy as np

from fvengine.arrays import Array
from fvengine.documents.document import Document
from fvengine.documents.rows import runs_of
from fvengine.errors import Error
from fvengine.fits.write import write_contents

MOST_ROW_RUNS = 200_000
MOST_STORED_BYTES = 4 << 20

_LINE = 92

# What a script needs to read the text that `packed` gives.
UNPACKING = '''\
SCRATCH = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)


def unpacked(text):
    """A FITS file that is stored in this script."""
    with tempfile.NamedTemporaryFile(dir=SCRATCH.name, delete=False) as file:
        file.write(base64.b64decode(text))
    stored = fvengine.open(file.name)
    return stored.extract(*range(len(stored)))
'''


def comment(text: str) -> str:
    return "# " + "".join(letter if letter.isprintable() else " " for letter in text)


def literal(value: object) -> str:
    match value:
        case np.ndarray() | np.generic() if value.dtype.kind in "biufcSUO":
            return literal(value.tolist())
        case None | bool() | bytes() | range():
            return repr(value)
        case int():
            return repr(int(value))
        case float():
            return repr(value) if math.isfinite(value) else f"float('{value}')"
        case complex():
            return f"complex({literal(value.real)}, {literal(value.imag)})"
        case str() | PurePath():
            return repr(str(value))
        case slice():
            return f"slice{literal((value.start, value.stop, value.step))}"
        case list():
            return f"[{', '.join(map(literal, value))}]"
        case tuple():
            return f"({', '.join(map(literal, value))}{',' * (len(value) == 1)})"
    raise Error(f"it takes a value of the type {type(value).__name__}")


def rows_literal(rows: Array) -> str:
    """Row numbers in their order, or a mask as its row numbers, with runs as ranges."""
    runs = runs_of(np.flatnonzero(rows) if rows.dtype == bool else rows.astype(np.int64))
    if len(runs) > MOST_ROW_RUNS:
        raise Error(f"its rows were picked by hand, in more than {MOST_ROW_RUNS:,} runs")
    texts = (str(a) if a == b else f"*range({a}, {b + 1})" for a, b in runs.tolist())
    return f"[{', '.join(texts)}]"


def packed(document: Document) -> str:
    """A call that gives the document from its bytes."""
    stream = _BoundedBytes()
    with gzip.GzipFile(fileobj=stream, mode="wb", compresslevel=6, mtime=0) as zipped:
        write_contents(document._contents, zipped, can_seek=False)  # type: ignore[arg-type]
    text = base64.b64encode(stream.getvalue()).decode()
    lines = (f"    '{text[at : at + _LINE]}'\n" for at in range(0, len(text), _LINE))
    return f"unpacked(\n{''.join(lines)})"


class _BoundedBytes(io.BytesIO):
    def write(self, content: bytes) -> int:  # type: ignore[override]
        if self.tell() > MOST_STORED_BYTES:
            raise Error(
                "fvengine has no call for it, and its result is more than the"
                f" {MOST_STORED_BYTES >> 20} MB that a script may store"
            )
        return super().write(content)
