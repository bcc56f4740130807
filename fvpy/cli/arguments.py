"""What the command line accepts."""

import argparse
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from fvengine.fits.locate import find_file
from fvengine.spelling import closest, did_you_mean
from fvpy.cli import (
    binning,
    converting,
    desktop,
    embedded,
    launch,
    maketime,
    spectra,
    tables,
    viewing,
)
from fvpy.cli.values import number, number_range, per_axis, whole_number

_FILE_HELP = """\
FILE may end in an HDU, as [EVENTS], [GTI,7], [1] or +1, and then in a row
filter such as [PI > 30]. Quote it, or the shell will take the brackets."""
_USAGES = (
    "fvpy [--demo] [FILE ...]",
    "fvpy TASK ...",
    "fvpy --install-desktop | --uninstall-desktop",
)


_TEXT_FLAGS = ("--raw", "--delimiter", "--decimal", "--encoding", "--header-line")
_BIN_FLAGS = ("--width", "--count", "--range", "--log", "--weight", "--mean")
_ARGUMENTS: dict[str, dict[str, Any]] = {
    "file": {"metavar": "FILE", "help": "the file to read"},
    "out": {"metavar": "OUT", "help": "the file to write; a leading ! replaces one that exists"},
    "name": {"metavar": "NAME", "help": "a column, new or existing, or #KEYWORD"},
    "expr": {"metavar": "EXPR", "help": "an expression, or @file"},
    "exprs": {"metavar": "EXPR", "nargs": "*", "default": [], "help": "columns or expressions"},
    "keyword": {"metavar": "KEYWORD", "nargs": "?", "help": "print only the value of this keyword"},
    "xexpr": {"metavar": "XEXPR", "help": "the expression along the first axis"},
    "yexpr": {"metavar": "YEXPR", "nargs": "?", "help": "the expression along the second axis"},
    "settings": embedded.SETTINGS_ARGUMENT,
    "--out": {"metavar": "OUT", "help": "write this file; a leading ! replaces one that exists"},
    "--width": {
        "metavar": "W[,W]",
        "type": per_axis(number),
        "default": [None],
        "help": "the width of a bin: for all axes, or for x and for y",
    },
    "--count": {
        "metavar": "N[,N]",
        "type": per_axis(whole_number),
        "default": [None],
        "help": "the number of bins, in place of their width",
    },
    "--range": {
        "metavar": "LO:HI[,LO:HI]",
        "type": per_axis(number_range),
        "default": [None],
        "help": "bin only these values; either end may be left out",
    },
    "--log": {
        "choices": ("x", "y", "xy"),
        "default": (),
        "help": "the axes whose bins are even in log10, with their width in decades",
    },
    "--weight": {"metavar": "EXPR", "help": "add this up in each bin, instead of counting"},
    "--mean": {"action": "store_true", "help": "take the mean of the weight, not its sum"},
    "--rows": {"metavar": "EXPR", "help": "calculate only the rows where this is true"},
    "--row": {
        "metavar": "N",
        "type": whole_number,
        "help": "the row, from 1; the first unless given",
    },
    "--average": {"action": "store_true", "help": "the weighted mean of the rows, in place of one"},
    "--axis": {
        "choices": ("channel", "frequency", "velocity"),
        "help": "in Hz or km/s; as the file has it unless given",
    },
    "--tform": {"metavar": "F", "help": "the format of the column, such as E, K or 20A"},
    "--unit": {"metavar": "U", "help": "the unit of the result"},
    "--seed": {
        "metavar": "N",
        "type": whole_number,
        "help": "make the random functions repeatable",
    },
    "--overwrite": {"action": "store_true", "help": "replace OUT if it exists"},
    "--raw": {"action": "store_true", "help": "neither add nor remove the ' before a formula"},
    "--delimiter": {"metavar": "D", "help": "of a text FILE: one character, tab or blank"},
    "--decimal": {"metavar": "MARK", "choices": (".", ","), "help": "of a text FILE: . or ,"},
    "--encoding": {"metavar": "NAME", "help": "of a text FILE, such as cp1251"},
    "--header-line": {
        "metavar": "N",
        "type": whole_number,
        "help": "the line of a text FILE that names the columns, or 0 if none does",
    },
}


@dataclass(frozen=True)
class Task:
    help: str
    run: Callable[[argparse.Namespace], int | None]
    arguments: tuple[str, ...]


