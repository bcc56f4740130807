"""Trying an edit out, to learn at once whether it would be refused."""

from dataclasses import replace

import numpy as np

from fvengine.documents.table import Table
from fvengine.fits.remapping import with_rows


def without_rows(table: Table) -> Table:
    """A table with the same columns, on which any edit takes no time."""
    if table.kind == "random groups":
        return table._with_unit(replace(table._unit, nrows=0))
    return table._with_unit(with_rows(table._unit, np.zeros(0, np.int64)))
