"""A best-first search on one machine, in plain Python, with twt_bnb's bound at each node. It takes changeovers too."""

import heapq
import math

import twt_bnb as twt


def best_first(
    jobs: twt.Instance, predecessors: dict[int, set[int]] | None = None, bound: str = "capacity"
) -> tuple[float, list[int]]:
    """The least cost and a schedule with it. A job starts only after its `predecessors`."""
    bounder, n = twt.Bounder(jobs, bound=bound), len(jobs)
    lengths, weights, dues = jobs.processing_times.tolist(), jobs.weights.tolist(), jobs.due_dates.tolist()
    family = jobs.families or [0] * n
    setups = [*jobs.setups.tolist(), jobs.first_setups.tolist()] if jobs.families else [[0], [0]]
    # A first schedule spares the search all that cannot beat it. The solver's would not keep the predecessors.
    first = None if predecessors else twt.solve(jobs, node_limit=0, bound="capacity")
    upper = first.objective if first else math.inf
    # For each set of jobs and last family, the ends and costs of the prefixes that have been expanded.
    seen: dict[tuple[frozenset[int], int], list[tuple[float, float]]] = {}
    # Among equal bounds the longest prefix comes first, which reaches a whole schedule soonest.
    queue = [(0.0, 0, 0, 0, [], twt.State())]
    while queue:
        _, _, time, cost, prefix, parent_state = heapq.heappop(queue)
        if len(prefix) == n:
            return cost, prefix
        done, last = frozenset(prefix), family[prefix[-1]] if prefix else -1
        rivals = seen.setdefault((done, last), [])
        if any(end <= time and paid <= cost for end, paid in rivals):
            continue
        rivals.append((time, cost))
        state = parent_state.copy()
        for job, least in bounder.children(prefix, state=state).items():
            end = time + setups[last][family[job]] + lengths[job]
            if least < upper and done >= (predecessors or {}).get(job, set()):
                paid = cost + weights[job] * max(0, end - dues[job])
                heapq.heappush(queue, (least, -len(prefix), end, paid, [*prefix, job], state))
    if first is None:
        raise ValueError("the precedence constraints form a cycle")
    return first.objective, first.sequence


if __name__ == "__main__":
    print(*best_first(twt.generate(20, seed=1, families=4, max_setup=50), bound="network"))
