"""The certificate of a bound at a node of someone else's search."""

import math
from fractions import Fraction
from typing import Any

from ..checker.prefix import after_prefix
from ..errors import InputError
from ..model.exact import spelled
from ..model.instance import Instance, whole_numbers
from ..model.limits import MAX_MAGNITUDE
from ..runtime.memory import default_memory
from ..runtime.options import Options
from ..runtime.stopwatch import Stopwatch
from ..solving.routes import task_for
from ..solving.trail import proof_of
from .certificate import certificate_of
from .dual import AUTO_ITERATIONS, AUTO_WORK, ascend
from .methods import NAMED, rule_of

PRICES_SHARE = 0.3  # of a time limit


def node_certificate(
    jobs: Instance, prefix: list[list[int]], cost: int | None, seconds: float | None
) -> dict[str, Any]:
    """That no schedule with the prefix costs less than a scaled `cost` or, with None, that there is none.

    The prefix is frozen, and the solver proves that of what is left. So the checker needs no new rule.
    """
    stopwatch, node = Stopwatch(seconds), after_prefix(jobs, prefix)
    named = {"prefix": prefix if len(prefix) > 1 else prefix[0]}
    if node is None:
        return certificate_of(whole_numbers(jobs), "infeasibility", 0, **named)
    rule, memory, reached = rule_of(NAMED["auto"], node), default_memory(), 0
    if cost is not None:
        options = Options(rule, memory, stopwatch.left(PRICES_SHARE))
        priced = ascend(node, NAMED["auto"], options, AUTO_ITERATIONS, AUTO_WORK)
        if priced.stop_reason == "interrupted":
            raise KeyboardInterrupt
        if (reached := int(priced.exact_value * jobs.cost_scale)) >= cost:
            return priced.certificate | certificate_of(node, "bound", reached, **named)
    options = Options(rule, memory, stopwatch.left(), heuristics=cost is not None, trail=2)
    found = task_for(node)(options, None, None if cost is None else min(cost, 2 * MAX_MAGNITUDE))
    if found.stop == "interrupted":
        raise KeyboardInterrupt
    if found.cost is not None and found.cost < (math.inf if cost is None else cost):
        raise InputError(f"that is no bound: a schedule with this prefix costs {_shown(jobs, found.cost)}")
    if found.stop != "solved":
        raise InputError(f"the proof was cut short ({found.stop}), at {_shown(jobs, max(found.lower, reached))}")
    if not (proof := found.evidence and proof_of(found.evidence)):
        raise InputError(f"the proof is beyond the format; prices alone prove {_shown(jobs, reached)}")
    return certificate_of(node, "infeasibility" if cost is None else "bound", cost or 0, **named, **proof)


def _shown(jobs: Instance, cost: int) -> str:
    return spelled(Fraction(cost, jobs.cost_scale))
