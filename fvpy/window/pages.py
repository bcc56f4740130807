"""The middle of the window: the views of the current HDU, as tabs."""

from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from fvpy.state.open_hdu import OpenHdu
from fvpy.views.welcome import Welcome
from fvpy.widgets.controls import panel, stack
from fvpy.widgets.shell import Shell, dispose_of
from fvpy.window.registry import VIEWS


class HduPage(QTabWidget):
    """A view is made when its tab is first chosen."""

    def __init__(self, hdu: OpenHdu, shell: Shell) -> None:
        super().__init__(documentMode=True)
        self._hdu, self._shell = hdu, shell
        self._kinds = [kind for kind in VIEWS if kind.suits(hdu.hdu)]
        self._views: dict[int, QWidget] = {}
        self._frames = [stack() for _ in self._kinds]
        for kind, frame in zip(self._kinds, self._frames, strict=True):
            self.addTab(panel(frame), kind.title)
        self.setCurrentIndex(
            self._kinds.index(max(self._kinds, key=lambda kind: kind.suits(hdu.hdu)))
        )
        self.currentChanged.connect(self._tab_chosen)
        hdu.file.changed.connect(self._count)
        self._count()
        self._make_view()

    @property
    def view(self) -> QWidget | None:
        return self._views.get(self.currentIndex())

    def show_view(self, view_id: str) -> QWidget | None:
        self.setCurrentIndex([kind.id for kind in self._kinds].index(view_id))
        return self.view

    def _make_view(self) -> None:
        index = self.currentIndex()
        if index not in self._views:
            self._views[index] = self._kinds[index].create(self._hdu, self._shell)
            self._frames[index].addWidget(self._views[index])

    def _tab_chosen(self) -> None:
        self._make_view()
        self._views[self.currentIndex()].setFocus()
        self._shell.workspace.changed.emit()

    def _count(self) -> None:
        for index, kind in enumerate(self._kinds):
            if kind.count is not None:
                count = kind.count(self._hdu)
                self.setTabText(index, f"{kind.title} ({count:,})" if count else kind.title)


class Pages(QStackedWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self._pages: dict[OpenHdu, HduPage] = {}
        self.welcome = Welcome(shell)
        self.addWidget(self.welcome)
        shell.workspace.current_changed.connect(self._follow_current)
        shell.workspace.hdu_closed.connect(self._forget)

    @property
    def page(self) -> HduPage | None:
        current = self._shell.workspace.current
        return None if current is None else self._pages.get(current)

    def _follow_current(self) -> None:
        current, was_empty = self._shell.workspace.current, self.currentWidget() is self.welcome
        if current is not None and current not in self._pages:
            self._pages[current] = HduPage(current, self._shell)
            self.addWidget(self._pages[current])
        self.setCurrentWidget(self.page or self.welcome)
        if was_empty and self.page is not None and self.page.view is not None:
            self.page.view.setFocus()

    def _forget(self, hdu: OpenHdu) -> None:
        if (page := self._pages.pop(hdu, None)) is not None:
            self.removeWidget(page)
            dispose_of(page)
