"""A result in a line, and what it saves."""

from fractions import Fraction

from ..errors import InputError
from ..model.instance import Instance, whole_numbers
from ..solving.dispatching import dispatched
from ..solving.result import Result
from .tables import printable, shown


def cost_name(jobs: Instance) -> str:
    return "total cost" if whole_numbers(jobs).extra[:2].any() else "total weighted tardiness"


def summary(result: Result) -> str:
    line = result.status
    if result.sequence is not None:
        line += f", {cost_name(result.instance)} {shown(result.exact_objective)}"
    if result.status in ("feasible", "unknown"):
        gap = "no schedule yet" if result.sequence is None else f"gap {result.gap:.3%}"
        line += (
            f", lower bound {shown(result.exact_lower_bound)}, {gap}, stopped by {result.stop_reason.replace('_', ' ')}"
        )
    machines = f" on {len(result.instance.machines)} machines" * (len(result.instance.machines) > 1)
    effort = f"{len(result.instance)} jobs{machines}, {result.stats.nodes:,} nodes, {result.trace[-1][0]:.3f} s"
    return f"{printable(result.name)}: " * bool(result.name) + f"{line} ({effort})"


def usual_orders(jobs: Instance) -> str:
    """What the jobs would cost in the two orders that a planner might otherwise use."""
    data = whole_numbers(jobs)

    def verdict(sequence: list[int]) -> str:
        try:
            return f"cost {shown(Fraction(data.timing(dispatched(data, sequence))[0], jobs.cost_scale))}"
        except InputError:
            return "not be feasible"

    own, by_due_date = verdict(list(range(len(jobs)))), verdict(jobs.ticks[2].argsort(kind="stable").tolist())
    return f"the file's own order would {own}, and earliest due date first would {by_due_date}"
