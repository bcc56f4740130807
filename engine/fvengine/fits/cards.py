"""Header cards: 80 bytes to a keyword, a value and a comment, and back.

Reading is lenient, because astropy refuses cards that real programs write.
"""

import math
import re
import textwrap
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from fvengine.errors import Error
from fvengine.executor import checkpoint

CARD_BYTES = 80
COMMENTARY = frozenset({"COMMENT", "HISTORY", ""})

Value: TypeAlias = bool | int | float | complex | str | None

_LONGEST_ON_ONE_CARD = 68
_LONGEST_NUMBER = 300
_CARDS_BETWEEN_CHECKPOINTS = 4096
_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[EDed][+-]?\d+)?"
_INTEGER = re.compile(r"[+-]?\d+", re.ASCII)
_REAL = re.compile(_NUMBER, re.ASCII)
_COMPLEX = re.compile(rf"\(\s*({_NUMBER})\s*,\s*({_NUMBER})\s*\)", re.ASCII)
_STRING = re.compile(r"\s*'((?:[^']|'')*)'\s*(?:/(.*))?$", re.DOTALL)
_STRING_WITH_STRAY_QUOTES = re.compile(r"\s*'(.*?)'\s*(?:/(.*))?$", re.DOTALL)
_STRING_WITH_STRAY_TEXT = re.compile(r"\s*'([^']*)'?(.*)$", re.DOTALL)
_BARE_DATE = re.compile(r"\s*\d+/\d+/\d+", re.ASCII)
_PLAIN_KEYWORD = re.compile(r"[A-Z0-9_-]{1,8}")
_DOMAIN_PATH = re.compile(r"(?!CONTINUE)[A-Z0-9_-]{1,8}(?: +[A-Z0-9_-]+)+ *")
_FORBIDDEN = re.compile(r"[^ -~]")
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@dataclass(frozen=True, slots=True)
class Card:
    """One keyword of a header. `image` holds its stored bytes, CONTINUE cards included."""

    keyword: str
    value: Value
    comment: str
    image: bytes
    has_value: bool = True
    flaw: str = ""

    @property
    def lines(self) -> list[str]:
        """The stored cards as text, 80 characters each."""
        text = _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", self.image.decode("latin-1"))
        return [text[at : at + CARD_BYTES] for at in range(0, len(text), CARD_BYTES)]


def keyword_of(name: str) -> str:
    """The spelling under which a keyword is looked up: upper case, and without HIERARCH."""
    return " ".join(name.upper().split()).removeprefix("HIERARCH ")


def parse_cards(block: bytes) -> list[Card]:
    cards: list[Card] = []
    at = 0
    while at < len(block):
        card = _parse_card(block[at : at + CARD_BYTES])
        if isinstance(card.value, str) and card.has_value and card.value.endswith("&"):
            card = _with_continuations(card, block, at)
        cards.append(card)
        if len(cards) % _CARDS_BETWEEN_CHECKPOINTS == 0:
            checkpoint()
        at += len(card.image)
    return cards


def parse_number(text: str) -> int | float | None:
    """A number in any spelling that Fortran writes, or None."""
    text = text.strip()
    if len(text) > _LONGEST_NUMBER:
        return None
    if _INTEGER.fullmatch(text):
        return int(text)
    if _REAL.fullmatch(text):
        return float(text.upper().replace("D", "E"))
    return None


def parse_typed_value(text: str) -> Value:
    """The value that a person means by 4, 4.0, T, 'quoted', bare text or nothing at all."""
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1].replace(2 * text[0], text[0]).rstrip(" ")
    if not text or text in ("T", "F"):
        return text == "T" if text else None
    number = _parse_complex(text) if text.startswith("(") else parse_number(text)
    return text if number is None else number


def _parse_complex(text: str) -> complex | None:
    match = _COMPLEX.fullmatch(text)
    return complex(parse_number(match[1]) or 0, parse_number(match[2]) or 0) if match else None


