"""A page of the manual, with what Qt's Markdown leaves out: anchors, rules and fitted pictures."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser

from fvpy.assets import asset
from fvpy.views.manual.pages import anchor
from fvpy.widgets.theme import colours

_MARGIN = 18
_PICTURE = QTextDocument.ResourceType.ImageResource


class PageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Manual")
        self.setOpenExternalLinks(True)
        # Pictures follow the width, so a bar that came and went would resize them for ever.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.sourceChanged.connect(self._dress)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        is_picture = kind == _PICTURE.value
        return self._fitted(QUrl(name)) if is_picture else super().loadResource(kind, name)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.source().isValid():
            place = self.verticalScrollBar().value()
            self.reload()  # The colours of links, rules and code are set as a page is read.
            self.verticalScrollBar().setValue(place)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_pictures()

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _dress(self, url: QUrl) -> None:
        edit = QTextCursor(self.document())
        edit.beginEditBlock()
        self.document().setDocumentMargin(_MARGIN)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame)
        for block in self._blocks():
            if block.blockFormat().headingLevel():
                _mark_heading(block)
            elif block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeFence):
                _shade_code(block)
        edit.endEditBlock()
        self.scrollToAnchor(url.fragment())

    def _fit_pictures(self) -> None:
        document = self.document()
        for look in document.allFormats():
            if look.isImageFormat():
                name = document.baseUrl().resolved(QUrl(look.toImageFormat().name()))
                document.addResource(_PICTURE, name, self._fitted(name))
                document.markContentsDirty(0, document.characterCount())

    def _fitted(self, name: QUrl) -> QImage:
        """Qt would scale a picture without smoothing, which makes its text unreadable."""
        picture = QImage(str(asset("docs", "images", name.fileName())))
        room, ratio = max(self.viewport().width() - 2 * _MARGIN - 2, 1), self.devicePixelRatioF()
        width = round(min(room, picture.width()) * ratio)
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


def _rule(table: QTextTable) -> None:
    look = table.format()
    look.setBorderCollapse(True)
    look.setBorder(1)
    look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    look.setBorderBrush(QColor(colours().line))
    look.setCellPadding(4)
    look.setTopMargin(6)
    look.setBottomMargin(6)
    table.setFormat(look)


def _mark_heading(block: QTextBlock) -> None:
    cursor, spacing, target = QTextCursor(block), block.blockFormat(), QTextCharFormat()
    spacing.setTopMargin(18)
    spacing.setBottomMargin(6)
    cursor.setBlockFormat(spacing)
    target.setAnchor(True)
    target.setAnchorNames([anchor(block.text())])
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    cursor.mergeCharFormat(target)


def _shade_code(block: QTextBlock) -> None:
    look = block.blockFormat()
    look.setBackground(QColor(colours().window))
    look.setNonBreakableLines(False)
    QTextCursor(block).setBlockFormat(look)
