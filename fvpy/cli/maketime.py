"""The task that makes good time intervals, with the command-line habits of HEASoft."""

import argparse
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace

from fvengine.executor import stage
from fvengine.spelling import closest, did_you_mean
from fvengine.tasks.timing.maketime import screen
from fvengine.tasks.timing.parameters import Parameters
from fvengine.tasks.timing.samples import check_condition, suitable_table
from fvpy.cli.files import Output, open_input
from fvpy.cli.reporting import pointing_into, warn, warn_about
from fvpy.cli.values import number, whole_number

HELP = "make good time intervals from housekeeping data and a condition"

_USAGE = "fvpy maketime infile outfile expr [name value time compact] [key=value ...]"
_EPILOG = """\
Each flag can also be written as key=value, as in prefr=0 or clobber=yes.
infile may end in an HDU and a row filter, as in 'obs.hk[HK][TIME > 0]'."""
_ANSWERS = {"yes": True, "y": True, "true": True, "no": False, "n": False, "false": False}
_POSITIONAL = ("infile", "outfile", "expr", "name", "value", "time", "compact")
_REQUIRED = _POSITIONAL[:3]
# TIME==5 and TIME=>5 are conditions.
_KEY_AND_VALUE = re.compile(r"([A-Za-z_]\w*)\s*=(?![=<>])\s*(.*)", re.DOTALL)


def _yes_or_no(text: str) -> bool:
    if text.strip().lower() not in _ANSWERS:
        raise argparse.ArgumentTypeError(f"{text!r} is neither yes nor no")
    return _ANSWERS[text.strip().lower()]


def _limit(text: str) -> float | None:
    return None if text.strip().lower() == "none" else number(text)


_PARAMETERS: dict[str, tuple[Callable[[str], object], str, str]] = {
    "infile": (str, "FILE", "the housekeeping table"),
    "outfile": (str, "OUT", "the file to write; a leading ! replaces one that exists"),
    "expr": (str, "EXPR", "the condition for good time, or @file"),
    "name": (str, "COLUMN", "the names of the quantities in a compact table (NAME)"),
    "value": (str, "COLUMN", "their values (VALUE)"),
    "time": (str, "COLUMN", "the times (TIME)"),
    "compact": (_yes_or_no, "yes|no", "whether the table is compact (as it looks)"),
    "start": (str, "NAME", "the first column of the output (START)"),
    "stop": (str, "NAME", "the second (STOP)"),
    "prefr": (number, "F", "the good part of the step before a good sample (PREFR, or 0.5)"),
    "postfr": (number, "F", "the good part of the step after one (POSTFR, or 0.5)"),
    "premax": (_limit, "T", "the most by which to extend the start of an interval (no limit)"),
    "postmax": (_limit, "T", "the most by which to extend its end (no limit)"),
    "mingti": (number, "T", "drop shorter intervals (0)"),
    "maxgap": (_limit, "T", "samples further apart never share an interval (no limit)"),
    "emptygti": (str, "IGNORE|APPLY", "with no good time, write no row or one of zeros (IGNORE)"),
    "extname": (str, "NAME", "the name of the output extension (STDGTI)"),
    "histkw": (_yes_or_no, "yes|no", "write HISTORY cards (yes)"),
    "clobber": (_yes_or_no, "yes|no", "replace outfile if it exists (no)"),
    "seed": (whole_number, "N", "make the random functions repeatable"),
    # HEASoft scripts give these to every task. Nothing here prompts or chatters.
    "mode": (str, "", argparse.SUPPRESS),
    "chatter": (str, "", argparse.SUPPRESS),
}


