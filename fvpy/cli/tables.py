"""The tasks that evaluate expressions."""

import sys
from argparse import Namespace

from fvengine import Error
from fvengine.executor import stage
from fvengine.tasks.listing import value_lines
from fvpy.cli.files import Output, open_input
from fvpy.cli.reporting import checked, complain, harmless, pointing_into


def evaluate(options: Namespace) -> None:
    table = open_input(options.file, options.seed).table()
    checked(table, options.expr)
    with pointing_into(options.expr):
        for lines in value_lines(table, options.expr, options.seed):
            sys.stdout.write(harmless(lines))


def calculate(options: Namespace) -> None:
    output = Output.of(options)
    table = open_input(options.file, options.seed).table()
    rows = options.rows
    checked(table, options.expr)
    if rows is not None:
        checked(table, rows, as_filter=True)
    try:
        with stage(0, 0.5), pointing_into(options.expr):
            edited = table.calculate(
                options.name,
                options.expr,
                rows=rows,
                tform=options.tform,
                unit=options.unit,
                seed=options.seed,
            )
    except Error:
        # A fault that only running finds may lie in either expression.
        if rows is not None:
            with pointing_into(rows):
                table.select(rows)
        raise
    with stage(0.5, 1):
        output.save(edited.document)


def select(options: Namespace) -> None:
    output = Output.of(options)
    table = open_input(options.file, options.seed).table()
    checked(table, options.expr, as_filter=True)
    with stage(0, 0.4), pointing_into(options.expr):
        kept = table.filter(options.expr, seed=options.seed)
    with stage(0.4, 1):
        output.save(kept.document)
    if kept.nrows == 0:
        complain(f"warning: no row was selected, so the table in {output.path} is empty.")
