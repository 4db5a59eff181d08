"""Random instances."""

import heapq
import math
from typing import Any

import numpy as np

from ..errors import InputError
from .instance import Instance
from .limits import MAX_FAMILIES, MAX_JOBS, MAX_MACHINES, MAX_MAGNITUDE, MAX_QUADRATIC_JOBS, real, whole

LARGEST = 10**12


def generate(
    n: int,
    tf: float = 0.6,
    rdd: float = 0.4,
    seed: int = 0,
    *,
    max_time: int = 100,
    max_weight: int = 10,
    release_spread: float = 0,
    deadline_slack: float | None = None,
    max_earliness: int = 0,
    max_fee: int = 0,
    idle: bool = True,
    max_setup: int = 0,
    families: int | None = None,
    precedence_density: float = 0,
    machines: int = 1,
) -> Instance:
    """An instance made as OR-Library's were.

    Times and weights are uniform from 1 up. With H their total time for each machine, due dates are uniform between
    H(1 - tf - rdd/2) and H(1 - tf + rdd/2), and raised to 0 where negative.

    Parameters
    ----------
    max_weight, max_earliness, max_fee
        Each is uniform from 1 up to this. 0 means none.
    release_spread
        Release dates are uniform from 0 to this times H.
    deadline_slack
        A deadline lies up to this times H past the job's due date, or past its end in one feasible schedule.
    max_setup, families
        Setups are uniform from 0 up to this, between jobs or between this many families.
    precedence_density
        The chance that a pair of jobs must keep the order of that schedule.
    machines
        How many identical ones.
    """
    n = whole(n, "n", 0, MAX_JOBS)
    tf, rdd = real(tf, "tf", 0, 1), real(rdd, "rdd", 0, 2)
    # Unlike Generator's, RandomState's stream is the same in every NumPy release.
    random = np.random.RandomState(whole(seed, "seed", 0, 2**32 - 1))

    def draw(least: float, most: float, shape: int | tuple[int, int] = n) -> Any:
        if most >= MAX_MAGNITUDE:
            raise InputError("the values are too large: dates must stay below 2^60")
        return random.randint(math.floor(least), math.floor(most) + 1, shape, dtype=np.int64)

    def amounts(most: int, name: str) -> Any:
        return draw(1, most) if whole(most, name, 0, LARGEST) else np.zeros(n, dtype=np.int64)

    lengths, weights = draw(1, whole(max_time, "max_time", 1, LARGEST)), amounts(max_weight, "max_weight")
    total = int(lengths.sum()) // whole(machines, "machines", 1, MAX_MACHINES)
    dues = np.maximum(draw(total * (1 - tf - rdd / 2), total * (1 - tf + rdd / 2)), 0)
    releases = draw(0, total * real(release_spread, "release_spread", 0, 100))
    more = {"earliness_weights": amounts(max_earliness, "max_earliness"), "late_fees": amounts(max_fee, "max_fee")}
    if whole(max_setup, "max_setup", 0, LARGEST):
        size = (
            whole(n, "n, with a setup for each pair,", 0, MAX_FAMILIES)
            if families is None
            else whole(families, "families", 1, MAX_FAMILIES)
        )
        more |= {"setups": draw(0, max_setup, (size, size)).tolist(), "first_setups": draw(0, max_setup, size)}
        more["families"] = None if families is None else draw(0, size - 1)
    elif families is not None:
        raise InputError("families say only which setups apply; give max_setup too")
    order = np.lexsort((dues + draw(0, total / 4), releases)).tolist()
    if density := real(precedence_density, "precedence_density", 0, 1):
        whole(n, "n, with precedences,", 0, MAX_QUADRATIC_JOBS)
        more["precedences"] = (
            (order[at], job) for place, job in enumerate(order) for at in np.flatnonzero(random.rand(place) < density)
        )
    if deadline_slack is not None:
        ends, free = dues.copy(), [0] * int(machines)
        for job in order:
            time = max(free[0] + max_setup, releases[job]) + lengths[job]
            ends[job] = max(ends[job], time)
            heapq.heapreplace(free, time)
        more["deadlines"] = ends + draw(0, total * real(deadline_slack, "deadline_slack", 0, 100))
    name = f"n{n}-tf{tf:g}-rdd{rdd:g}-seed{seed}"
    return Instance(
        lengths.tolist(),
        weights.tolist(),
        dues.tolist(),
        name=name,
        release_dates=releases.tolist(),
        idle=idle,
        machines=machines,
        **more,
    )
