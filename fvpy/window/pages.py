"""The middle of the window: the views of the current HDU, as tabs."""

from typing import cast

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QSizePolicy, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from fvpy.state.open_hdu import OpenHdu
from fvpy.views.welcome import Welcome
from fvpy.widgets.controls import panel, stack
from fvpy.widgets.shell import Shell, ViewKind, dispose_of
from fvpy.window.registry import VIEWS


class HduPage(QTabWidget):
    """A view is made when its tab is first chosen."""

    def __init__(self, hdu: OpenHdu, shell: Shell) -> None:
        super().__init__(documentMode=True)
        self._hdu, self._shell = hdu, shell
        self._kinds: list[ViewKind] = []
        self._views: dict[ViewKind, QWidget] = {}
        self._frames: dict[ViewKind, QVBoxLayout] = {}
        self._fill_tabs()
        self.setCurrentIndex(
            self._kinds.index(max(self._kinds, key=lambda kind: kind.suits(hdu.hdu)))
        )
        self.currentChanged.connect(self._tab_chosen)
        hdu.changed.connect(self._follow_hdu)
        hdu.file.changed.connect(self._count)
        self._count()
        self._make_view()

    @property
    def kind(self) -> ViewKind:
        return self._kinds[self.currentIndex()]

    @property
    def view(self) -> QWidget | None:
        return self._views.get(self.kind)

    def show_view(self, view_id: str) -> QWidget | None:
        self.setCurrentIndex([kind.id for kind in self._kinds].index(view_id))
        return self.view

    def _make_view(self) -> None:
        _size_by_the_front(self)
        kind = self._kinds[self.currentIndex()]
        if kind not in self._views:
            self._views[kind] = kind.create(self._hdu, self._shell)
            self._frames[kind].addWidget(self._views[kind])

    def _fill_tabs(self) -> None:
        """An edit of the header can make a view suit the HDU, or cease to."""
        kinds = [kind for kind in VIEWS if kind.suits(self._hdu.hdu)]
        for kind in [kind for kind in self._kinds if kind not in kinds]:
            self.removeTab(self._kinds.index(kind))
            self._kinds.remove(kind)
            self._views.pop(kind, None)
            dispose_of(cast(QWidget, self._frames.pop(kind).parentWidget()))
        for index, kind in enumerate(kinds):
            if kind not in self._kinds:
                self._kinds.insert(index, kind)
                self._frames[kind] = stack()
                self.insertTab(index, panel(self._frames[kind]), kind.title)

    def _follow_hdu(self) -> None:
        with QSignalBlocker(self):
            self._fill_tabs()
        self._make_view()

    def _tab_chosen(self) -> None:
        self._make_view()
        self._views[self._kinds[self.currentIndex()]].setFocus()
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
        _size_by_the_front(self)
        if was_empty and self.page is not None and self.page.view is not None:
            self.page.view.setFocus()

    def _forget(self, hdu: OpenHdu) -> None:
        if (page := self._pages.pop(hdu, None)) is not None:
            self.removeWidget(page)
            dispose_of(page)


def _size_by_the_front(pages: QStackedWidget | QTabWidget) -> None:
    """Qt would keep room for the widest of the hidden ones too."""
    for index in range(pages.count()):
        is_front = index == pages.currentIndex()
        policy = QSizePolicy.Policy.Expanding if is_front else QSizePolicy.Policy.Ignored
        cast(QWidget, pages.widget(index)).setSizePolicy(policy, policy)
    pages.updateGeometry()
