"""Random numbers.

Each element takes exactly one draw, at its own place in the stream, so that neither the size of
the chunks nor their order can change a value.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from fvengine.arrays import Array, Shape, Values, if_any
from fvengine.expressions.functions.table import Call, Function
from fvengine.expressions.terms import Chunk, Term, for_rows

# Above this mean the Poisson distribution is normal, with its skew, to well within one count.
_LARGEST_SEARCHED_MEAN = 1e6
_LARGEST_MEAN = 2.0**62
_SMALLEST_DRAW = 2.0**-54


def _uniform(stream: int, shape: Shape, chunk: Chunk) -> Array:
    generator = np.random.PCG64([chunk.seed, stream])
    generator.advance(chunk.start * math.prod(shape))
    return np.random.Generator(generator).random((len(chunk), *shape))


def _normal(uniform: Array) -> Array:
    from scipy.special import ndtri

    return np.asarray(ndtri(np.maximum(uniform, _SMALLEST_DRAW)))


def _poisson(uniform: Array, means: Array) -> Array:
    """Invert the distribution: start from the normal estimate, and step to the exact count."""
    from scipy.special import pdtr

    z = _normal(uniform)
    counts = np.maximum(np.floor(means + np.sqrt(means) * z + (z * z - 1) / 6 + 0.5), 0)
    searched = np.flatnonzero(means <= _LARGEST_SEARCHED_MEAN)
    low = searched
    while len(low := low[pdtr(counts[low], means[low]) < uniform[low]]):
        counts[low] += 1
    high = searched
    while len(high := high[counts[high] > 0]):
        high = high[pdtr(counts[high] - 1, means[high]) >= uniform[high]]
        counts[high] -= 1
    return np.asarray(counts, np.int64)


def _continuous(transform: Callable[[Array], Array], call: Call) -> Term:
    shape = call.number(0).shape if call.args else ()
    stream = call.builder.next_stream()

    def draw(chunk: Chunk) -> Values:
        return Values(transform(_uniform(stream, shape, chunk)))

    return call.term("float", draw, (), shape=shape, takes_chunk=True)


def _randomp(call: Call) -> Term:
    mean, stream = call.real(0), call.builder.next_stream()

    def draw(chunk: Chunk, means: Values) -> Values:
        means = for_rows(means, len(chunk))
        null = means.nulls() | ~((means.data >= 0) & (means.data < _LARGEST_MEAN))
        uniform = _uniform(stream, mean.shape, chunk)
        counts = _poisson(uniform.ravel(), np.where(null, 0.0, means.data).ravel())
        return Values(counts.reshape(uniform.shape), if_any(null))

    return call.term("int", draw, [mean], shape=mean.shape, takes_chunk=True)


FUNCTIONS = (
    Function(
        "random",
        ("", "v"),
        "Uniform from 0 up to 1: one for the row, or one for each element of v.",
        partial(_continuous, np.asarray),
    ),
    Function(
        "randomn",
        ("", "v"),
        "Normal with mean 0 and deviation 1: one for the row, or one for each element of v.",
        partial(_continuous, _normal),
    ),
    Function(
        "randomp", ("mean",), "A Poisson count with that mean; NULL if it is negative.", _randomp
    ),
)
