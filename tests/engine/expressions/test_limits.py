"""Long, deep and large expressions."""

import inspect
import sys
import threading
import tracemalloc

import pytest

import fvengine
from tests.engine.expressions.tables import binary, refusal, values, written

TERMS = 10_000
DEPTH = 200


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return written(
        tmp_path_factory.mktemp("limits") / "table.fits",
        binary(N=("J", [1, 2]), L=("L", ["T", "F"]), S=("1A", ["a", "b"]), X=("1X", ["1", "0"])),
    )


@pytest.mark.parametrize(
    ("term", "operators", "expected"),
    [
        ("N", ["+"], [TERMS, 2 * TERMS]),
        ("N", ["-", "+"], [0, 0]),
        ("N", ["/", "*"], [1, 1]),
        ("N", ["%"], [0, 0]),
        ("1", ["**"], [1, 1]),
        ("N", ["|", "&", "^^"], [0, 0]),
        ("L", ["&&"], [True, False]),
        ("L", ["||"], [True, False]),
        ("L", ["==", "!=", "!="], [True, True]),
        ("S", ["+"], ["a" * TERMS, "b" * TERMS]),
        ("X", ["+"], ["1" * TERMS, "0" * TERMS]),
    ],
)
def test_a_flat_chain_is_ordinary(table, term, operators, expected):
    expr = term + "".join(operators[i % len(operators)] + term for i in range(TERMS - 1))
    got = table.evaluate(expr).tolist()
    assert (["".join("01"[bit] for bit in row) for row in got] if term == "X" else got) == expected


def test_pieces_of_any_lengths_are_joined_in_order(table):
    numbers = [str(7**power % 10 ** (power % 9 + 1)) for power in range(200)]
    expr = "+".join(f"S+'{number}'" for number in numbers)
    assert values(table, expr)[0] == "".join(f"a{number}" for number in numbers)


def test_a_long_ladder_of_choices_is_flat(table):
    ladder = "".join(f"N == {n} ? {-n} : " for n in range(TERMS // 3, 1, -1))
    assert table.evaluate(ladder + "0").tolist() == [0, -2]


def test_a_ladder_runs_in_chunks_of_the_usual_size(table_of):
    table, reports = table_of(N=("J", range(20_000))), []
    with fvengine.execution(progress=reports.append):
        table.evaluate("N > 5 ? N + 1 : " * 500 + "0")
    assert reports == [1.0]


NESTINGS = {
    "brackets": lambda depth: "(" * depth + "N" + ")" * depth,
    "calls": lambda depth: "abs(" * depth + "N" + ")" * depth,
    "sums": lambda depth: "0+1*(" * depth + "N" + ")" * depth,
    "vectors": lambda depth: "{" * depth + "N" + "}" * depth,
    "indices": lambda depth: "{1,2}[" * depth + "N" + "]" * depth,
    "signs": lambda depth: "-" * depth + "N",
    "signed brackets": lambda depth: "-(" * depth + "N" + ")" * depth,
    "casts": lambda depth: "(int)" * depth + "N",
    "choices": lambda depth: "T?" * depth + "N" + ":0" * depth,
}


@pytest.mark.parametrize("nested", NESTINGS.values(), ids=NESTINGS)
def test_the_deepest_nesting_needs_little_stack(table, nested):
    table.check("N")
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 60)
    try:
        got = table.evaluate(nested(DEPTH))
    finally:
        sys.setrecursionlimit(limit)
    assert got.tolist() == [1, 2]


@pytest.mark.parametrize("depth", [DEPTH + 1, 100_000])
@pytest.mark.parametrize("nested", NESTINGS.values(), ids=NESTINGS)
def test_deeper_nesting_is_refused_where_it_starts(table, nested, depth):
    error = refusal(table, nested(depth))
    assert "200 deep" in str(error)
    assert error.end <= 6 * (DEPTH + 1)


def test_a_megabyte_is_the_limit(table):
    padded = "N".ljust(2**20)
    assert values(table, padded) == [1, 2]
    assert "1 MB" in str(refusal(table, padded + " "))


@pytest.mark.parametrize("unit", ["a", "9", "$", "'", "#", "‘\n", ".", "\\", "a b ", "1e"])
def test_a_megabyte_of_nonsense_gets_a_short_message(table, unit):
    assert len(str(refusal(table, unit * (2**20 // len(unit) - 1)))) < 250


@pytest.mark.parametrize(
    "expr",
    [
        "array(0, 268435457)",
        "array(N, {99999, 99999, 99999, 99999, 99999})",
        "array(0, 9223372036854775807)",
        "{array(N, 268435456), 1}",
        "strmid(S, 1, 9999999999)",
    ],
)
def test_a_cell_beyond_the_limit_is_refused(table, expr):
    assert "268,435,456" in str(refusal(table, expr))


def peak_memory(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_checking_does_not_build_large_vectors(table):
    expr = " + ".join(["sum(array(1, 268435456) * 2)", *["sum(elementnum(array(0, 10**6)))"] * 50])
    assert peak_memory(lambda: table.check(expr)) < 40e6


def test_a_result_beyond_memory_is_refused_before_it_is_made(table_of):
    table = table_of(N=("J", range(10_000)))

    def evaluate():
        with pytest.raises(fvengine.ExpressionError, match="memory"):
            table.evaluate("array(N, 268435456)")

    assert peak_memory(evaluate) < 10e6


def test_a_large_constant_does_not_shrink_the_chunks(table_of):
    table, reports = table_of(N=("J", range(1000))), []
    with fvengine.execution(progress=reports.append):
        assert table.evaluate("N + sum(array(1, 4000000))")[-1] == 4_000_999
    assert reports == [1.0]


def test_a_check_can_be_cancelled(table):
    cancel = threading.Event()
    cancel.set()
    with fvengine.execution(cancel=cancel), pytest.raises(fvengine.Cancelled):
        table.check("N + 1")
