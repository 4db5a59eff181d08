"""A result in a line."""

from ..instance import Instance, extra_ticks
from ..result import Result
from .tables import printable, shown


def cost_name(jobs: Instance) -> str:
    return "total cost" if extra_ticks(jobs)[:2].any() else "total weighted tardiness"


def summary(result: Result) -> str:
    line = result.status
    if result.sequence is not None:
        line += f", {cost_name(result.instance)} {shown(result.exact_objective)}"
    if result.status in ("feasible", "unknown"):
        gap = "no schedule yet" if result.sequence is None else f"gap {result.gap:.3%}"
        line += (
            f", lower bound {shown(result.exact_lower_bound)}, {gap}, stopped by {result.stop_reason.replace('_', ' ')}"
        )
    effort = f"{len(result.instance)} jobs, {result.stats.nodes:,} nodes, {result.trace[-1][0]:.3f} s"
    return f"{printable(result.name)}: " * bool(result.name) + f"{line} ({effort})"
