"""The plots of the current table, as tabs, and those of any table that float."""

from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtWidgets import QStackedWidget, QTabBar, QTabWidget

from fvengine.expressions.tokens import quote_name
from fvengine.tasks.timing.clock import energy_column
from fvpy.state.open_hdu import OpenHdu, OpenTable
from fvpy.views.plot.defaults import Pair, is_right_ascension, opens_with_plots, spans_decades
from fvpy.widgets.controls import menu_text, tool_button
from fvpy.widgets.shell import Shell, dispose_of, show_commands

if TYPE_CHECKING:
    from fvpy.views.plot.kinds.content import Content
    from fvpy.views.plot.plot import Plot

_FLOATING_SIZE = QSize(620, 520)
_NEW = ("plot.new", "plot.histogram", "plot.histogram_2d", "plot.light_curve")


class PlotPanel(QStackedWidget):
    """The modules that draw are imported in the background, because pyqtgraph takes a while."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace = shell, shell.workspace
        self.plots: list[Plot] = []
        self._tabs: dict[OpenHdu | None, QTabWidget] = {}
        self._last_used: Plot | None = None
        self._workspace.current_changed.connect(self._follow_current)
        self._workspace.hdu_closed.connect(self._forget)

    @property
    def current_plot(self) -> "Plot | None":
        """A floating plot that was used last, or else the one in front."""
        if (
            self._last_used in self.plots
            and self._last_used is not None
            and self._last_used.isWindow()
        ):
            return self._last_used
        tabs = self._tabs.get(self._workspace.current)
        return next((plot for plot in self.plots if tabs and plot is tabs.currentWidget()), None)

    def has_plots(self) -> bool:
        return (
            self._workspace.current in self._tabs
            and self._tabs[self._workspace.current].count() > 0
        )

    def sizeHint(self) -> QSize:
        return QSize(440, 400)

    def add_scatter(self, table: OpenTable, pair: Pair) -> "Plot":
        from fvpy.views.plot.kinds.scatter import Scatter

        plot = self._add(table, Scatter(table, self._workspace, pair))
        plot.options.x_options.reversed.setChecked(is_right_ascension(pair.x))
        return plot

    def add_histogram(self, table: OpenTable, *expressions: str) -> "Plot":
        from fvpy.views.plot.kinds.histogram import HistogramContent

        return self._add(table, HistogramContent(table, self._workspace, *expressions))

    def add_light_curve(self, table: OpenTable) -> "Plot":
        from fvpy.views.plot.light_curve.plot import LightCurvePlot

        return self._show(LightCurvePlot(table, self._shell))

    def show_light_curve(self, table: OpenTable) -> None:
        """Bring one to the front, and make it first if the table has none."""
        from fvpy.views.plot.light_curve.plot import LightCurvePlot

        plots = (self.current_plot, *self.plots)
        plot = next((p for p in plots if isinstance(p, LightCurvePlot) and p.table is table), None)
        if plot is None:
            self.add_light_curve(table)
        elif not plot.isWindow():
            self._tabs[table].setCurrentWidget(plot)

    def close_plot(self, plot: "Plot") -> None:
        if plot in self.plots:
            self.plots.remove(plot)
            self._take_out(plot)
            dispose_of(plot)
            self._workspace.changed.emit()

    def set_floating(self, plot: "Plot", is_floating: bool) -> None:
        if is_floating:
            self._take_out(plot)
            plot.setParent(self._shell.window(), Qt.WindowType.Tool)
            place = QRect(QPoint(), _FLOATING_SIZE)
            place.moveCenter(self._shell.window().geometry().center())
            plot.setGeometry(place)
            plot.show()
        else:
            self._put_in(plot)
        self._use(plot)
        self._retitle()

    def _add(self, table: OpenTable, content: "Content") -> "Plot":
        from fvpy.views.plot.plot import Plot

        return self._show(Plot(table, self._shell, content))

    def _show(self, plot: "Plot") -> "Plot":
        self.plots.append(plot)
        plot.title_changed.connect(self._retitle)
        plot.used.connect(lambda: self._use(plot))
        plot.closed.connect(lambda: self.close_plot(plot))
        self.set_floating(plot, False)
        return plot

    def _use(self, plot: "Plot | None") -> None:
        if plot is not None:
            # The filter bar must show what is drawn on it.
            self._workspace.set_current(plot.table.file, plot.table.hdu.index)
        self._last_used = plot
        self._workspace.changed.emit()

    def _put_in(self, plot: "Plot") -> None:
        tabs = self._tabs.get(plot.table) or self._new_tabs(plot.table)
        tabs.setCurrentIndex(tabs.addTab(plot, ""))
        close = tool_button("clear", "Close the plot", lambda: self.close_plot(plot))
        close.setIconSize(QSize(12, 12))
        tabs.tabBar().setTabButton(tabs.currentIndex(), QTabBar.ButtonPosition.RightSide, close)

    def _take_out(self, plot: "Plot") -> None:
        tabs = self._tabs[plot.table]
        tabs.removeTab(tabs.indexOf(plot))

    def _new_tabs(self, table: OpenTable) -> QTabWidget:
        tabs = self._tabs[table] = QTabWidget(documentMode=True)
        new = tool_button(
            "add",
            "Another plot",
            lambda: show_commands(self._shell, new.mapToGlobal(new.rect().bottomLeft()), *_NEW),
        )
        tabs.setCornerWidget(new)
        tabs.tabBarClicked.connect(lambda: self._use(None))
        tabs.currentChanged.connect(self._workspace.changed)
        self.setCurrentIndex(self.addWidget(tabs))
        return tabs

    def _follow_current(self) -> None:
        self._last_used = None
        if self._workspace.current in self._tabs:
            self.setCurrentWidget(self._tabs[self._workspace.current])
        elif self._workspace.table is not None:
            self._workspace.jobs.submit(
                self,
                "",
                _import_plotting,
                lambda _: self._open_obvious_plots(),
                self._workspace.reports.refusal,
            )

    def _open_obvious_plots(self) -> None:
        from fvpy.views.plot.kinds.histogram import Spectrum

        table = self._workspace.table
        if table is None or table in self._tabs or not opens_with_plots(table.hdu):
            return
        light_curve = self.add_light_curve(table)
        if energy := energy_column(table.hdu):
            spectrum = self._add(table, Spectrum(table, self._workspace, quote_name(energy)))
            spectrum.options.x_options.log.setChecked(spans_decades(table.hdu, energy))
            self._tabs[table].setCurrentWidget(light_curve)
            self._use(light_curve)

    def _retitle(self) -> None:
        for plot in self.plots:
            tabs = self._tabs[plot.table]
            tabs.setTabText(tabs.indexOf(plot), menu_text(plot.title))
            plot.setWindowTitle(f"{plot.title} — {plot.table.file.name}".replace("[*]", "[*][*]"))

    def _forget(self, hdu: OpenHdu) -> None:
        for plot in [plot for plot in self.plots if plot.table is hdu]:
            self.close_plot(plot)
        if (tabs := self._tabs.pop(hdu, None)) is not None:
            self.removeWidget(tabs)
            tabs.deleteLater()


def _import_plotting() -> None:
    for module in ("light_curve.plot", "kinds.histogram", "kinds.scatter"):
        import_module(f"{__package__}.{module}")
