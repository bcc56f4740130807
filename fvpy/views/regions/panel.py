"""The Regions dock."""

from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker, QSize, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QScrollArea

from fvengine import Error
from fvengine.tasks.drawing.statistics import Survey, survey
from fvpy.state.sheet import Sheet
from fvpy.views.regions.details import Details
from fvpy.views.regions.listing import RegionList
from fvpy.views.regions.report import lines_about
from fvpy.widgets.controls import action_button, label, panel, plain_table, row, stack, tooltip
from fvpy.widgets.regions.clipboard import copy_regions, delete_chosen, paste_regions
from fvpy.widgets.shell import Shell

_COMMANDS = ("load", "save", "shade", "centre", "delete")
_MOST_SURVEYED, _FORM_LINES = 200, 22
_STRETCHED = "The sky is stretched here. The shape is as drawn, not as its sizes on the sky say."
_NOT_IN_FILTER = "The filter differs from these regions. Region ▸ Select puts them back."
_ABOUT_ERRORS = (
    "Net is less the background regions' level. Its error is Poisson's if the values are whole and"
    " not negative, and otherwise follows from the scatter of the background."
)


class RegionPanel(QScrollArea):
    def __init__(self, shell: Shell) -> None:
        super().__init__(widgetResizable=True)
        self._workspace, self._sheets = shell.workspace, shell.workspace.sheets
        self._sheet: Sheet | None = None
        self._is_stretched = False
        self.survey: Survey | None = None
        self.model, self.list, self.details = (
            RegionList(self),
            plain_table("Regions"),
            Details(shell),
        )
        self.names, self.values, self.note = label(role="muted"), label(), label(role="muted")
        self.caution = label(role="warning")
        self.values.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.values.setToolTip(tooltip(_ABOUT_ERRORS))
        self.values.setAccessibleName("Statistics")
        self._lay_out(shell)
        self.list.selectionModel().selectionChanged.connect(self._choose)
        self._sheets.current_changed.connect(self._follow_current)

    def has_regions(self) -> bool:
        """Not before a first drag has ended: the dock would push the picture from under it."""
        return self._sheets.current is not None and bool(self._sheets.current.stored.entries)

    def sizeHint(self) -> QSize:
        return QSize(230, 500)

    def copy(self) -> None:
        if self._sheet is not None:
            copy_regions(self._workspace, self._sheet)

    def paste(self) -> None:
        if self._sheet is not None:
            paste_regions(self._workspace, self._sheet)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_height()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete and self._sheet is not None:
            delete_chosen(self._sheet)
        else:
            super().keyPressEvent(event)

    def _lay_out(self, shell: Shell) -> None:
        self.list.setModel(self.model)
        self.list.verticalHeader().hide()
        header = self.list.horizontalHeader()
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for column in (1, 2):
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.ResizeToContents)
        header.setResizeContentsPrecision(_MOST_SURVEYED)
        self.list.setMinimumHeight(4 * self.list.verticalHeader().defaultSectionSize())
        self.list.setIconSize(QSize(10, 10))
        commands = [*(f"region.{name}" for name in _COMMANDS), "image.radial"]
        buttons = row(*(action_button(shell.command(name)) for name in commands), None, self.note)
        buttons.setSpacing(0)
        self.caution.setWordWrap(True)
        numbers = row(self.names, (self.values, 1))
        below = stack(buttons, self.details, numbers, self.caution, margin=4, spacing=4)
        self.setWidget(panel(stack((self.list, 1000), below, None, spacing=0)))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.details.minimumSizeHint().width() + 28)

    def _follow_current(self) -> None:
        for method, sheet in (("disconnect", self._sheet), ("connect", self._sheets.current)):
            if sheet is not None:
                for signal in (sheet.source_changed, sheet.regions_changed, sheet.chosen_changed):
                    getattr(signal, method)(self._refresh)
                getattr(sheet.standing_changed, method)(self._show_standing)
        self._sheet, self.survey = self._sheets.current, None
        self._workspace.jobs.discard(self)
        self._refresh()

    def _refresh(self) -> None:
        sheet = self._sheet
        self.survey = self.survey if sheet and sheet.source else None
        self._share_height()
        self._show_list()
        self.details.show_sheet(sheet)
        if sheet and sheet.source and sheet.layout and sheet.is_editable and self.isVisible():
            first = range(min(len(sheet.layout.leaves), _MOST_SURVEYED))
            numbers = dict.fromkeys([*sheet.chosen[:1], *first])
            work = partial(survey, sheet.source, sheet.layout, numbers, self.survey)
            self._workspace.jobs.submit(
                self, "Measuring the regions", work, self._take, self._failed, patient=True
            )

    def _take(self, found: Survey) -> None:
        self.survey = found
        self._show_list()

    def _failed(self, error: Error) -> None:
        self.survey = None
        self._show_list()
        self._workspace.reports.said.emit(str(error))

    def _show_list(self) -> None:
        sheet, found = self._sheet, self.survey
        leaves = sheet.layout.leaves if sheet and sheet.layout else []
        # Once figures have come or gone, the old numbers stand for others.
        found = found if found and len(found.layout.leaves) == len(leaves) else None
        chosen, marked = sheet.chosen if sheet else (), QItemSelection()
        with QSignalBlocker(self.list.selectionModel()):
            self.model.show(leaves, found)
            for number in chosen:
                marked.select(self.model.index(number, 0), self.model.index(number, 2))
            if [index.row() for index in self.list.selectionModel().selectedRows()] != list(chosen):
                self.list.selectionModel().select(
                    marked, QItemSelectionModel.SelectionFlag.ClearAndSelect
                )
                # The list has yet to make room for the form.
                QTimer.singleShot(0, self, self._scroll_to_chosen)
        self.list.setColumnHidden(2, not (found and any(own.net for own in found.figures.values())))
        self.list.viewport().update()
        own = found.figures.get(chosen[0]) if found and len(chosen) == 1 else None
        lines = lines_about(own, found.source) if own and found else []
        for column, text in enumerate((self.names, self.values)):
            text.setText("\n".join(line[column] for line in lines))
            text.setVisible(bool(lines))
        self._is_stretched = own is not None and own.is_stretched
        self._show_standing()

    def _show_standing(self) -> None:
        sheet = self._sheet
        cautions = [_STRETCHED] * self._is_stretched + [_NOT_IN_FILTER] * bool(
            sheet and not sheet.is_in_filter
        )
        self.caution.setText(" ".join(cautions))
        self.caution.setVisible(bool(cautions))
        self.note.setText("not saved" if sheet and sheet.is_unsaved else "")

    def _share_height(self) -> None:
        """The form starts at one height for every shape, so that its controls stay in place."""
        has_form = self._sheet is not None and bool(self._sheet.chosen)
        room = self.viewport().height() - has_form * _FORM_LINES * self.fontMetrics().height()
        self.list.setMaximumHeight(max(room, self.list.minimumHeight()))

    def _scroll_to_chosen(self) -> None:
        if self._sheet is not None and len(self._sheet.chosen) == 1:
            self.list.scrollTo(self.model.index(self._sheet.chosen[0], 0))

    def _choose(self) -> None:
        if self._sheet is not None:
            self._sheet.choose(index.row() for index in self.list.selectionModel().selectedRows())
