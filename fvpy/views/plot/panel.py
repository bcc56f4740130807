"""The plots of the current table, as tabs."""

from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QStackedWidget, QTabBar, QTabWidget

from fvpy.state.open_hdu import OpenHdu, OpenTable
from fvpy.views.plot.defaults import default_axes, opens_with_plot
from fvpy.widgets.controls import action_button, menu_text, tool_button
from fvpy.widgets.shell import Shell, dispose_of

if TYPE_CHECKING:
    from fvpy.views.plot.plot import Plot


class PlotPanel(QStackedWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace = shell, shell.workspace
        self._tabs: dict[OpenHdu | None, QTabWidget] = {}
        # pyqtgraph takes a while to import, so the table is painted first.
        self._after_painting = QTimer(self, singleShot=True, interval=30)
        self._after_painting.timeout.connect(self._open_obvious_plot)
        self._workspace.current_changed.connect(self._follow_current)
        self._workspace.hdu_closed.connect(self._forget)

    @property
    def current_plot(self) -> "Plot | None":
        tabs = self._tabs.get(self._workspace.current)
        return None if tabs is None else cast("Plot | None", tabs.currentWidget())

    def has_plots(self) -> bool:
        return self.current_plot is not None

    def sizeHint(self) -> QSize:
        return QSize(440, 400)

    def add_plot(self, table: OpenTable, *, take_focus: bool = False) -> None:
        from fvpy.views.plot.plot import Plot

        tabs = self._tabs_of(table)
        plot = Plot(table, self._shell, *default_axes(table.hdu))
        plot.title_changed.connect(self._retitle)
        tabs.setCurrentIndex(tabs.addTab(plot, ""))
        close = tool_button("clear", "Close the plot", lambda: self.close_plot(tabs.indexOf(plot)))
        close.setIconSize(QSize(12, 12))
        tabs.tabBar().setTabButton(tabs.currentIndex(), QTabBar.ButtonPosition.RightSide, close)
        self._retitle()
        self._workspace.changed.emit()
        if take_focus:
            plot.start_typing()

    def close_plot(self, index: int | None = None) -> None:
        tabs = self._tabs[self._workspace.current]
        index = tabs.currentIndex() if index is None else index
        plot = tabs.widget(index)
        tabs.removeTab(index)
        if plot is not None:
            dispose_of(plot)
        self._workspace.changed.emit()

    def _tabs_of(self, table: OpenTable) -> QTabWidget:
        if table not in self._tabs:
            tabs = self._tabs[table] = QTabWidget(documentMode=True)
            tabs.setCornerWidget(action_button(self._shell.command("plot.new")))
            tabs.currentChanged.connect(self._workspace.changed)
            self.addWidget(tabs)
        self.setCurrentWidget(self._tabs[table])
        return self._tabs[table]

    def _follow_current(self) -> None:
        if self._workspace.current in self._tabs:
            self.setCurrentWidget(self._tabs[self._workspace.current])
        else:
            self._after_painting.start()

    def _open_obvious_plot(self) -> None:
        table = self._workspace.table
        if table is not None and table not in self._tabs and opens_with_plot(table.hdu):
            self.add_plot(table)

    def _retitle(self) -> None:
        for tabs in self._tabs.values():
            for index in range(tabs.count()):
                tabs.setTabText(index, menu_text(cast("Plot", tabs.widget(index)).title))

    def _forget(self, hdu: OpenHdu) -> None:
        if (tabs := self._tabs.pop(hdu, None)) is not None:
            self.removeWidget(tabs)
            dispose_of(tabs)
