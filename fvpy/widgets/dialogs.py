"""Questions and messages. None runs an event loop of its own: the answer goes to a callback."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QMessageBox,
    QTreeView,
    QWidget,
)

from fvengine import Error
from fvpy.widgets.controls import label, set_role, stack
from fvpy.widgets.screen import resize_within_screen

Answer = Callable[[], object] | None

_REFUSAL = "refusal"
_MOST_JOINED = 8


def tell(parent: QWidget, text: str, details: str = "") -> QMessageBox:
    """A second message joins one that is still open, rather than hiding it."""
    boxes = parent.window().findChildren(QMessageBox, _REFUSAL)
    box = next((box for box in boxes if box.isVisible() and not details), None)
    if box is not None:
        box.setText(
            "\n\n".join(list(dict.fromkeys([*box.text().split("\n\n"), text]))[:_MOST_JOINED])
        )
        return box
    box = _message_box(parent, QMessageBox.Icon.Warning, text)
    box.setObjectName(_REFUSAL)
    box.setDetailedText(details)
    box.addButton(QMessageBox.StandardButton.Ok)
    box.open()
    return box


def inform(parent: QWidget, text: str) -> None:
    _message_box(parent, QMessageBox.Icon.Information, text).open()


def ask(
    parent: QWidget, text: str, answers: Mapping[str, Answer], *, is_risky: bool = False
) -> None:
    """Offer the answers and Cancel. The first is the default, unless that `is_risky`."""
    box = _message_box(parent, QMessageBox.Icon.Question, text)
    roles = QMessageBox.ButtonRole
    buttons = {
        box.addButton(title, roles.DestructiveRole if number else roles.AcceptRole): handler
        for number, (title, handler) in enumerate(answers.items())
    }
    cancel = box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(cancel if is_risky else next(iter(buttons)))

    def answered() -> None:
        for button, handler in buttons.items():
            if button is box.clickedButton() and handler is not None:
                handler()

    box.finished.connect(answered)
    box.open()


def choose_files(
    parent: QWidget,
    title: str,
    folder: Path,
    kinds: Sequence[str],
    chosen: Callable[[Path], object],
) -> None:
    dialog = _file_dialog(parent, title, folder, kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.accepted.connect(lambda: [chosen(Path(name)) for name in dialog.selectedFiles()])
    _open_file_dialog(dialog)


def choose_target(
    parent: QWidget,
    title: str,
    suggested: Path,
    kinds: Mapping[str, str],
    chosen: Callable[[Path, str], object],
) -> None:
    """Ask where to write, and before replacing a file. `kinds` maps name filters to suffixes."""
    dialog = _file_dialog(parent, title, suggested.parent, list(kinds))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.selectFile(suggested.name)

    # Qt adds a default suffix only after a native dialog has looked for the name without it.
    def complete() -> None:
        typed, kind = Path(dialog.selectedFiles()[0]), dialog.selectedNameFilter()
        suffix = kinds.get(kind, next(iter(kinds.values())))
        path = typed if "." in typed.name or not suffix else typed.with_suffix(f".{suffix}")
        if path != typed and os.path.lexists(path):
            question = f"{path.name} exists already."
            ask(parent, question, {"&Replace It": lambda: chosen(path, kind)}, is_risky=True)
        else:
            chosen(path, kind)

    dialog.accepted.connect(complete)
    _open_file_dialog(dialog)


class Form(QDialog):
    """Labelled fields that are checked as they are typed.

    `check` raises `Error` for what is wrong, which is shown and disables OK. It may return a note.
    """

    def __init__(self, parent: QWidget, title: str, fields: Mapping[str, QWidget]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(440)
        self._check: Callable[[], object] = lambda: None
        self.message = label(role="muted")
        self.message.setWordWrap(True)
        self.message.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self._ok = buttons.button(standard.Ok)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        rows = QFormLayout()
        for name, field in fields.items():
            rows.addRow(name, field)
            field.setAccessibleName(field.accessibleName() or name.replace("&", ""))
            self._watch(field)
        self.setLayout(stack(rows, self.message, None, buttons, margin=12))

    def run(
        self, accepted: Callable[[], object], check: Callable[[], object] | None = None
    ) -> None:
        self._check = check or self._check
        self.accepted.connect(accepted)
        self.recheck()
        # Before anything is typed, what is missing is a prompt and not a mistake.
        set_role(self.message, "muted")
        self.open()

    def submit(self) -> None:
        """For a field that keeps Enter to itself."""
        self._ok.click()

    def recheck(self) -> None:
        try:
            note, is_valid = self._check(), True
        except Error as refusal:
            note, is_valid = str(refusal), False
        self.message.setText(note if isinstance(note, str) else "")
        set_role(self.message, "muted" if is_valid else "error")
        self._ok.setEnabled(is_valid)

    def _watch(self, field: QWidget) -> None:
        for widget in (field, *field.findChildren(QWidget)):
            if isinstance(widget, QLineEdit):
                widget.textChanged.connect(self.recheck)
            elif isinstance(widget, QComboBox):
                widget.currentTextChanged.connect(self.recheck)
            elif isinstance(widget, QCheckBox):
                widget.toggled.connect(self.recheck)


def whole_number(text: str, what: str, lowest: int, highest: int) -> int:
    """What was typed in a form, as a number in that range."""
    digits = text.replace(",", "").replace(" ", "")
    if not (
        digits.isascii()
        and digits.isdigit()
        and len(digits) < 20
        and lowest <= int(digits) <= highest
    ):
        raise Error(f"{what} must be a whole number from {lowest:,} to {highest:,}.")
    return int(digits)


def _message_box(parent: QWidget, kind: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("fvpy")
    box.setIcon(kind)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def _file_dialog(parent: QWidget, title: str, folder: Path, kinds: Sequence[str]) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setNameFilters(list(kinds))
    resize_within_screen(dialog, 860, 520)
    return dialog


def _open_file_dialog(dialog: QFileDialog) -> None:
    """Qt's own, which stands in where the desktop has none, cuts its sizes and dates short."""
    dialog.open()
    if (listing := dialog.findChild(QTreeView)) is not None:
        header = listing.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
