"""Dates as FITS wrote them until 1999."""

import re
from datetime import date

_OLD_DATE = re.compile(r" *(\d\d?) */ *(\d\d?) */ *(\d\d?) *", re.ASCII)


def modern_date(text: str) -> str:
    """`dd/mm/yy`, which means 19yy, as `yyyy-mm-dd`. Any other text is left as it is."""
    match = _OLD_DATE.fullmatch(text)
    if match is None:
        return text
    day, month, year = map(int, match.groups())
    try:
        return date(1900 + year, month, day).isoformat()
    except ValueError:
        return text


def is_old_date(keyword: str, value: object) -> bool:
    return keyword.startswith("DATE") and isinstance(value, str) and modern_date(value) != value
