"""Which of a headerless file's columns is which, where the numbers leave no real doubt."""

from collections.abc import Sequence
from statistics import fmean, median

Vectors = Sequence[Sequence[float]]  # the columns of one instance

FEWEST_JOBS = 4
DUE_OVER_WEIGHT = 4  # the latest due date, against the largest weight
TIME_OVER_WEIGHT = 1.5  # their means
LATE_DUES = 1.5  # the median due date, against the horizon; later ones would leave little to schedule


def infer_order(instances: Sequence[Vectors]) -> str | None:
    """Such as "pdw". Due dates are on the scale of the horizon, and weights are smaller than times."""
    width = len(instances[0])
    if len(instances[0][0]) < FEWEST_JOBS:
        return None
    orders = [order for order in {2: ["pd"], 3: ["pwd", "pdw"]}.get(width, []) if _fits(instances, order)]
    # Times come first by custom. Against that, the due dates must be far too late for the first column.
    if width == 3 and not orders and _fits(instances, "wpd"):
        return "wpd" if all(median(dues) > 2 * sum(first) for first, _, dues in instances) else None
    return orders[0] if len(orders) == 1 else None


def _fits(instances: Sequence[Vectors], order: str) -> bool:
    pooled = {role: [value for vectors in instances for value in vectors[at]] for at, role in enumerate(order)}
    lengths, dues, weights = pooled["p"], pooled["d"], pooled.get("w")
    if min(lengths) <= 0 or max(dues) < max(lengths) * (1 if weights else 2):
        return False
    if weights and not (
        min(weights) >= 0
        and max(dues) >= DUE_OVER_WEIGHT * max(weights)
        and fmean(lengths) >= TIME_OVER_WEIGHT * fmean(weights)
    ):
        return False
    return all(median(vectors[order.index("d")]) <= LATE_DUES * sum(vectors[order.index("p")]) for vectors in instances)


def is_numbering(values: Sequence[float]) -> bool:
    return (
        len(values) >= FEWEST_JOBS
        and values[0] in (0, 1)
        and list(values) == [values[0] + step for step in range(len(values))]
    )
