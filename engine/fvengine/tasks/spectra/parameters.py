"""The parameters of some spectra, whether columns or keywords hold them."""

import math
from weakref import WeakKeyDictionary

import numpy as np

from fvengine.arrays import Array
from fvengine.fits.cards import Value, parse_number
from fvengine.fits.columns import layout_of
from fvengine.fits.parameters import Parameter, find_parameter
from fvengine.fits.units import TableUnit, Unit
from fvengine.fits.virtual import is_scalar

# Every row, and every chunk of an average, asks for the same few dozen names.
_looked_up: WeakKeyDictionary[Unit, dict[str, Parameter | None]] = WeakKeyDictionary()


class Parameters:
    """Those of some rows of a table, or of an image, which counts as one row."""

    def __init__(self, unit: Unit, rows: Array | int = 0) -> None:
        self.unit, self.rows = unit, np.atleast_1d(rows)

    def numbers(self, *names: str, default: float = math.nan) -> Array:
        """For each row, the first of those parameters that has a finite value there."""
        numbers = np.full(len(self.rows), np.nan)
        for name in names:
            if (found := self._find(name)) is not None:
                own = self._numbers(found)
                numbers = np.where(np.isnan(numbers) & np.isfinite(own), own, numbers)
        return np.where(np.isnan(numbers), default, numbers)

    def number(self, *names: str) -> float:
        """As `numbers`, for the first row."""
        return float(Parameters(self.unit, self.rows[:1]).numbers(*names)[0])

    def texts(self, name: str) -> Array:
        """Empty where there is no value."""
        found = self._find(name)
        if found is not None and found.column is not None:
            assert isinstance(self.unit, TableUnit)
            values = self.unit.values(found.column, self.rows)
            return np.strings.strip(np.where(values.nulls(), "", values.data.astype(str)))
        value = None if found is None else found.values[0]
        return np.broadcast_to("" if value is None else str(value).strip(), self.rows.shape)

    def text(self, *names: str) -> str:
        """The first of those parameters that is not empty in the first row."""
        first = Parameters(self.unit, self.rows[:1])
        return next(filter(None, (str(first.texts(name)[0]) for name in names)), "")

    def _find(self, name: str) -> Parameter | None:
        known = _looked_up.setdefault(self.unit, {})
        if name not in known:
            known[name] = find_parameter(self.unit, name)
        found = known[name]
        if found is None or found.column is None:
            return found
        assert isinstance(self.unit, TableUnit)
        return found if len(self.rows) and is_scalar(self.unit.columns[found.column]) else None

    def _numbers(self, found: Parameter) -> Array:
        if found.column is None:
            return np.array(_as_number(found.values[0]))
        assert isinstance(self.unit, TableUnit)
        values = self.unit.values(found.column, self.rows)
        if layout_of(self.unit.columns[found.column]).format.kind in ("int", "float"):
            return np.where(values.nulls(), np.nan, values.data.astype(float))
        distinct, places = np.unique(values.data, return_inverse=True)
        return np.array([_as_number(value) for value in distinct.tolist()])[places]


def _as_number(value: Value) -> float:
    number = parse_number(value) if isinstance(value, str) else value
    return float(number) if type(number) in (int, float) else math.nan  # type: ignore[arg-type]
