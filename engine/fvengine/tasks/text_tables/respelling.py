"""Spelling any text in the printable ASCII that FITS allows."""

import re
import unicodedata

from fvengine.spelling import counted

_FORBIDDEN = re.compile(r"[^ -~]")
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)")
_MOST_REPORTED = 30
_SPELLINGS = {
    "\0": "", "\N{MICRO SIGN}": "u", "°": "deg", "±": "+/-", "×": "x", "·": ".", "−": "-",
    "–": "-", "—": "-", "\N{HYPHEN}": "-", "‘": "'", "’": "'", "′": "'", "“": '"', "”": '"',
    "″": '"', "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "\N{FRACTION SLASH}": "/", "☉": "sun",
    "⊙": "sun", "ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O",
    "ł": "l", "Ł": "L", "đ": "d", "Đ": "D", "\N{LATIN SMALL LETTER DOTLESS I}": "i",
}  # fmt: skip
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")


class Respeller:
    """Respells text, and remembers what it changed."""

    def __init__(self) -> None:
        self._changes: dict[str, str] = {}

    def __call__(self, text: str) -> str:
        if _is_allowed(text):
            return text
        composed = unicodedata.normalize("NFC", text)
        # Plain digits would turn 10³ into 103.
        return _FORBIDDEN.sub(self._change, _SUPERSCRIPTS.sub(self._change, composed)).strip()

    def each(self, texts: list[str]) -> list[str]:
        return texts if _is_allowed("".join(texts)) else list(map(self, texts))

    def notes(self) -> list[str]:
        if not self._changes:
            return []
        shown = [f"{old!r} as {new!r}" for old, new in self._changes.items()][:_MOST_REPORTED]
        if len(self._changes) > len(shown):
            shown.append(f"and {counted(len(self._changes) - len(shown), 'other')}")
        return [f"FITS holds only printable ASCII, so these were respelt: {', '.join(shown)}."]

    def _change(self, found: re.Match[str]) -> str:
        old = found[0]
        if old not in self._changes:
            lead = "^" if _SUPERSCRIPTS.fullmatch(old) else ""
            self._changes[old] = lead + "".join(map(_in_ascii, old))
        return self._changes[old]


def _is_allowed(text: str) -> bool:
    return text.isascii() and text.isprintable()


def _in_ascii(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if character.isspace():
        return " "
    if " " <= character <= "~":
        return character
    if unicodedata.category(character) in ("Mn", "Cf"):
        return ""
    if greek := _GREEK.fullmatch(unicodedata.name(character, "")):
        name = greek[2].replace("LAMDA", "LAMBDA")
        return name.lower() if greek[1] == "SMALL" else name.title()
    parts = unicodedata.normalize("NFKD", character)
    spelt = "".join(map(_in_ascii, parts)) if parts != character else "\\"
    return ascii(character)[1:-1] if "\\" in spelt else spelt
