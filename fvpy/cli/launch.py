"""Opening the window, or saying why it cannot be opened."""

import ctypes
import gc
import os
import sys
from argparse import Namespace

from fvengine import Error, Table
from fvengine.tasks.demo import demo
from fvengine.tasks.listing import value_lines
from fvpy.cli.reporting import complain
from fvpy.cli.viewing import print_hdus

_DEMO_EXPRESSION = "ENERGY/1000.0"
_DEMO_FILTER = "circle(4445,3833,25,X,Y) && KEV = 0.5:7"


def window(options: Namespace) -> int:
    if not _has_display():
        if not options.demo or options.files:
            raise Error(
                "There is no display for the window. `fvpy --help` lists what works without."
            )
        complain("There is no display for the window, so here is the demo on the command line.")
        _demo_in_text()
        return 0
    # The window collects garbage itself. Until then, it would only slow the imports.
    gc.disable()
    try:
        from fvpy.window.application import run
    except ImportError as failure:
        raise Error(f"Qt cannot be loaded, as a system library is missing: {failure}") from None
    return run(options.files, with_demo=options.demo)


def _has_display() -> bool:
    if sys.platform != "linux" or os.environ.get("WAYLAND_DISPLAY"):
        return True
    if os.environ.get("QT_QPA_PLATFORM", "xcb") not in ("xcb", ""):
        return True
    return bool(os.environ.get("DISPLAY")) and _x_server_answers()


def _x_server_answers() -> bool:
    """Qt aborts if DISPLAY names a server that has gone, as after a broken ssh connection."""
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    if xcb.xcb_connection_has_error(connection):
        xcb.xcb_disconnect(connection)
        return False
    # It stays open, because a server that loses its only client restarts and refuses Qt.
    return True


def _demo_in_text() -> None:
    document = demo()
    print("A simulated X-ray observation:")
    print_hdus(document)
    events: Table = document["EVENTS"].calculate("KEV", _DEMO_EXPRESSION, unit="keV")
    print(f"\nKEV = {_DEMO_EXPRESSION}, in the first rows:")
    print(*value_lines(events.filter("#row <= 5"), "KEV"), sep="")
    print(f"{_DEMO_FILTER} selects {events.select(_DEMO_FILTER).sum():,} of {events.nrows:,} rows.")
