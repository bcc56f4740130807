"""The tasks that evaluate expressions."""

import sys
from argparse import Namespace
from dataclasses import astuple, fields

from fvengine import ExpressionError, Table, execution
from fvengine.documents.destination import destination
from fvengine.documents.table import scope_of
from fvengine.executor import stage
from fvengine.tasks.listing import value_lines
from fvengine.tasks.statistics import Statistics, statistics
from fvpy.cli.files import Output, open_input
from fvpy.cli.reporting import checked, harmless, pointing_into, print_aligned, warn


def evaluate(options: Namespace) -> None:
    table = open_input(options.file, options.seed).filtered()
    checked(table, options.expr)
    # Where the values scroll past, a progress bar would only get in among them.
    progress = (lambda fraction: None) if sys.stdout.isatty() else None
    with pointing_into(options.expr), execution(progress=progress):
        for lines in value_lines(table, options.expr, options.seed):
            sys.stdout.write(harmless(lines))


def calculate(options: Namespace) -> None:
    output = Output.of(options)
    table = open_input(options.file, options.seed).filtered()
    rows = options.rows
    checked(table, options.expr)
    if rows is not None:
        checked(table, rows, as_filter=True)
    is_converted = table.kind == "random groups" and _makes_column(table, options)
    if is_converted:
        table = table.to_binary_table()
    with stage(0, 0.5), pointing_into(options.expr):
        try:
            edited = table.calculate(
                options.name,
                options.expr,
                rows=rows,
                tform=options.tform,
                unit=options.unit,
                seed=options.seed,
            )
        except ExpressionError:
            # A fault that only running finds may lie in either expression.
            if rows is not None:
                with pointing_into(rows):
                    table.select(rows)
            raise
    with stage(0.5, 1):
        output.save(edited)
    if is_converted:
        warn(f"random groups cannot hold a calculated column, so {output.path} has a binary table.")


def select(options: Namespace) -> None:
    output = Output.of(options)
    table = open_input(options.file, options.seed).filtered()
    checked(table, options.expr, as_filter=True)
    with stage(0, 0.4), pointing_into(options.expr):
        kept = table.filter(options.expr, seed=options.seed)
    with stage(0.4, 1):
        output.save(kept)
    if kept.nrows == 0:
        warn(f"no row was selected, so the table in {output.path} is empty.")


def print_statistics(options: Namespace) -> None:
    opened = open_input(options.file, options.seed)
    table = opened.table()
    subjects: list[tuple[str, int | str]] = [(text, text) for text in options.exprs] or [
        (column.name or f"COL{at + 1}", at) for at, column in enumerate(table.columns)
    ]
    for text in options.exprs:
        if not _is_column(table, text):
            checked(table, text)
    selection = opened.selection()
    lines = [["name", *(field.name for field in fields(Statistics))]]
    for number, (label, subject) in enumerate(subjects):
        with stage(number / len(subjects), (number + 1) / len(subjects)), pointing_into(label):
            result = statistics(table, subject, rows=selection, seed=options.seed)
        values = ("NULL" if value is None else str(value) for value in astuple(result))
        lines.append([" ".join(label.split()), *values])
    print_aligned(lines, "<" + ">" * len(fields(Statistics)))


def _makes_column(table: Table, options: Namespace) -> bool:
    is_constant = table.check(options.expr).is_constant
    return (
        destination(scope_of(table).table, options.name, is_constant=is_constant).kind != "keyword"
    )


def _is_column(table: Table, text: str) -> bool:
    return any(column.name.upper() == text.strip().upper() for column in table.columns)
