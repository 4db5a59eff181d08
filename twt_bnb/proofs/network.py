"""Proofs of optimality by multipliers on the pair network, for tardiness alone."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .data import Array, Guard, integers, need

MAX_PROOF_HORIZON, MAX_PROOF_CELLS = 200_000, 6_000_000
NEVER = 2**61  # the label of no path. Checks below keep the cost of any real path under 2^60

Jobs = list[tuple[int, int, int]]  # processing time, weight, due date


def check_network(jobs: Jobs, cost: int, document: Mapping[str, Any], scale: int, guard: Guard) -> None:
    """Raises unless no schedule costs less than `cost`."""
    # Lemma 3: every schedule costs at least `offset` plus `unit` times the optimum of the reduced jobs.
    offset = sum(w * max(-d, 0) for _, w, d in jobs)
    if cost == offset:
        return
    horizon = sum(p for p, w, _ in jobs if w)
    kept = [(p, w, min(max(d, 0), horizon)) for p, w, d in jobs if p and w]
    need(kept, "a cheaper schedule exists")
    unit = math.gcd(*(p for p, _, _ in kept), *(d for _, _, d in kept))
    kept = sorted(((p // unit, w, d // unit) for p, w, d in kept), key=lambda job: (job[2], job[0], -job[1]))
    horizon //= unit
    need(horizon <= MAX_PROOF_HORIZON and horizon * len(kept) <= MAX_PROOF_CELLS, "the instance is too large")

    rounds = document.get("multipliers")
    need(isinstance(rounds, list) and rounds, '"multipliers" must list at least one vector')
    vectors = [integers(vector, "multipliers") for vector in rounds or []]
    for vector in vectors:
        need(len(vector) == len(kept), f"each vector of multipliers must have {len(kept)} entries")
        steepest = max((scale * w * horizon + abs(m)) // p + 1 for (p, w, _), m in zip(kept, vector, strict=True))
        need(steepest * horizon < 2**58, "its numbers are too large")
    beaten = min((cost - offset - 1) // unit, horizon * sum(w for _, w, _ in kept))
    need(not _Network(kept, scale, beaten, guard).has_schedule(vectors), "a cheaper schedule exists")


class _Network:
    """Looks for a schedule that costs at most `limit`. Jobs are in rank order; labels are [end time, job]."""

    def __init__(self, jobs: Jobs, scale: int, limit: int, guard: Guard) -> None:
        self.p, self.w, self.d = np.array(jobs, dtype=np.int64).T
        self.n, self.horizon = len(jobs), int(self.p.sum())
        self.scale, self.limit, self.guard = scale, scale * limit, guard
        self.used = 48 * self.n * (self.horizon + 1)
        guard(self.used)
        self.costs = self.cost(np.arange(self.n), np.arange(self.horizon + 1)[:, None])
        # By time: the jobs that may end then, those that may start then, and which may follow which.
        self.stages: dict[int, tuple[Array, Array, Array]] = {}

    def cost(self, job: Array, end: Array | int) -> Any:
        return self.scale * self.w[job] * np.maximum(end - self.d[job], 0)

    def has_schedule(self, vectors: list[list[int]]) -> bool:
        for index, vector in enumerate(vectors):
            steps, cutoff = self.costs - np.array(vector), self.limit - sum(vector)
            if index == 0:
                self.build(steps, cutoff)
            alive = self.remove(steps, cutoff)
            if not alive.any(axis=0).all():
                return False  # some job can end nowhere
        return self.search(self.conditional_tails(steps, alive), vectors[-1])

    def build(self, steps: Array, cutoff: int) -> None:
        """Keep the nodes on cheap chains of jobs (lemma 5), and the pairs that no swap beats (lemma 4)."""
        p, horizon = self.p, self.horizon
        before, after = np.full(horizon + 1, NEVER), np.full(horizon + 1, NEVER)
        before[0] = after[horizon] = 0
        for t in range(1, horizon + 1):
            self.guard(0)
            job, s = np.flatnonzero(p <= t), horizon - t
            before[t] = (before[t - p[job]] + steps[t, job]).min(initial=NEVER, where=before[t - p[job]] < NEVER)
            onward = after[s + p[job]]
            after[s] = (steps[s + p[job], job] + onward).min(initial=NEVER, where=onward < NEVER)
        starts = np.arange(horizon + 1)[:, None] - p
        alive = (starts >= 0) & (before[np.maximum(starts, 0)] + steps + after[:, None] <= cutoff)
        self.first = np.flatnonzero(alive[p, np.arange(self.n)])
        for t in range(1, horizon):
            fits = np.flatnonzero(p <= horizon - t)
            ending, j = np.flatnonzero(alive[t]), fits[alive[t + p[fits], fits]]
            self.used += len(ending) * len(j)
            self.guard(self.used + 64 * len(ending) * len(j))
            i, end = ending[:, None], t + p[j]
            extra = self.cost(i, end) + self.cost(j, end - p[i]) - self.cost(i, t) - self.cost(j, end)
            self.stages[t] = ending, j, (extra > 0) | ((extra == 0) & (i < j))

    def remove(self, steps: Array, cutoff: int) -> Array:
        """Lemma 5: drop what lies on no path within the cutoff. Returns which nodes remain."""
        tails, heads = np.full(steps.shape, NEVER), np.full(steps.shape, NEVER)
        tails[self.horizon] = steps[self.horizon]
        for t, (i, j, arcs) in reversed(self.stages.items()):
            self.guard(0)
            onward = np.where(arcs, tails[t + self.p[j], j], NEVER).min(axis=1, initial=NEVER)
            tails[t, i] = np.where(onward < NEVER, steps[t, i] + onward, NEVER)
        self.first = j = self.first[tails[self.p[self.first], self.first] <= cutoff]
        heads[self.p[j], j] = steps[self.p[j], j]
        for t, (i, j, arcs) in list(self.stages.items()):
            self.guard(0)
            head, end = heads[t, i][:, None], t + self.p[j]
            arcs = arcs & (head + tails[end, j] <= cutoff)
            rows, columns = arcs.any(axis=1), arcs.any(axis=0)
            if not rows.any():
                del self.stages[t]
                continue
            heads[end, j] = np.where(columns, np.where(arcs, head, NEVER).min(axis=0) + steps[end, j], NEVER)
            self.stages[t] = i[rows], j[columns], arcs[rows][:, columns]
        return heads < NEVER

    def conditional_tails(self, steps: Array, alive: Array) -> Callable[[int, int], Array]:
        """Lemma 6: by node, and for every job, the cheapest path on that lacks it and that has it once."""
        count = int(alive.sum())
        self.used += 16 * self.n * count
        self.guard(self.used)
        index = np.cumsum(alive).reshape(alive.shape) - 1
        tails = np.empty((count, 2, self.n), dtype=np.int64)
        for t, job in reversed(np.argwhere(alive).tolist()):
            self.guard(0)
            onward = np.array([[0], [NEVER]]).repeat(self.n, axis=1)
            if t < self.horizon:
                following = self.following(t, job)
                onward = tails[index[t + self.p[following], following]].min(axis=0)
            onward[:, job] = NEVER, onward[0, job]
            tails[index[t, job]] = np.where(onward < NEVER, onward + steps[t, job], NEVER)
        return lambda t, job: tails[index[t, job]]

    def following(self, t: int, job: int) -> Any:
        if t == 0:
            return self.first
        i, j, arcs = self.stages[t]
        return j[arcs[i.searchsorted(job)]]

    def search(self, tails: Callable[[int, int], Array], vector: list[int]) -> bool:
        """Lemma 7: a dynamic programme over sets of jobs, each with its best (cost, -last job)."""
        level = {bytes(self.n): (0, 0, 0, sum(vector))}  # cost, -last job, time, the other jobs' multipliers
        for _ in range(self.n):
            deeper: dict[bytes, tuple[int, int, int, int]] = {}
            for members, (cost, last, t, credit) in level.items():
                self.guard(self.used + (400 + self.n) * (len(level) + len(deeper)))
                done = np.frombuffer(members, dtype=bool)
                for job in self.following(t, -last).tolist():
                    end = t + int(self.p[job])
                    without, once = tails(end, job)
                    if not done[job] and cost + credit + np.where(done, without, once).max() <= self.limit:
                        state = cost + int(self.costs[end, job]), -job, end, credit - vector[job]
                        grown = members[:job] + b"\1" + members[job + 1 :]
                        deeper[grown] = min(state, deeper.get(grown, state))
            level = deeper
        return bool(level)
