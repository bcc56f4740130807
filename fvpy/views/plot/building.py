"""Making plots a part at a time, since all their widgets at once would stall the window."""

import time
from collections.abc import Callable, Generator
from functools import partial
from typing import TYPE_CHECKING, TypeAlias

from fvengine.expressions.tokens import quote_name
from fvengine.tasks.timing.clock import energy_column
from fvpy.state.open_hdu import OpenTable
from fvpy.views.plot.defaults import Pair, is_right_ascension, spans_decades
from fvpy.widgets.shell import Shell, dispose_of

if TYPE_CHECKING:
    from fvpy.views.plot.kinds.content import Content
    from fvpy.views.plot.plot import Plot

_REST_SECONDS = 0.01

# It yields wherever the window may breathe, and returns the plot.
Stages: TypeAlias = Generator[None, None, "Plot"]


def build(shell: Shell, table: OpenTable, stages: Stages, done: "Callable[[Plot], object]") -> None:
    """If the table is closed meanwhile, what has been made is thrown away."""
    workspace = shell.workspace

    def go_on(*ignored: object) -> None:
        if table.file not in workspace.files or not table.exists:
            stages.close()
            return
        try:
            next(stages)
        except StopIteration as end:
            done(end.value)
        else:
            rest()

    def rest() -> None:
        pause = partial(time.sleep, _REST_SECONDS)
        workspace.jobs.submit(object(), "", pause, go_on, workspace.reports.refusal)

    rest()


def scatter(shell: Shell, table: OpenTable, pair: Pair) -> Stages:
    from fvpy.views.plot.kinds.scatter import Scatter

    plot = yield from _around(shell, table, Scatter(table, shell.workspace, pair))
    _keep_east_to_the_left(plot, pair.x)
    return plot


def histogram(shell: Shell, table: OpenTable, *expressions: str) -> Stages:
    from fvpy.views.plot.kinds.histogram import HistogramContent

    return (
        yield from _around(shell, table, HistogramContent(table, shell.workspace, *expressions))
    )


def spectrum(shell: Shell, table: OpenTable) -> Stages:
    from fvpy.views.plot.kinds.histogram import Spectrum

    energy = energy_column(table.hdu) or ""
    plot = yield from _around(shell, table, Spectrum(table, shell.workspace, quote_name(energy)))
    plot.options.x_options.log.setChecked(spans_decades(table.hdu, energy))
    return plot


def light_curve(shell: Shell, table: OpenTable) -> Stages:
    from fvpy.views.plot.light_curve.plot import LightCurvePlot

    return (yield from _rested(LightCurvePlot(table, shell)))


def _keep_east_to_the_left(plot: "Plot", first: str) -> None:
    """Turns the X axis round when it becomes right ascension, and back when it ceases to be."""
    content, box = plot.content, plot.options.x_options.reversed
    was_on_sky = is_right_ascension(first)

    def follow() -> None:
        nonlocal was_on_sky
        if (axes := content.axes()) and is_right_ascension(axes[0].text) != was_on_sky:
            was_on_sky = not was_on_sky
            box.setChecked(was_on_sky)

    box.setChecked(was_on_sky)
    content.changed.connect(follow)


def _around(shell: Shell, table: OpenTable, content: "Content") -> Stages:
    from fvpy.views.plot.plot import Plot

    try:
        yield
    except GeneratorExit:
        content.dispose()
        dispose_of(content.fields)
        dispose_of(content.options)
        raise
    plot = Plot(table, shell, content)
    # Its values may have come meanwhile.
    content.changed.emit()
    return (yield from _rested(plot))


def _rested(plot: "Plot") -> Stages:
    try:
        yield
    except GeneratorExit:
        dispose_of(plot)
        raise
    return plot
