"""What is public is released: these names and signatures may be added to, but never changed."""

import inspect
import re
import runpy
from pathlib import Path

import pytest

import fvengine

FUNCTIONS = {
    "execution": "(*, chunk_rows=None, threads=None, progress=None, cancel=None)",
    "maketime": "(table, expr, *, name='NAME', value='VALUE', time='TIME', compact=None,"
    " start='START', stop='STOP', prefr=None, postfr=None, premax=None, postmax=None, mingti=0,"
    " emptygti='IGNORE', extname='STDGTI', histkw=True, maxgap=None, seed=None)",
    "new": "()",
    "demo": "()",
    "read_table": "(path, *, delimiter=None, decimal=None, encoding=None, header_line=None,"
    " raw=False)",
    "apply_good_time": "(events, good, *, name=None, kept=None)",
    "append_average": "(table, rows=None, *, column=None, axis=None, as_table=False)",
    "open": "(path)",
    "read_function": "(source)",
    "read_region": "(path)",
    "read_spectrum": "(hdu, row=0, *, column=None, plane=0)",
    "average_spectra": "(table, rows=None, *, column=None, plane=0, axis=None)",
    "sky_map": "(table, expr, *, rows=None, cell=None, position=None, galactic=None)",
}
MEMBERS = {
    "Document": {
        **dict.fromkeys(["path", "notices", "is_cut_short"]),
        "add_image": "(name, shape, bitpix)",
        "add_table": "(name, columns, nrows=0, *, ascii=False)",
        "delete_hdu": "(key)",
        "extract": "(*keys)",
        "insert_hdu": "(at, hdu)",
        "looking_in": "(*folders)",
        "move_hdu": "(key, to)",
        "save": "(path, *, overwrite=False, force=False)",
    },
    "HDU": {
        **dict.fromkeys(["document", "header", "index", "kind", "name", "version"]),
        "delete_card": "(at)",
        "delete_keyword": "(name)",
        "insert_card": "(at, keyword, value, comment='')",
        "move_card": "(at, to)",
        "rename": "(name, version=None)",
        "replace_card": "(at, keyword, value, comment='')",
        "set_keyword": "(name, value, comment=None)",
        "update_checksums": "()",
    },
    "Image": {
        **dict.fromkeys(["bitpix", "shape"]),
        "read": "(section=())",
        "set_pixel": "(index, value)",
    },
    "Table": {
        **dict.fromkeys(["columns", "nrows", "subsets"]),
        "calculate": "(name, expr, *, rows=None, tform=None, unit=None, seed=None)",
        "change_column": "(column, *, name=None, unit=None, display=None, tform=None)",
        "check": "(expr, *, as_filter=False)",
        "column_to_keyword": "(column)",
        "keyword_to_column": "(name)",
        "define_subset": "(name, rows)",
        "delete_column": "(column)",
        "delete_rows": "(rows)",
        "delete_subset": "(name)",
        "evaluate": "(expr, *, first=None, seed=None)",
        "filter": "(expr, *, seed=None)",
        "insert_column": "(name, tform, *, at=None, unit=None)",
        "insert_rows": "(at, count)",
        "move_column": "(column, to)",
        "read": "(column, rows=None)",
        "select": "(expr, *, seed=None)",
        "set_cell": "(row, column, value)",
        "set_cells": "(rows, columns, values)",
        "sort": "(*keys, unique=False, descending=False, seed=None)",
        "sort_order": "(*keys, descending=False)",
        "to_binary_table": "()",
    },
    "Spectrum": {
        **dict.fromkeys(["notes", "unit", "values"]),
        **dict.fromkeys(["axis", "label"], "(kind=None, definition=None)"),
    },
    "Header": {"cards": None, "get": "(name, default=None)"},
}
FIELDS = {
    "Checked": ["type", "shape", "width", "is_constant", "inputs", "remarks"],
    "Column": ["name", "tform", "unit", "display", "description"],
}
ERRORS = ["Cancelled", "Error", "ExpressionError", "FileChanged", "StringTooLong"]


def spelt(member):
    """A signature without `self` and the annotations, or None for a property."""
    if isinstance(member, property):
        return None
    parameters = inspect.signature(member).parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return str(inspect.Signature(bare))


def public(names):
    return [name for name in names if not name.startswith("_")]


def test_the_public_names():
    assert sorted(fvengine.__all__) == sorted([*FUNCTIONS, *MEMBERS, *FIELDS, *ERRORS])
    assert {name: spelt(getattr(fvengine, name)) for name in FUNCTIONS} == FUNCTIONS
    assert all(issubclass(getattr(fvengine, name), fvengine.Error) for name in ERRORS)


@pytest.mark.parametrize("name", MEMBERS)
def test_the_members_of_a_class(name):
    own = vars(getattr(fvengine, name))
    assert {member: spelt(own[member]) for member in public(own)} == MEMBERS[name]


@pytest.mark.parametrize("name", FIELDS)
def test_the_fields_of_a_value(name):
    assert public(inspect.signature(getattr(fvengine, name)).parameters) == FIELDS[name]


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs" / "python.md").read_text()
    script = tmp_path / "examples.py"
    script.write_text("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)))
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script))
    assert fvengine.open("sky.fits.gz")[0].read((1, 2)) == 7.5
