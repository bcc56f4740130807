"""VOTable. It is written here, a chunk at a time, and read by astropy."""

import io
import re
import warnings
from collections.abc import Iterator
from html import escape
from typing import Any
from xml.parsers import expat

import numpy as np

from fvengine.arrays import Rows, Values
from fvengine.errors import Error
from fvengine.executor import checkpoint, stage
from fvengine.spelling import counted, shortened
from fvengine.tasks.text_tables.building import Heading, Piece
from fvengine.tasks.text_tables.excerpt import Excerpt, Source
from fvengine.tasks.text_tables.flat_writers import on_one_line
from fvengine.textfiles import TextFile

MAX_CHARACTERS = 256 << 20

_SURVEY_BYTES = 1 << 20
_DATATYPES = {
    "bool": "boolean", "uint8": "unsignedByte", "int8": "short", "int16": "short", "uint16": "int",
    "int32": "int", "uint32": "long", "int64": "long", "uint64": "long", "float32": "float",
    "float64": "double", "complex64": "floatComplex", "complex128": "doubleComplex",
}  # fmt: skip
_DTYPES = {name: dtype for dtype, name in _DATATYPES.items() if dtype != "uint64"}
# VOTable has no type for these, so they travel as digits under this xtype.
_UNSIGNED = "fvpy:uint64"
_INFINITIES = {"inf": "+Inf", "-inf": "-Inf"}
_XML = '<?xml version="1.0" encoding="UTF-8"?>'
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")


def written(excerpt: Excerpt) -> Iterator[str]:
    def lines(rows: Rows) -> str:
        fields = [field for source in excerpt.sources for field in _fields(source, rows)]
        records = zip(*fields, strict=True)
        return "".join(f"<TR><TD>{'</TD><TD>'.join(record)}</TD></TR>\n" for record in records)

    as_digits = {source.position for source in excerpt.sources if _exceeds_long(excerpt, source)}
    excerpt.spread(lambda source: source.kind == "string" or source.position in as_digits)
    yield f"{_XML}\n"
    yield '<VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3">\n<RESOURCE>\n'
    yield f"<TABLE{_attributes({'name': excerpt.name})}>\n"
    for number, (name, source) in enumerate(excerpt.headings(), 1):
        yield _declaration(number, name, source, as_digits=source.position in as_digits)
    yield "<DATA><TABLEDATA>\n"
    yield from excerpt.map(lines)
    yield "</TABLEDATA></DATA>\n</TABLE>\n</RESOURCE>\n</VOTABLE>\n"


def _exceeds_long(excerpt: Excerpt, source: Source) -> bool:
    def has_large(rows: Rows) -> bool:
        return any(int(text or 0) >= 2**63 for cell in source.cells(rows) for text in cell)

    if source.kind != "int" or source.dtype != np.uint64:
        return False
    with stage(0, 0):
        return int(_null_marker(source) or 0) >= 2**63 or any(list(excerpt.map(has_large)))


def _null_marker(source: Source) -> str:
    """What stands for NULL inside an array of integers, where an empty cell cannot."""
    null = source.layout.null
    if not source.is_array or source.dtype.kind not in "iu" or not isinstance(null, int):
        return ""
    marker, limits = null + int(source.layout.zero), np.iinfo(source.dtype)
    return str(marker) if limits.min <= marker <= limits.max else ""


def _declaration(number: int, name: str, source: Source, *, as_digits: bool) -> str:
    attributes = {"ID": f"_{number}", "name": name, "unit": source.column.unit}
    inside = ""
    if source.column.description:
        inside = f"<DESCRIPTION>{_escaped(source.column.description)}</DESCRIPTION>"
    if source.kind == "string" or as_digits:
        attributes |= {"datatype": "char", "arraysize": "*", "xtype": _UNSIGNED * as_digits}
    else:
        sizes = "x".join(map(str, source.layout.shape[::-1]))
        attributes["datatype"] = "bit" if source.kind == "bits" else _DATATYPES[source.dtype.name]
        attributes["arraysize"] = "*" if source.is_variable else sizes
        if marker := _null_marker(source):
            inside += f'<VALUES null="{marker}"/>'
    return f"<FIELD{_attributes(attributes)}>{inside}</FIELD>\n"


def _attributes(attributes: dict[str, str]) -> str:
    return "".join(f' {key}="{_escaped(value)}"' for key, value in attributes.items() if value)


def _escaped(text: str) -> str:
    return escape(on_one_line(text))


