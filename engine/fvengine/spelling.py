"""Help with names that were mistyped."""

import difflib
from collections.abc import Iterable, Sequence

_LONGEST_COMPARED = 100


def closest(name: str, candidates: Iterable[str], count: int = 3) -> list[str]:
    """The candidates that `name` may have been meant for, best first and ignoring case."""
    wanted = name[:_LONGEST_COMPARED].upper()
    spellings: dict[str, str] = {}
    for candidate in candidates:
        spellings.setdefault(candidate.upper(), candidate)
    alike = difflib.get_close_matches(wanted, spellings, count, cutoff=0.7)
    longer = [key for key in spellings if wanted and key.startswith(wanted)]
    return [spellings[key] for key in dict.fromkeys(alike + longer)][:count]


def did_you_mean(suggestions: Sequence[str]) -> str:
    """A sentence to append to a message, or nothing."""
    return f" Did you mean {listed(suggestions, 'or')}?" if suggestions else ""


def listed(words: Sequence[str], conjunction: str = "and") -> str:
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str, length: int = 40) -> str:
    """Text that is short enough to quote in a message."""
    text = " ".join(text[: 4 * length].split())
    return text if len(text) <= length else text[: length - 1] + "…"
