"""What the left button does on a picture, with each tool."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, QPointF, Qt, Signal

from fvengine.regions import Region
from fvengine.regions.drawing.editing import with_figures
from fvengine.regions.drawing.handles import (
    FEWEST_VERTICES,
    Grain,
    Handle,
    Point,
    moved,
    with_vertex,
    without_vertex,
)
from fvengine.regions.drawing.sketches import name_of, sketched
from fvengine.regions.model import Kind
from fvengine.regions.placing import Placed
from fvengine.tasks.drawing.layout import Layout, new_entry
from fvpy.state.sheet import Sheet
from fvpy.state.sheets import Sheets
from fvpy.views.image import picking
from fvpy.views.image.region_items import RegionItems
from fvpy.widgets.figure.figure import Figure
from fvpy.widgets.figure.plane_item import to_plot
from fvpy.widgets.figure.scene import Markers, Stroke
from fvpy.widgets.regions.looks import COLOURS, shade_of, subject_of
from fvpy.widgets.regions.painting import grain_of

_Modifier = Qt.KeyboardModifier
_VERBS = {"size": "Resize", "turn": "Rotate"}

# Is given each place that a drag reaches, and its event.
Drag = Callable[[Point, Any], None]


class Hand(QObject):
    picked = Signal(object)  # a point with no region at it
    measured = Signal(str, object, object, bool)  # the tool, its line's ends, and if it is done

    def __init__(self, figure: Figure, items: RegionItems, sheets: Sheets) -> None:
        super().__init__(figure)
        self._figure, self._items, self._sheets = figure, items, sheets
        self._drag: Drag | None = None
        self._corners: list[Point] = []
        self._is_excluding = False
        figure.view.dragged.connect(self._dragged)
        figure.view.clicked.connect(self._clicked)

    @property
    def is_busy(self) -> bool:
        return self._drag is not None or bool(self._corners)

    def point(self, in_scene: QPointF) -> Point:
        return to_plot(self._figure.view, self._figure.view.mapFromScene(in_scene))

    def hover(self, point: Point) -> None:
        if self._corners:
            self._sketch([*self._corners, point])
        is_gripping = picking.handle_at(self._items.handles_shown(), point, self._figure.viewport())
        cursors = Qt.CursorShape
        usual = cursors.SizeAllCursor if is_gripping else cursors.ArrowCursor
        self._figure.view.setCursor(
            usual if self._sheets.tool == "pointer" else cursors.CrossCursor
        )

    def choose_at(self, point: Point) -> None:
        """Choose the region there, unless it is among the chosen already."""
        if (sheet := self._items.sheet) and sheet.layout:
            pick = picking.figure_at(sheet.layout, point, self._figure.viewport())
            if pick is not None and pick.number not in sheet.chosen:
                sheet.choose([pick.number])

    def close_polygon(self) -> None:
        corners, sheet = self._corners, self._items.sheet
        self.abandon()
        if len(corners) >= FEWEST_VERTICES[Kind.POLYGON] and sheet and sheet.layout:
            self._add(sheet, Kind.POLYGON, Placed(corners, [], []), is_last=True)

    def abandon(self) -> None:
        if self._drag is not None and self._items.sheet is not None:
            self._items.sheet.drop()
        if self._corners:
            self._sketch([])
        self._drag, self._corners = None, []

    @property
    def _grain(self) -> Grain:
        return grain_of(self._figure.viewport())

    def _clicked(self, event: Any) -> None:
        sheet, tool, point = self._items.sheet, self._sheets.tool, self.point(event.scenePos())
        if sheet is None or sheet.layout is None:
            return
        if not self._corners:
            self._is_excluding = bool(event.modifiers() & _Modifier.ControlModifier)
        if tool is Kind.POLYGON and sheet.is_editable:
            if event.double():
                self.close_polygon()
            else:
                self._add_corner(point)
        elif tool is Kind.POINT and sheet.is_editable:
            self._add(sheet, tool, sketched(tool, point, point, self._grain), is_last=True)
        elif not (event.double() and self._toggle_vertex(sheet, sheet.layout, point)):
            self._pick(sheet, sheet.layout, point, is_adding=bool(event.modifiers()))

    def _pick(self, sheet: Sheet, layout: Layout, point: Point, *, is_adding: bool) -> None:
        view = self._figure.viewport()
        if not is_adding and picking.handle_at(self._items.handles_shown(), point, view):
            return
        pick = picking.figure_at(layout, point, view)
        hit = set() if pick is None else {pick.number}
        sheet.choose(hit.symmetric_difference(sheet.chosen if is_adding else ()))
        self.picked.emit(point)

    def _toggle_vertex(self, sheet: Sheet, layout: Layout, point: Point) -> bool:
        if len(sheet.chosen) != 1 or not sheet.is_editable:
            return False
        number, view = sheet.chosen[0], self._figure.viewport()
        kind, placed = layout.leaves[number].figure.kind, layout.placed(number)
        if kind not in FEWEST_VERTICES or placed is None:
            return False
        handle = picking.handle_at(self._items.handles_shown(), point, view)
        if handle is not None and handle.vertex is not None:
            if len(placed.points) <= FEWEST_VERTICES[kind]:
                sheet.hdu.file.reports.said.emit(f"A {kind.value} cannot have fewer vertices.")
                return True
            label, placed = "Remove a vertex", without_vertex(placed, handle.vertex)
        elif (vertex := picking.edge_at(placed.points, point, view)) is not None:
            label, placed = "Add a vertex", with_vertex(placed, vertex, self._grain.point(point))
        else:
            return False
        sheet.edit(label, with_figures(sheet.stored, {number: layout.figure(number, placed)}))
        return True

    def _add_corner(self, point: Point) -> None:
        view, corners = self._figure.viewport(), self._corners
        if (
            len(corners) >= 3
            and picking.screen_distance(corners[0], point, view) <= picking.GRIP_PIXELS
        ):
            self.close_polygon()
        elif not corners or picking.screen_distance(corners[-1], point, view) > 2:
            corners.append(self._grain.point(point))
            self._sketch(corners)

    def _sketch(self, corners: list[Point]) -> None:
        points, colour = np.reshape(corners, (-1, 2)), shade_of(COLOURS[0])
        self._items.sketch = [
            Stroke(points, colour, has_halo=True),
            Markers(points[:1], colour, 7, "square"),
        ]
        self._items.refresh_handles()

    def _dragged(self, event: Any) -> None:
        if event.isStart():
            self._drag = self._begin(self.point(event.buttonDownScenePos()), event.modifiers())
        drag = self._drag
        if event.isFinish():
            self._drag = None
        if drag is not None:
            drag(self.point(event.scenePos()), event)

    def _begin(self, start: Point, modifiers: Qt.KeyboardModifier) -> Drag:
        sheet, tool, view = self._items.sheet, self._sheets.tool, self._figure.viewport()
        if tool in ("ruler", "profile"):
            return lambda point, event: self.measured.emit(tool, start, point, event.isFinish())
        if sheet is not None and sheet.layout is not None and sheet.is_editable:
            if isinstance(tool, Kind):
                return self._drawing(sheet, tool, start, modifiers)
            if handle := picking.handle_at(self._items.handles_shown(), start, view):
                return _reshaping(sheet, sheet.layout, handle, start)
            pick = picking.figure_at(sheet.layout, start, view)
            if pick is not None and pick.is_firm:
                sheet.choose(sheet.chosen if pick.number in sheet.chosen else [pick.number])
                return _moving(sheet, sheet.layout, start, self._grain)
        return lambda point, event: self._figure.view.pan_with(event)

    def _drawing(
        self, sheet: Sheet, kind: Kind, start: Point, modifiers: Qt.KeyboardModifier
    ) -> Drag:
        if not self._corners:
            self._is_excluding = bool(modifiers & _Modifier.ControlModifier)
        if kind is Kind.POLYGON:
            # A click in which the mouse slipped is still a click.
            return lambda point, event: self._add_corner(point) if event.isFinish() else None
        return lambda point, event: self._add(
            sheet, kind, sketched(kind, start, point, self._grain), is_last=event.isFinish()
        )

    def _add(self, sheet: Sheet, kind: Kind, placed: Placed, *, is_last: bool) -> None:
        assert sheet.layout is not None
        entry = new_entry(kind, placed, sheet.layout.surface, is_excluded=self._is_excluding)
        region = replace(sheet.stored, entries=(*sheet.stored.entries, entry))
        _apply(sheet, f"Draw {name_of(kind)}", region, is_last=is_last)
        if is_last:
            sheet.choose([len(sheet.layout.leaves) - 1])
            if kind is not Kind.POINT:
                self._sheets.set_tool("pointer")


def shifted(sheet: Sheet, layout: Layout, dx: float, dy: float) -> Region:
    """The region of the layout, with the chosen figures moved."""
    numbers = {number: layout.placed(number) for number in sheet.chosen}
    figures = {
        n: layout.figure(n, moved(placed, dx, dy)) for n, placed in numbers.items() if placed
    }
    return with_figures(layout.region, figures)


def _moving(sheet: Sheet, layout: Layout, start: Point, grain: Grain) -> Drag:
    def move(point: Point, event: Any) -> None:
        region = shifted(sheet, layout, *grain.point(np.subtract(point, start)))
        _apply(sheet, f"Move {subject_of(sheet)}", region, is_last=event.isFinish())

    return move


def _reshaping(sheet: Sheet, layout: Layout, handle: Handle, start: Point) -> Drag:
    number, label = sheet.chosen[0], f"{_VERBS.get(handle.role, 'Reshape')} {subject_of(sheet)}"

    def reshape(point: Point, event: Any) -> None:
        # The handle keeps its distance from the mouse, and does not jump to it.
        x, y = (np.subtract(point, start) + handle.point).tolist()
        region = with_figures(
            layout.region, {number: layout.figure(number, handle.dragged((x, y)))}
        )
        _apply(sheet, label, region, is_last=event.isFinish())

    return reshape


def _apply(sheet: Sheet, label: str, region: Region, *, is_last: bool) -> None:
    if is_last:
        sheet.edit(label, region)
    else:
        sheet.drag(region)
