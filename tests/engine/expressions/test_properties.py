"""What holds for every expression."""

import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fvengine
from fvengine.expressions.functions import FUNCTIONS
from tests.engine.expressions.tables import general, values

# For each kind of value: its plain forms, and its compound ones with <kind> for an operand.
FORMS = {
    "int": (
        "JV JN ZN #row 3 0 #null JN{-2} JV{5} VIN[IDX] #NCHAN",
        "<int>+<int> <int>/<int> <int>%<int> <int>**<int> <int>^^KV (int)<real> <bool>*<int>"
        " accum(<int>) accum(<bool>) accum(<bits>) seqdiff(<int>) randomp(<real>) sum(<flags>)"
        " strstr(<text>,<text>) nvalid(<vector>) setnull(0,<int>) min(<int>,<int>)",
    ),
    "real": (
        "DV DN EN DINF SCN KN 2.5 1e308 DN{1} random() randomn()",
        "<real>-<real> <real>*<real> <real>/<int> <real>%<real> <real>**<real> exp(<real>)"
        " sin(<real>) log(<real>) gamma(<real>) arctan2(<real>,<int>) accum(<real>)"
        " seqdiff(<real>) sum(<vector>) stddev(<vector>) median(<vector>) max(<vector>)"
        " <vector>[IDX] defnull(<real>,<int>) <bool>?<real>:<int> angsep(<real>,<real>,RA,DEC)",
    ),
    "bool": (
        "FLAG LA LB{1} F",
        "<bool>&&<bool> <bool>.or.<bool> !<bool> <real>.lt.<real> <int>=<int>:<real>"
        " <text>>=<text> <bits><=<bits> isnull(<real>) circle(0,0,<real>,<real>,<int>)",
    ),
    "text": (
        "NAME NOTE CODE{-1} 'Crab' '' #snull",
        "<text>+<text>+<text> <bool>?<text>:<text> defnull(<text>,<text>)"
        " strmid(<text>,IDX,abs(<int>)%9+JW*0)",
    ),
    "bits": (
        "X7 X40 X16{2} b1x0 X7[IDX] X16[ZN]",
        "<bits>&<bits> <bits>|<bits> <bits>+<bits>+<bits> !<bits> max(<bits>) min(<bits>)",
    ),
    "vector": (
        "VD VEN VIN{-1} {1,2,3,4}",
        "<vector>*<real> <vector>/<vector> accum(<vector>) seqdiff(<vector>) random(<vector>)"
        " randomp(<vector>) {<int>,<real>,<bool>,1} array(<real>,4) <flags>?<vector>:<real>"
        " defnull(<vector>,<real>) max(<vector>,<int>)",
    ),
    "flags": ("VL", "<vector>><real> <flags>||<bool> <flags>&&<flags> isnull(<vector>)"),
}


def well_typed(choices, kind, depth):
    plain, compound = FORMS[kind]
    if depth == 0 or choices.random() < 0.1:
        return choices.choice(plain.split())
    form = choices.choice(compound.split())
    return f"({re.sub(r'<([a-z]+)>', lambda m: well_typed(choices, m[1], depth - 1), form)})"


def expressions(kind, count):
    choices = random.Random(kind)
    return [well_typed(choices, kind, 3) for _ in range(count)]


@pytest.mark.parametrize("kind", FORMS)
def test_chunks_and_threads_never_change_a_result(kind):
    for expr in expressions(kind, 30):
        whole = repr(values(general(), expr, seed=1))
        assert "nan" not in whole, expr
        for chunk_rows, threads in ((1, 1), (5, 3)):
            with fvengine.execution(chunk_rows=chunk_rows, threads=threads):
                assert repr(values(general(), expr, seed=1)) == whole, expr


@pytest.mark.parametrize("kind", FORMS)
def test_an_empty_table_gives_no_rows_of_the_checked_shape(kind):
    empty = general().filter("F")
    for expr in expressions(kind, 5):
        checked = empty.check(expr)
        shape = (checked.width,) if kind == "bits" else checked.shape
        assert empty.evaluate(expr).shape == (0, *shape)
        assert len(empty.calculate("NEW", expr).read("NEW")) == 0


def test_an_empty_table_can_be_filtered_and_saved(tmp_path):
    empty = general().filter("F").filter("accum(JV) > 0").calculate("#K", "2").calculate("R", "K")
    empty.document.save(tmp_path / "empty.fits")
    saved = fvengine.open(tmp_path / "empty.fits")[1]
    assert (saved.nrows, saved.header["K"], saved.columns[-1].name) == (0, 2, "R")


def assert_result_or_refusal(text):
    try:
        outcome = general().evaluate(text)
    except fvengine.ExpressionError as error:
        outcome = error
    if isinstance(outcome, fvengine.ExpressionError):
        assert 0 <= outcome.start <= outcome.end <= len(text), text
        assert outcome.start < outcome.end or not text, text
        assert str(outcome), text
    else:
        assert len(outcome) == 24, text


OPERANDS = [
    *(operand for plain, _ in FORMS.values() for operand in plain.split()),
    "MAT", "UK", "KV", "-1", "9223372036854775807", "-9223372036854775808", "1e999", "{2,2}",
    "$ARR-5D$", "'circle(1,2,3)'", "'[1]'", "OBJECT", "T", "X1", "'é'",
]  # fmt: skip
SIGNS = [
    *"+-*/%^&|<>=!~?:,()[]{}#$@'\".\\ \n\0",
    "&&", "||", "==", ".and.", "(int)", "//", "e", "0x", "and", "\ud800",
]  # fmt: skip


@settings(max_examples=200)
@given(st.text())
def test_any_text_gives_a_result_or_a_refusal(text):
    assert_result_or_refusal(text)


def test_any_tokens_give_a_result_or_a_refusal():
    choices = random.Random(1)
    for _ in range(1000):
        pieces = [choices.choice(choices.choice([OPERANDS, SIGNS])) for _ in range(6)]
        assert_result_or_refusal("".join(pieces[: choices.randint(1, 6)]))


def test_any_arguments_give_a_result_or_a_refusal():
    choices = random.Random(2)
    for function in FUNCTIONS.values():
        for parameters in function.parameter_lists * 10:
            arguments = ", ".join(choices.choices(OPERANDS, k=len(parameters)))
            assert_result_or_refusal(f"{function.name}({arguments})")


def test_any_operands_give_a_result_or_a_refusal():
    choices = random.Random(3)
    forms = [form for _, compound in FORMS.values() for form in compound.split()]
    for form in [*forms, "<a>[<a>]", "<a>{<a>}", "<a>==<a>", "<a>~<a>", "-<a>"] * 8:
        assert_result_or_refusal(re.sub(r"<[a-z]+>", lambda _: choices.choice(OPERANDS), form))
