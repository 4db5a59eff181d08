"""A best-first search in plain Python, with twt_bnb's bound at each node."""

import heapq

import twt_bnb as twt


def best_first(jobs: twt.Instance, predecessors: dict[int, set[int]] | None = None) -> tuple[float, list[int]]:
    """The least cost and a schedule with it. A job starts only after its `predecessors`."""
    bounder = twt.Bounder(jobs)
    lengths, weights, dues = jobs.processing_times.tolist(), jobs.weights.tolist(), jobs.due_dates.tolist()
    cheapest: dict[frozenset[int], float] = {}
    # Among equal bounds the longest prefix comes first, which reaches a whole schedule soonest.
    queue = [(0.0, 0, [], 0, 0, twt.State())]
    while queue:
        _, _, prefix, time, cost, parent_state = heapq.heappop(queue)
        done = frozenset(prefix)
        if len(prefix) == len(jobs):
            return cost, prefix
        if cost > cheapest.get(done, cost):
            continue
        state = parent_state.copy()
        for job, bound in bounder.children(prefix, state=state).items():
            end = time + lengths[job]
            child_cost = cost + weights[job] * max(0, end - dues[job])
            ready = done >= (predecessors or {}).get(job, set())
            if ready and child_cost < cheapest.get(done | {job}, float("inf")):
                cheapest[done | {job}] = child_cost
                heapq.heappush(queue, (bound, -len(prefix), [*prefix, job], end, child_cost, state))
    raise ValueError("the precedence constraints form a cycle")


if __name__ == "__main__":
    print(*best_first(twt.generate(15, seed=1)))
