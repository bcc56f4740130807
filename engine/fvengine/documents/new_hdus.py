"""New tables and images, from what a caller gives."""

from collections.abc import Sequence

from fvengine.documents.column_edits import with_new_columns
from fvengine.documents.rows import amount
from fvengine.errors import Error
from fvengine.fits.columns import BITPIX_CODES, MAX_ARRAY_AXES
from fvengine.fits.create import blank_image, empty_table
from fvengine.fits.units import TableUnit, Unit


def new_table(
    name: str, columns: Sequence[Sequence[str | None]], nrows: int, *, is_ascii: bool
) -> TableUnit:
    table = empty_table(name, amount(nrows, "The number of rows"), is_ascii=is_ascii)
    return with_new_columns(table, 0, [_described(column) for column in columns])


def new_image(name: str, shape: Sequence[int], bitpix: int) -> Unit:
    if not isinstance(shape, Sequence) or not 1 <= len(shape) <= MAX_ARRAY_AXES:
        raise Error(f"The shape of an image lists from 1 to {MAX_ARRAY_AXES} lengths.")
    if bitpix not in list(BITPIX_CODES):
        raise Error("BITPIX must be 8, 16, 32, 64, -32 or -64.")
    lengths = tuple(amount(length, "The length of an axis", 1) for length in shape)
    return blank_image(name, lengths, int(bitpix))


def _described(column: Sequence[str | None]) -> tuple[str, str, str | None]:
    match column:
        case (str() as name, str() as tform):
            return name, tform, None
        case (str() as name, str() as tform, str() | None as unit):
            return name, tform, unit
    raise Error(f"A column is given as a name, a TFORM and a unit, not as {column!r}.")
