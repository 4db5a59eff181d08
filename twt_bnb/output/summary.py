"""A result in a line."""

from ..errors import printable
from ..model.instance import Instance, whole_numbers
from ..solving.result import Result
from .tables import shown


def cost_name(jobs: Instance) -> str:
    data = whole_numbers(jobs)
    others = data.earliness_weights.any() or data.late_fees.any() or data.setup_weight
    return "total cost" if others else "total weighted tardiness"


def summary(result: Result) -> str:
    line = result.status
    if result.sequence is not None:
        line += f", {cost_name(result.instance)} {shown(result.exact_objective)}"
    if result.stop_reason == "scored":
        line += ", as given"
    elif result.status in ("feasible", "unknown"):
        gap = "no schedule yet" if result.sequence is None else f"gap {result.gap:.3%}"
        why = (
            "to stay near"
            if result.stop_reason == "stay_near"
            else f"stopped by {result.stop_reason.replace('_', ' ')}"
        )
        line += f", lower bound {shown(result.exact_lower_bound)}, {gap}, {why}"
    machines = f" on {len(result.instance.machines)} machines" * (len(result.instance.machines) > 1)
    effort = f"{len(result.instance)} jobs{machines}, {result.stats.nodes:,} nodes, {result.trace[-1][0]:.3f} s"
    return f"{printable(result.name)}: " * bool(result.name) + f"{line} ({effort})"
