"""The open files, and their HDUs with kind and size."""

from PySide6.QtCore import QPoint, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from fvengine import HDU, Image, Table
from fvengine.tasks import summary
from fvpy.state.open_file import OpenFile
from fvpy.widgets.controls import tooltip
from fvpy.widgets.shell import Shell, show_commands
from fvpy.widgets.theme import colours, icon

_MENU = (
    "hdu.copy", "hdu.cut", "hdu.paste", "", "hdu.rename", "hdu.up", "hdu.down", "hdu.delete", "",
    "hdu.export", "hdu.new_table", "hdu.new_image", "", "file.save", "file.revert", "file.close",
)  # fmt: skip
_KEYS: dict[int, str] = {Qt.Key.Key_Delete: "hdu.delete", Qt.Key.Key_F2: "hdu.rename"}
_WIDTH = 290


class FileTree(QTreeWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell, self._workspace = shell, shell.workspace
        self._shown: list[tuple[object, ...]] = []
        self.setAccessibleName("Files")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setIndentation(12)
        self.setUniformRowHeights(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.currentItemChanged.connect(self._choose)
        self.customContextMenuRequested.connect(self._show_menu)
        self._workspace.files_changed.connect(self._fill)
        self._workspace.current_changed.connect(self._mark_current)

    def has_files(self) -> bool:
        return bool(self._workspace.files)

    def sizeHint(self) -> QSize:
        return QSize(_WIDTH, 200)

    def copy(self) -> None:
        self._shell.command("hdu.copy").trigger()

    def paste(self) -> None:
        self._shell.command("hdu.paste").trigger()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fill()
        if event.size().height() < event.oldSize().height():
            self.scrollTo(self.currentIndex())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        item = self.currentItem()
        if event.key() in _KEYS and item is not None and item.parent() is not None:
            self._shell.command(_KEYS[event.key()]).trigger()
        else:
            super().keyPressEvent(event)

    @property
    def _is_narrow(self) -> bool:
        """Then the icon alone tells a table from an image, to leave room for the name."""
        return self.width() < _WIDTH

    def _fill(self) -> None:
        files = self._workspace.files
        wanted: list[tuple[object, ...]] = [
            (f, f.name, f.is_modified, f.history.current, self._is_narrow) for f in files
        ]
        if wanted == self._shown:
            return
        folded = [
            shown[0]
            for number, shown in enumerate(self._shown)
            if not self._file_item(number).isExpanded()
        ]
        self._shown, top = wanted, self.verticalScrollBar().value()
        with QSignalBlocker(self):
            self.clear()
            for file in files:
                self._add_file(file).setExpanded(file not in folded)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(top)
        self._mark_current()

    def _add_file(self, file: OpenFile) -> QTreeWidgetItem:
        item = QTreeWidgetItem(self, [f"• {file.name}" if file.is_modified else file.name])
        item.setFirstColumnSpanned(True)
        font = item.font(0)
        font.setBold(True)
        item.setFont(0, font)
        unsaved = "\nHas unsaved changes" if file.is_modified else ""
        item.setToolTip(0, tooltip(f"{file.path or 'Not saved to a file yet'}{unsaved}"))
        for hdu in file.document:
            about = _kind_and_size(hdu)
            about = about.split(", ")[-1] if self._is_narrow else about
            child = QTreeWidgetItem(item, [f"{hdu.index}  {summary.label(hdu)}", about])
            child.setIcon(0, icon(_icon_name(hdu), colours().muted))
            child.setForeground(1, QColor(colours().muted))
            child.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            for column in (0, 1):
                child.setToolTip(
                    column, tooltip(f"{hdu.name}\n{hdu.kind}, {summary.details(hdu)}".strip())
                )
        return item

    def _file_item(self, number: int) -> QTreeWidgetItem:
        item = self.topLevelItem(number)
        assert item is not None
        return item

    def _mark_current(self) -> None:
        current = self._workspace.current
        if current is None or [shown[0] for shown in self._shown] != self._workspace.files:
            return
        with QSignalBlocker(self):
            item = self._file_item(self._workspace.files.index(current.file)).child(
                current.hdu.index
            )
            if item is not None:
                self.setCurrentItem(item)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item is None:
            return
        parent = item.parent()
        file = self._workspace.files[self.indexOfTopLevelItem(parent or item)]
        if parent is not None:
            self._workspace.set_current(file, parent.indexOfChild(item))
        elif file is not self._workspace.file:
            self._workspace.set_current(file, summary.first_to_view(file.document).index)

    def _show_menu(self, point: QPoint) -> None:
        show_commands(self._shell, self.viewport().mapToGlobal(point), *_MENU)


def _icon_name(hdu: HDU) -> str:
    return "table" if isinstance(hdu, Table) else "image" if isinstance(hdu, Image) else "header"


def _kind_and_size(hdu: HDU) -> str:
    if isinstance(hdu, Table):
        return f"{'groups' if hdu.kind == 'random groups' else 'table'}, {summary.size(hdu)}"
    if isinstance(hdu, Image):
        return f"image, {summary.size(hdu).replace(' ', '')}"
    return "unknown kind" if hdu.kind == "unknown" else "header only"
