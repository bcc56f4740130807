"""The axes of the array that a row holds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fvengine.errors import Error
from fvengine.spelling import counted
from fvengine.tasks.spectra.axis import VELOCITY_TYPES

WEIGHT_ELEMENT = 2

_NEVER_SPECTRAL = ("COMPLEX", "STOKES", "IF", "BAND")


@dataclass(frozen=True)
class CellAxes:
    """`lengths` and `types` are in FITS order, and the channels run `along` one of those axes.

    A plane is one spectrum of the several that a cell has, for its polarisations or bands.
    """

    lengths: tuple[int, ...]
    types: tuple[str, ...]
    along: int

    @classmethod
    def of(cls, lengths: Sequence[int], types: Sequence[str]) -> "CellAxes":
        usable = [at for at, name in enumerate(types) if name not in _NEVER_SPECTRAL]
        if not usable:
            return cls((*lengths, 1), (*types, ""), len(lengths))

        def rank(at: int) -> tuple[bool, ...]:
            """FREQ, unless it has one channel and the first axis is long, as in a drift."""
            name, is_long = types[at][:4], lengths[at] > 1
            is_spectral = name in ("FREQ", *VELOCITY_TYPES)
            return is_spectral and is_long, at == 0 and is_long, is_spectral, is_long

        return cls(tuple(lengths), tuple(types), max(usable, key=rank))

    @property
    def size(self) -> int:
        return math.prod(self.lengths)

    @property
    def channels(self) -> int:
        return self.lengths[self.along]

    @property
    def complex(self) -> int | None:
        return self.types.index("COMPLEX") if "COMPLEX" in self.types else None

    @property
    def has_weights(self) -> bool:
        return self.complex is not None and self.lengths[self.complex] > WEIGHT_ELEMENT

    @property
    def plane_axes(self) -> list[int]:
        others = (at for at in range(len(self.lengths)) if at not in (self.along, self.complex))
        return [at for at in others if self.lengths[at] > 1]

    @property
    def planes(self) -> int:
        return math.prod(self.lengths[at] for at in self.plane_axes)

    def place_of(self, plane: int) -> dict[int, int]:
        """Where a plane lies along each of the `plane_axes`."""
        if not isinstance(plane, int | np.integer) or not 0 <= plane < self.planes:
            room = counted(self.planes, "plane")
            raise Error(f"There is no plane {plane!r}: a row has {room}, which count from 0.")
        place = {}
        for at in self.plane_axes:
            plane, place[at] = divmod(plane, self.lengths[at])
        return place

    def index_of(self, plane: int) -> tuple[slice | int, ...]:
        """The numpy index of a plane's values in a block of cells."""
        place: dict[int, slice | int] = {**self.place_of(plane), self.along: slice(None)}
        return slice(None), *(place.get(at, 0) for at in reversed(range(len(self.lengths))))

    def cut_to(self, channels: int) -> "CellAxes":
        lengths = (channels if at == self.along else own for at, own in enumerate(self.lengths))
        return replace(self, lengths=tuple(lengths))

    def first(self, channels: int) -> tuple[slice, ...]:
        """The numpy index of the first channels in a block of cells."""
        return *[slice(None)] * (len(self.lengths) - self.along), slice(channels)

    def only(self, axis: int, element: int) -> tuple[slice, ...]:
        """The numpy index of one element of an axis in a block of cells, which keeps that axis."""
        return *[slice(None)] * (len(self.lengths) - axis), slice(element, element + 1)
