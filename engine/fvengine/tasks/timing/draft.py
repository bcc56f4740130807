"""Good time as it is edited by hand."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from fvengine.intervals import Intervals
from fvengine.tasks.timing.light_curve import LightCurve


class Stretch(NamedTuple):
    start: float
    stop: float
    is_good: bool


@dataclass(frozen=True, eq=False)
class Threshold:
    curve: LightCurve
    rate: float


@dataclass(frozen=True, eq=False)
class Draft:
    """What is added and cut by hand overrules the threshold, and a later stretch an earlier."""

    threshold: Threshold | None = None
    stretches: tuple[Stretch, ...] = ()

    def with_stretch(self, a: float, b: float, *, is_good: bool) -> "Draft":
        return replace(self, stretches=(*self.stretches, Stretch(min(a, b), max(a, b), is_good)))

    def with_threshold(self, curve: LightCurve, rate: float) -> "Draft":
        return replace(self, threshold=Threshold(curve, rate))

    def intervals(self, observed: Intervals, base: Intervals | None = None) -> Intervals:
        """The edits of `base`, within the time that was observed.

        Without a base they start from all that time, or from none if the first thing is to add.
        """
        good = observed if base is None else base
        if self.threshold is not None:
            good -= self.threshold.curve.above(self.threshold.rate)
        elif base is None and self.stretches and self.stretches[0].is_good:
            good = Intervals.none()
        for start, stop, is_good in self.stretches:
            stretch = Intervals.between(start, stop)
            good = good | stretch if is_good else good - stretch
        return good & observed
