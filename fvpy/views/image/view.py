"""A sheet's picture, with its tools, its options and a curve under it."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QSplitter, QWidget

from fvengine import Error
from fvengine.tasks.imaging.cube import depth_axis
from fvengine.tasks.imaging.sky import PlainSky
from fvpy.state.sheet import Sheet
from fvpy.state.sheet_kinds import EventSheet, ImageSheet
from fvpy.views.image.companions import Blink, Marks
from fvpy.views.image.composing import Composition
from fvpy.views.image.display import FOR_EVENTS, Display
from fvpy.views.image.drawing import Drawing
from fvpy.views.image.framing import Framing
from fvpy.views.image.hand import Hand
from fvpy.views.image.keys import Keys
from fvpy.views.image.options import Options
from fvpy.views.image.picture_box import PictureBox
from fvpy.views.image.player import Player
from fvpy.views.image.probes import Probes
from fvpy.views.image.region_items import RegionItems
from fvpy.views.image.toolbar import PictureToolbar
from fvpy.views.image.tools import TOOLS
from fvpy.views.image.trace import Trace
from fvpy.widgets.controls import ElidedLabel, row, set_role, stack
from fvpy.widgets.figure.figure import AxisLook, Figure, Look
from fvpy.widgets.figure.scene import Composer, Scene
from fvpy.widgets.regions.clipboard import copy_regions, paste_regions
from fvpy.widgets.regions.visitors import Host, Visitors
from fvpy.widgets.shell import Shell, show_commands

_OF_A_REGION = (
    "region.exclude", "region.background", "region.centre", "image.radial", "",
    "edit.copy", "edit.paste", "region.delete", "", "region.shade", "region.load", "region.save",
)  # fmt: skip
_STEEPEST = 30


class ImageView(QWidget):
    """In a dock there is no room for the options, which then get a small window of their own."""

    def __init__(self, sheet: Sheet, shell: Shell, *, is_docked: bool) -> None:
        super().__init__()
        self._shell, self._workspace, self.sheet = shell, shell.workspace, sheet
        self.display = FOR_EVENTS if isinstance(sheet, EventSheet) else Display()
        self.made: Composition | None = None
        self._is_new = True
        self.figure, self.trace = Figure(PictureBox()), Trace(shell)
        self.framing = Framing(self.figure)
        self.items = RegionItems(self.figure, shell.workspace)
        self.visitors = Visitors(self.figure, shell.workspace)
        self.hand = Hand(self.figure, self.items, shell.workspace.sheets)
        self.probes = Probes(self, shell.workspace)
        self.blink, self.marks = Blink(self, shell.workspace), Marks(self, shell.workspace)
        self._drawing = Drawing(sheet.jobs, self.blink, self.marks, self._take, self._failed)
        self.player: Player | None = None
        if isinstance(sheet, ImageSheet) and (axis := depth_axis(sheet.hdu.hdu)) is not None:
            self.player = Player(sheet.hdu, axis, lambda: self._drawing.is_drawing)
        self.options = Options(sheet, has_planes=self.player is not None, takes_choices=is_docked)
        choices = [] if is_docked else list(self.options.choices.values())[:3]
        self.toolbar = PictureToolbar(shell, self.framing.fit, choices)
        self.status = ElidedLabel("muted")
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._lay_out(is_docked)
        self.figure.show_axes(False)
        self._connect()
        Keys(self)
        self._set_sheet(sheet)

    @property
    def title(self) -> str:
        return self.sheet.hdu.file.name.split(".")[0]

    @property
    def look(self) -> Look:
        source, display = self.sheet.source, self.display
        x, y = source.names if source else ("", "")
        has_grid = display.has_grid and source is not None and source.surface.sky is None
        axes = (
            AxisLook(x, is_reversed=display.is_x_flipped),
            AxisLook(y, is_reversed=display.is_y_flipped),
        )
        return Look(*axes, source is not None and source.is_square, has_grid, False)

    def change(self, **changes: Any) -> None:
        self.display = replace(self.display, **changes)
        self.options.show_display(self.display)
        self.figure.set_look(self.look)
        self.figure.show_axes(self.display.has_axes)
        self._redraw()

    def composer(self) -> Composer | None:
        source, layout = self.sheet.source, self.sheet.layout
        if source is None or layout is None:
            return None
        visitors, is_shaded = self.visitors.composer(), self._workspace.sheets.is_shaded
        return self._drawing.for_paper(source, self.display, layout, visitors, is_shaded=is_shaded)

    def copy(self) -> None:
        copy_regions(self._workspace, self.sheet)

    def paste(self) -> None:
        paste_regions(self._workspace, self.sheet)

    def escape(self) -> None:
        """End whatever is under way, one thing at a time."""
        if self.hand.is_busy:
            self.hand.abandon()
        elif self._workspace.sheets.tool != "pointer" or self.probes.ruler:
            self._workspace.sheets.set_tool("pointer")
            self.probes.clear()
        elif self.blink.other is not None:
            self.blink.set_other(None)
        else:
            self.sheet.choose(())

    def dispose(self) -> None:
        self._soon.timeout.disconnect()
        self.blink.set_other(None)
        self.marks.clear()
        self.items.dispose()
        self.visitors.dispose()
        self._drawing.stop()
        self._workspace.jobs.discard(self)

    def showEvent(self, event: QShowEvent) -> None:
        self._redraw()
        self.visitors.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if self.options.isWindow():
            self.toolbar.options.setChecked(False)

    def _lay_out(self, is_docked: bool) -> None:
        parts = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for part in (self.figure, self.trace):
            parts.addWidget(part)
        parts.setSizes([700, 300])
        middle = row((parts, 1))
        if is_docked:
            self.options.setParent(self, Qt.WindowType.Tool)
            self.options.setWindowTitle("Image Options")
        else:
            self.options.setFixedWidth(self.options.minimumSizeHint().width() + 30)
            middle.addWidget(self.options)
        self.options.hide()
        player = [self.player] if self.player else []
        self.setLayout(
            stack(self.toolbar, *player, (middle, 1), stack(self.status, margin=4), spacing=0)
        )
        self.setFocusProxy(self.figure.plot)
        self.figure.plot.setAccessibleName("Image")

    def _connect(self) -> None:
        box, workspace = self.figure.view, self._workspace
        self._soon.timeout.connect(self._draw)
        for signal in (box.sigRangeChanged, box.sigResized, self.blink.changed, self.marks.changed):
            signal.connect(self._redraw)
        box.shaded.connect(self._shade)
        box.menu_wanted.connect(self._show_menu)
        self.blink.turned.connect(self._show_scene)
        self.toolbar.options.toggled.connect(self._show_options)
        self.options.changed.connect(lambda changes: self.change(**changes))
        self.options.refused.connect(workspace.reports.said)
        self.options.closed.connect(self.toolbar.options.toggle)
        self.options.columns_chosen.connect(self._show_columns)
        self.options.follows.clicked.connect(self._set_following)
        workspace.sheets.current_changed.connect(self._follow_columns)
        workspace.sheets.options_changed.connect(self._tool_changed)

    def _follow_columns(self) -> None:
        sheet = self._workspace.sheets.current
        if sheet is not None and sheet is not self.sheet and sheet.hdu is self.sheet.hdu:
            self._set_sheet(sheet)

    def _set_sheet(self, sheet: Sheet) -> None:
        self.hand.abandon()
        for method, own in (("disconnect", self.items.sheet), ("connect", sheet)):
            if own is not None:
                getattr(own.source_changed, method)(self._source_changed)
                getattr(own.drafted, method)(self._redraw)
                getattr(own.regions_changed, method)(self._regions_changed)
                getattr(own.chosen_changed, method)(self._regions_changed)
        self.sheet = self.items.sheet = self.visitors.own = sheet
        self.made, self._is_new = None, True
        self.trace.dismiss()
        self._source_changed()

    def _show_options(self, is_wanted: bool) -> None:
        if self.options.isWindow() and is_wanted:
            self.options.adjustSize()
            corner = self.mapToGlobal(QPoint(-self.options.width() - 12, 0))
            self.options.move(max(corner.x(), self.screen().geometry().left()), corner.y())
        self.options.setVisible(is_wanted)

    def _show_columns(self, columns: tuple[str, str]) -> None:
        if isinstance(self.sheet, EventSheet):
            self._workspace.sheets.show_columns(self.sheet.hdu, columns)

    def _set_following(self, is_wanted: bool) -> None:
        if isinstance(self.sheet, EventSheet):
            self.sheet.set_following(is_wanted)

    def _show_menu(self, event: Any) -> None:
        self.hand.choose_at(self.hand.point(event.scenePos()))
        show_commands(self._shell, event.screenPos().toPoint(), *_OF_A_REGION)

    def _shade(self, right: float, up: float) -> None:
        contrast = min(max(self.display.contrast * _STEEPEST**up, 1 / _STEEPEST), _STEEPEST)
        self.change(bias=min(max(self.display.bias + right, 0), 1), contrast=contrast)

    def _tool_changed(self) -> None:
        self.hand.abandon()
        self.items.refresh()
        self._show_status()

    def _source_changed(self) -> None:
        source = self.sheet.source
        if isinstance(self.sheet, EventSheet):
            self.options.show_columns(self.sheet)
        if source is not None and self._is_new:
            self._is_new = False
            # On the sky, east is to the left.
            is_flipped = isinstance(source.surface.sky, PlainSky)
            # A dock has little room, and on the sky its compass will do.
            has_axes = not (self.options.isWindow() and source.surface.has_wcs)
            self.change(is_x_flipped=is_flipped, has_axes=has_axes)
            self.framing.fit()
        if source is not None:
            self.framing.show_source(source)
            self.marks.set_surface(source.surface)
        self.visitors.set_host(Host(lambda: source.surface) if source else None)
        self.trace.refresh()
        self._redraw()

    def _regions_changed(self) -> None:
        self.items.refresh()
        self.trace.refresh()

    def _redraw(self) -> None:
        self._soon.start()

    def _draw(self) -> None:
        if not self.isVisible():
            return
        self.items.refresh()
        source, view = self.sheet.source, self.figure.viewport(self.devicePixelRatioF())
        if source is None:
            self._drawing.stop()
            self._failed(Error(self.sheet.trouble))
        elif (draft := self.sheet.draft) is not None:
            self._drawing.draw_draft(draft, self.display, view)
        else:
            self._drawing.draw(source, self.display, view)

    def _take(self, made: Composition) -> None:
        self.made, source = made, self.sheet.source
        self.framing.overview.show_picture(made.whole if self.display.has_overview else None)
        self.options.show_outcome(made, source is not None and source.surface.sky is not None)
        self._show_scene()

    def _failed(self, error: Error) -> None:
        self.made = None
        self.framing.overview.show_picture(None)
        self.figure.show_scene(Scene(notes=[str(error)]))
        self._show_status()

    def _show_scene(self) -> None:
        if (made := self.made) is not None:
            self.figure.show_scene((self.blink.shows_other and made.alternate) or made.scene)
            self._show_status()

    def _show_status(self) -> None:
        notes, tool = " ".join(self.figure.scene.notes), self._workspace.sheets.tool
        text = self.made.summary if self.made and tool == "pointer" else TOOLS[tool].hint
        if self.blink.other is not None:
            shown = self.blink.other if self.blink.shows_other else self.sheet
            text = f"Blinking: {shown.title}. Esc stops it."
        set_role(self.status, "warning" if notes else "muted")
        self.status.show_text(notes or text)
