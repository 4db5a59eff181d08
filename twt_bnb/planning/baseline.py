"""`changes`: a plan beside an earlier one."""

import os
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, quoted
from ..model.instance import Instance
from ..model.lateness import Figures, order_name
from ..model.tabulation import orders_of
from ..solving.replanning import PlanFile, key_of, matched
from ..solving.result import Result
from .score import score


@dataclass(frozen=True)
class Changes:
    """From a baseline to a plan. The lists name the orders that both have, but for the last two."""

    baseline: Figures
    figures: Figures
    became_late: list[str]
    became_on_time: list[str]
    moved: list[str]  # jobs: the fewest without which the others have their old machines and order
    new: list[str]
    gone: list[str]  # jobs

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"baseline": self.baseline._asdict(), "figures": self.figures._asdict()}


def changes(result: Result, baseline: Result | str | os.PathLike[str]) -> Changes:
    """What differs from a baseline: a `Result`, or the path of a written plan. Jobs are matched by name.

    The baseline's figures are those under its own data, such as its own shifts. A table that holds only names and
    machines is scored under the result's data.
    """
    if not isinstance(result, Result) or result.sequence is None:
        raise InputError(f"changes needs a Result that has a schedule, not {quoted(result)}")
    source = PlanFile(baseline) if isinstance(baseline, str | os.PathLike) else baseline
    return Baseline(result.instance, source).changes(result)


class Baseline:
    def __init__(self, jobs: Instance, source: Result | PlanFile) -> None:
        self.jobs, self.plan = jobs, matched(jobs, source, "the baseline")
        self.figures, self.late = _recorded(jobs, source)

    def changes(self, result: Result) -> Changes:
        jobs, known, is_late = self.jobs, set(self.plan.order), {order.job for order in result.late_orders}
        orders = {job: order_name(jobs, job) for job in sorted(set(orders_of(jobs)))}
        was_late = {job for job in orders if key_of(jobs.names[job]) in self.late} & known
        assert result.figures
        return Changes(
            self.figures,
            result.figures,
            [name for job, name in orders.items() if job in is_late and job in known and job not in was_late],
            [name for job, name in orders.items() if job in was_late and job not in is_late],
            [jobs.names[job] for job in self.plan.moved(result._schedule)],
            [name for job, name in orders.items() if job not in known],
            self.plan.gone,
        )


def _recorded(jobs: Instance, source: Result | PlanFile) -> tuple[Figures, set[str]]:
    """Its figures, and the names of its late orders' last jobs."""
    if isinstance(source, PlanFile):
        plan = source.plan_for(jobs)
        if plan and plan.result:
            return _from_json(plan.result)
        source = score(_own_data(jobs, source) if plan and plan.has_data else jobs, source)  # type: ignore[arg-type]
    if source.figures is None:
        raise InputError("the baseline has no schedule")
    return source.figures, {key_of(source.instance.names[order.job]) for order in source.late_orders}


def _own_data(jobs: Instance, source: PlanFile) -> Instance:
    from ..reading.loading import read_all

    try:
        found = read_all(source.path)
    except InputError as error:
        raise InputError(f"the baseline no longer reads back: {error}") from None
    return next((each for each in found if key_of(each.name) == key_of(jobs.name)), found[0])


def _from_json(result: dict[str, Any]) -> tuple[Figures, set[str]]:
    """Results up to version 3 may have only each job's tardiness. In those, every job is an order."""
    with suppress(LookupError, TypeError):
        names = [key_of(str(name)) for name in result["names"]]
        if "figures" in result:
            figures = Figures(**result["figures"])
            late = {names[order["job"]] for order in result["late_orders"]}
        else:
            late = {name for name, time in zip(names, result["tardiness"], strict=False) if time}
            figures = Figures(len(names), len(late), sum(result["tardiness"]), result["objective"], None, None)
        if all(isinstance(value, int | float) for value in figures[:4]):
            return figures, late
    raise InputError("the baseline is not a result that --output wrote")
