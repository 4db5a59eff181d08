"""Machines that wait for each other, as the core takes them: a list of all the jobs, and each one's machine."""

from array import array
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from .._core.model import Shop, first_part
from .._core.solve_operations import OperationsSolver
from ..errors import InputError
from ..model.whole_numbers import WholeNumbers
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from .due_first import run_on_several
from .outcome import Branch, Outcome, Report
from .reduction import Found, Reduced
from .shop_reduction import common_unit
from .task import run_task

FEWEST_JOBS = 12  # from which the problem is first solved without its tools
LOOSE_SHARE = 0.4  # of a time limit, for that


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


def run_operations(
    jobs: WholeNumbers,
    options: Options,
    initial: Sequence[int] | None = None,
    cutoff: int | None = None,
    report: Report | None = None,
    branch: Branch | None = None,
) -> Outcome:
    """Where only tools link the machines, the problem without them gives a start, and a bound that sees changeovers."""
    if jobs.pairs or branch or cutoff is not None or not options.heuristics or len(jobs) < FEWEST_JOBS:
        return run_task(Operations(jobs), options, initial, cutoff, report, branch)
    stopwatch, starts = (
        Stopwatch(options.seconds),
        [] if initial is None else [(jobs.timing(list(initial))[0], list(initial))],
    )
    nodes = 0 if options.seconds is None or options.nodes is not None else None
    loose = run_on_several(
        jobs.unlinked(),
        replace(options, seconds=stopwatch.left(LOOSE_SHARE), nodes=nodes, trail=0, split_after=None),
        report=report and (lambda *_: report(starts[0][0] if starts else None, 0, 0)),
    )
    with suppress(InputError):  # waiting for tools may make it miss a deadline
        starts += [] if loose.sequence is None else [(jobs.timing(loose.sequence)[0], loose.sequence)]
    stopped, began = loose.stop in ("callback", "interrupted"), stopwatch.elapsed()
    options = replace(options, seconds=0 if stopped else stopwatch.left())
    known = 0 if options.trail or loose.sequence is None else loose.lower  # a proof could not vouch for it
    found = run_task(Operations(jobs), options, min(starts)[1] if starts else None, None, report, None, known)
    found.add_effort(loose)
    found.trace = [(began + at, cost, lower) for at, cost, lower in found.trace]
    return replace(found, stop=loose.stop) if stopped and found.stop != "solved" else found
