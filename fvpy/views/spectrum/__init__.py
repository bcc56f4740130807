"""Spectra: beside a table of them, or in place of an image with a single long axis."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from fvengine.tasks.spectra.spectrum import is_curve
from fvpy.state.open_hdu import OpenHdu
from fvpy.views.spectrum.commands import actions
from fvpy.views.spectrum.panel import SpectrumPanel
from fvpy.widgets.shell import DockKind, Shell, ViewKind

__all__ = ["DOCK", "VIEW", "actions"]


def _create(hdu: OpenHdu, shell: Shell) -> QWidget:
    from fvpy.views.spectrum.view import SpectrumView

    return SpectrumView(hdu, shell)


VIEW = ViewKind("curve", "Spectrum", lambda hdu: 20 if is_curve(hdu) else 0, _create)
DOCK = DockKind(
    "spectrum",
    "Spectrum",
    Qt.DockWidgetArea.RightDockWidgetArea,
    SpectrumPanel,
    SpectrumPanel.has_spectrum,
    needs="a table of spectra",
)
