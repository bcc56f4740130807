"""Reading what a spectrum view shows. This runs off the GUI thread."""

from dataclasses import dataclass, replace

import numpy as np

from fvengine import Error, Spectrum, Table, average_spectra, read_spectrum
from fvengine.executor import checkpoint
from fvengine.spelling import counted
from fvengine.tasks.spectra.captions import caption, plane_names
from fvengine.tasks.spectra.drawing import Curve
from fvengine.tasks.spectra.reading import Spectra
from fvengine.tasks.spectra.spectrum import axis_of, spectrum_in
from fvpy.views.spectrum.request import CHANNELS, Abscissa, Mode, Request, abscissae, usable
from fvpy.widgets.figure.figure import AxisLook

_MOST_OVERLAID = 100
_FREQUENCY_UNITS = ((1e10, 1e9, "GHz"), (1e6, 1e6, "MHz"))


@dataclass(frozen=True, eq=False)
class Line:
    """A spectrum, and how it is drawn. An average and an image have no `row`."""

    row: int | None
    spectrum: Spectrum
    curve: Curve


@dataclass(frozen=True, eq=False)
class Content:
    """Coordinates along `x` are the engine's over `factor`.

    A waterfall has `channels`, and the `place` of the current row if that is on show.
    """

    request: Request
    lines: tuple[Line, ...]
    abscissa: Abscissa
    x: AxisLook
    factor: float
    quantity: AxisLook
    caption: str
    planes: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    channels: int = 0
    place: int | None = None

    def line_of(self, row: int | None) -> Line:
        """The line of that row if it is on show, or else the first."""
        return next((line for line in self.lines if line.row == row), self.lines[0])


def load(request: Request, earlier: Content | None) -> Content:
    hdu = request.hdu
    if not isinstance(hdu, Table):
        return _content(request, {None: read_spectrum(hdu)}, "Value", caption(hdu))
    spectra = Spectra(hdu, request.column)
    rows = (
        np.arange(hdu.nrows) if request.selected is None and request.mode is Mode.AVERAGE else None
    )
    if request.mode in (Mode.OVERLAY, Mode.AVERAGE) and request.selected is not None:
        rows = np.flatnonzero(request.selected)
    if hdu.nrows == 0 or (rows is not None and len(rows) == 0):
        raise Error("No row is selected." if hdu.nrows else "This table has no rows.")
    first, name = request.row if rows is None else int(rows[0]), hdu.columns[spectra.position].name
    planes = tuple(plane_names(spectra, first))
    request = replace(request, plane=min(request.plane, len(planes) - 1))
    spectrum = spectrum_in(spectra, first, request.plane)
    if rows is None:
        title = " · ".join(filter(None, (f"Row {first + 1:,}", caption(hdu, first))))
        content = _content(request, {first: spectrum}, name, title)
    elif request.mode is Mode.AVERAGE:
        kind = usable(request.abscissa, spectrum).kind
        mean = average_spectra(hdu, rows, column=request.column, plane=request.plane, axis=kind)
        content = replace(
            _content(request, {None: mean}, name, mean.notes[0]), notes=mean.notes[1:]
        )
    else:
        content = _overlay(request, spectra, rows[:_MOST_OVERLAID].tolist(), len(rows))
    if request.mode is Mode.WATERFALL:
        is_known = earlier is not None and has_same_picture(earlier.request, request)
        channels = earlier.channels if earlier and is_known else spectra.most_channels()
        places = (
            [first] if request.order is None else np.flatnonzero(request.order == first).tolist()
        )
        content = replace(content, channels=channels, place=next(iter(places), None))
    elif request.mode is Mode.OVERLAY and rows is None:
        content = replace(content, notes=("Select some rows to overlay them.",))
    return replace(content, planes=planes)


def has_same_picture(a: Request, b: Request) -> bool:
    """Whether two requests are for one waterfall, which is so whatever the current row is."""
    alike = all(
        getattr(a, part) == getattr(b, part) for part in ("hdu", "column", "plane", "smoothing")
    )
    return (
        alike
        and a.selected is b.selected
        and a.order is b.order
        and a.mode is b.mode is Mode.WATERFALL
    )


def _overlay(request: Request, spectra: Spectra, rows: list[int], total: int) -> Content:
    found: dict[int | None, Spectrum] = {}
    for number, row in enumerate(rows):
        checkpoint(number / len(rows))
        found[row] = spectrum_in(spectra, row, request.plane)
    abscissa = usable(request.abscissa, found[rows[0]])
    drawn = {row: each for row, each in found.items() if abscissa in abscissae(each)}
    notes = [f"Only the first {len(rows)} are drawn. The waterfall shows all."] * (
        total > len(rows)
    )
    if len(drawn) < len(found):
        notes.append(f"Left out {counted(len(found) - len(drawn), 'row')} without such an axis.")
    if len({each.label(abscissa.kind, abscissa.definition) for each in drawn.values()}) > 1:
        notes.append("The rows are in different frames, and the axis names that of the first.")
    if len({each.unit for each in drawn.values()}) > 1:
        notes.append("The rows have different units, and the axis names that of the first.")
    name = spectra.table.columns[spectra.position].name
    return replace(
        _content(request, drawn, name, counted(total, "selected row")), notes=tuple(notes)
    )


def _content(
    request: Request, spectra: dict[int | None, Spectrum], name: str, title: str
) -> Content:
    first = next(iter(spectra.values()))
    abscissa = CHANNELS if request.mode is Mode.WATERFALL else usable(request.abscissa, first)
    label, unit = axis_of(first).label(abscissa.kind, abscissa.definition)
    factor = 1.0
    if abscissa.kind == "frequency":
        size = abs(axis_of(first).at(np.ones(1), "frequency")[0, 0])
        factor, unit = next(
            ((f, u) for least, f, u in _FREQUENCY_UNITS if size >= least), (1, unit)
        )
    lines = []
    for row, spectrum in spectra.items():
        checkpoint()
        between = np.arange(len(spectrum.values) + 1) + 0.5
        edges = axis_of(spectrum).at(between, abscissa.kind, abscissa.definition)[0] / factor
        values = request.smoothing.applied(spectrum.values.filled(np.nan))
        lines.append(Line(row, spectrum, Curve(edges, values)))
    return Content(
        request,
        tuple(lines),
        abscissa,
        AxisLook(label, unit),
        factor,
        AxisLook(name, first.unit),
        title,
    )
