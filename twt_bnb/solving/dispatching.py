"""A schedule from an order of the jobs."""

from collections.abc import Sequence

from ..model.whole_numbers import WholeNumbers


def dispatched(jobs: WholeNumbers, order: list[int], begun: Sequence[int] = ()) -> list[int]:
    """After any jobs that have begun it, each in turn goes to the machine on which it can end soonest."""
    if jobs.linked:
        return jobs.unlinked().shop.dispatched(after_predecessors(jobs, order), list(begun))
    return jobs.shop.dispatched(order, list(begun)) if jobs.machines else [*begun, *order]


def after_predecessors(jobs: WholeNumbers, order: list[int]) -> list[int]:
    """A job is as early in it as the first that waits for it."""
    places, depths = {job: place for place, job in enumerate(order)}, [0] * len(jobs)
    for first, second in reversed(jobs.pairs):
        depths[first] = min(depths[first], depths[second] - 1)
        if first in places and second in places:
            places[first] = min(places[first], places[second])
    return sorted(order, key=lambda job: (places[job], depths[job]))
