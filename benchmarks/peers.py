"""Other exact solvers. Each returns the optimum, or None if it proved none in time, and its seconds."""

import os
import re
import subprocess
import tempfile
from dataclasses import dataclass

from common import timed

import twt_bnb as twt


@dataclass
class Answer:
    optimum: int | None
    seconds: float
    peak_bytes: int = 0


def sips(program: str, jobs: twt.Instance, limit: float | None = None) -> Answer:
    """The time is the CPU time that SiPS reports, which leaves out its start-up."""
    with tempfile.TemporaryFile("w+") as source:
        source.write(f"{len(jobs)}\n" + "".join(f"{p} {d} {w}\n" for p, w, d in jobs.ticks.T))
        source.seek(0)
        command = [program, *(["-tl", str(round(limit))] if limit else [])]
        with subprocess.Popen(command, stdin=source, stdout=subprocess.PIPE, text=True) as process:
            output = process.stdout.read() if process.stdout else ""
            usage = os.wait4(process.pid, 0)[2]
    optimum, seconds = re.search(r"Optimal solution: (\d+)", output), re.search(r"Total time: (\S+)", output)
    return Answer(
        int(optimum[1]) if optimum else None,
        float(seconds[1]) if seconds else usage.ru_utime,
        1024 * usage.ru_maxrss,
    )


def _precedences(jobs: twt.Instance) -> list[tuple[int, int]]:
    """Emmons's first rule, which any careful modeller would add."""
    keys = [(p, -w, d) for p, w, d in jobs.ticks.T.tolist()]
    return [
        (i, j)
        for i, first in enumerate(keys)
        for j, second in enumerate(keys)
        if all(a <= b for a, b in zip(first, second, strict=True)) and (first, i) < (second, j)
    ]


def cp_sat(jobs: twt.Instance, limit: float) -> Answer:
    """Intervals that may not overlap."""
    from ortools.sat.python import cp_model

    model, rows = cp_model.CpModel(), jobs.ticks.T.tolist()
    starts = [model.new_int_var(0, jobs.horizon - p, "") for p, _, _ in rows]
    model.add_no_overlap(
        [model.new_fixed_size_interval_var(s, row[0], "") for s, row in zip(starts, rows, strict=True)]
    )
    for i, j in _precedences(jobs):
        model.add(starts[i] + rows[i][0] <= starts[j])
    costs = []
    for start, (p, w, d) in zip(starts, rows, strict=True):
        late = model.new_int_var(0, max(jobs.horizon - d, 0), "")
        model.add(late >= start + p - d)
        costs.append(w * late)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, 1
    status, seconds = timed(lambda: solver.solve(model))
    return Answer(round(solver.objective_value) if status == cp_model.OPTIMAL else None, seconds)


def didp(jobs: twt.Instance, limit: float) -> Answer:
    """A dynamic programme over the set of scheduled jobs, solved by complete anytime beam search."""
    import didppy

    model, rows = didppy.Model(), jobs.ticks.T.tolist()
    kind = model.add_object_type(number=len(rows))
    done = model.add_set_var(object_type=kind, target=[])
    lengths = model.add_int_table([p for p, _, _ in rows])
    pairs = _precedences(jobs)
    for job, (p, w, d) in enumerate(rows):
        before = model.create_set_const(object_type=kind, value=[i for i, j in pairs if j == job])
        transition = didppy.Transition(
            name=str(job),
            cost=w * didppy.max(0, lengths[done] + p - d) + didppy.IntExpr.state_cost(),
            effects=[(done, done.add(job))],
            preconditions=[~done.contains(job), before.issubset(done)],
        )
        model.add_transition(transition)
    model.add_base_case([done.len() == len(rows)])
    model.add_dual_bound(0)
    solution, seconds = timed(didppy.CABS(model, time_limit=limit, quiet=True).search)
    return Answer(solution.cost if solution.is_optimal else None, seconds)
