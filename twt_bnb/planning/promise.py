"""`promise`: when an order can be done, and what each date costs the others."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from fractions import Fraction
from typing import Any, NamedTuple

from ..bounds.methods import NAMED, rule_of
from ..errors import InputError, quoted
from ..model.exact import Number, in_units
from ..model.instance import Instance, checked, clock_of, whole_numbers
from ..model.lateness import order_name
from ..model.limits import MAX_THREADS, real, whole
from ..model.tabulation import orders_of
from ..model.variants import with_fields, with_values
from ..runtime.memory import default_memory
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from ..solving.feasibility import find_conflict
from ..solving.outcome import Outcome
from ..solving.replanning import EarlierPlan, key_of, matched, rows_in, schedule_from
from ..solving.result import Result
from ..solving.routes import task_for
from ..solving.solver import result_of
from ..solving.staying_near import cost_of, nearest, repair

DATES_BETWEEN = 3
LAST_SHARE = 0.05  # of a time limit, which is kept for putting the answers together
# Shares of the time that is left: for the others' best plan, for one date, and to put the order into a plan.
FIRST_SHARE, DATE_SHARE, PLACING_SHARE = 0.4, 0.15, 0.03


@dataclass(frozen=True)
class Promise:
    """A time by which an order can be done."""

    kind: str  # "soonest", "between" or "no extra cost"
    end: Number
    ends_at: datetime | None  # the same on the calendar, if there is one
    cost: Number  # of all the other orders, and of setups
    extra_cost: Number  # against the last promise of the list
    makes_late: list[str]  # orders that are on time in that one's plan
    proved: bool  # that no plan meets it for less; and, unless it is "between", that no sooner one is of its kind
    result: Result  # a plan that keeps it, with the promise as the order's due date and deadline

    def to_dict(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name != "result"}
        return fields | {"ends_at": self.ends_at and self.ends_at.isoformat()}


def promise(
    jobs: Instance,
    order: str | int,
    time_limit: float | None = 20,
    *,
    initial: Result | str | os.PathLike[str] | None = None,
    threads: int = 1,
    seed: int = 0,
) -> list[Promise]:
    """The soonest that an order can be done, a few later dates, and the soonest that costs the others nothing extra.

    `order` is a name, or a job's 0-based position. Its own due date and weights are ignored; deadlines hold.
    `time_limit` is for all the answers together, and `initial` is a plan to start from.
    The list is empty if no schedule was found. Where the soonest date costs nothing extra, it has that one alone.
    """
    stopwatch = Stopwatch(None if time_limit is None else (1 - LAST_SHARE) * real(time_limit, "time_limit"))
    job = _last_job(checked(jobs), order)
    rule = rule_of(NAMED["auto"], whole_numbers(jobs))
    options = Options(
        rule, default_memory(), seed=whole(seed, "seed"), threads=whole(threads, "threads", 1, MAX_THREADS)
    )
    dates = _Dates(jobs, job, options, stopwatch)
    with suppress(KeyboardInterrupt):  # the answers so far are still true
        dates.find(None if initial is None else matched(jobs, initial, "the initial plan"))
    return dates.promises()


def _last_job(jobs: Instance, order: str | int) -> int:
    lasts = orders_of(jobs)
    if not isinstance(order, str):
        return lasts[whole(order, "order", 0, len(jobs) - 1)]
    names = [(key_of(name), key_of(order_name(jobs, job))) for job, name in enumerate(jobs.names)]
    found = [job for job, own in enumerate(names) if key_of(order) in own]
    successors = {first for first, second in jobs.precedences if second in found}
    if len(found := sorted({lasts[job] for job in found if job not in successors})) != 1:
        raise InputError(f"{len(found) or 'no'} orders are called {quoted(order)}")
    return found[0]


class _Plan(NamedTuple):
    end: int  # of the order
    cost: int
    schedule: list[int]


class _Dates:
    """The least cost of the others only falls as the order's deadline gets later. Each solve shows a part of that."""

    def __init__(self, jobs: Instance, job: int, options: Options, stopwatch: Stopwatch) -> None:
        self.jobs, self.job, self.options, self.stopwatch = jobs, job, options, stopwatch
        numbered = with_fields(jobs, names=tuple(map(str, range(len(jobs)))))  # so that no two share a name
        self.others = with_values(numbered, job, weights=0, late_fees=0, earliness_weights=0)
        self.deadline, orders = int(whole_numbers(jobs).deadlines[job]), orders_of(jobs)
        self.own = {str(each) for each, last in enumerate(orders) if last == job}
        self.plans: list[_Plan] = []
        self.bounds: list[tuple[int, int]] = []  # by each deadline, the others cost at least so much
        self.between: list[int] = []  # deadlines
        self.soonest = 0  # no plan ends the order before

    def find(self, initial: EarlierPlan | None) -> None:
        start = None if initial is None else schedule_from(initial.data, *initial.start())
        self.solve_by(self.deadline, FIRST_SHARE, start)
        if not self.plans:
            return
        self.find_soonest()
        self.solve_by(self.front()[0].end, DATE_SHARE)
        self.bring_forward()
        self.find_cheapest_date((self.stopwatch.left() or 0) / 2)
        first, last = self.front()[0].end, self.front()[-1].end
        dates = {first + (last - first) * k // (DATES_BETWEEN + 1) for k in range(1, DATES_BETWEEN + 1)}
        self.between = sorted(dates - {first})
        for at, deadline in enumerate(self.between):
            self.solve_by(deadline, 1 / (len(self.between) + 1 - at))
        self.bring_forward()  # those solves may have found a cheaper plan
        self.find_cheapest_date(0)

    def find_soonest(self) -> None:
        free = with_values(self.others, slice(None), weights=0, late_fees=0, earliness_weights=0)
        alone = with_fields(with_values(free, self.job, weights=1, due_dates=0), _setup_weight=0)
        outcome = self.run(alone, DATE_SHARE, self.plans[0].schedule)
        self.soonest = outcome.lower
        if outcome.sequence is not None and outcome.cost is not None:
            self.keep(outcome.cost, outcome.sequence)
            # That plan cares for no other order. So the order also goes before all others of their best plan.
            own = [row for row in rows_in(alone, outcome.sequence) if row[0] in self.own]
            ahead = EarlierPlan(self.others, own + self.rows_of_others(self.plans[0]))
            self.keep(self.deadline, schedule_from(ahead.data, *ahead.start()))

    def bring_forward(self) -> None:
        """In the cheapest plan, as far as costs nothing, while no other job moves."""
        low = self.soonest
        while low < (plan := self.front()[-1]).end and self.stopwatch.left() != 0:
            self.place(deadline := (low + plan.end) // 2, plan)
            low = low if self.front()[-1].end <= deadline else deadline + 1

    def find_cheapest_date(self, spare: float) -> None:
        """By halving, until so many seconds are left. Every other solve asks if the date in hand is the soonest."""
        low, halves = self.soonest, False
        while (left := self.stopwatch.left()) is None or left > spare:
            plan = self.front()[-1]
            low = max([low, *(deadline + 1 for deadline, bound in self.bounds if bound > plan.cost)])
            if low >= plan.end:
                return
            deadline = (low + plan.end) // 2 if halves else plan.end - 1
            self.solve_by(deadline, 2 * DATE_SHARE, cutoff=plan.cost + 1)
            if self.front()[-1].end > deadline and self.bound_by(deadline) <= plan.cost and halves:
                low = deadline + 1  # not proved
            halves = not halves

    def solve_by(self, deadline: int, share: float, start: list[int] | None = None, cutoff: int | None = None) -> None:
        if self.plans:
            self.place(deadline, self.front()[-1])
            start = next((plan.schedule for plan in reversed(self.front()) if plan.end <= deadline), None)
        outcome = self.run(self.by(deadline), share, start, cutoff)
        if outcome.sequence is not None:
            self.keep(deadline, outcome.sequence)
        if outcome.stop == "solved":
            self.bounds.append((deadline, min(each for each in (outcome.cost, cutoff, 2**62) if each is not None)))
        else:
            self.bounds.append((deadline, outcome.lower))

    def place(self, deadline: int, plan: _Plan) -> None:
        """Put the order into a plan, at the least cost that meets the deadline."""
        rows, seconds = self.rows_of_others(plan), self.seconds(PLACING_SHARE)
        self.keep(deadline, repair(EarlierPlan(self.by(deadline), rows), -1, 0, seconds, self.options))

    def rows_of_others(self, plan: _Plan) -> list[tuple[str, str]]:
        return [row for row in rows_in(self.by(plan.end), plan.schedule) if row[0] not in self.own]

    def run(self, jobs: Instance, share: float, start: list[int] | None, cutoff: int | None = None) -> Outcome:
        data = whole_numbers(jobs)
        if find_conflict(data, jobs._frozen):
            return Outcome(None, None, 0, "solved")
        start = start if start is not None and cost_of(data, start) < float("inf") else None
        outcome = task_for(data)(replace(self.options, seconds=self.seconds(share)), start, cutoff)
        if outcome.stop == "interrupted":
            raise KeyboardInterrupt
        return outcome

    def seconds(self, share: float) -> float | None:
        left = self.stopwatch.left()
        return left and share * left

    def by(self, deadline: int) -> Instance:
        return with_values(self.others, self.job, deadlines=deadline)

    def keep(self, deadline: int, schedule: list[int]) -> None:
        with suppress(InputError):  # it misses the deadline
            cost, ends = whole_numbers(self.by(deadline)).timing(schedule)
            self.plans.append(_Plan(ends[self.job], cost, schedule))

    def front(self) -> list[_Plan]:
        """The plans that are cheaper than all that end the order as soon, soonest first."""
        front: list[_Plan] = []
        for plan in sorted(self.plans, key=lambda plan: plan[:2]):
            front += [plan] * (not front or plan.cost < front[-1].cost)
        return front

    def bound_by(self, end: int) -> int:
        return max((bound for deadline, bound in self.bounds if deadline >= end), default=0)

    def promises(self) -> list[Promise]:
        front = self.front()
        chosen = {0, len(front) - 1} if front else set()
        chosen |= {max(at for at, plan in enumerate(front) if plan.end <= deadline) for deadline in self.between}
        plans = [front[at] for at in sorted(chosen)]
        cheapest = plans and self.result(plans[-1])
        return [self.promise(plan, plans, cheapest) for plan in plans if cheapest]

    def result(self, plan: _Plan) -> Result:
        jobs = with_values(self.jobs, self.job, due_dates=plan.end, deadlines=plan.end, earliness_weights=0)
        dates = {role: list(own) for role, own in jobs._dates.items()}
        for role in dates.keys() - {"r"}:
            dates[role][self.job] = None
        jobs = with_fields(jobs, _dates=dates)
        outcome = Outcome(plan.schedule, plan.cost, min(self.bound_by(plan.end), plan.cost), "time_limit")
        return result_of(jobs, outcome, self.stopwatch, None, [])

    def promise(self, plan: _Plan, plans: list[_Plan], cheapest: Result) -> Promise:
        kind = "soonest" if plan is plans[0] else "no extra cost" if plan is plans[-1] else "between"
        proved = self.bound_by(plan.end) >= plan.cost and (plan is not plans[0] or self.soonest >= plan.end)
        if plan is plans[-1]:
            proved &= self.bound_by(self.deadline) >= plan.cost
            proved &= self.soonest >= plan.end or self.bound_by(plan.end - 1) > plan.cost
        elif proved:  # of equally cheap plans, one that makes no order late for nothing
            earlier = EarlierPlan(self.by(plan.end), rows_in(self.by(plans[-1].end), plans[-1].schedule))
            near = nearest(earlier, plan.schedule, None, Stopwatch(0), self.options)
            plan = plan._replace(schedule=near) if cost_of(earlier.data, near) == plan.cost else plan
        result, late, ends_at = self.result(plan), {order.job for order in cheapest.late_orders}, None
        with suppress(OverflowError):
            if clock := clock_of(self.jobs):
                ends_at = clock.moment_at(Fraction(plan.end, self.jobs.time_scale), True)
        return Promise(
            kind,
            in_units(plan.end, self.jobs.time_scale),
            ends_at,
            in_units(plan.cost, self.jobs.cost_scale),
            in_units(plan.cost - plans[-1].cost, self.jobs.cost_scale),
            [order.name for order in result.late_orders if order.job not in late],
            proved,
            result,
        )
