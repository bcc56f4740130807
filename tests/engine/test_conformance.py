"""Expressions with the values that CFITSIO 4.6.3 gives."""

import json
import math
from functools import cache
from pathlib import Path

import pytest

import fvengine

FOLDER = Path(__file__).parents[1] / "data" / "conformance"
CASES = [json.loads(line) for line in (FOLDER / "cases.jsonl").read_text().splitlines()]


def agrees(got, expected):
    if isinstance(expected, list):
        return len(got) == len(expected) and all(map(agrees, got, expected))
    if isinstance(got, float) and expected is not None:
        return math.isclose(got, float(expected), rel_tol=1e-9, abs_tol=1e-12)
    return got == expected and type(got) is type(expected)


@cache
def opened(name):
    return fvengine.open(FOLDER / name)


@pytest.mark.parametrize("case", CASES, ids=[case["id"] for case in CASES])
def test_case(case, monkeypatch):
    monkeypatch.chdir(FOLDER)
    for chunk_rows in (None, 3):
        verify(opened(case["file"])[case["hdu"]], case, chunk_rows)


def verify(table, case, chunk_rows):
    with fvengine.execution(chunk_rows=chunk_rows):
        if case.get("error"):
            with pytest.raises(fvengine.ExpressionError) as refusal:
                table.evaluate(case["expr"])
            assert 0 <= refusal.value.start < refusal.value.end <= len(case["expr"])
            return
        checked = table.check(case["expr"])
        values = table.evaluate(case["expr"]).tolist()
    assert (checked.type, list(checked.shape)) == (case["type"], case["shape"])
    if checked.type == "bits":
        values = ["".join("01"[bit] for bit in row) for row in values]
    assert agrees(values, case["values"]), values
