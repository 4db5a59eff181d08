"""From an instance's whole numbers to the jobs that the core solves, and back."""

from collections.abc import Sequence

import numpy as np

from .instance import Integers


class Reduction:
    """Jobs that take no time go first, and those with no weight last; neither delays a job that matters.

    The rest get due dates clipped to their horizon, times divided by any common divisor, and rank order.
    """

    def __init__(self, ticks: Integers) -> None:
        lengths, weights, dues = ticks
        kept = np.flatnonzero((lengths > 0) & (weights > 0))
        self._first: list[int] = np.flatnonzero(lengths == 0).tolist()
        self._last: list[int] = np.flatnonzero((lengths > 0) & (weights == 0)).tolist()
        self.offset = int(weights @ np.maximum(-dues, 0))
        lengths, weights = lengths[kept], weights[kept]
        dues = np.minimum(np.maximum(dues[kept], 0), lengths.sum())
        self.divisor = max(int(np.gcd.reduce(np.concatenate([lengths, dues]))), 1)
        order = np.lexsort((-weights, lengths, dues))
        self.jobs: Integers = kept[order]
        self.ticks: Integers = np.array([lengths // self.divisor, weights, dues // self.divisor])[:, order]

    @property
    def table(self) -> bytes:
        return self.ticks.tobytes()

    def cost(self, core_cost: int) -> int:
        return self.offset + self.divisor * core_cost

    def core_cutoff(self, cost: int) -> int:
        """The least cost in the core that comes to at least `cost`."""
        return max(-((self.offset - cost) // self.divisor), 0)

    def sequence(self, ranks: Sequence[int]) -> list[int]:
        middle: list[int] = self.jobs[np.asarray(ranks, dtype=np.intp)].tolist()
        return self._first + middle + self._last

    def ranks(self, sequence: Sequence[int]) -> bytes:
        """The order that a whole schedule gives the core's jobs."""
        return np.argsort(np.argsort(sequence)[self.jobs]).astype(np.intc).tobytes()
