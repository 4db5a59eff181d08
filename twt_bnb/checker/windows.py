"""When each job ends in the canonical optimum, and which jobs come before it, if that costs at most a limit."""

import numpy as np

from ._compiled import Ordering
from .data import Array, Guard
from .model import NEVER, Model

ROUNDS = 6  # of the rules; late ones find little


class Windows:
    """The compiled search reads these arrays, so they change in place."""

    def __init__(self, model: Model, limit: int, guard: Guard) -> None:
        n = model.n
        self.model, self.limit, self.guard, self.used = model, limit, guard, 64 * n * n
        guard(self.used)
        self.steps, self.ends = model.steps(), model.windows()
        self.alike = model.alike(self.steps)
        self.given = np.zeros((n, n), dtype=bool)
        for i, j in model.pairs:
            self.given[:, j] |= self.given[:, i]
            self.given[i, j] = True
        self.given_bits = _bits(np.pad(self.given.T, (0, 1)))
        self.after = np.full((n, n), NEVER, np.int64)  # [j, i]: the end of j from which i comes before it
        self.predecessors, self.successors = np.zeros((2, n, n // 64 + 1), np.uint64)
        self.ordering = Ordering(self)

    @property
    def before(self) -> Array:
        """[i, j]: whether i precedes j."""
        return np.unpackbits(self.successors.view(np.uint8), axis=1, count=self.model.n, bitorder="little")

    @property
    def closed(self) -> bool:
        """Then the canonical optimum costs more than the limit, or lies in another branch."""
        return bool((self.ends[:, 0] > self.ends[:, 1]).any())

    def close(self) -> None:
        self.ends[:] = NEVER, -1

    def resume(self, ends: Array) -> None:
        """Precedences hold only in the branch in which they were found."""
        self.ends[:], self.predecessors[:], self.successors[:] = ends, 0, 0

    def derive(self) -> None:
        for _ in range(ROUNDS):
            self.guard(self.used)
            old = self.ends.copy()
            for rule in self._afford, self._order, self._queue:
                if self.closed:
                    return
                rule()
            if (self.ends == old).all():
                return

    def _afford(self) -> None:
        """Lemma 5: every job costs at least its least, and none more than that leaves."""
        (_, w, d, e, fee, _, _), (first, last) = self.model.jobs[:-1].T, self.ends.T
        least = self.model.costs(np.clip(d, first, last))
        most = self.limit - least.sum() + least
        if (most < least).any():
            return self.close()
        first[:] = np.maximum(first, np.where(e, d - most // np.maximum(e, 1), 0))
        last[:] = np.minimum(last, np.where(most < fee, d, np.where(w, d + (most - fee) // np.maximum(w, 1), NEVER)))

    def _order(self) -> None:
        if not self.ordering.order():
            self.close()

    def _queue(self) -> None:
        """Lemma 5: a job ends after its predecessors can, run in order of release. Likewise for its successors."""
        p, (first, last) = self.model.jobs[:-1, 0], self.ends.T
        soonest, latest = self.ordering.queue(first - p, True) + p, -self.ordering.queue(-last, False)
        first[:], last[:] = np.maximum(first, soonest), np.minimum(last, latest)


def _bits(rows: Array) -> Array:
    packed = np.packbits(np.pad(rows, ((0, 0), (0, -rows.shape[1] % 64))), axis=1, bitorder="little")
    return np.ascontiguousarray(packed).view("<u8")
