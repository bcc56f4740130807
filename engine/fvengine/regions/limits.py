"""The limits past which a region is refused, so that no file can exhaust memory or the stack."""

from fvengine.errors import Error

MAX_FILE_BYTES = 16 << 20
MAX_SHAPES = 50_000
MAX_NUMBERS = 1_000_000
MAX_RINGS = 10_000
MAX_NESTING = 32
# The square of a number this large is still finite.
MAX_MAGNITUDE = 1e150


def check_totals(shapes: int, numbers: int) -> None:
    if shapes > MAX_SHAPES:
        raise Error(f"a region may have at most {MAX_SHAPES:,} shapes")
    if numbers > MAX_NUMBERS:
        raise Error(f"a region may hold at most {MAX_NUMBERS:,} numbers")