def _parse_card(image: bytes) -> Card:
    text = image.decode("latin-1")
    name = text[:8].strip().upper()
    flaw = "has bytes that are not printable ASCII" if _FORBIDDEN.search(text) else ""
    equals = text.find("=")
    if name == "HIERARCH" and equals > 8:
        name = keyword_of(text[:equals])
    elif name in COMMENTARY or not (0 < equals <= 8 or _has_domain_word(text, equals)):
        return Card(name, text[8:].rstrip(), "", image, has_value=False, flaw=flaw)
    else:
        name = " ".join(text[:equals].upper().split())
    value, comment, value_flaw = _parse_value(text[equals + 1 :])
    return Card(name, value, comment.strip(), image, flaw=flaw or value_flaw)


def _has_domain_word(text: str, equals: int) -> bool:
    """Whether a card is as `SINGLDSH GENERAL SCAN = 12`, and not a remark with a = in it."""
    if equals < 0 or not _DOMAIN_PATH.fullmatch(text, 0, equals):
        return False
    value, _, flaw = _parse_value(text[equals + 1 :])
    return not (flaw and isinstance(value, str))


def _parse_value(field: str) -> tuple[Value, str, str]:
    if match := _STRING.match(field):
        return match[1].replace("''", "'").rstrip(" "), match[2] or "", ""
    if match := _STRING_WITH_STRAY_QUOTES.match(field) or _STRING_WITH_STRAY_TEXT.match(field):
        return match[1].rstrip(" "), match[2] or "", "has a string whose quotes do not match"
    written, _, comment = field.partition("/")
    written = written.strip(" \t\0")
    if not written:
        return None, comment, ""
    if written in ("T", "F"):
        return written == "T", comment, ""
    if (number := parse_number(written)) is not None and not _BARE_DATE.match(field):
        return number, comment, "" if written == written.upper() else "has a lower-case exponent"
    if (pair := _parse_complex(written)) is not None:
        return pair, comment, ""
    # Without quotes, only a slash that follows a blank starts the comment: 12/03/98 is a date.
    written, _, comment = field.partition(" /")
    return written.strip(), comment, "has a string without quotes"


def _with_continuations(first: Card, block: bytes, start: int) -> Card:
    parts, comments = [str(first.value)], [first.comment]
    end = start + CARD_BYTES
    while parts[-1].endswith("&") and block.startswith(b"CONTINUE", end):
        match = _STRING.match(block[end + 8 : end + CARD_BYTES].decode("latin-1"))
        if match is None:
            break
        parts[-1] = parts[-1][:-1]
        parts.append(match[1].replace("''", "'").rstrip(" "))
        comments.append((match[2] or "").strip())
        end += CARD_BYTES
    comment = " ".join(filter(None, comments))
    return Card(first.keyword, "".join(parts).rstrip(), comment, block[start:end], flaw=first.flaw)


def make_card(name: str, value: object, comment: str = "", *, like: Card | None = None) -> Card:
    """A card with a value. A long name becomes HIERARCH, and a long string is continued.

    A path keeps the spelling with a domain word, if the card `like` has it so.
    """
    require_ascii(name, "A keyword")
    keyword = keyword_of(name)
    require_ascii(comment, "A comment")
    if keyword in COMMENTARY or keyword in ("END", "CONTINUE", "HIERARCH") or "=" in keyword:
        raise Error(f"{name!r} cannot be the name of a keyword with a value.")
    plain = _PLAIN_KEYWORD.fullmatch(keyword)
    lead = f"{keyword:8}= " if plain else f"HIERARCH {keyword} = "
    if like is not None and like.keyword == keyword and like.image.find(b"=") > 8:
        stored = like.image[: like.image.find(b"=")].decode("latin-1").rstrip()
        lead = f"{stored} = " if keyword.split() == stored.split() else lead
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str):
        lines = _string_lines(lead, value)
    else:
        lines = [lead + _written(value).rjust(20 if plain else 0)]
    if len(lines[0]) > CARD_BYTES:
        raise Error(f"The keyword {keyword} and its value do not fit on one card.")
    if comment:
        lines = _with_comment(lines, comment)
    return parse_cards(b"".join(line.ljust(CARD_BYTES).encode() for line in lines))[0]


