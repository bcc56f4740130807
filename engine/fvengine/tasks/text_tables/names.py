"""Column names for formats in which each column needs one of its own."""

from collections.abc import Sequence


def distinct(names: Sequence[str]) -> list[str]:
    """The names, with COLn for a missing one and a number after one that is repeated."""
    taken, used, result = set(names), set(), []
    for position, name in enumerate(names, 1):
        stem = chosen = name or f"COL{position}"
        copy = 1
        while chosen in used or (chosen != name and chosen in taken):
            copy += 1
            chosen = f"{stem}_{copy}"
        used.add(chosen)
        result.append(chosen)
    return result
