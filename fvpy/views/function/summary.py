"""The definition of a function, set out to be read."""

from html import escape

from fvengine.embedded.axes import written
from fvengine.embedded.definition import titled
from fvengine.embedded.function import EmbeddedFunction
from fvengine.spelling import counted, shortened
from fvpy.widgets.formatting import printable
from fvpy.widgets.theme import fixed_font

_LONGEST_LINE, _MOST_LINES = 2000, 100


def summary_html(function: EmbeddedFunction) -> str:
    definition, program = function.definition, function.program
    constants = [(each.name, each.value, each.unit) for each in definition.constants]
    constants += [(keyword, value, "") for keyword, value in program.keywords.items()]
    used = (function.table.columns[position] for position in program.columns.values())
    columns = ", ".join(titled(column.name, column.unit) for column in used)
    tabulated = [axis for axis in function.axes if len(axis.nodes)]
    grid = " × ".join(f"{len(axis.nodes):,} {axis.variable.name}" for axis in tabulated)
    sections = {
        f"Function, in {definition.unit}" if definition.unit else "Function": [
            definition.signature
            + ("" if definition.is_tabulated else f" = {definition.formula.text}")
        ],
        "Abbreviations": [f"{each.name} = {each.text}" for each in definition.abbreviations],
        "Constants": [
            f"{name} = {titled(written(value), unit)}"
            for name, value, unit in constants
            if value is not None
        ],
        f"Tabulated at {grid}" if grid else "Columns": [columns] if columns else [],
    }
    return "".join(_section(heading, lines) for heading, lines in sections.items() if lines)


def _section(heading: str, lines: list[str]) -> str:
    more = [f"and {counted(len(lines) - _MOST_LINES, 'other')}"] if lines[_MOST_LINES:] else []
    style = f"font-family: '{fixed_font().family()}'; margin: 0 0 0 16px; text-indent: -16px"
    paragraphs = (
        f'<p style="{style}">{_as_html(line)}</p>' for line in (*lines[:_MOST_LINES], *more)
    )
    title = "font-weight: bold; margin: 8px 0 2px 0"
    return f'<p style="{title}">{_as_html(heading)}</p>{"".join(paragraphs)}'


def _as_html(text: str) -> str:
    return escape(printable(shortened(text, _LONGEST_LINE)))
