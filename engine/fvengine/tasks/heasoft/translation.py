"""A filter of fvpy's as one of CFITSIO's."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error
from fvengine.expressions.checker import check
from fvengine.expressions.tokens import Span
from fvengine.tasks.heasoft.caveats import caveats
from fvengine.tasks.heasoft.regions import RegionCalls
from fvengine.tasks.heasoft.repairs import function_name, repair_node, repair_terms
from fvengine.tasks.heasoft.side_files import SideFiles
from fvengine.tasks.heasoft.source import Source

# A file's name and all its brackets share 1,024 characters.
_LONGEST_INLINE = 800
_LIKE_ANOTHER_BRACKET = re.compile(r"(?:bin[bijrd]?|col|pix[bijrd]?1?)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Translation:
    """`text` needs the `files` to be written. `notes` tell what could not be kept the same."""

    text: str
    files: Mapping[Path, str]
    notes: tuple[str, ...]


def for_heasoft(
    table: Table, text: str, region_path: Path | None = None, *, seed: int | None = None
) -> Translation:
    """A row filter on one line, with which CFITSIO selects the rows that `text` does here.

    The first file that it needs is `region_path`, and any others are numbered beside it. Without
    one, a filter that needs a file raises `NeedsRegionFileError`. Given the `seed` of a filter that
    draws random numbers, the translation lists the rows that it selects.
    """
    source = Source(check(scope_of(table), text, as_filter=True))
    files, notes = SideFiles(region_path), list[str]()
    calls = RegionCalls(source, files, notes)
    try:
        if seed is not None and any(function_name(n).startswith("random") for n in source.nodes()):
            line = calls.rows(table.select(text, seed=seed))
            notes.append("CFITSIO draws other random numbers, so the filter lists the rows.")
        else:
            line = _rewritten(source, calls)
    except RecursionError:
        raise Error("This filter is nested too deeply to be put to CFITSIO.") from None
    notes += caveats(source, line)
    if len(line) > _LONGEST_INLINE:
        path = files.add(f"{line}\n")
        notes.append(f"The filter is too long to follow a file's name, so it is in {path.name}.")
        line = f"@{path}"
    elif _LIKE_ANOTHER_BRACKET.match(line):
        line = f"({line})"
    return Translation(line, files.texts, tuple(dict.fromkeys(notes)))


def _rewritten(source: Source, calls: RegionCalls) -> str:
    rules = {
        "polygon": calls.polygon,
        "region": calls.region,
        "regfilter": calls.regfilter,
        "subset": calls.subset,
    }
    repair_terms(source)
    nodes = list(source.nodes())
    for node in nodes:
        if rule := rules.get(function_name(node)):
            source.replace(node.span, partial(rule, node))
    # Inner parts come first, so that what wraps one goes outside its own rule.
    for node in reversed(nodes):
        repair_node(source, node)
    return source.written(Span(0, len(source.program.text)))