def _fields(source: Source, rows: Rows) -> list[list[str]]:
    if source.kind == "string" or source.spread:
        return [list(map(_escaped, field)) for field in source.fields(rows)]
    if not source.is_array and source.kind != "complex":
        return [[_INFINITIES.get(text, text) for text in field] for field in source.fields(rows)]
    null = {"b": "?", "f": "NaN", "c": "NaN"}.get(source.dtype.kind) or _null_marker(source)
    words = _INFINITIES | {"": null}
    return [[" ".join(words.get(text, text) for text in cell) for cell in source.parts(rows)]]


def read(file: TextFile, notes: list[str]) -> tuple[str, list[Heading], Iterator[list[Piece]]]:
    """The name of the first table, its columns, and its rows."""
    from astropy.io.votable import parse

    content = _content(file)
    units = _survey(content)
    try:
        with warnings.catch_warnings(action="ignore"):
            document = parse(_Watched(content), verify="ignore", unit_format="generic")
            tables = list(document.iter_tables())
    except Error:
        raise
    except Exception as failure:  # astropy lets many kinds through
        raise Error(f"It is not a valid VOTable: {shortened(str(failure), 200)}") from None
    if not tables or not tables[0].fields:
        raise Error("It is a VOTable without a table.")
    if len(tables) > 1:
        notes.append(f"The file holds {counted(len(tables), 'table')}; this is the first.")
    table = tables[0]
    columns = [
        _column(field, table.array[key], unit)
        for field, key, unit in zip(table.fields, table.array.dtype.names, units, strict=False)
    ]
    return table.name or "", [heading for heading, _ in columns], iter([[p for _, p in columns]])


class _Watched(io.BytesIO):
    """Reports progress as astropy reads, and lets a cancel through."""

    def read(self, size: int | None = -1, /) -> bytes:
        checkpoint(self.tell() / len(self.getbuffer()))
        return super().read(size)


def _content(file: TextFile) -> bytes:
    lines, size = [], 0
    with stage(0, 0):
        for _, line in file.lines():
            lines.append(line)
            size += len(line)
            if max(size, file.size) > MAX_CHARACTERS:
                raise Error(f"A VOTable is limited to {MAX_CHARACTERS >> 20} MB. Use ECSV or FITS.")
    # The text is decoded already, so whatever encoding it declares no longer holds.
    return (_XML + _DECLARATION.sub("", "\n".join(lines))).encode()


def _survey(content: bytes) -> list[str]:
    """The units as they are spelt. Refuses what would make astropy open another file."""
    units = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "FIELD":
            units.append(attributes.get("unit", ""))
        elif tag in ("FITS", "PARQUET") or (tag == "STREAM" and "href" in attributes):
            raise Error("Its rows are in another file or format, which fvpy does not follow.")

    def refuse_entity(*declaration: object) -> None:
        raise Error("It declares XML entities, which a VOTable has no use for.")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
    try:
        for at in range(0, len(content), _SURVEY_BYTES):
            checkpoint()
            parser.Parse(content[at : at + _SURVEY_BYTES])
        parser.Parse(b"", True)
    except expat.ExpatError as failure:
        cause = expat.ErrorString(failure.code)
        raise Error(f"Line {failure.lineno} is not valid XML: {cause}.") from None
    return units


def _column(field: Any, array: Any, unit: str) -> tuple[Heading, Piece]:
    data, null, lengths = np.ma.getdata(array), np.ma.getmaskarray(array), None
    if field.datatype in ("char", "unicodeChar"):
        data = np.array([str(text).strip() for text in data.ravel()], object).reshape(data.shape)
        if field.xtype == _UNSIGNED and all(map(_is_unsigned, data.ravel())):
            null = data == ""
            data = np.where(null, "0", data).astype(np.uint64)
    elif data.dtype.kind == "O":
        cells = [np.ma.ravel(cell) for cell in data]
        cells = [cell[:0] if absent else cell for cell, absent in zip(cells, null, strict=True)]
        lengths = np.array([len(cell) for cell in cells], np.int64)
        dtype = _DTYPES.get(field.datatype, "bool")
        filled = [np.zeros(0, dtype), *(cell for cell in cells if len(cell))]
        data = np.concatenate([np.ma.getdata(cell) for cell in filled]).astype(dtype)
        null = np.concatenate([np.ma.getmaskarray(cell) for cell in filled])
    is_bits = field.datatype == "bit" and lengths is None and data.ndim <= 2
    heading = Heading(
        field.name or "",
        data.dtype,
        unit,
        field.description or "",
        data.shape[1:],
        is_variable=lengths is not None,
        is_bits=is_bits,
    )
    return heading, Piece(Values(data, None if is_bits else null), lengths)


def _is_unsigned(text: str) -> bool:
    return not text or (text.isdecimal() and len(text) <= 20 and int(text) < 2**64)
