"""The manual tells the truth about the language."""

import re
import runpy
from pathlib import Path

import pytest

from tests.engine.expressions.tables import binary, general, values

ROOT = Path(__file__).parents[3]
REFERENCE = (ROOT / "docs" / "expressions.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"`([^`\n]+)`\s+is\s+(-?\d+(?:\.\d+)?|NULL|true|false)[,. ]", REFERENCE)
WORDS = {"NULL": None, "true": True, "false": False}


def test_the_list_of_functions_is_current():
    generator = runpy.run_path(str(ROOT / "packaging" / "function_reference.py"))
    stored = generator["PAGE"].read_text(encoding="utf-8")
    assert stored == generator["page"](), "run packaging/function_reference.py"


@pytest.mark.parametrize(
    ("expr", "stated"), [example for example in EXAMPLES if '"name"' not in example[0]]
)
def test_stated_value(expr, stated):
    assert values(general(), expr)[0] == (WORDS[stated] if stated in WORDS else float(stated))


def test_the_opening_examples_are_valid(file_of):
    one = ("D", [1])
    events = binary(PI=("J", [1]), TIME=one, X=one, Y=one, RATE=one)
    table = file_of(events, binary("GTI", START=one, STOP=one))
    lines = REFERENCE.split("```")[1].strip().splitlines()
    assert [table.check(line).type for line in lines] == ["bool", "float", "string"]
