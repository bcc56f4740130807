"""Hierarchical keywords, in their three spellings."""

import pytest

from fvengine import Error, ExpressionError
from fvengine.tasks.heasoft import for_heasoft
from tests.engine.files.building import PRIMARY, numbers, table
from tests.engine.spectra.dishes import BLOCKS


@pytest.fixture
def nested(folder):
    return folder.table(numbers(*BLOCKS))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("#$CLASS SPECTRO NCHAN$", 256),
        ("$class  drift nchan$", 64),
        ("#$DRIFT NCHAN$", 64),
        ("#SCAN", 12),
        ("#$CLASS SPECTRO GAIN$", [1, 2.5, 4]),
        ("sum(GAIN) + GAIN[2]", 10),
        ("#$CLASS DRIFT LINE$[2] + '!'", "HCN!"),
        ("LINE[#row % 2 + 1]", "HCN"),
        ("AFTER", 1),
        ("#KHBEGIN", "CLASS"),
        ("#$HIERARCH ESO DET TEMP$ + #TEMP", 306.4),
        ("#$SINGLDSH GENERAL FEED$", 3),
        ("$FEED GENERAL SINGLDSH$", 3),
    ],
)
def test_an_expression_reaches_a_keyword_by_its_path(nested, text, value):
    assert nested.evaluate(text).tolist()[0] == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 + NCHAN", "ambiguous: it could be CLASS SPECTRO NCHAN or CLASS DRIFT NCHAN"),
        ("#$CLASS SPECTRO NCHN$", r"Did you mean #\$CLASS SPECTRO NCHAN\$"),
        ("#$CLASS NCHAN$", "no keyword"),
        ("LINE == 'CO'", r"holds 2 strings. Pick one, as in LINE\[1\]"),
        ("#$REMARK THE GAIN$", "no keyword"),
    ],
)
def test_what_does_not_name_one_keyword_is_refused(nested, text, message):
    with pytest.raises(ExpressionError, match=message):
        nested.check(text)


def test_the_cards_never_change(folder):
    content = PRIMARY + numbers(*BLOCKS)
    document = folder.open(content)
    document[1].evaluate("#$CLASS SPECTRO NCHAN$")
    assert document.notices == []
    assert folder.saved_bytes(document) == content


@pytest.mark.parametrize(
    ("cards", "notice", "path"),
    [
        ([("KHBEGIN", "A"), ("X", 1)], "The block A has no KHEND", "A X"),
        (["KHEND", ("X", 1)], "The KHEND on card 11 has no KHBEGIN", "X"),
        ([("KHBEGIN", "A"), ("KHBEGIN", "B"), ("KHEND", "A"), ("X", 1)], "The block B has no", "X"),
        ([("KHBEGIN", "A"), ("X", 1), ("KHEND", "Z")], "names Z, but ends the block A", "A X"),
    ],
)
def test_an_unbalanced_block_is_a_notice(folder, cards, notice, path):
    hdu = folder.table(numbers(*cards))
    assert [notice in found for found in hdu.document.notices] == [True]
    assert hdu.evaluate(f"#${path}$")[0] == 1


def test_blocks_nest_to_any_depth(folder):
    hdu = folder.table(numbers(*[("KHBEGIN", "A")] * 3000, ("X", 7), *["KHEND"] * 3000))
    assert hdu.evaluate(f"#${'A ' * 3000}X$")[0] == 7


def test_a_reversed_label_is_the_same_parameter_as_the_card(folder):
    cards = "HIERARCH SINGLDSH GENERAL SCAN = 99", "HIERARCH OTHER FEED = 1"
    columns = [("SCAN     GENERAL SINGLDSH", "B"), ("FEED GENERAL SINGLDSH", "B")]
    hdu = folder.table(table(columns, [b"\5\6"], *cards))
    values = [hdu.evaluate(text)[0] for text in ("$SINGLDSH GENERAL SCAN$", "SCAN", "#SCAN")]
    assert values == [5, 5, 99]
    assert hdu.evaluate("#$SINGLDSH GENERAL FEED$")[0] == 6
    with pytest.raises(ExpressionError, match="SINGLDSH GENERAL FEED or OTHER FEED"):
        hdu.check("FEED")
    assert for_heasoft(hdu, "SCAN > 1").text == "$SCAN     GENERAL SINGLDSH$ > 1"


def test_edits_keep_to_the_block_and_the_spelling(nested):
    edited = nested.set_keyword("CLASS DRIFT NCHAN", 32).set_keyword("SINGLDSH GENERAL FEED", 4)
    assert len(edited.header.cards) == len(nested.header.cards)
    assert edited.evaluate("{#$SPECTRO NCHAN$, #$DRIFT NCHAN$}").tolist()[0] == [256, 32]
    assert edited.header.cards[-2].lines[0].split() == [
        "SINGLDSH",
        "GENERAL",
        "FEED",
        "=",
        "4",
        "/",
        "a",
        "domain",
        "word",
    ]
    assert nested.delete_keyword("CLASS DRIFT NCHAN").evaluate("NCHAN")[0] == 256
    assert nested.insert_card(12, "NCHAN", 8).evaluate("#$CLASS NCHAN$")[0] == 8
    outside = nested.insert_card(len(nested.header.cards), "NCHAN", 1).set_keyword("NCHAN", 2)
    assert outside.evaluate("{NCHAN, #$SPECTRO NCHAN$}").tolist()[0] == [2, 256]
    with pytest.raises(Error, match="already"):
        nested.insert_card(10, "AFTER", 8)


def test_heasoft_gets_the_values_of_paths(nested):
    translated = for_heasoft(nested, "N > #$CLASS DRIFT NCHAN$ - #FEED && N > AFTER")
    assert translated.text == "N > 64 - 3 && N > AFTER"
