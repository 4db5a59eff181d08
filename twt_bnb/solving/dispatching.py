"""A schedule from an order of the jobs."""

from collections.abc import Sequence

from ..model.machines import CANNOT, joined, parted
from ..model.whole_numbers import WholeNumbers


def dispatched(jobs: WholeNumbers, order: list[int], begun: Sequence[int] = ()) -> list[int]:
    """After any jobs that have begun it, each in turn goes to the machine on which it can end soonest."""
    if not jobs.machines:
        return [*begun, *order]
    times, releases = [machine.times.tolist() for machine in jobs.machines], (jobs.extra[2] * jobs.idle).tolist()
    sequences, free = [list[int]() for _ in times], [0] * len(times)
    given = {job: at for at, sequence in enumerate(parted(begun)) for job in sequence}
    for job in [*given, *order]:
        ends = {}
        for at, machine in enumerate(jobs.machines):
            if times[at][job] != CANNOT and given.get(job, at) == at:
                setup = machine.setups.along([*sequences[at][-1:], job])[-1] if machine.setups else 0
                ends[at] = max(free[at] + setup, releases[job]) + times[at][job]
        at = min(ends, key=ends.__getitem__)
        sequences[at].append(job)
        free[at] = ends[at]
    return joined(sequences)
