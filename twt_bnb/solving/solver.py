"""`solve`: check the arguments, search, certify if asked, and report in the user's units."""

import math
import os
from array import array
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from .._core import kernels
from .._core.heuristics import tidied
from .._core.model import Problem
from ..bounds.certificate import as_bound
from ..bounds.methods import Settings, rule_of, settings_of
from ..checker.data import fingerprint
from ..errors import InputError, quoted
from ..model.exact import Number, bound_in_units, in_units, spelled
from ..model.instance import Instance, whole_numbers
from ..model.limits import MAX_THREADS, real, whole
from ..model.schedules import schedule_of
from ..model.tabulation import by_start
from ..model.whole_numbers import WholeNumbers
from ..runtime.memory import default_memory
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .feasibility import find_conflict
from .outcome import Outcome, Report
from .replanning import EarlierPlan, by_position, is_plan, rows_of, schedule_from
from .result import Progress, Result, Stats
from .routes import task_for
from .staying_near import nearest

if TYPE_CHECKING:
    from concurrent.futures import Executor

BOUNDS = ("auto", "capacity", "network")
SEARCH_SHARE = 0.8  # of a time limit, when a certificate must be made in the rest
NEAR_SHARE = 0.75  # of it, when the rest is for staying near an earlier plan
TIDIED = ("solved", "gap", "node_limit", "memory_limit", "time_limit")  # a user who has asked to stop waits for nothing


def solve(
    jobs: Instance,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0.0,
    threads: int = 1,
    initial: "Iterable[int] | Iterable[Iterable[int]] | Result | str | os.PathLike[str] | None" = None,
    callback: Callable[[Progress], object] | None = None,
    seed: int = 0,
    bound: str = "auto",
    method: str | Settings = "auto",
    certify: bool = False,
    *,
    executor: "Executor | None" = None,
    subproblems: int = 16,
    stay_near: float | None = None,
) -> Result:
    """Find an optimal schedule. On any stop, the result holds a valid lower bound and the best schedule met.

    Parameters
    ----------
    time_limit, node_limit, memory_limit
        Seconds, search nodes and bytes. Memory defaults to 4 GB, or less where the machine, its control group
        or the Dask worker has little.
    gap
        Stop once (objective - lower bound) / objective is at most this.
    threads
        Threads for this solve. Their number changes neither the result nor the counts, unless memory runs short.
    initial
        A schedule to start from, as 0-based positions; on several machines, a sequence for each.
        Or an earlier plan, as a `Result` or the path of a written schedule: its jobs are matched by name, and
        among schedules of one cost, one near it is preferred. One that is not feasible is set aside, with a note.
    callback
        Gets a `Progress` at the start, about every 50 ms, and at the end. A true answer stops the search.
    seed
        The same input and seed give the same result and counts, unless a time limit draws near, or a callback ends
        the run.
    bound
        "capacity", "network", or "auto" to choose. Where the network does not fit, "capacity" takes over.
    method
        The ascent rule: "auto", a name such as "sub_c", or a settings object.
    certify
        Also make a certificate for `verify`.
    executor, subproblems
        Once the search turns out to be long, split it into branches, and keep this many on the executor at a time.
    stay_near
        A share, such as 0.02. Of the schedules that cost at most that much more than the best one found, seek the
        one that moves the fewest jobs of `initial`. The status and the gap are those of the schedule returned.
    """
    stopwatch = Stopwatch(None if time_limit is None else real(time_limit, "time_limit"))
    data = whole_numbers(jobs)
    if not isinstance(bound, str) or bound not in BOUNDS:
        raise InputError(f"bound must be one of {', '.join(BOUNDS)}, not {quoted(bound)}")
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {quoted(callback)}")
    if stay_near is not None and initial is None:
        raise InputError("stay_near needs the plan to stay near; give it as initial")
    slack = None if stay_near is None else Fraction(str(real(stay_near, "stay_near", 0, 1)))
    share = (SEARCH_SHARE if certify else 1) * (1 if slack is None else NEAR_SHARE)
    earlier = EarlierPlan(jobs, rows_of(jobs, initial)) if is_plan(initial) else None
    if earlier:
        start: list[int] | None = schedule_from(data, *earlier.start())
    else:
        start = None if initial is None else schedule_of(initial, len(jobs), len(jobs.machines))  # type: ignore[arg-type]
    if slack is not None and not earlier:
        earlier = by_position(jobs, start or [])
    width = whole(subproblems, "subproblems", 1, 10**6)
    if certify:
        fingerprint(data)  # now, so that the time limit covers it
    options = Options(
        rule=rule_of(settings_of(method), data),
        memory=default_memory() if memory_limit is None else whole(memory_limit, "memory_limit"),
        seconds=stopwatch.left(share),
        nodes=None if node_limit is None else whole(node_limit, "node_limit"),
        gap=real(gap, "gap", 0, 1),
        seed=whole(seed, "seed"),
        bound=bound,
        threads=whole(threads, "threads", 1, MAX_THREADS),
        trail=int(bool(certify)),
    )
    notes: list[str] = []
    if start is not None and not data.plain:
        try:
            data.timing(start)
        except InputError as reason:
            start = None
            notes.append(f"the initial schedule was not used: {reason}")

    def report(cost: int | None, lower: int, nodes: int) -> object:
        return callback and callback(Progress(stopwatch.elapsed(), *_figures(jobs.cost_scale, cost, lower), nodes))

    if conflict := find_conflict(data, jobs._frozen):
        outcome = Outcome(None, None, 0, "solved")
        notes.append(conflict.reason)
    elif executor is None:
        outcome = task_for(data)(options, start, report=report if callback else None)
    else:
        from ..parallel.split import SplitSearch

        outcome = SplitSearch(task_for(data), options, executor, width, report, memory_limit is None).run(start)

    if data.setups and outcome.sequence and outcome.stop in TIDIED:
        left = 0 if outcome.stop == "time_limit" else stopwatch.left(share)
        _tidy(data.problem, outcome, replace(options, seconds=left, threads=1), report if callback else None)

    near = None
    if earlier and outcome.sequence and outcome.stop in TIDIED:
        with suppress(KeyboardInterrupt):  # the plan in hand must not be lost
            near = nearest(earlier, outcome.sequence, slack, stopwatch, options)
        if near is None:
            outcome.stop = "interrupted"
        elif (cost := data.timing(near)[0]) <= (outcome.cost or 0):
            outcome.sequence, outcome.cost, near = near, cost, None

    certificate: dict[str, Any] | None = None
    if certify:
        from .certify import certify_outcome

        certificate, more = certify_outcome(data, outcome, options, stopwatch, report if callback else None)
        notes += more
    if near:
        certificate = _settle_for(data, near, outcome, certificate, notes)
    if earlier and outcome.sequence:
        notes.append(earlier.note(outcome.sequence))
    result = result_of(jobs, outcome, stopwatch, certificate, notes)
    if callback:
        callback(Progress(stopwatch.elapsed(), result.objective, result.lower_bound, outcome.nodes))
    return result


