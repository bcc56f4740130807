"""Colours, fonts and icons."""

from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QGuiApplication,
    QIcon,
    QPainter,
    QPalette,
    QPixmap,
)
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from fvpy.assets import asset

_ICON_SIZES = (16, 20, 32, 40, 64)


@dataclass(frozen=True)
class Colours:
    """Blue for data and orange for the selection can be told apart with any colour vision."""

    window: str
    base: str
    stripe: str
    line: str
    text: str
    muted: str
    accent: str
    accent_wash: str
    on_accent: str
    selection: str
    selection_wash: str
    error: str
    warning: str
    number: str
    string: str
    keyword: str


LIGHT = Colours(
    window="#f3f4f6", base="#ffffff", stripe="#f8f9fb", line="#d9dde3", text="#1d232b",
    muted="#66707d", accent="#1767b8", accent_wash="#d9e8f8", on_accent="#ffffff",
    selection="#e06c00", selection_wash="#ffe6c7", error="#c62828", warning="#946200",
    number="#0b7561", string="#a23a12", keyword="#7b3fb5",
)  # fmt: skip
_DARK = Colours(
    window="#24282f", base="#1a1d22", stripe="#1f2228", line="#3a404a", text="#e3e7ed",
    muted="#97a1ae", accent="#6cb0f5", accent_wash="#253f5c", on_accent="#10151b",
    selection="#ffa040", selection_wash="#4d3619", error="#ff7b72", warning="#e3b341",
    number="#5fd0b8", string="#f0a584", keyword="#c9a2f2",
)  # fmt: skip

# From the palette of Okabe and Ito, without the orange that marks the selection.
MORE_SERIES = ("#555f6b", "#56b4e9", "#cc79a7", "#009e73")
SUBSETS = ("#009e73", "#cc79a7", "#b8a500", "#56b4e9", "#777777")


@cache
def colours() -> Colours:
    """Light or dark, as the system was when fvpy started."""
    is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    return _DARK if is_dark else LIGHT


def apply_theme(application: QApplication) -> None:
    shades = colours()
    application.setStyle("Fusion")
    palette = QPalette(QColor(shades.window), QColor(shades.window))
    role = QPalette.ColorRole
    for part, colour in {
        role.Base: shades.base,
        role.AlternateBase: shades.stripe,
        role.ToolTipBase: shades.base,
        role.Highlight: shades.accent,
        role.HighlightedText: shades.on_accent,
        role.Link: shades.accent,
        role.PlaceholderText: shades.muted,
    }.items():
        palette.setColor(part, QColor(colour))
    for part in (role.Text, role.WindowText, role.ButtonText, role.ToolTipText):
        palette.setColor(part, QColor(shades.text))
        palette.setColor(QPalette.ColorGroup.Disabled, part, QColor(shades.muted))
    application.setPalette(palette)
    sheet = Template(asset("resources", "style.qss").read_text(encoding="utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(shades)))
    application.setWindowIcon(QIcon(str(asset("icons", "fvpy.svg"))))


def fixed_font() -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPointSizeF(QGuiApplication.font().pointSizeF())
    return font


@cache
def icon(name: str, colour: str = "") -> QIcon:
    """One of our icons, drawn in the colour of text unless another is given."""
    drawing = asset("icons", f"{name}.svg").read_text(encoding="utf-8")
    renderer = QSvgRenderer(
        QByteArray(drawing.replace("currentColor", colour or colours().text).encode())
    )
    result = QIcon()
    for size in _ICON_SIZES:
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result
