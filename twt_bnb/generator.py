"""Random instances."""

import math

import numpy as np

from .instance import Instance
from .limits import MAX_JOBS, real, whole


def generate(
    n: int, tf: float = 0.6, rdd: float = 0.4, seed: int = 0, *, max_time: int = 100, max_weight: int = 10
) -> Instance:
    """An instance made as OR-Library's were.

    Times and weights are uniform from 1 up. With H their total time, due dates are uniform between
    H(1 - tf - rdd/2) and H(1 - tf + rdd/2), and raised to 0 where negative.
    """
    n = whole(n, "n", 0, MAX_JOBS)
    tf, rdd = real(tf, "tf", 0, 1), real(rdd, "rdd", 0, 2)
    # Unlike Generator's, RandomState's stream is the same in every NumPy release.
    random = np.random.RandomState(whole(seed, "seed", 0, 2**32 - 1))
    lengths = random.randint(1, whole(max_time, "max_time", 1, 10**12) + 1, n, dtype=np.int64)
    weights = random.randint(1, whole(max_weight, "max_weight", 1, 10**12) + 1, n, dtype=np.int64)
    low, high = (math.floor(int(lengths.sum()) * (1 - tf + side * rdd / 2)) for side in (-1, 1))
    dues = np.maximum(random.randint(low, high + 1, n, dtype=np.int64), 0)
    return Instance(lengths.tolist(), weights.tolist(), dues.tolist(), name=f"n{n}-tf{tf:g}-rdd{rdd:g}-seed{seed}")
