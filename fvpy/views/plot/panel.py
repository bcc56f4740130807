"""The plots of the current table, as tabs, and those of any table that float."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtWidgets import QStackedWidget, QTabBar, QTabWidget

from fvengine.tasks.timing.clock import energy_column
from fvpy.state.imports import import_slow_modules
from fvpy.state.open_hdu import OpenHdu, OpenTable
from fvpy.views.plot import building
from fvpy.views.plot.defaults import Pair, opens_with_plots
from fvpy.widgets.controls import menu_text, tool_button
from fvpy.widgets.screen import room_for
from fvpy.widgets.shell import Shell, dispose_of, show_commands

if TYPE_CHECKING:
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
        # Higher than the image above it, since tabs, fields and axes take 200 pixels of that.
        return QSize(440, 530)

    def add_scatter(self, table: OpenTable, pair: Pair, *, to_type: bool = False) -> None:
        self._add(table, building.scatter(self._shell, table, pair), to_type)

    def add_histogram(self, table: OpenTable, *expressions: str, to_type: bool = False) -> None:
        self._add(table, building.histogram(self._shell, table, *expressions), to_type)

    def add_light_curve(self, table: OpenTable) -> None:
        self._add(table, building.light_curve(self._shell, table), False)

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
            place = QRect(QPoint(), _FLOATING_SIZE.boundedTo(room_for(self)))
            place.moveCenter(self._shell.window().geometry().center())
            plot.setGeometry(place)
            plot.show()
        else:
            self._put_in(plot)
        self._use(plot)
        self._retitle()

    def _add(self, table: OpenTable, stages: building.Stages, to_type: bool) -> None:
        def show(plot: "Plot") -> None:
            self._adopt(plot, is_in_front=True)
            if to_type:
                plot.content.start_typing()

        building.build(self._shell, table, stages, show)

    def _adopt(self, plot: "Plot", *, is_in_front: bool) -> None:
        self.plots.append(plot)
        plot.title_changed.connect(self._retitle)
        plot.used.connect(lambda: self._use(plot))
        plot.closed.connect(lambda: self.close_plot(plot))
        self._put_in(plot, is_in_front=is_in_front)
        self._retitle()
        self._use(None)

    def _use(self, plot: "Plot | None") -> None:
        if plot is not None:
            # The filter bar must show what is drawn on it.
            self._workspace.set_current(plot.table.file, plot.table.hdu.index)
        self._last_used = plot
        self._workspace.changed.emit()

    def _put_in(self, plot: "Plot", *, is_in_front: bool = True) -> None:
        tabs = self._tabs.get(plot.table) or self._new_tabs(plot.table)
        index = tabs.addTab(plot, "")
        if is_in_front:
            tabs.setCurrentIndex(index)
        close = tool_button("clear", "Close the plot", lambda: self.close_plot(plot))
        close.setIconSize(QSize(12, 12))
        tabs.tabBar().setTabButton(index, QTabBar.ButtonPosition.RightSide, close)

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
        self.addWidget(tabs)
        if table is self._workspace.current:
            self.setCurrentWidget(tabs)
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
        table, shell = self._workspace.table, self._shell
        if table is None or table in self._tabs or not opens_with_plots(table.hdu):
            return

        def add_spectrum(light_curve: "Plot") -> None:
            behind = partial(self._adopt, is_in_front=False)
            behind(light_curve)
            if energy_column(table.hdu):
                building.build(shell, table, building.spectrum(shell, table), behind)

        self._new_tabs(table)
        building.build(shell, table, building.light_curve(shell, table), add_spectrum)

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
    modules = ("light_curve.plot", "kinds.histogram", "kinds.scatter")
    import_slow_modules(*(f"{__package__}.{module}" for module in modules))
