"""What a spectrum view is asked to show, as frozen values."""

from dataclasses import dataclass
from enum import StrEnum

from fvengine import HDU, Spectrum, Table
from fvengine.arrays import Array, Mask
from fvengine.tasks.spectra.measuring import Smoothing
from fvengine.tasks.spectra.spectrum import axis_of
from fvengine.tasks.spectra.velocities import DEFINITIONS


class Mode(StrEnum):
    ROW = "Current row"
    OVERLAY = "Selected rows"
    AVERAGE = "Average"
    WATERFALL = "Waterfall"


@dataclass(frozen=True)
class Abscissa:
    kind: str
    definition: str | None = None

    def title(self, spectrum: Spectrum) -> str:
        return axis_of(spectrum).label(self.kind, self.definition)[0].partition(", ")[0]


CHANNELS = Abscissa("channel")


def abscissae(spectrum: Spectrum) -> list[Abscissa]:
    return [
        Abscissa(kind, definition)
        for kind in axis_of(spectrum).kinds
        for definition in (DEFINITIONS if kind == "velocity" else (None,))
    ]


def usable(wanted: Abscissa | None, spectrum: Spectrum) -> Abscissa:
    """The one that is wanted if the spectrum has it, or else its usual one."""
    if wanted is not None and wanted in abscissae(spectrum):
        return wanted
    axis = axis_of(spectrum)
    return Abscissa(axis.usual_kind, axis.definition if axis.usual_kind == "velocity" else None)


@dataclass(frozen=True, eq=False)
class Request:
    """`selected` is None when there is no selection, and `abscissa` until the user chooses one.

    `order` has the rows as the table shows them, if it is sorted or shows only the selected ones.
    """

    hdu: HDU
    mode: Mode
    row: int
    selected: Mask | None
    order: Array | None
    column: int | None
    plane: int
    abscissa: Abscissa | None
    smoothing: Smoothing

    def row_at(self, place: int) -> int | None:
        """The row at a place down the waterfall, from 0."""
        if not 0 <= place < self.places:
            return None
        return place if self.order is None else int(self.order[place])

    @property
    def places(self) -> int:
        if self.order is not None:
            return len(self.order)
        return self.hdu.nrows if isinstance(self.hdu, Table) else 0
