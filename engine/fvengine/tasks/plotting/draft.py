"""A selection among the few rows that a coarse picture shows, for while it is being dragged."""

from dataclasses import dataclass, replace

import numpy as np

from fvengine.arrays import Mask
from fvengine.documents.table import Table, scope_of
from fvengine.expressions.checker import check
from fvengine.expressions.runner import select
from fvengine.expressions.terms import post_order
from fvengine.fits.remapping import with_rows


@dataclass(frozen=True, eq=False)
class Draft:
    """`mask` is for every `step`th row."""

    mask: Mask
    step: int


def draft_of(table: Table, expr: str, step: int) -> Draft | None:
    """None if the answer for a row depends on where it lies, or on other rows."""
    scope = scope_of(table)
    sample = with_rows(scope.table, np.arange(0, table.nrows, step))
    # #NAXIS2 must still count the rows of the whole table.
    sample = replace(sample, header=scope.table.header)
    program = check(replace(scope, table=sample), expr, as_filter=True)
    if any(term.takes_chunk and not term.is_of_own_row for term in post_order(program.root)):
        return None
    return Draft(select(program), step)
