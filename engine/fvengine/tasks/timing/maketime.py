"""Good time intervals from housekeeping data and a condition, as HEASoft's task makes them."""

import shlex
import warnings
from dataclasses import asdict, dataclass, replace

import numpy as np

from fvengine.documents.records import record
from fvengine.documents.table import Table, scope_of
from fvengine.errors import Error
from fvengine.executor import stage
from fvengine.expressions import runner
from fvengine.expressions.checker import check
from fvengine.fits.cards import make_card
from fvengine.fits.header import text_of
from fvengine.tasks.gestures.combining import is_random, on_one_line
from fvengine.tasks.timing.gti_tables import described
from fvengine.tasks.timing.parameters import Parameters
from fvengine.tasks.timing.runs import Rule, intervals_from
from fvengine.tasks.timing.samples import Samples, samples_for, vocabulary
from fvengine.tasks.timing.writing import DEFAULT_NAME, gti_table

_DEFAULTS = asdict(Parameters())


@dataclass(frozen=True)
class Screening:
    """A GTI table in a new document, and the samples that it was made from."""

    gti: Table
    samples: Samples
    warnings: tuple[str, ...]


def maketime(
    table: Table,
    expr: str,
    *,
    name: str = "NAME",
    value: str = "VALUE",
    time: str = "TIME",
    compact: bool | None = None,
    start: str = "START",
    stop: str = "STOP",
    prefr: float | None = None,
    postfr: float | None = None,
    premax: float | None = None,
    postmax: float | None = None,
    mingti: float = 0,
    emptygti: str = "IGNORE",
    extname: str = DEFAULT_NAME,
    histkw: bool = True,
    maxgap: float | None = None,
    seed: int | None = None,
) -> Table:
    """The times at which a condition holds, as a GTI table in a new document.

    The parameters are those of `fvpy maketime`. Its warnings come through `warnings`.
    """
    if not isinstance(table, Table):
        raise Error(f"maketime needs a table, not {type(table).__name__}.")
    parameters = Parameters(
        name=name, value=value, time=time, compact=compact, start=start, stop=stop, prefr=prefr,
        postfr=postfr, premax=premax, postmax=postmax, mingti=mingti, emptygti=emptygti,
        extname=extname, histkw=histkw, maxgap=maxgap,
    )  # fmt: skip
    screening = screen(table, expr, parameters, seed)
    for warning in screening.warnings:
        warnings.warn(warning, stacklevel=2)
    return screening.gti


def screen(table: Table, expr: str, parameters: Parameters, seed: int | None = None) -> Screening:
    prefr, postfr = (parameters.fraction(name, table.header) for name in ("prefr", "postfr"))
    limits = {name: parameters.limit(name) for name in ("premax", "postmax", "maxgap")}
    rule = Rule(prefr, postfr, mingti=parameters.mingti or 0, **limits)
    with stage(0, 0.2):
        samples = samples_for(table, expr, parameters)
    program = check(scope_of(samples.table), expr, as_filter=True)
    with stage(0.2, 0.7):
        good = runner.select(program, seed)
    with stage(0.7, 1):
        starts, stops, notes = intervals_from(program.scope.table, samples.time, good, rule)
    if samples.compact is not None and not samples.compact.is_in_order:
        notes.append("The time steps backwards in this compact table, so its rows were sorted.")
    if not len(starts):
        is_marked = parameters.emptygti.upper() == "APPLY"
        starts = stops = np.zeros(int(is_marked))
        notes.append(_no_good_time(is_marked, bool(good.any())))
    used = replace(parameters, prefr=prefr, postfr=postfr, compact=samples.compact is not None)
    history = [
        f"maketime of {described(table)} where {program.one_line}",
        " ".join(used.words(with_defaults=True)),
    ]
    gti = gti_table(
        starts,
        stops,
        table,
        samples.table.columns[samples.time].unit or text_of(table.header, "TIMEUNIT"),
        history if parameters.histkw else [],
        name=parameters.extname,
        columns=(parameters.start.strip(), parameters.stop.strip()),
        keywords=[
            make_card("PREFR", prefr, "fraction of the step before a good sample"),
            make_card("POSTFR", postfr, "fraction of the step after a good sample"),
        ],
    )
    given = {key: value for key, value in asdict(parameters).items() if value != _DEFAULTS[key]}
    record(gti, "maketime", table, expr, **given, seed=seed)
    return Screening(gti, samples, tuple(notes))


def command_line(
    infile: str, outfile: str, table: Table, expr: str, parameters: Parameters, seed: int
) -> str:
    """The shell command that makes the same table."""
    is_unique = table.name.isidentifier() and table.document[table.name] == table
    spec = f"{infile}[{table.name if is_unique else table.index}]"
    known = vocabulary(table, expr, parameters)
    words = [f"infile={spec}", f"outfile={outfile}", f"expr={on_one_line(known, expr).strip()}"]
    words += [*parameters.words(), *([f"seed={seed}"] if is_random(known, expr) else [])]
    pairs = (word.partition("=") for word in words)
    return " ".join(["fvpy maketime", *(f"{key}={shlex.quote(text)}" for key, _, text in pairs)])


def _no_good_time(is_marked: bool, has_good_samples: bool) -> str:
    cause = "every interval is too short" if has_good_samples else "no sample meets the condition"
    result = (
        "has one row with START = STOP = 0"
        if is_marked
        else "is empty, which some programs take for all good; emptygti=APPLY guards against that"
    )
    return f"There is no good time: {cause}. The table {result}."