def make_commentary(keyword: str, text: str) -> list[Card]:
    """COMMENT or HISTORY cards for any text, with what FITS forbids spelt as escapes."""
    printable = _FORBIDDEN.sub(lambda found: ascii(found[0])[1:-1], text)
    lines = textwrap.wrap(printable, CARD_BYTES - 8, break_on_hyphens=False) or [""]
    return [_parse_card(f"{keyword:8}{line}".ljust(CARD_BYTES).encode()) for line in lines]


def renamed(card: Card, keyword: str) -> Card:
    """The card under another plain keyword, with the rest of its bytes as they were."""
    if card.image.startswith(b"HIERARCH") or len(keyword) > 8:
        return make_card(keyword, card.value, in_ascii(card.comment))
    return parse_cards(keyword.ljust(8).encode() + card.image[8:])[0]


def with_value(card: Card, value: object, comment: str | None = None) -> Card:
    """The card with another value, and the same comment unless one is given."""
    comment = in_ascii(card.comment) if comment is None else comment
    return make_card(card.keyword, value, comment, like=card)


def in_ascii(text: str) -> str:
    return _FORBIDDEN.sub("?", text)


def one_card_text(text: str, what: str) -> str:
    """A name or a unit without its outer blanks. Such a keyword may not be continued."""
    require_ascii(text, what)
    if len(text.strip().replace("'", "''")) > _LONGEST_ON_ONE_CARD:
        raise Error(f"{what} is limited to {_LONGEST_ON_ONE_CARD} characters.")
    return text.strip()


def require_ascii(text: str, what: str) -> None:
    if not isinstance(text, str):
        raise Error(f"{what} must be text, not {text!r}.")
    if found := _FORBIDDEN.search(text):
        raise Error(f"{what} cannot hold {found[0]!r}: FITS allows only printable ASCII.")


def _written(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "T" if value else "F"
    if isinstance(value, int) and abs(value) < 10**CARD_BYTES:
        return str(value)
    if isinstance(value, int):
        raise Error("That number has more digits than a card has room for.")
    if isinstance(value, complex):
        return f"({_written(value.real)}, {_written(value.imag)})"
    if not isinstance(value, float):
        raise Error(f"A keyword cannot hold a value of type {type(value).__name__}.")
    if not math.isfinite(value):
        raise Error(f"A keyword cannot hold {value}.")
    mantissa, e, exponent = repr(value).upper().partition("E")
    return (mantissa if "." in mantissa else mantissa + ".0") + e + exponent


def _string_lines(lead: str, value: str) -> list[str]:
    require_ascii(value, "A keyword")
    quoted = value.replace("'", "''")
    if len(lead) + len(quoted) + 2 <= CARD_BYTES:
        width = min(8, CARD_BYTES - len(lead) - 2) if quoted else 0
        return [f"{lead}'{quoted:{width}}'"]
    lines, part = [], ""
    for character in value:
        # A doubled quote must stay on one card.
        piece = "''" if character == "'" else character
        if len(lead) + len(part) + len(piece) + 3 > CARD_BYTES:
            lines.append(f"{lead}'{part}&'")
            lead, part = "CONTINUE  ", ""
        part += piece
    return [*lines, f"{lead}'{part}'"]


def _with_comment(lines: list[str], comment: str) -> list[str]:
    """Add as much of the comment as fits; a string that is continued anyway keeps all of it."""
    last = lines[-1]
    for padded in (last.ljust(30), last):
        if len(padded) + 3 + len(comment) <= CARD_BYTES:
            return [*lines[:-1], f"{padded} / {comment}"]
    if len(lines) == 1 or len(last) == CARD_BYTES:
        return [*lines[:-1], f"{last} / {comment}"[:CARD_BYTES]]
    *leading, final = textwrap.wrap(comment, 64)
    continued = [f"CONTINUE  '&' / {part}" for part in leading]
    return [*lines[:-1], last[:-1] + "&'", *continued, f"CONTINUE  '' / {final}"]