def _tidy(problem: Problem, outcome: Outcome, options: Options, report: Report | None) -> None:
    """On one machine: less setup time, at no more cost."""
    limits = options.limits(0, report and (lambda _: report(outcome.cost, outcome.lower, outcome.nodes)))
    tidy = tidied(problem, array("i", outcome.sequence or []).tobytes(), limits)
    outcome.sequence, outcome.cost = tidy["sequence"], tidy["cost"]
    if tidy["stop"] == "interrupted":
        outcome.stop = "interrupted"


def _settle_for(
    data: WholeNumbers, schedule: list[int], outcome: Outcome, certificate: dict[str, Any] | None, notes: list[str]
) -> dict[str, Any] | None:
    """A schedule that is dearer than the outcome's. A proof that the other is optimal then proves a bound."""
    cost, best = data.timing(schedule)[0], outcome.cost or 0
    outcome.sequence, outcome.cost = schedule, cost
    costs = [spelled(Fraction(each, data.cost_scale)) for each in (cost, best)]
    notes.append(f"to stay near the earlier plan, this one costs {costs[0]}; the best found costs {costs[1]}")
    outcome.stop = "stay_near" if outcome.lower == best else outcome.stop
    return certificate and as_bound(certificate)


def _figures(scale: int, cost: int | None, lower: int) -> tuple[Number | None, Number]:
    return None if cost is None else in_units(cost, scale), bound_in_units(lower, scale)


def result_of(
    jobs: Instance, outcome: Outcome, stopwatch: Stopwatch, certificate: dict[str, Any] | None, notes: list[str]
) -> Result:
    scale = jobs.cost_scale
    proved = outcome.cost == outcome.lower and outcome.stop != "interrupted"
    infeasible = outcome.cost is None and outcome.stop == "solved"
    trace = [(seconds, *_figures(scale, cost, lower)) for seconds, cost, lower in outcome.trace]
    objective, lower_bound = _figures(scale, outcome.cost, outcome.lower)
    trace.append((stopwatch.elapsed(), objective, math.inf if infeasible else lower_bound))
    return Result(
        jobs,
        outcome.sequence and by_start(whole_numbers(jobs), outcome.sequence),
        None if outcome.cost is None else Fraction(outcome.cost, scale),
        None if infeasible else Fraction(outcome.lower, scale),
        "solved" if proved else outcome.stop,
        Stats(
            outcome.nodes,
            dict(outcome.prunes),
            outcome.iterations,
            bound_in_units(outcome.root_bound, scale),
            outcome.seconds,
            outcome.peak_memory,
            kernels.current(),
        ),
        trace,
        certificate,
        tuple(notes),
        outcome.sequence if len(jobs.machines) > 1 else None,
    )
