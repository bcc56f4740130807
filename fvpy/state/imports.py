"""Importing in a background job, without holding up the window."""

import _imp
import sys
from importlib import import_module
from threading import current_thread, main_thread

from fvpy.state.turns import WINDOW_PULSE


class _GivingWay:
    """A finder that finds nothing. It is asked first about every module, and so can pause."""

    @staticmethod
    def find_spec(*request: object) -> None:
        if current_thread() is main_thread():
            return
        # Python asks under a lock that every import needs, so a pause would stall the window's.
        try:
            _imp.release_lock()
        except RuntimeError:  # a tool is asking the finders by itself
            return
        try:
            WINDOW_PULSE.give_way()
        finally:
            _imp.acquire_lock()


def import_slow_modules(*names: str) -> None:
    """An import keeps the interpreter busy, and has no other point at which it could wait.

    It gives way only to the window. A turn among the jobs for each module would take seconds.
    """
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)
    for name in names:
        import_module(name)


_FINDER = _GivingWay()
