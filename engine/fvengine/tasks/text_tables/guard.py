"""Keeping a spreadsheet from running a string as a formula."""

import re

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?"
_COORDINATE = r"""\d+(?:(?:[:dhm°'′]\ ?|\ +)\d+){0,2}(?:\.\d*)?[dhms°'′"″]?"""
# Apostrophes in front are passed over, so that a string which has its own keeps them.
_FORMULA = re.compile(rf"'*\s*(?:[=@]|[+-](?!(?:{_NUMBER}|{_COORDINATE})?\s*\Z))")


def guarded(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