def parse(words: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "fvpy maketime",
        usage=_USAGE,
        description=f"{HELP.capitalize()}. Defaults are in brackets.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    for key, (kind, metavar, meaning) in _PARAMETERS.items():
        parser.add_argument(f"--{key}", type=kind, metavar=metavar, help=meaning)
    parser.add_argument("--overwrite", action="store_true", help="as clobber=yes")
    try:
        options = parser.parse_args(_as_flags(words))
    except ValueError as fault:
        parser.error(str(fault))
    if missing := [key for key in _REQUIRED if getattr(options, key) is None]:
        advice = _advice_on_equals(words) if "expr" in missing else ""
        parser.error(f"the following arguments are required: {', '.join(missing)}{advice}")
    options.run, options.out = run, options.outfile
    options.overwrite |= bool(options.clobber)
    return options


def run(options: argparse.Namespace) -> None:
    output, expr = Output.of(options), options.expr
    given = {field.name: getattr(options, field.name) for field in fields(Parameters)}
    parameters = Parameters(**{key: value for key, value in given.items() if value is not None})
    opened = open_input(options.infile, options.seed)
    if opened.hdu is None:
        opened = replace(opened, hdu=suitable_table(opened.document, expr, parameters))
    with stage(0, 0.1):
        table = opened.filtered()
    with stage(0.1, 0.9), pointing_into(expr):
        warn_about(check_condition(table, expr, parameters), expr)
        screening = screen(table, expr, parameters, options.seed)
    with stage(0.9, 1):
        output.save(screening.gti)
    for warning in screening.warnings:
        warn(warning)


def _as_flags(words: Sequence[str]) -> list[str]:
    """Every parameter as --key=value. Bare words fill, in order, the places that no key has."""
    switches: list[str] = []
    bare: list[str] = []
    named: dict[str, str] = {}
    keyed = list(_keyed(words))
    unnamed = set(_REQUIRED) - {key for key, _ in keyed}
    for key, value in keyed:
        # Once the condition has been given, name=a:b cannot be one.
        if not key and len(bare) >= len(unnamed) and (pair := _KEY_AND_VALUE.fullmatch(value)):
            key, value = _known(pair[1]), pair[2]
        if key in named:
            raise ValueError(f"{key} is given twice")
        if key in _PARAMETERS:
            named[key] = value
        else:
            (switches if key else bare).append(value)
    places = [key for key in _POSITIONAL if key not in named]
    if len(bare) > len(places):
        raise ValueError(f"unrecognized arguments: {' '.join(bare[len(places) :])}")
    named.update(zip(places, bare, strict=False))
    return [*switches, *(f"--{key}={value}" for key, value in named.items())]


def _advice_on_equals(words: Sequence[str]) -> str:
    """MODE=1 sets a parameter, where a condition on the column MODE may have been meant."""
    pairs = [pair for pair in map(_KEY_AND_VALUE.fullmatch, words) if pair]
    # Columns are mostly written in capitals, and parameters in small letters.
    suspects = [
        pair for pair in pairs if pair[1].lower() not in _REQUIRED and not pair[1].islower()
    ]
    suspects += [pair for pair in pairs if pair[1] == "mode" and pair[2][:1].isdigit()]
    if not suspects:
        return ""
    key, value = suspects[0].groups()
    return f". {key}={value} sets the parameter {key.lower()}; as a condition, write {key}=={value}"


def _known(key: str) -> str:
    if key.lower() not in _PARAMETERS:
        hint = did_you_mean(closest(key, _PARAMETERS, 1))
        raise ValueError(f"there is no parameter {key}.{hint}")
    return key.lower()


def _keyed(words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Each value with its key, which is empty for a bare word and a dash for any other flag."""
    waiting = list(words)
    while waiting:
        word = waiting.pop(0)
        flag = re.fullmatch(r"--([a-z][a-z-]+)(?:=(.*))?", word, re.DOTALL)
        pair = _KEY_AND_VALUE.fullmatch(word)
        if word == "--":
            yield from (("", rest) for rest in waiting)
            return
        if flag and flag[1] in _PARAMETERS:
            yield flag[1], _value_of(flag[1], waiting) if flag[2] is None else flag[2]
        elif flag or word == "-h":
            yield "-", word
        elif pair and _is_parameter(pair[1].lower(), pair[2]):
            yield pair[1].lower(), pair[2]
        else:
            yield "", word


def _value_of(key: str, waiting: list[str]) -> str:
    """A flag that takes yes or no means yes on its own."""
    following = waiting[0] if waiting else "--"
    is_alone = following.startswith("--") or (
        key == "clobber" and following.lower() not in _ANSWERS
    )
    if _PARAMETERS[key][0] is _yes_or_no and is_alone:
        return "yes"
    if not waiting:
        raise ValueError(f"argument --{key}: expected one argument")
    return waiting.pop(0)


def _is_parameter(key: str, value: str) -> bool:
    """TIME=100:200 is a range, though time is a parameter."""
    return key in _REQUIRED or (key in _PARAMETERS and not re.search(r"[:&|]", value))
