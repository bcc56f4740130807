"""What a mistake is answered with, and what is not yet a mistake."""

import pytest

import fvengine
from tests.engine.expressions.tables import binary, general, refusal, remarks

# The text at fault stands between « and ».
MISTAKES = [
    ("JV «=» 1 && FLAG", "write JV == 1", "=="),
    ("NAME «=» 'Crab'", "write NAME == 'Crab'", "=="),
    ("JV > 1 «and» JW < 2", "&& or .and.", "&&"),
    ("FLAG «OR» (JW < 2)", "|| or .or.", "||"),
    ("«not» FLAG", "! or .not.", "!"),
    ("«JV» && FLAG", "JV != 0", None),
    ("«JV & 1» || FLAG", "(JV & 1) != 0", None),
    ("«DV» ? 1 : 2", "condition", None),
    ("JV > 1 «&» JW > 1", "Between conditions", "&&"),
    ("DV > 1 «|» DN + 1 < 2", "Between conditions", "||"),
    ("(JV > 1) «&» FLAG", "Between conditions", "&&"),
    ("«1 < JV < 5»", "range", None),
    ("JV «<>» 1", "no operator", "!="),
    ("JV «=!» 1", "no operator", "!="),
    ("JV «> =» 1", "no operator", ">="),
    ("JV «≥» 1", ">=", ">="),
    ("«~»FLAG", "not", "!"),
    ("JV «between» 1 and 5", "X = 1:5", None),
    ("JV = «1..5»", "colon", None),
    ("JV == «null»", "isnull", None),
    ("FLAG == «true»", "no column", "T"),
    ("FLAG == «.TRUE.»", "Write T", "T"),
    ("«FLAG == 1»", "T or F", None),
    ("NAME == «Crab»", "'Crab'", None),
    ("«'JV' > 3»", "leave out the quotes", None),
    ("«NAME + 1»", "NAME is a string and 1 is an integer", None),
    ("«X7 == 5»", "b101", None),
    ("«(X7 & b1) == 0»", "mask b0", None),
    ("«X7 & 4»", "b100", None),
    ("«DV» & 1", "(int)", None),
    ("«FLAG» + 1", "(int)", None),
    ("FLAG ? NAME : «#null»", "#snull", None),
    ("«EXPOSRE» > 1", "no column or keyword EXPOSRE", "EXPOSURE"),
    ("«EXPOSRE» > (", "no column or keyword EXPOSRE", "EXPOSURE"),
    ("«#GAINN»", "no keyword", "#GAIN"),
    ("«#JV»", "no keyword", "JV"),
    ("«#ONLYPRIM»", "primary header", None),
    ("2 * «pi»", "no column", "#pi"),
    ("«MAX PHA» > 3", "two $ signs", "$MAX PHA$"),
    ("«#DATE-OBS»", "two $ signs", "#$DATE-OBS$"),
    ("«B1» > 3", "constant", "$B1$"),
    ("«R2» = sqrt(JV)", "name for the result", None),
    ("«sqr»(JV)", "no function", "sqrt"),
    ("«ln»(", "no function", "log"),
    ("«pow»(JV, 2)", "x**y", None),
    ("«np.»sqrt(JV)", "no np.", ""),
    ("«(long)»DV", "no cast", "(int)"),
    ("«VI»(1)", "VI[i]", None),
    ("1 + «near(DV, 1)»", "takes 3 arguments, not 2", None),
    ("«max(1, 2, 3)»", "max({a, b, c})", None),
    ("setnull(«JV», 0)", "setnull(0, JV)", None),
    ("sqrt(«NAME»)", "needs a number", None),
    ("VI + «V3»", "VI is a vector of 4 integers and V3 is a vector of 3 reals", None),
    ("MAT + «MATT»", "array()", None),
    ("VI[«0»]", "counted from 1", None),
    ("«CUBE[1, 2]»", "3 indices", None),
    ("«NAME»[1]", "strmid", None),
    ("JV{«JW»}", "constant", None),
    ("«(JV + 1)»{1}", "name of a column", None),
    ("2«JV»", "write *", None),
    ("«0X1F»", "lower case", None),
    ("JV > 1«,»5", "decimal point", None),
    ("(JV > 1«]»", "closed with )", ")"),
    ("JV«)»", "closes nothing", None),
    ("JV«.gt» 1", "dot after", None),
    ("regfilter(src«.reg»)", "quotes", None),
    ("JV + «*» 2", "value is missing", None),
]


@pytest.mark.parametrize(("marked", "words", "suggestion"), MISTAKES)
def test_mistake(marked, words, suggestion):
    expr = marked.replace("«", "").replace("»", "")
    error = refusal(general(), expr)
    assert f"{expr[: error.start]}«{expr[error.start : error.end]}»{expr[error.end :]}" == marked
    assert words in str(error)
    assert suggestion is None or error.suggestions[0] == suggestion
    assert not error.unfinished


@pytest.mark.parametrize(
    ("expr", "words"), [("JV = 1", "JV == 1"), ("JV", "JV != 0"), ("!JV", "JV != 0")]
)
def test_what_may_be_unfinished_still_has_its_hint(expr, words):
    error = refusal(general(), expr, as_filter=True)
    assert error.unfinished
    assert words in str(error)


def test_a_filter_is_one_condition_for_a_row():
    assert "vector of 4 booleans" in str(refusal(general(), "VI > 0", as_filter=True))


def test_a_fault_in_one_row_names_it():
    with fvengine.execution(chunk_rows=2), pytest.raises(fvengine.ExpressionError) as caught:
        general().evaluate("1 + VI[#row]")
    assert (str(caught.value)[:18], caught.value.start, caught.value.end) == (
        "Row 5: The index 5", 7, 11,
    )  # fmt: skip


