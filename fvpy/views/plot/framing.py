"""Which part of the plane a plot shows."""

from PySide6.QtCore import QObject

from fvengine import Error
from fvengine.tasks.plotting.axes import NARROWEST, Range
from fvpy.state.reports import Reports
from fvpy.views.plot.axes_options import AxesOptions, AxisOptions
from fvpy.views.plot.kinds.content import Content
from fvpy.widgets.figure.figure import Figure

_MARGIN = 0.04


class Framing(QObject):
    """A plot keeps all its data in view, until the user pans, zooms or types a limit."""

    def __init__(
        self, figure: Figure, content: Content, options: AxesOptions, reports: Reports
    ) -> None:
        super().__init__(figure)
        self._figure = figure
        self._content = content
        self._options = options
        self._reports = reports
        self._is_fitted = True
        figure.view.sigResized.connect(self.follow)
        figure.view.sigRangeChanged.connect(self._show_limits)
        figure.view.sigRangeChangedManually.connect(self._let_go)
        options.x_options.limits_typed.connect(self._take_x_limits)
        options.y_options.limits_typed.connect(self._take_y_limits)

    def fit(self) -> None:
        self._is_fitted = True
        self.follow()

    def follow(self) -> None:
        x, y = self._content.extents() if self._is_fitted else (None, None)
        if x is not None:
            self._figure.view.setRange(xRange=_roomy(x), yRange=_roomy(y or (0, 1)), padding=0)

    def _let_go(self) -> None:
        self._is_fitted = False

    def _show_limits(self) -> None:
        both = (self._options.x_options, self._options.y_options)
        for options, span, pixels in zip(
            both, self._figure.ranges, self._figure.pixels, strict=True
        ):
            options.show_limits(span, pixels)

    def _take_x_limits(self) -> None:
        self._take_limits("xRange", self._options.x_options)

    def _take_y_limits(self) -> None:
        self._take_limits("yRange", self._options.y_options)

    def _take_limits(self, which: str, options: AxisOptions) -> None:
        try:
            self._figure.view.setRange(**{which: options.limits()}, padding=0)
            self._let_go()
        except Error as refusal:
            self._reports.said.emit(str(refusal))


def _roomy(span: Range) -> Range:
    low, high = span
    margin = max(_MARGIN * (high - low), 1e-12 * abs(low)) if high > low else 0.1 * abs(low) or 1
    return low - max(margin, NARROWEST), high + max(margin, NARROWEST)
