"""How smoothly the spectrum view steps through rows of 32,768 channels, and its longer work."""

import time

import numpy as np
from astropy.io import fits
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from fvengine.fits.locate import FileSpec
from tests.benchmarks.stalls import measure, shown_window, wait

NROWS, CHANNELS, OTHER_COLUMNS = 2000, 32_768, 70
PRESSES, REPEAT_MS = 150, 33


def write_spectra(path):
    noise = np.random.default_rng(0).standard_normal((NROWS, CHANNELS), np.float32)
    parameters = {
        "CRVAL1": 1.4e9, "CDELT1": -1500, "CRPIX1": 16385, "RESTFREQ": 1.42e9, "VFRAME": 2e4,
        "TSYS": 20, "EXPOSURE": 1, **{f"OTHER{number}": number for number in range(OTHER_COLUMNS)},
    }  # fmt: skip
    columns = [fits.Column(n, "D", array=np.full(NROWS, v)) for n, v in parameters.items()]
    columns.append(fits.Column("DATA", f"{CHANNELS}E", array=noise))
    table = fits.BinTableHDU.from_columns(columns, name="SINGLE DISH")
    table.header.update(CTYPE1="FREQ-OBS", VELDEF="OPTI-LSR")
    table.writeto(path)


def hold_down_key(window):
    """Press at the rate of a held key, and count the spectra that reach the screen."""
    figure, drawn = window.dock("spectrum").view.figure, []
    show_scene = figure.show_scene
    figure.show_scene = lambda scene: (drawn.append(scene), show_scene(scene))
    began, used = time.perf_counter(), time.process_time()
    for press in range(1, PRESSES + 1):
        QTest.keyClick(window.current_view().grid, Qt.Key.Key_Down)
        wait(max(round(press * REPEAT_MS - 1000 * (time.perf_counter() - began)), 1))
    cost = 1000 * (time.process_time() - used) / PRESSES
    print(f"  {len(drawn)} spectra drawn for {PRESSES} presses, at {cost:.0f} ms of CPU a press")
    del figure.show_scene


def run(folder):
    write_spectra(folder / "spectra.fits")
    with shown_window(folder) as window:
        workspace = window.workspace
        for title, start in {
            "Open": lambda: workspace.open(FileSpec(str(folder / "spectra.fits"))),
            "Hold the down arrow": lambda: hold_down_key(window),
            "Average all rows": window.command("spectrum.average").trigger,
            "Select 100 rows": lambda: workspace.table.selection.set_text("#row <= 100"),
            "Overlay them": window.command("spectrum.overlay").trigger,
            "Waterfall": window.command("spectrum.waterfall").trigger,
        }.items():
            measure(window, title, start)
