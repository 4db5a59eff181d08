"""A schedule from an order of the jobs."""

from collections.abc import Sequence

from ..model.whole_numbers import WholeNumbers


def dispatched(jobs: WholeNumbers, order: list[int], begun: Sequence[int] = ()) -> list[int]:
    """After any jobs that have begun it, each in turn goes to the machine on which it can end soonest."""
    return jobs.shop.dispatched(order, list(begun)) if jobs.machines else [*begun, *order]
