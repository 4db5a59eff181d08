"""When each job ends in the canonical optimum, and which jobs come before it, if that costs at most a limit."""

import numpy as np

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
        self.after = np.zeros((n, n), dtype=np.int64)  # [j, i]: the end of j from which i comes before it
        self.before = self.given

    @property
    def closed(self) -> bool:
        """Then the canonical optimum costs more than the limit, or lies in another branch."""
        return bool((self.ends[:, 0] > self.ends[:, 1]).any())

    def close(self) -> None:
        self.ends[:] = NEVER, -1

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
        """Lemmas 5 to 7. Rows are for the job i that comes first, and columns for j."""
        model, (first, last) = self.model, self.ends.T
        p, w, d, e, fee, soonest, deadline = model.jobs[:-1].T
        i = np.arange(model.n, dtype=np.int64)[:, None]
        after = np.where(self.given, 0, last[i] - p[i] + 1)

        def hold_from(condition: Array, end: Array | int) -> None:
            np.minimum(after, end, out=after, where=condition)

        if not (fee.any() or model.pairs):
            lower, gone = i < i.T, last - p + 1
            settled = np.maximum(soonest, np.where(e, d, 0)) - p
            calm = np.minimum(gone, settled).max(initial=0)
            rises = (w[i] > 0) | (d[i] >= last[i])
            swaps = rises & (p[i] <= p) & (w[i] >= w) & (last[i] <= deadline) & self.alike
            moves = rises & (d >= last[i]) & (not model.changes)
            hold_from(lower & (moves | (swaps & (d[i] <= d))), calm + p)
            hold_from(swaps & (w[i] > w) & (p[i] > 0), np.maximum(calm + p, d[i]))
        if model.changes and not (fee.any() or model.pairs):
            hold_from(swaps & (p[i] < p), np.maximum(calm + p, d[i] + 1))
        elif not (fee.any() or model.pairs):
            late = np.where((p > 0) & (deadline == NEVER), np.minimum(gone, np.maximum(settled, d - p)), gone)
            hold_from(w[i] * p - w * p[i] + lower > 0, late.max(initial=0) + p)
            if model.horizon == model.total:
                early = np.maximum(first - 1, np.where((p > 0) & (soonest == p), d, -1)).min(initial=NEVER)
                hold_from((last[i] <= early) & (e * p[i] - e[i] * p + lower > 0), 0)
        np.fill_diagonal(after, NEVER)
        self.after[:], self.before = after.T, after <= first
        if (self.before & self.before.T).any():
            self.close()

    def _queue(self) -> None:
        """Lemma 5: a job ends after its predecessors can, run in order of release. Likewise for its successors."""
        p, (first, last) = self.model.jobs[:-1, 0], self.ends.T

        def finish(related: Array, ready: Array, start: int) -> Array:
            order = np.argsort(-ready)
            work = (related[order] * p[order, None]).cumsum(axis=0) + ready[order, None]
            return work.max(axis=0, where=related[order], initial=start)  # type: ignore[no-any-return]

        first[:], last[:] = (
            np.maximum(first, finish(self.before, first - p, 0) + p),
            np.minimum(last, -finish(self.before.T, -last, -self.model.horizon)),
        )

    def adjoining(self) -> Array:
        """By job, as bits: those that can come just after it. Row n is for the start, and bit n for idle time."""
        (first, last), steps = self.ends.T, self.steps[:-1, :-1]
        allowed = ~self.before.T & (first[:, None] + steps <= last) & (last[:, None] + steps >= first)
        np.fill_diagonal(allowed, False)
        successors = _bits(np.pad(self.before, (0, 1)))
        bits = _bits(np.pad(allowed, (0, 1), constant_values=True))
        for job, row in enumerate(self.before):
            bits[job] &= ~np.bitwise_or.reduce(successors[:-1][row], axis=0)
        return bits


def _bits(rows: Array) -> Array:
    packed = np.packbits(np.pad(rows, ((0, 0), (0, -rows.shape[1] % 64))), axis=1, bitorder="little")
    return np.ascontiguousarray(packed).view("<u8")
