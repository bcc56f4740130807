"""The task that evaluates a FUNCTION table."""

import math
import sys
from argparse import ArgumentTypeError, Namespace
from dataclasses import replace

from fvengine import Error, Table
from fvengine.executor import stage
from fvengine.fits.cards import parse_number
from fvengine.spelling import counted, shortened
from fvengine.tasks.embedded.reading import by_variable, function_of, function_tables
from fvengine.tasks.embedded.sampling import (
    Steps,
    image_of,
    ranges_in,
    sample,
    table_lines,
    value_text,
)
from fvpy.cli.files import Output, open_input
from fvpy.cli.reporting import harmless, printing_values, warn


def _setting(word: str) -> tuple[str, list[float]]:
    name, _, text = word.rpartition("=")
    parts = [parse_number(part) for part in text.split(":")]
    numbers = [part for part in parts if part is not None and math.isfinite(part)]
    is_range = len(parts) == 3 and isinstance(parts[2], int)
    if not name.strip() or numbers != parts or not (is_range or len(parts) == 1):
        raise ArgumentTypeError(f"{shortened(word)!r} is neither NAME=number nor NAME=lo:hi:n")
    return name.strip(), numbers


SETTINGS_ARGUMENT = {
    "metavar": "NAME=VALUE",
    "nargs": "*",
    "type": _setting,
    "default": [],
    "help": "for each variable, a number, or lo:hi:n for n points with both ends included",
}


def evaluate(options: Namespace) -> None:
    output = None if options.out is None else Output.of(options)
    if output is not None and output.is_text:
        raise Error("--out writes a FITS image. Without it, the values print as a table.")
    named = [(name, _value_or_steps(name, numbers)) for name, numbers in options.settings]
    function = function_of(_table(options.file))
    settings = by_variable(function.definition, named)
    if output is not None:
        with stage(0, 0.7):
            image, nulls = image_of(function, settings)
        with stage(0.7, 1):
            image.save(output.path, overwrite=output.overwrite)
        if nulls:
            warn(f"the function is NULL at {counted(nulls, 'pixel')}.")
    elif ranges_in(settings):
        with printing_values():
            sys.stdout.writelines(map(harmless, table_lines(function, settings)))
    else:
        print(value_text(float(sample(function, settings))))


def _value_or_steps(name: str, numbers: list[float]) -> float | Steps:
    if len(numbers) == 1:
        return float(numbers[0])
    try:
        return Steps(float(numbers[0]), float(numbers[1]), int(numbers[2]))
    except Error as refusal:
        raise Error(f"{name}: {refusal}") from None


def _table(text: str) -> Table:
    opened = open_input(text)
    hdu = opened.hdu or next(iter(function_tables(opened.document)), None)
    if hdu is None:
        raise Error(f"{opened.name} has no FUNCTION table.")
    return replace(opened, hdu=hdu).filtered()
