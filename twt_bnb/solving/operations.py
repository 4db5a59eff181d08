"""Machines that wait for each other, as the core takes them: a list of all the jobs, and each one's machine."""

from array import array
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._core.model import Shop, first_part
from .._core.solve_operations import OperationsSolver
from ..checker.operations.centre import centre_alone
from ..errors import InputError
from ..model.machines import CANNOT
from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .outcome import Branch, Outcome, Report, Solve
from .reduction import Found, Reduced
from .shop_reduction import common_unit
from .task import run_task

FEWEST_JOBS = 12  # of a work centre, from which it is first solved alone
WHOLE_SHARE, CENTRE_SHARE = 0.4, 0.15  # of a time limit, for that: where it gives a start too, and where not


class Operations(Reduced):
    """Only its times are divided, by their common divisor."""

    def __init__(self, jobs: WholeNumbers) -> None:
        self.kept, self.unit, self.offset, self.least = list(range(len(jobs))), common_unit(jobs), 0, 0
        self.jobs = jobs.subset(self.kept, self.unit)

    @property
    def data(self) -> Shop:
        return self.jobs.shop

    def solver(self, data: Shop, options: Options, limits: dict[str, Any]) -> OperationsSolver:
        return OperationsSolver(first_part(data, limits), options.rule, options.heuristics, options.trail)

    def schedule(self, ranks: list[int], core_cost: int) -> Found:
        return self.jobs.from_list(ranks), self.cost(core_cost)

    def ranks(self, schedule: Sequence[int]) -> bytes:
        return array("i", self.jobs.as_list(schedule)).tobytes()


def changeover_centre(jobs: WholeNumbers) -> list[int]:
    """The busiest machines with changeovers that share no job with others; with tools alone, all. Or none."""
    if not jobs.pairs:
        return list(range(len(jobs.machines))) * (len(jobs) >= FEWEST_JOBS)
    able, centres = np.array([machine.times != CANNOT for machine in jobs.machines]), dict[tuple[int, ...], float]()
    for at, machine in enumerate(jobs.machines):
        if machine.setups and machine.setups.matrix().any() and not any(at in centre for centre in centres):
            own = able[at]
            while (own != (wider := able[(able & own).any(axis=1)].any(axis=0))).any():
                own = wider
            if own.sum() >= FEWEST_JOBS:
                centre = tuple(np.flatnonzero((able & own).any(axis=1)).tolist())
                centres[centre] = jobs.processing_times[own].sum() / len(centre)
    return list(max(centres, key=centres.__getitem__, default=()))


def operations_task(jobs: WholeNumbers) -> Solve:
    return partial(run_task, Operations(jobs))


def run_operations(
    unlinked_task: Callable[[WholeNumbers], Solve],
    jobs: WholeNumbers,
    options: Options,
    initial: Sequence[int] | None = None,
    cutoff: int | None = None,
    report: Report | None = None,
    branch: Branch | None = None,
    known: int = 0,
) -> Outcome:
    """A work centre alone gives a bound that sees its changeovers. Where only tools link the jobs, a start too."""
    is_free = not branch and cutoff is None and options.heuristics and options.bound not in ("schedule", "descent")
    centre = changeover_centre(jobs) if is_free else []
    if not centre:
        return run_task(Operations(jobs), options, initial, cutoff, report, branch, known)
    stopwatch, starts = Stopwatch(options.seconds), []
    if initial is not None:
        starts.append((jobs.timing(list(initial))[0], list(initial)))
    nodes = 0 if options.seconds is None or options.nodes is not None else None
    seconds = stopwatch.left(CENTRE_SHARE if jobs.pairs else WHOLE_SHARE)
    alone = unlinked_task(centre_alone(jobs, centre))(
        replace(options, seconds=seconds, nodes=nodes, split_after=None),
        report=report and (lambda *_: report(starts[0][0] if starts else None, 0, 0)),
    )
    with suppress(InputError):  # waiting for tools may make it miss a deadline
        starts += [] if alone.sequence is None or jobs.pairs else [(jobs.timing(alone.sequence)[0], alone.sequence)]
    stopped, began = alone.stop in ("callback", "interrupted"), stopwatch.elapsed()
    options = replace(options, seconds=0 if stopped else stopwatch.left())
    lower = alone.lower if alone.sequence is not None and (alone.steps_suffice or not options.trail) else 0
    found = run_task(
        Operations(jobs), options, min(starts)[1] if starts else None, None, report, None, max(lower, known)
    )
    if alone.evidence and known < lower == found.lower:
        found.evidence = alone.evidence | {"centre": centre}
    found.add_effort(alone)
    found.trace = [(began + at, cost, lower) for at, cost, lower in found.trace]
    return replace(found, stop=alone.stop) if stopped and found.stop != "solved" else found
