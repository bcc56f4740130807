"""A formula and its abbreviations as one list of steps, in which nothing is worked out twice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fvengine.arrays import Array
from fvengine.embedded.kernels import Operation
from fvengine.executor import checkpoint


class Step(NamedTuple):
    """Values live in numbered slots. No later step needs those that are `spent`."""

    operation: Operation
    inputs: tuple[int, ...]
    output: int
    spent: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Program:
    """The variables fill the first slots. `columns` and `numbers` say what fills others.

    `keywords` are the numeric keywords that the formulas use as names.
    """

    columns: Mapping[int, int]
    numbers: Mapping[int, float]
    keywords: Mapping[str, float]
    steps: Sequence[Step]
    result: int

    @property
    def cost(self) -> int:
        return sum(step.operation.cost for step in self.steps)

    @property
    def depth(self) -> int:
        return max((step.operation.depth for step in self.steps), default=0)

    @property
    def arrays(self) -> int:
        """The most results that are held at one time."""
        held: set[int] = set()
        most = 1
        for step in self.steps:
            most = max(most, len(held) + step.operation.arrays)
            held.add(step.output)
            held.difference_update(step.spent)
        return most

    def run(self, variables: Sequence[Array], parameters: Sequence[Array]) -> Array:
        """`parameters` are the values of the `columns`. All broadcast, and NaN is NULL."""
        slots = {slot: np.array([number]) for slot, number in self.numbers.items()}
        slots.update(enumerate(variables))
        slots.update(zip(self.columns, parameters, strict=True))
        with np.errstate(all="ignore"):
            for operation, inputs, output, spent in self.steps:
                checkpoint()
                slots[output] = operation.kernel(*(slots[slot] for slot in inputs))
                for slot in spent:
                    del slots[slot]
        return slots[self.result]
