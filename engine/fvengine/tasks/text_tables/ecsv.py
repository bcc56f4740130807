"""ECSV: a YAML header that gives types and units, then delimited rows with arrays in JSON."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import takewhile
from typing import Any

import numpy as np

from fvengine.arrays import Rows, Shape, Values
from fvengine.errors import Error
from fvengine.spelling import counted, shortened
from fvengine.tasks.text_tables.batches import batches, regular_columns
from fvengine.tasks.text_tables.building import Heading, Piece
from fvengine.tasks.text_tables.excerpt import Excerpt, Source
from fvengine.tasks.text_tables.flat_writers import on_one_line
from fvengine.tasks.text_tables.literals import TRUE_WORDS
from fvengine.tasks.text_tables.splitting import BLANK, Record, quoted, records
from fvengine.textfiles import TextFile

SIGNATURE = "# %ECSV"

# ECSV has no complex type, so a column with this in its meta holds pairs of reals.
_IS_COMPLEX = "fvpy_complex"
_SUBTYPE = re.compile(r"(\w+)\[(.*)\]")
_IN_JSON = {"": "null", "T": "true", "F": "false", "inf": "Infinity", "-inf": "-Infinity"}
_SCALARS = {"": '""', "T": "True", "F": "False"}
_BITS = {"0": "false", "1": "true"}
_STORED_AS = {
    "string": "object", "str": "object", "float16": "float32", "float128": "float64",
    "complex256": "complex128",
}  # fmt: skip
_DATATYPES = re.compile(r"bool|u?int(8|16|32|64)|float(32|64)|complex(64|128)|object")


def written(excerpt: Excerpt) -> Iterator[str]:
    def lines(rows: Rows) -> str:
        fields = [_field(source, rows) for source in excerpt.sources]
        return "".join(" ".join(record) + "\n" for record in zip(*fields, strict=True))

    headings = [(on_one_line(name), source) for name, source in excerpt.headings()]
    yield f"{SIGNATURE} 1.0\n# ---\n# datatype:\n"
    for name, source in headings:
        yield f"# - {json.dumps(_declaration(name, source))}\n"
    if excerpt.name:
        yield f"# meta: {json.dumps({'EXTNAME': excerpt.name})}\n"
    yield " ".join(quoted(name) for name, _ in headings) + "\n"
    yield from excerpt.map(lines)


def _declaration(name: str, source: Source) -> dict[str, object]:
    datatype = "string" if source.kind == "string" else source.dtype.name
    entry: dict[str, object] = {"name": name, "unit": source.column.unit, "datatype": datatype}
    if source.kind == "complex":
        datatype, entry["meta"] = np.finfo(source.dtype).dtype.name, {_IS_COMPLEX: True}
    if _is_json(source):
        shape = "null" if source.is_variable else ",".join(map(str, _json_shape(source)))
        entry |= {"datatype": "string", "subtype": f"{datatype}[{shape}]"}
    entry["description"] = source.column.description
    return {key: value for key, value in entry.items() if value}


def _is_json(source: Source) -> bool:
    return source.is_array or source.kind == "complex"


def _json_shape(source: Source) -> Shape:
    return (*source.layout.shape, 2) if source.kind == "complex" else source.layout.shape


def _field(source: Source, rows: Rows) -> list[str]:
    if _is_json(source):
        return [quoted(_json(source, cell)) for cell in source.parts(rows)]
    [field] = source.fields(rows)
    if source.kind == "string":
        return [quoted(on_one_line(text)) for text in field]
    return [_SCALARS.get(text, text) for text in field]


def _json(source: Source, cell: list[str]) -> str:
    if source.kind == "string":
        items = list(map(json.dumps, cell))
    else:
        words = _BITS if source.kind == "bits" else _IN_JSON
        items = [words.get(text, text) for text in cell]
    for size in _json_shape(source)[:0:-1]:
        items = [f"[{','.join(items[at : at + size])}]" for at in range(0, len(items), size)]
    return f"[{','.join(items)}]"


def read(file: TextFile) -> tuple[str, list[Heading], Iterator[list[Piece]]]:
    """The name of the table, its columns, and its rows in chunks."""
    from astropy.table.meta import YamlParseError, get_header_from_yaml

    top = takewhile(lambda line: line.startswith("#") or not line.strip(), file.head())
    yaml = [line[2:] for line in top if line.strip() and not line.startswith(("##", SIGNATURE))]
    try:
        header = get_header_from_yaml(yaml)
        headings = [_heading(entry) for entry in header["datatype"]]
        name = str(dict(header.get("meta") or {}).get("EXTNAME", ""))
        delimiter = "," if header.get("delimiter") == "," else BLANK
    except (YamlParseError, KeyError, TypeError, ValueError, AttributeError):
        raise Error("Its ECSV header is damaged: it does not list the columns in YAML.") from None
    return name, headings, _chunks(file, delimiter, headings)


def _heading(entry: dict[str, Any]) -> Heading:
    datatype, sizes = str(entry["datatype"]), []
    if array := _SUBTYPE.fullmatch(entry.get("subtype", "")):
        datatype, sizes = array[1], json.loads(f"[{array[2]}]")
    is_variable = None in sizes
    if datatype == "json" or (is_variable and datatype in ("string", "str")):
        datatype, sizes, is_variable = "string", [], False
    if array and dict(entry.get("meta") or {}).get(_IS_COMPLEX):
        datatype, sizes = np.result_type(datatype, np.complex64).name, sizes[:-1]
    datatype = _STORED_AS.get(datatype, datatype)
    return Heading(
        str(entry["name"]),
        np.dtype(datatype if _DATATYPES.fullmatch(datatype) else object),
        str(entry.get("unit") or ""),
        str(entry.get("description") or ""),
        () if is_variable else tuple(map(int, sizes)),
        is_variable,
    )


def _chunks(file: TextFile, delimiter: str, headings: list[Heading]) -> Iterator[list[Piece]]:
    lines = (line for line in file.lines() if line[1].strip() and not line[1].startswith("#"))
    split = partial(records, delimiter=delimiter)
    at_once = partial(regular_columns, separator=delimiter, width=len(headings))

    def complete(row: Record) -> Record:
        if len(row.fields) != len(headings):
            raise Error(
                f"Line {row.number} has {counted(len(row.fields), 'field')}, but the header"
                f" declares {counted(len(headings), 'column')}."
            )
        return row

    next(split(lines), None)  # the names
    for numbers, columns in batches(lines, at_once, split, complete):
        yield [_checked_piece(*pair, numbers) for pair in zip(headings, columns, strict=True)]


def _checked_piece(heading: Heading, fields: Sequence[str], numbers: Sequence[int]) -> Piece:
    try:
        return _piece(heading, fields)
    except (ValueError, TypeError, ArithmeticError, RecursionError):
        if middle := len(fields) // 2:
            for half in (slice(middle), slice(middle, None)):
                _checked_piece(heading, fields[half], numbers[half])
        raise Error(
            f"Line {numbers[0]}: {shortened(fields[0])} is not of the type that the header"
            f" declares for {heading.name}."
        ) from None


def _piece(heading: Heading, fields: Sequence[str]) -> Piece:
    is_paired = heading.dtype.kind == "c" and any(field.startswith("[") for field in fields)
    if not (heading.shape or heading.is_variable or is_paired):
        return Piece(_values(heading, [field or None for field in fields], (len(fields),)))
    size = math.prod(heading.shape)
    absent = [] if heading.is_variable else [None] * size
    cells = [_elements(field, is_paired=is_paired) if field else absent for field in fields]
    elements = [element for cell in cells for element in cell]
    lengths = np.array([len(cell) for cell in cells])
    if heading.is_variable:
        return Piece(_values(heading, elements, (len(elements),)), lengths)
    if (lengths != size).any():
        raise ValueError("an array of another size")
    return Piece(_values(heading, elements, (len(cells), *heading.shape)))


def _elements(field: str, *, is_paired: bool) -> list[Any]:
    elements: list[Any] = np.array(json.loads(field), object).ravel().tolist()
    if not is_paired:
        return elements
    pairs = zip(elements[::2], elements[1::2], strict=True)
    return [None if None in pair else complex(*pair) for pair in pairs]


def _values(heading: Heading, elements: Sequence[Any], shape: Shape) -> Values:
    kind = heading.dtype.kind
    convert: Any = {"O": str, "b": _logical, "f": float, "c": complex}.get(kind, int)
    blank = "" if kind == "O" else 0
    with np.errstate(over="raise"):
        data = np.array([blank if e is None else convert(e) for e in elements], heading.dtype)
    null = np.array([element is None for element in elements], bool)
    return Values(data.reshape(shape), null.reshape(shape))


def _logical(element: object) -> bool:
    text = str(element)
    if text not in TRUE_WORDS and text.lower() not in ("f", "false", "0", "1"):
        raise ValueError(text)
    return text in TRUE_WORDS or text == "1"
