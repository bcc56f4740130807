"""Whether some rows are alike enough to be averaged channel by channel."""

from collections.abc import Sequence

import numpy as np

from fvengine.arrays import Array
from fvengine.errors import Error
from fvengine.spelling import counted
from fvengine.tasks.spectra.axis import frame_of
from fvengine.tasks.spectra.parameters import Parameters
from fvengine.tasks.spectra.reading import Block, Spectra

# A step of just one channel is allowed, however it was rounded.
_MOST_CHANNELS = 1 + 1e-6


class Agreement:
    """Compares chunks of rows with the `first` row, from any thread. `kind` is that of the axis."""

    def __init__(self, spectra: Spectra, first: int, block: Block, kind: str | None) -> None:
        self._spectra, self._first, self._block = spectra, first, block
        self._axis = spectra.axis(first, block.axes)
        self._axis.label(kind)  # Refuses an axis that the spectra do not have.
        self._kind = kind if kind == "velocity" else self._axis.stored
        self._extremes: list[tuple[Array, Array]] = []
        self._units: set[str] = set()

    def require(self, rows: Array, blocks: Sequence[Block]) -> None:
        self._require_lengths(rows, blocks)
        rows = np.r_[self._first, rows]
        self._require_types(rows)
        self._units.update(np.unique(self._spectra.units(rows)).tolist())
        offsets = self._offsets(rows, self._kind)
        distances = np.abs(offsets).max(axis=1)
        if (is_far := ~(distances <= _MOST_CHANNELS)).any():
            at = int(is_far.argmax())
            raise self._apart(self._first, int(rows[at]), float(distances[at]))
        ends = np.r_[offsets.argmin(axis=0), offsets.argmax(axis=0)]
        self._extremes.append((rows[ends], offsets[ends]))

    def finish(self) -> list[str]:
        """Refuse rows that are near the first but not each other, and tell of mixed units."""
        rows, offsets = map(np.concatenate, zip(*self._extremes, strict=True))
        for end in offsets.T:
            if (spread := float(np.ptp(end))) > _MOST_CHANNELS:
                row, other = sorted(rows[[end.argmin(), end.argmax()]].tolist())
                raise self._apart(row, other, spread)
        units = ", ".join(sorted(unit or "none" for unit in self._units))
        return [f"The rows have different units: {units}."] if len(self._units) > 1 else []

    def _require_lengths(self, rows: Array, blocks: Sequence[Block]) -> None:
        wanted, axes = int(self._block.counts[0]), self._block.axes
        faults = []
        for block in blocks:
            for at in np.flatnonzero(block.counts != wanted)[:1]:
                other = f"{block.counts[at]:,}"
                faults.append((rows[block.places[at]], counted(wanted, "channel"), other))
            if block.axes.cut_to(wanted) != axes.cut_to(wanted) and (block.counts == wanted).all():
                own, other = (" × ".join(map(str, a.lengths)) for a in (axes, block.axes))
                faults.append((rows[block.places[0]], f"an array of {own}", f"one of {other}"))
        if faults:
            row, own, other = min(faults)
            raise Error(
                "Spectra of different lengths cannot be averaged: row"
                f" {self._first + 1:,} has {own}, and row {row + 1:,} has {other}."
            )

    def _require_types(self, rows: Array) -> None:
        parameters = Parameters(self._spectra.unit, rows)
        number = self._spectra.axis_number(self._block.axes)
        for name in (f"CTYPE{number}", f"CUNIT{number}", *["VELDEF"] * (self._kind == "velocity")):
            texts = parameters.texts(name)
            distinct = np.unique(texts).tolist()
            # Of VELDEF only the frame matters, since any definition can be worked out.
            meaning = frame_of if name == "VELDEF" else str.upper
            others = [text for text in distinct if meaning(text) != meaning(str(texts[0]))]
            if others:
                at = int(np.isin(texts, others).argmax())
                raise Error(
                    f"Spectra whose axes differ cannot be averaged: {name} is '{texts[0]}' in row"
                    f" {self._first + 1:,}, and '{texts[at]}' in row {rows[at] + 1:,}."
                )

    def _offsets(self, rows: Array, kind: str) -> Array:
        """In channels, how far the two ends of each row's axis lie from those of the first."""
        ends = np.array([1, max(self._block.counts[0], 1), 2])
        places = self._spectra.axis(rows, self._block.axes).at(ends, kind, "radio")
        with np.errstate(all="ignore"):
            return np.asarray((places[:, :2] - places[0, :2]) / (places[0, 2] - places[0, 0]))

    def _apart(self, row: int, other: int, distance: float) -> Error:
        if np.isnan(distance):
            return Error(
                f"Spectra whose axes differ cannot be averaged: row {row + 1:,} has a {self._kind}"
                f" axis, and row {other + 1:,} lacks a parameter of it."
            )
        hint, alternative = "", "frequency" if self._kind == "velocity" else "velocity"
        if alternative in self._axis.kinds:
            offsets = self._offsets(np.array([row, other]), alternative)
            hint = f" In {alternative} they agree." * bool(np.abs(offsets).max() <= _MOST_CHANNELS)
        where = f" in {self._kind}" if self._kind != "world" else ""
        return Error(
            "Spectra whose axes differ by more than a channel cannot be averaged: rows"
            f" {row + 1:,} and {other + 1:,} are {distance:,.2f} channels apart{where}.{hint}"
        )