@pytest.mark.parametrize(
    ("expr", "place", "words"),
    [
        ("1 + JV / 2", "JV / 2", "divide by 2.0"),
        ("JV / JW", "JV / JW", "(float)JW"),
        ("-2**2", "-2**2", "-(2**2)"),
        ("exp(-DV**2)", "-DV**2", "(-DV)**2"),
        ("JV + JW % 3", "JV + JW % 3", "(JV + JW) % 3"),
        ("JV % 4 * 2", "JV % 4 * 2", "JV % (4 * 2)"),
        ("X7 == B1", "B1", "$B1$"),
        ("FLAG && T", "T", "$T$"),
        ("EV == 0.1", "EV == 0.1", "near(EV, 0.1"),
        ("0.1 != VEN[1]", "0.1 != VEN[1]", "32-bit"),
        ("EV == 16777217", "EV == 16777217", "16777216"),
        ("JV == 2.5", "JV == 2.5", "integers"),
        ("JV == 3000000000", "JV == 3000000000", "integers"),
        ("JN == #null", "JN == #null", "isnull(JN)"),
        ("NAME == 'Crab '", "NAME == 'Crab '", "trailing blanks"),
        ("JV/2.eq.3", "eq.", "takes the dot"),
        ("DV - average(DV)", "average(DV)", "not down the column"),
        ("JV = 5:1", "5:1", "1:5"),
        ("JV // 2", "// 2", "comment"),
    ],
)
def test_warning(expr, place, words):
    ((text, message),) = remarks(general(), expr, "warning")
    assert (text, words in message) == (place, True)


@pytest.mark.parametrize(
    "expr",
    [
        "JV / 2.0", "6 / 2", "-(2**2)", "(-2)**2", "(JV + JW) % 3", "JV % 3 + 1", "$T$ + $B1$",
        "EV == 0.5", "EV > 0.1", "DV == 0.1", "US == 65535", "DV/2.eq.3", "average(VI)",
        "JV // 2 is the limit", "F",
    ],
)  # fmt: skip
def test_no_warning(expr):
    assert remarks(general(), expr, "warning") == []


@pytest.fixture
def events(file_of):
    one = ("D", [1])
    return file_of(
        binary(
            TIME=one, X=one, X_ERR=one, Y=one, FLUX=one,
            PHA=("J", [1]), FLAGS=("J", [1]), BAND=("J", [1]), HARD=one, OBS=("J", [1]),
            GOOD=("L", ["T"]), NAME=("4A", ["a"]), STATUS=("4X", ["0000"]), V=("2D", [[1, 2]]),
            VAR=("PJ", [[1]]), keywords={"EXPOSURE": 1.0, "EXTRA": "a", "DATE-OBS": "x"},
            **{"MAX PHA": one},
        ),
        binary("GTI", START=one, STOP=one),
    )  # fmt: skip


@pytest.mark.parametrize(
    "expr",
    [
        "sqrt((X - 4096)**2 + (Y - 4096)**2) < 2.5e+1",
        "X.gt.1.and.Y.lt..5 .OR. .not. GOOD",
        "PHA .xor. 1 .ne. 0x1F || PHA != 0b101 || PHA >= 0o7 || X <= 1.5D-2",
        "PHA = 30:800 && TIME = TIME{-1}:TIME + 5 && X = FLUX:3",
        "X + TIME > FLUX * HARD / BAND - OBS",
        "PHA & FLAGS == 1 && -FLUX < tan(X) + floor(Y)",
        "X > 0 == Y > 0",
        "!PHA > 3 && !isnull(X) && !NAME == 'a b'",
        "(int)X + (float)PHA * (DOUBLE)GOOD > abs (X)",
        "STATUS == b1x0x || (STATUS & h0f) != o17 || STATUS[2] == b1",
        'NAME == #EXTRA || NAME == strmid(NAME, 1, 2) || #$DATE-OBS$ < "2001"',
        "$MAX PHA$ * #EXPOSURE > #pi * #row + EXPOSURE",
        "(X > 1 ? 'a' : X > 0 ? 'b' : 'c') == NAME",
        "V[1] > 0 && sum(V * {1, 2}) ~ 3 && VAR[1] > sum(VAR)",
        "gtifilter('[GTI]', TIME) && circle(1, 2, 3, X, Y) // both\n && GOOD",
        "X > 1 ? GOOD : PHA = 1:2",
    ],
)
def test_no_beginning_of_a_filter_is_a_mistake(events, expr):
    events.check(expr, as_filter=True)
    assert flashes(events, expr, as_filter=True) == []


@pytest.mark.parametrize(
    "expr",
    [
        "X > 1 ? 'high' : X > 0 ? 'mid' : 'low'",
        "X > 1 ? 1 : NAME == 'a' ? 2 : FLUX",
        "NAME + #EXTRA",
        "VAR[1] + V{-1}[2]",
    ],
)
def test_no_beginning_of_a_calculation_is_a_mistake(events, expr):
    events.check(expr)
    assert flashes(events, expr) == []


def flashes(table, expr, **options):
    found = []
    for length in range(len(expr)):
        try:
            table.check(expr[:length], **options)
        except fvengine.ExpressionError as error:
            found += [] if error.unfinished else [(expr[:length], str(error))]
    return found


@pytest.mark.parametrize("expr", ["NAME == X", "NAME + T", "X && F", "PHA > 3 and", "FLUXX"])
def test_a_mistake_at_the_very_end_is_still_a_mistake(events, expr):
    assert not refusal(events, expr).unfinished
