"""The task that prints a spectrum."""

import sys
from argparse import Namespace
from dataclasses import replace

import numpy as np

from fvengine import HDU, Error, Spectrum, Table, average_spectra, read_spectrum
from fvengine.spelling import counted
from fvengine.tasks.spectra.captions import plane_names
from fvengine.tasks.spectra.reading import Spectra
from fvengine.tasks.spectra.spectrum import holds_spectra
from fvpy.cli.files import Input, open_input
from fvpy.cli.reporting import harmless, warn

_LINES_AT_ONCE = 65_536


def print_spectrum(options: Namespace) -> None:
    opened = open_input(options.file, options.seed)
    hdu = opened.hdu or _first_with_spectra(opened)
    if isinstance(hdu, Table):
        spectrum, name = _of_table(hdu, opened, options)
    elif opened.row_filter or options.row not in (None, 1):
        raise Error(f"HDU {hdu.index} of {opened.name} is not a table, and has no rows to choose.")
    else:
        spectrum, name = read_spectrum(hdu), "Value"
    places, values = spectrum.axis(options.axis), spectrum.values.filled(np.nan)
    unit = f" [{spectrum.unit}]" if spectrum.unit else ""
    print(harmless(" ".join(f"# {spectrum.label(options.axis)}".split()) + f"\t{name}{unit}"))
    for start in range(0, len(values), _LINES_AT_ONCE):
        part = slice(start, start + _LINES_AT_ONCE)
        pairs = zip(places[part].tolist(), values[part].tolist(), strict=True)
        sys.stdout.write("".join(f"{x!r}\t{y!r}\n" for x, y in pairs).replace("nan", "NaN"))


def _first_with_spectra(opened: Input) -> HDU:
    usable = (hdu for hdu in opened.document if isinstance(hdu, Table) or not opened.row_filter)
    hdu = next(filter(holds_spectra, usable), None)
    if hdu is None:
        raise Error(
            f"{opened.name} has no spectra: no table with a vector column DATA or SPECTRUM, and"
            " no image with a single long axis."
        )
    return hdu


def _of_table(table: Table, opened: Input, options: Namespace) -> tuple[Spectrum, str]:
    spectra = Spectra(table)
    mask = replace(opened, hdu=table).selection()
    rows = np.arange(table.nrows) if mask is None else np.flatnonzero(mask)
    holder = "the table has" if mask is None else "the filter leaves"
    number = 1 if options.row is None else options.row
    if len(rows) == 0:
        raise Error(f"There is no spectrum: {holder} no rows.")
    if not 1 <= number <= len(rows):
        raise Error(f"There is no row {number}: {holder} {counted(len(rows), 'row')}, from 1.")
    if options.average:
        spectrum = average_spectra(table, rows, axis=options.axis)
        for note in spectrum.notes[1:]:
            warn(note)
    else:
        spectrum = read_spectrum(table, int(rows[number - 1]))
    if len(planes := plane_names(spectra, int(rows[number - 1]))) > 1:
        warn(f"a row holds {len(planes):,} spectra, and this is the first: {planes[0]}.")
    return spectrum, table.columns[spectra.position].name
