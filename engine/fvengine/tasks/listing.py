"""The values of an expression as text, without ever holding them all."""

from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from fvengine.arrays import Values
from fvengine.documents.table import Table, scope_of
from fvengine.expressions.bits import as_digits
from fvengine.expressions.checker import check
from fvengine.expressions.runner import Runner
from fvengine.expressions.terms import Type, post_order
from fvengine.fits.decode import as_text

_NULL = "NULL"
_TEXT_BYTES_PER_ELEMENT = 100


def value_lines(table: Table, expr: str, seed: int | None = None) -> Iterator[str]:
    """Blocks of lines, one line for each row. Reals have the digits that read back exactly."""
    program = check(scope_of(table), expr)
    root = program.root
    work_bytes = _TEXT_BYTES_PER_ELEMENT * root.size
    runner = Runner(program, seed, root.whole or root, work_bytes=work_bytes)
    if any(term.may_refuse for term in post_order(root)):
        # Half a list must not reach a pipeline, so find any bad row before the first line.
        deque(runner.map(lambda rows, values: None), maxlen=0)
    return runner.map(
        lambda rows, values: "".join(f"{line}\n" for line in _lines(root.type, values))
    )


def _lines(kind: Type, values: Values) -> list[str]:
    if kind == "bits":
        values = as_digits(values)
    if values.data.dtype.kind == "S":
        values = Values(np.strings.replace(as_text(values.data), "\n", " "), values.null)
    return [_written(value) for value in values.masked().tolist()]


def _written(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(_written, value))
    if isinstance(value, bool):
        return "T" if value else "F"
    return _NULL if value is None else str(value)
