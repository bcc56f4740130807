"""Finds what is cut off, or can be reached only by scrolling."""

from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QApplication

SMALL_WINDOW = (952, 500)


def clipped(window):
    QApplication.processEvents()
    docks = [dock for dock in window.docks.values() if dock.is_in_front]
    places = {"middle": window.middle} | {dock.kind.id: dock for dock in docks}
    contents = {"middle": window.pages} | {dock.kind.id: dock.content for dock in docks}
    faults = []
    for name, place in places.items():
        content = contents[name]
        area = QRect(content.mapTo(window, QPoint()), content.size())
        others = (other for other in (*places.values(), window.status) if other is not place)
        if (
            content.size().expandedTo(content.minimumSizeHint()) != content.size()
            or not place.geometry().contains(area)
            or not window.rect().contains(area)
            or any(other.geometry().intersects(area) for other in others)
        ):
            faults.append((name, area, content.minimumSizeHint()))
    return faults
