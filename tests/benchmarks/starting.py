"""From the command to the first painted rows. Run as a program, it is fvpy until then."""

import os
import sys

_IMPORTS = "import PySide6.QtWidgets, numpy, astropy.io.fits"


def run(folder):
    import subprocess
    from functools import partial

    from tests.benchmarks.timing import timed

    # An installed package has its byte code, whatever this shell says of writing it.
    settings = {"FVPY_CONFIG_DIR": str(folder), "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment = os.environ | settings | {"PYTHONDONTWRITEBYTECODE": ""}
    times = []
    for arguments in (["-c", _IMPORTS], ["-m", __name__, folder / "events.fits"]):
        start = partial(subprocess.run, [sys.executable, *arguments], env=environment, check=True)
        start()
        times.append(timed(start)[0])
    print(f"{_IMPORTS:50}{times[0]:7.3f} s")
    print(f"{'The window, with the table painted':50}{times[1]:7.3f} s{times[1] / times[0]:7.1f}×")


def _until_painted():
    from fvpy.cli import main
    from fvpy.widgets.grid.grid import Grid

    def paint(grid, event, usual=Grid.paintEvent):
        usual(grid, event)
        if grid.model().rowCount() and grid.model().index(0, 0).data():
            os._exit(0)

    Grid.paintEvent = paint
    main(sys.argv[1:])


if __name__ == "__main__":
    _until_painted()
