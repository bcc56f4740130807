"""The FITS checksum: a 32-bit ones' complement sum."""

import numpy as np

from fvengine.arrays import Array

ZERO_CHECKSUM = "0" * 16

_ALL_ONES = 0xFFFFFFFF
_PUNCTUATION = frozenset(b":;<=>?@[\\]^_`")


class Sum:
    """The sum of a stream of bytes that arrives in pieces of any length under 4 GB."""

    def __init__(self, start: int = 0) -> None:
        self._total = start
        self._length = 0

    def add(self, piece: Array) -> None:
        whole = len(piece) - len(piece) % 4
        total = int(piece[:whole].view(">u4").sum(dtype=np.uint64))
        total += int.from_bytes(piece[whole:].tobytes().ljust(4, b"\0"), "big")
        # The sum is taken modulo 2**32 - 1, so a piece that starts inside a word is a rotation.
        self._total += total << (-8 * self._length % 32)
        self._length += len(piece)

    @property
    def value(self) -> int:
        return (self._total - 1) % _ALL_ONES + 1 if self._total else 0

    @property
    def balances(self) -> bool:
        """Whether this is the sum of an HDU whose CHECKSUM is right."""
        return self.value == _ALL_ONES


def encode_checksum(total: int) -> str:
    """The 16 characters that, in place of ZERO_CHECKSUM, make an HDU with that sum balance."""
    quarters = []
    for byte in (_ALL_ONES - total).to_bytes(4, "big"):
        codes = [byte // 4 + ord("0")] * 4
        codes[0] += byte % 4
        for first in (0, 2):
            while _PUNCTUATION.intersection(codes[first : first + 2]):
                codes[first] += 1
                codes[first + 1] -= 1
        quarters.append(codes)
    text = bytes(code for word in zip(*quarters, strict=True) for code in word).decode()
    # The value starts one byte before a word boundary of its card.
    return text[-1] + text[:-1]
