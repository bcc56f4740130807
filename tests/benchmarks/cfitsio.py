"""CFITSIO's calculator, from the system's library."""

import ctypes
from ctypes import byref, c_double, c_int, c_long, c_void_p
from ctypes.util import find_library

import numpy as np

_READ_ONLY, _TDOUBLE = 0, 82

_library = ctypes.CDLL(find_library("cfitsio"))
_library.ffvers.restype = ctypes.c_float


def version():
    return f"{_library.ffvers(byref(ctypes.c_float())):.4f}"


def evaluate(path, expression, *, is_filter):
    """Of the first extension: the rows that a filter selects, or else reals with NaN for NULL."""
    file, status, nrows, text = c_void_p(), c_int(), c_long(), expression.encode()
    _library.ffopen(byref(file), f"{path}[1]".encode(), _READ_ONLY, byref(status))
    _library.ffgnrw(file, byref(nrows), byref(status))
    values = np.empty(nrows.value, bool if is_filter else float)
    room = c_void_p(values.ctypes.data)
    if is_filter:
        _library.fffrow(file, text, c_long(1), nrows, byref(c_long()), room, byref(status))
    else:
        null, has_nulls = byref(c_double(np.nan)), byref(c_int())
        _library.ffcrow(
            file, _TDOUBLE, text, c_long(1), nrows, null, room, has_nulls, byref(status)
        )
    _library.ffclos(file, byref(status))
    if status.value:
        raise RuntimeError(f"CFITSIO ended with status {status.value} on {expression}")
    return values
