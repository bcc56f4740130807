"""What every kind of plot tells the frame around it."""

from abc import abstractmethod
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from fvengine import Document
from fvengine.arrays import Array
from fvengine.spelling import counted, shortened
from fvengine.tasks.plotting.axes import Axis, Range
from fvpy.views.plot.rows import Rows
from fvpy.widgets.figure.scene import Composer
from fvpy.widgets.ticks import Ruler


class Content(QObject):
    """`fields` go above the plot, and `options` on a page of their own."""

    changed = Signal()
    recoloured = Signal()  # it needs drawing again, but its axes are the same
    fields: QWidget
    options: QWidget
    rows = Rows()
    makes_images = False
    trouble = ""  # why there is nothing to draw

    @property
    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def axes(self) -> tuple[Axis, Axis | None] | None:
        """What a gesture selects by, once it is known."""

    @abstractmethod
    def labels(self) -> tuple[tuple[str, str], tuple[str, str]]:
        """The name and unit of each axis."""

    @abstractmethod
    def extents(self) -> tuple[Range | None, Range | None]: ...

    @abstractmethod
    def set_logs(self, x: bool, y: bool) -> None: ...

    @abstractmethod
    def composer(self) -> Composer | None:
        """Frozen, so that it can run in the background. None while there is nothing to draw."""

    @abstractmethod
    def points_of(self, row: int) -> Array:
        """Where a row lies. A y of NaN stands for the whole height."""

    @abstractmethod
    def start_typing(self) -> None: ...

    def coarse_composer(self) -> Composer | None:
        """One that is much quicker, if `composer` is slow."""
        return None

    def draft_composer(self, rows: Rows, step: int) -> Composer | None:
        """A coarse one, if this kind has any, for `rows` that are already thinned by `step`."""
        return None

    def set_rows(self, rows: Rows, *, is_wanted_now: bool) -> None:
        """A plot that is out of sight need not work anything out; it is asked again when shown."""
        self.rows = rows
        self.recoloured.emit()

    def ruler(self) -> Ruler | None:
        """The ticks of the X axis, if they are not plain numbers."""
        return None

    def image_maker(self) -> Callable[[], Document] | None:
        """Makes a FITS image of what is on show, if this kind `makes_images` and is ready."""
        return None

    def dispose(self) -> None:
        """Stop any work of its own."""


def label_of(axis: Axis | None) -> tuple[str, str]:
    return ("", "") if axis is None else (shortened(axis.text, 60), axis.unit)


def not_drawn(count: int, *, is_vector: bool, is_log: bool) -> list[str]:
    cause = "NULL or not positive" if is_log else "NULL or infinite"
    points = counted(count, "element" if is_vector else "row")
    return [f"{points} not drawn ({cause})."] if count else []
