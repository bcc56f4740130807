"""Colours, fonts and icons."""

from dataclasses import asdict, astuple, dataclass
from functools import cache
from string import Template
from typing import cast

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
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
from fvpy.state.settings import Theme
from fvpy.widgets.retinting import retint

_ICON_SIZES = (16, 20, 32, 40, 64)
_ICONS: dict[int, tuple[str, str]] = {}  # the name and colour of each, by its key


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
DARK = Colours(
    window="#24282f", base="#1a1d22", stripe="#1f2228", line="#3a404a", text="#e3e7ed",
    muted="#97a1ae", accent="#6cb0f5", accent_wash="#253f5c", on_accent="#10151b",
    selection="#ffa040", selection_wash="#4d3619", error="#ff7b72", warning="#e3b341",
    number="#5fd0b8", string="#f0a584", keyword="#c9a2f2",
)  # fmt: skip

# From the palette of Okabe and Ito, without the orange that marks the selection.
MORE_SERIES = ("#555f6b", "#56b4e9", "#cc79a7", "#009e73")
SUBSETS = ("#009e73", "#cc79a7", "#b8a500", "#56b4e9", "#777777")


class Themes(QObject):
    """`changed` is for what keeps colours of its own. Icons and the items of lists follow."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        hints = QGuiApplication.styleHints()
        self.chosen: Theme = "system"
        self._system = hints.colorScheme()
        self.colours = self._wanted()
        hints.colorSchemeChanged.connect(self._follow_system)

    def choose(self, theme: Theme) -> None:
        self.chosen, old = theme, self.colours
        self.colours = self._wanted()
        if self.colours is not old:
            _colour(cast(QApplication, QApplication.instance()))
            new_for = dict(zip(astuple(old), astuple(self.colours), strict=True))
            retint(new_for, lambda shown: _redrawn(shown, new_for))
            self.changed.emit()

    def _follow_system(self, scheme: Qt.ColorScheme) -> None:
        self._system = scheme
        self.choose(self.chosen)

    def _wanted(self) -> Colours:
        of_system = DARK if self._system == Qt.ColorScheme.Dark else LIGHT
        return {"light": LIGHT, "dark": DARK}.get(self.chosen, of_system)


@cache
def themes() -> Themes:
    return Themes()


def colours() -> Colours:
    """Light or dark, as the theme is now."""
    return themes().colours


def apply_theme(application: QApplication, theme: Theme = "system") -> None:
    application.setStyle("Fusion")
    application.setWindowIcon(QIcon(str(asset("icons", "fvpy.svg"))))
    before = colours()
    themes().choose(theme)
    if colours() is before:
        _colour(application)


def _colour(application: QApplication) -> None:
    shades = colours()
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
    application.setStyleSheet(sheet.substitute(asdict(shades), icons=asset("icons").as_posix()))


def fixed_font() -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPointSizeF(QGuiApplication.font().pointSizeF())
    return font


def icon(name: str, colour: str = "") -> QIcon:
    """One of our icons, drawn in the colour of text unless another is given."""
    return _drawn(name, colour or colours().text)


def _redrawn(shown: QIcon, new_for: dict[str, str]) -> QIcon | None:
    name, colour = _ICONS.get(shown.cacheKey(), ("", ""))
    return _drawn(name, new_for[colour]) if colour in new_for else None


@cache
def _drawn(name: str, colour: str) -> QIcon:
    drawing = asset("icons", f"{name}.svg").read_text(encoding="utf-8")
    renderer = QSvgRenderer(QByteArray(drawing.replace("currentColor", colour).encode()))
    result = QIcon()
    for size in _ICON_SIZES:
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    _ICONS[result.cacheKey()] = name, colour
    return result
