"""What fvpy adds to the language, and how each addition is marked."""

import math

import pytest

import fvengine
from tests.engine.expressions.tables import NAN, binary, refusal, remarks, values, written


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    return written(
        tmp_path_factory.mktemp("additions") / "table.fits",
        binary(
            X=("D", [1, 13, 10, NAN]),
            Y=("D", [1, 11, 13, 0]),
            V=("PJ(4)", [[3, 1, 2], [], [5], [-9, 4, 8, -9]], {"TNULL": -9}),
            R=("PE", [[0.5], [NAN, 1.5], [], [math.inf]]),
            L=("PL", ["TFT", "", "F", "T\0"]),
            BITS=("PX", ["101", "", "111111111", "0"]),
            S=("PA", ["Crab", "", "M31", "Cygnus X-1"]),
            ID=("PK", [[2**62 + 1], [], [1], [2]]),
        ),
    ).define_subset("Picked", [0, 2])


TRIANGLE = "polygon({0,0, 4,0, 0,4}, X, Y)"
RING = 'region("annulus(10,10,2,5); -sector(10,10,0,30)", X, Y)'

ADDITIONS = [
    ("sum(V)", [6, None, 5, 12]),
    ("min(V)", [1, None, 5, 4]),
    ("max(V)", [3, None, 5, 8]),
    ("average(V)", [2.0, None, 5.0, 6.0]),
    ("median(V)", [2, None, 5, 4]),
    ("stddev(V)", [1.0, 0.0, 0.0, math.sqrt(8)]),
    ("nvalid(V)", [3, 0, 1, 2]),
    ("nelem(V)", [3, 0, 1, 4]),
    ("nelem(V{1})", [0, 1, 4, 0]),
    ("sum(V{-1})", [None, 6, None, 5]),
    ("V[2]", [1, None, None, 4]),
    ("V[#row]", [3, None, None, None]),
    ("V[nelem(V) > 0 ? nelem(V) : #null]", [2, None, 5, None]),
    ("sum(R)", [0.5, 1.5, None, None]),
    ("sum(L)", [2, None, 0, 1]),
    ("sum(BITS)", [2, None, 9, 0]),
    ("S + '!'", ["Crab!", "!", "M31!", "Cygnus X-1!"]),
    ("nelem(S)", [4, 0, 3, 10]),
    (f"ID[1] == {2**62}", [False, None, False, False]),
    (TRIANGLE, [True, False, False, None]),
    (RING, [False, False, True, None]),
    ('subset("picked")', [True, False, True, False]),
    ("X // the column\n + 1 // and one", [2.0, 14.0, 11.0, None]),
    ("atan2(0, X)", [0.0, 0.0, 0.0, None]),
    ("abs (X)", [1.0, 13.0, 10.0, None]),
    ("X .Gt. 10", [False, True, False, None]),
    ("X − 1", [0.0, 12.0, 9.0, None]),
    ("‘a’ == “a”", [True] * 4),
]


@pytest.mark.parametrize("chunk_rows", [1, 100])
@pytest.mark.parametrize(("expr", "expected"), ADDITIONS)
def test_addition(table, expr, expected, chunk_rows):
    with fvengine.execution(chunk_rows=chunk_rows):
        assert repr(values(table, expr)) == repr(expected)
    assert remarks(table, expr, "extension")


@pytest.mark.parametrize(
    ("expr", "marked"),
    [
        (f"!{TRIANGLE}", ["polygon"]),
        (RING, ["region"]),
        ('subset("Picked") // why', ["subset", "// why"]),
        ("1 + sum(V) + V[1]", ["sum(V)", "V[1]"]),
        ("arctan2(Y, X) > 0 .AND. '//' != ''", []),
    ],
)
def test_only_the_addition_is_marked(table, expr, marked):
    assert [text for text, _ in remarks(table, expr, "extension")] == marked


@pytest.mark.parametrize("expr", ["V", "V + 1", "sqrt(V)", "{V}", "min(V, 1)", "X[V]"])
def test_a_variable_length_column_must_be_reduced(table, expr):
    error = refusal(table, expr)
    assert expr[error.start : error.end] == "V"
    assert "sum(V)" in str(error)


def test_a_variable_length_index_below_one_is_an_error(table):
    with pytest.raises(fvengine.ExpressionError, match="Row 2: The index 0"):
        table.evaluate("V[2 - #row]")


@pytest.mark.parametrize("vertices", ["{0,0, 1,1}", "{0,0, 1,1, 2}", "{0,0, 1,1, X,2}"])
def test_a_polygon_needs_three_constant_vertices(table, vertices):
    expr = f"polygon({vertices}, X, Y)"
    error = refusal(table, expr)
    assert expr[error.start : error.end] == vertices


def test_a_subset_follows_its_rows(table):
    assert values(table.filter("#row > 1"), 'subset("Picked")') == [False, True, False]


def test_a_subset_keeps_the_rows_that_its_condition_chose(table):
    edited = table.define_subset("big", "X > 5").calculate("X", "0")
    assert values(edited, 'subset("big")') == [False, True, True, False]


def test_an_unknown_subset_gets_a_suggestion(table):
    assert refusal(table, 'subset("piked")').suggestions == ('"Picked"',)


def test_a_response_matrix_agrees_with_its_own_counts(samples):
    matrix = fvengine.open(samples / "chandra_acis_response.rmf")["MATRIX"]
    assert matrix.select("nelem(MATRIX) == sum(N_CHAN) && nelem(F_CHAN) == N_GRP").all()
