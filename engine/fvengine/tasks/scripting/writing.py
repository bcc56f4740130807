"""Recorded calls as statements, in an order that can run."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from fvengine.documents.document import Document
from fvengine.documents.records import Call, InputFile, Origin, Reference
from fvengine.errors import Cancelled, Error
from fvengine.executor import checkpoint
from fvengine.tasks.gestures.combining import may_be_random
from fvengine.tasks.scripting.literals import UNPACKING, comment, literal, packed, rows_literal

_HEADING = '"""Edits made in fvpy. They apply to the files as those were before the edits."""\n'
_ORIGINALS = "original"
# The parameters of recorded calls that are rows, by their position or their name.
_ROW_PARAMETERS = {
    (".set_cells", 1), (".delete_rows", 1), (".define_subset", 2), (".calculate", "rows"),
    ("append_average", 1), ("sky_map", "rows"),
}  # fmt: skip


@dataclass(frozen=True)
class Script:
    """`cautions` say what must be done before it can run."""

    text: str
    cautions: tuple[str, ...]


def script_for(document: Document, steps: Iterable[tuple[str, Document]], output: str) -> Script:
    """A script that saves the document as `output`. The labels of `steps` become its comments.

    A step that cannot be written raises an error that names it.
    """
    labels: dict[Origin, str] = {}
    for label, version in steps:
        labels.setdefault(_last_edit(version), label)
    last = _last_edit(document)
    order = _in_order(last)
    writer, lines, first = _Writer(order), [], 0
    for at, origin in enumerate(order):
        if origin in labels or origin is last:
            lines += writer.step(labels.get(origin, "The last edit"), order[first : at + 1])
            first = at + 1
    lines += ["", f"{writer.names[last]}.save({literal(output)})", ""]
    imports = ["import fvengine"]
    if not all(isinstance(origin, Call) for origin in order):
        imports = ["import base64", "import tempfile", "", *imports, "", UNPACKING]
    cautions = tuple(writer.cautions)
    return Script("\n".join([_HEADING, *map(comment, cautions), *imports, *lines]), cautions)


class _Writer:
    """A document takes the name of one that is no longer needed, so most scripts have just one."""

    def __init__(self, order: list[Origin]) -> None:
        self.names: dict[Origin, str] = {}
        self.cautions: dict[str, None] = {}
        self._uses = Counter(used for origin in order for used in _inputs(origin))

    def step(self, label: str, origins: list[Origin]) -> list[str]:
        try:
            return ["", comment(label), *map(self._statement, origins)]
        except Cancelled:
            raise
        except Error as cause:
            raise Error(f"“{label}” cannot be written as a script: {cause}.") from None

    def _statement(self, origin: Origin) -> str:
        checkpoint()
        if isinstance(origin, Call):
            value = self._call(origin) + ".document" * origin.gives_hdu
        else:
            value = packed(origin)
        freed = []
        for used in _inputs(origin):
            self._uses[used] -= 1
            if not self._uses[used]:
                freed.append(self.names.pop(used))
        fresh = (f"document{number if number > 1 else ''}" for number in count(1))
        self.names[origin] = min(freed, key=len, default="") or next(
            name for name in fresh if name not in self.names.values()
        )
        return f"{self.names[origin]} = {value}"

    def _call(self, call: Call) -> str:
        needs_seed = may_be_random(*call.args, *call.kwargs.values())
        parts = [self._value(call, at, value) for at, value in enumerate(call.args)]
        parts += [
            f"{key}={self._value(call, key, value)}"
            for key, value in call.kwargs.items()
            if value is not None and (key != "seed" or needs_seed)
        ]
        owner = parts.pop(0) if call.name.startswith(".") else "fvengine."
        return f"{owner}{call.name}({', '.join(parts)})"

    def _value(self, call: Call, parameter: int | str, value: object) -> str:
        match value:
            case Reference(origin, key):
                return self.names[origin] + ("" if key is None else f"[{literal(key)}]")
            case Call():
                return self._call(value)
            case InputFile(path) if value.has_changed:
                # The edits would be made a second time, on top of their own result.
                copy = path.parent / _ORIGINALS / path.name
                caution = f"{path.name} has changed since it was read. Put the original at {copy}."
                self.cautions[caution] = None
                return literal(copy)
            case InputFile(path):
                return literal(path)
            case np.ndarray() if (call.name, parameter) in _ROW_PARAMETERS:
                return rows_literal(value)
        return literal(value)


def _last_edit(document: Document) -> Origin:
    origin = document._reference().origin
    while isinstance(origin, Call) and origin.name == ".looking_in":
        origin = origin.args[0].origin
    return origin


def _inputs(origin: Origin) -> Iterator[Origin]:
    if isinstance(origin, Call):
        for value in (*origin.args, *origin.kwargs.values()):
            if isinstance(value, Reference):
                yield value.origin
            elif isinstance(value, Call):
                yield from _inputs(value)


def _in_order(last: Origin) -> list[Origin]:
    """Each comes after all that it is made from. A history can be too long for recursion."""
    done: dict[Origin, None] = {}
    pending = [last]
    while pending:
        waiting = next((used for used in _inputs(pending[-1]) if used not in done), None)
        if waiting is None:
            done[pending.pop()] = None
        else:
            pending.append(waiting)
    return list(done)
