"""Giving the icons and the items that exist already the colours of another theme."""

from collections.abc import Callable, Iterator, Mapping

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QSignalBlocker, Qt
from PySide6.QtGui import QBrush, QColor, QIcon
from PySide6.QtWidgets import QAbstractButton, QApplication, QListWidget, QTableWidget, QTreeWidget

_Role = Qt.ItemDataRole


def retint(colours: Mapping[str, str], redrawn: Callable[[QIcon], QIcon | None]) -> None:
    """`colours` maps the old to the new, and `redrawn` gives None for an icon that is not ours."""
    for widget in QApplication.allWidgets():
        for owner in (*widget.actions(), *[widget] * isinstance(widget, QAbstractButton)):
            if (new := redrawn(owner.icon())) is not None:  # type: ignore[attr-defined]
                owner.setIcon(new)  # type: ignore[attr-defined]
        if isinstance(widget, QListWidget | QTableWidget | QTreeWidget):
            # A view would take the change for an edit by the user.
            with QSignalBlocker(widget):
                _retint_items(widget.model(), colours, redrawn)


def _retint_items(
    model: QAbstractItemModel,
    colours: Mapping[str, str],
    redrawn: Callable[[QIcon], QIcon | None],
) -> None:
    for index in _indexes(model, QModelIndex()):
        ink, picture = index.data(_Role.ForegroundRole), index.data(_Role.DecorationRole)
        if isinstance(ink, QBrush) and ink.color().name() in colours:
            model.setData(index, QBrush(QColor(colours[ink.color().name()])), _Role.ForegroundRole)
        if isinstance(picture, QIcon) and (new := redrawn(picture)) is not None:
            model.setData(index, new, _Role.DecorationRole)


def _indexes(model: QAbstractItemModel, parent: QModelIndex) -> Iterator[QModelIndex]:
    row = 0
    while (index := model.index(row, 0, parent)).isValid():
        if parent.isValid() and index.parent() != parent:
            return  # A flat model ignores the parent.
        yield from _indexes(model, index)
        while index.isValid():
            yield index
            index = index.siblingAtColumn(index.column() + 1)
        row += 1
