"""Plots as files, on the clipboard and on a printer."""

from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage
from PySide6.QtPrintSupport import QPrinter
from PySide6.QtWidgets import QApplication, QDialog

from tests.fvpy.window.plots.events import X


def export(app, path):
    app.run("Export the Plot")
    app.choose_file(path)
    return path


def test_png_is_large_and_on_white(plotted, tmp_path):
    image = QImage(str(export(plotted, tmp_path / "plot.png")))
    assert min(image.width(), image.height()) > 1000
    assert image.dotsPerMeterX() * 0.0254 == pytest.approx(3 * plotted.window.logicalDpiX(), abs=1)
    assert image.pixelColor(2, 2).name() == "#ffffff"


def test_svg_has_real_text_and_a_mark_for_each_point(plotted, tmp_path):
    parts = list(ElementTree.parse(export(plotted, tmp_path / "plot.svg")).iter())
    assert {"X [pix]", "Y [pix]"} <= {(part.text or "").strip() for part in parts}
    assert sum(part.tag.endswith("circle") for part in parts) == len(X)
    assert not any(part.tag.endswith("image") for part in parts)


def test_pdf_is_one_page(plotted, tmp_path):
    content = export(plotted, tmp_path / "plot.pdf").read_bytes()
    assert content.startswith(b"%PDF")
    assert content.count(b"/Type /Page\n") == 1


def test_copy(plotted):
    plotted.run("Copy the Plot")
    assert QApplication.clipboard().image().width() > 1000


def test_print(plotted, tmp_path):
    plotted.run("Print the Plot")
    dialog = plotted.dialog()
    dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
    dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
    QDialog.done(dialog, QDialog.DialogCode.Accepted)
    plotted.settle()
    assert (tmp_path / "printed.pdf").read_bytes().startswith(b"%PDF")