TASKS = {
    "info": Task("list the HDUs, one to a line", viewing.info, ("file",)),
    "header": Task(
        "print a header, or the value of a keyword", viewing.header, ("file", "keyword")
    ),
    "eval": Task(
        "print an expression, one value to a line", tables.evaluate, ("file", "expr", "--seed")
    ),
    "calc": Task(
        "store an expression in a column or a keyword",
        tables.calculate,
        ("file", "out", "name", "expr", "--rows", "--tform", "--unit", "--seed", "--overwrite"),
    ),
    "select": Task(
        "keep the rows where an expression is true",
        tables.select,
        ("file", "out", "expr", "--seed", "--overwrite"),
    ),
    "stats": Task(
        "print the statistics of expressions, or of every column",
        tables.print_statistics,
        ("file", "exprs", "--seed"),
    ),
    "convert": Task(
        "convert between FITS and text tables, by the suffix of OUT",
        converting.convert,
        ("file", "out", *_TEXT_FLAGS, "--seed", "--overwrite"),
    ),
    "verify": Task("list the flaws of a file", viewing.report_flaws, ("file",)),
    "bin": Task(
        "make an image that is the histogram of one or two expressions",
        binning.make_image,
        ("file", "out", "xexpr", "yexpr", *_BIN_FLAGS, "--seed", "--overwrite"),
    ),
    "maketime": Task(maketime.HELP, maketime.run, ()),
    "function": Task(
        "evaluate a FUNCTION table at a point, or on a grid as a table or an image",
        embedded.evaluate,
        ("file", "settings", "--out", "--overwrite"),
    ),
    "spectrum": Task(
        "print a spectrum, or the average of some, beside its axis",
        spectra.print_spectrum,
        ("file", "--row", "--average", "--axis", "--seed"),
    ),
}


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The options, with `run` set to the function that takes them."""
    if not argv or argv[0] not in TASKS:
        return _window_options(argv)
    if argv[0] == "maketime":
        return maketime.parse(argv[1:])
    task = TASKS[argv[0]]
    parser = argparse.ArgumentParser(
        f"fvpy {argv[0]}",
        description=f"{task.help[0].upper()}{task.help[1:]}.",
        epilog=_FILE_HELP,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    rivals = parser.add_mutually_exclusive_group() if "--average" in task.arguments else parser
    for name in task.arguments:
        (rivals if name in ("--row", "--average") else parser).add_argument(
            name, **_ARGUMENTS[name]
        )
    parser.set_defaults(run=task.run)
    return parser.parse_args(_flags_first(argv[1:], task))


def _window_options(argv: Sequence[str]) -> argparse.Namespace:
    parser = _window_parser()
    word = argv[0] if argv else ""
    if word.isalpha() and not find_file(word) and (tasks := closest(word, TASKS, 1)):
        parser.error(f"there is no task or file {word}.{did_you_mean(tasks)}")
    options = parser.parse_intermixed_args(argv)
    if options.files and options.run is not launch.window:
        parser.error("--install-desktop and --uninstall-desktop take no FILE")
    return options


def _window_parser() -> argparse.ArgumentParser:
    tasks = "\n".join(f"  {name:10}{task.help}" for name, task in TASKS.items())
    parser = argparse.ArgumentParser(
        "fvpy",
        usage="\n       ".join(_USAGES),
        description="View, edit and calculate FITS files. Without a task, open the window.",
        epilog=f"tasks (each has its own --help):\n{tasks}\n\n{_FILE_HELP}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("files", metavar="FILE", nargs="*", help="FITS files to open")
    rivals = parser.add_mutually_exclusive_group()
    rivals.add_argument("--demo", action="store_true", help="open a simulated observation")
    for flag, run, text in (
        ("--install-desktop", desktop.install, "add fvpy to your menu and your file manager"),
        ("--uninstall-desktop", desktop.uninstall, "take it out of them"),
    ):
        rivals.add_argument(flag, action="store_const", dest="run", const=run, help=text)
    parser.add_argument("--version", action="version", version=f"fvpy {version('fvpy')}")
    parser.set_defaults(run=launch.window)
    return parser


def _flags_first(words: Sequence[str], task: Task) -> list[str]:
    """Reorder the words so that argparse takes none such as `-X**2` for a flag."""
    flags: list[str] = []
    positionals: list[str] = []
    remaining = iter(words)
    for word in remaining:
        if word == "--":
            positionals.extend(remaining)
        elif word in task.arguments and word.startswith("--") and "action" not in _ARGUMENTS[word]:
            value = next(remaining, None)
            flags.append(word if value is None else f"{word}={value}")
        elif word == "-h" or re.fullmatch(r"--[a-z][a-z-]+(=.*)?", word, re.DOTALL):
            flags.append(word)
        else:
            positionals.append(word)
    return [*flags, "--", *positionals] if positionals else flags
