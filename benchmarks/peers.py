"""Other exact solvers. Each returns the optimum, or None if it proved none in time, and its seconds."""

import itertools
import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass

import numpy as np
from common import timed

import twt_bnb as twt
from twt_bnb.model.tabulation import orders_of


@dataclass
class Answer:
    optimum: int | None
    seconds: float
    peak_bytes: int = 0
    best: int | None = None  # the cost of its best schedule
    bound: int = 0


def sips(program: str, jobs: twt.Instance, limit: float | None = None) -> Answer:
    """SiPS, or SiPSi if the program has that name. The time is the CPU time that it reports, less start-up."""
    with tempfile.TemporaryFile("w+") as source:
        (p, w, d), r, e = jobs.ticks, jobs.release_dates, jobs.earliness_weights
        columns = (p, r, d, e, w) if "sipsi" in os.path.basename(program) else (p, d, e, w) if e.any() else (p, d, w)
        source.write(f"{len(jobs)}\n" + "".join(" ".join(map(str, row)) + "\n" for row in zip(*columns, strict=True)))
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
        int(optimum[1]) if optimum else None,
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


def cp_sat(jobs: twt.Instance, limit: float, workers: int = 1) -> Answer:
    """Intervals that may not overlap and, for setups, a circuit."""
    from ortools.sat.python import cp_model

    model, (p, w, d), horizon = cp_model.CpModel(), jobs.ticks.tolist(), jobs.horizon
    windows = zip(p, jobs.release_dates.tolist(), jobs.deadlines, strict=True)
    starts = [
        model.new_int_var(r, min(horizon, horizon if end is None else end) - length, "") for length, r, end in windows
    ]
    model.add_no_overlap([model.new_fixed_size_interval_var(*pair, "") for pair in zip(starts, p, strict=True)])
    for i, j in _precedences(jobs) if jobs == twt.Instance(p, w, d, jobs.names) else jobs.precedences:
        model.add(starts[i] + p[i] <= starts[j])
    if jobs.setups is not None:
        family, arcs = jobs.families or range(len(p)), []
        for i, j in itertools.permutations(range(-1, len(p)), 2):
            arcs.append((i + 1, j + 1, follows := model.new_bool_var("")))
            if j >= 0:
                ready = (
                    starts[i] + p[i] + int(jobs.setups[family[i], family[j]])
                    if i >= 0
                    else int(jobs.first_setups[family[j]])
                )
                model.add(starts[j] >= ready).only_enforce_if(follows)
        model.add_circuit(arcs)
    costs = []
    for job, (e, fee) in enumerate(zip(jobs.earliness_weights.tolist(), jobs.late_fees.tolist(), strict=True)):
        lateness = starts[job] + p[job] - d[job]
        for rate, excess in ((w[job], lateness), (e, -lateness)):
            if rate:
                model.add((amount := model.new_int_var(0, horizon + abs(d[job]), "")) >= excess)
                costs.append(rate * amount)
        if fee:
            model.add(lateness <= 0).only_enforce_if(~(late := model.new_bool_var("")))
            costs.append(fee * late)
    model.minimize(sum(costs))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, workers
    status, seconds = timed(lambda: solver.solve(model))
    best = round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return Answer(best if status == cp_model.OPTIMAL else None, seconds, best=best)


def pyjobshop(jobs: twt.Instance, limit: float, workers: int) -> Answer:
    """CP-SAT under PyJobShop's model, with families and machines. A job has one weight there, for time or as a fee."""
    from pyjobshop import Model, SolveStatus

    if jobs.earliness_weights.any() or (jobs.late_fees.any() and jobs.weights.any()):
        raise ValueError("PyJobShop takes one weight a job")
    model, (_, w, d), fees, family = Model(), jobs.ticks.tolist(), jobs.late_fees.tolist(), jobs.families
    releases, times = jobs.release_dates.tolist(), jobs.processing_times.reshape(len(jobs), -1)
    tasks = [
        model.add_task(model.add_job(w[job] or fees[job], releases[job], due_date=d[job])) for job in range(len(w))
    ]
    for own in np.broadcast_to(times, (len(jobs), len(jobs.machines))).T:
        machine, eligible = model.add_machine(), np.flatnonzero(~np.isnan(own)).tolist()
        for job in eligible:
            model.add_mode(tasks[job], machine, int(own[job]))
        if family:
            setups, first, start = jobs.setups.tolist(), jobs.first_setups.tolist(), model.add_task(latest_end=0)
            model.add_mode(start, machine, 0)
            for job in eligible:
                model.add_setup_time(machine, start, tasks[job], first[family[job]])
            for i, j in itertools.permutations(eligible, 2):
                model.add_setup_time(machine, tasks[i], tasks[j], setups[family[i]][family[j]])
    rates = {"weight_tardy_jobs": int(any(fees)), "weight_total_tardiness": int(any(w))}
    model.set_objective(**rates, weight_total_setup_time=int(jobs.setup_weight))
    result, seconds = timed(lambda: model.solve("ortools", time_limit=limit, display=False, num_workers=workers))
    best = round(result.objective) if result.status in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE) else None
    return Answer(best if result.status == SolveStatus.OPTIMAL else None, seconds, best=best)


def pyjobshop_orders(jobs: twt.Instance, limit: float, workers: int) -> Answer:
    """The same for orders of several operations, with changeovers by machine."""
    from pyjobshop import Model, SolveStatus

    model, (_, w, d), lasts = Model(), jobs.ticks.tolist(), orders_of(jobs)
    orders = {last: model.add_job(w[last], due_date=d[last]) for last in sorted(set(lasts))}
    releases, family = jobs.release_dates.tolist(), jobs.families
    tasks = [
        model.add_task(orders[last], earliest_start=release) for last, release in zip(lasts, releases, strict=True)
    ]
    for (first, second), lag in zip(jobs.precedences, jobs.lags, strict=True):
        model.add_end_before_start(tasks[first], tasks[second], int(lag))
    for at, own in enumerate(jobs.processing_times.T):
        machine, eligible = model.add_machine(), np.flatnonzero(~np.isnan(own)).tolist()
        for job in eligible:
            model.add_mode(tasks[job], machine, int(own[job]))
        for i, j in itertools.permutations(eligible if family and at in jobs.setups else (), 2):
            model.add_setup_time(machine, tasks[i], tasks[j], int(jobs.setups[at][family[i], family[j]]))
    model.set_objective(weight_total_tardiness=1)
    started = time.monotonic()
    result = model.solve("ortools", time_limit=limit, display=False, num_workers=workers)
    best = round(result.objective) if result.status in (SolveStatus.OPTIMAL, SolveStatus.FEASIBLE) else None
    optimum = best if result.status == SolveStatus.OPTIMAL else None
    return Answer(optimum, time.monotonic() - started, best=best, bound=round(result.lower_bound))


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
