"""Weighted tardiness as a pybnb problem. The warm start travels in each node's state."""

from collections.abc import Iterator

import pybnb

import twt_bnb as twt


class Tardiness(pybnb.Problem):
    """With `trivial`, the bound is the cost so far plus what each job would cost were it next."""

    def __init__(self, jobs: twt.Instance, trivial: bool = False) -> None:
        self.rows = list(
            zip(*(row.tolist() for row in (jobs.processing_times, jobs.weights, jobs.due_dates)), strict=True)
        )
        self.bounder = None if trivial else twt.Bounder(jobs)
        self.node = ((), 0, 0, twt.State())  # prefix, its time, its cost, and the warm start
        self.best = float("inf")
        self.cheapest: dict[frozenset[int], float] = {}

    def cost(self, job: int, end: float) -> float:
        _, weight, due = self.rows[job]
        return weight * max(0, end - due)

    def remaining(self) -> set[int]:
        return set(range(len(self.rows))) - set(self.node[0])

    def sense(self) -> int:
        return pybnb.minimize

    def objective(self) -> float:
        return self.infeasible_objective() if self.remaining() else self.node[2]

    def bound(self) -> float:
        prefix, time, cost, state = self.node
        if self.bounder is None:
            return cost + sum(self.cost(job, time + self.rows[job][0]) for job in self.remaining())
        return self.bounder.bound(prefix, cutoff=self.best, state=state)

    def notify_new_best_node(self, node: pybnb.Node, current: bool) -> None:
        self.best = node.objective

    def save_state(self, node: pybnb.Node) -> None:
        node.state = self.node

    def load_state(self, node: pybnb.Node) -> None:
        self.node = node.state

    def branch(self) -> Iterator[pybnb.Node]:
        prefix, time, cost, state = self.node
        bounds = self.bounder.children(prefix, iterations=0, state=state) if self.bounder else {}
        for job in sorted(self.remaining(), key=lambda job: (bounds.get(job, 0), self.rows[job][2])):
            end = time + self.rows[job][0]
            child_cost, done = cost + self.cost(job, end), frozenset((*prefix, job))
            if bounds.get(job, 0) < self.best and child_cost < self.cheapest.get(done, float("inf")):
                self.cheapest[done] = child_cost
                child = pybnb.Node()
                child.state = (*prefix, job), end, child_cost, state.copy()
                yield child
        # pybnb would count a node without children as an open leaf, so one hopeless child closes it.
        closing = pybnb.Node()
        closing.state, closing.bound = self.node, self.infeasible_objective()
        yield closing


def solve(jobs: twt.Instance, trivial: bool = False, time_limit: float | None = None) -> pybnb.SolverResults:
    problem = Tardiness(jobs, trivial)
    return pybnb.Solver(comm=None).solve(
        problem, queue_strategy="depth", absolute_gap=0, time_limit=time_limit, log=None
    )


if __name__ == "__main__":
    results = solve(twt.generate(20, seed=1))
    print(results.objective, list(results.best_node.state[0]))
