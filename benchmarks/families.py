"""Generated families off the public sets, each across the 25 pairs of TF and RDD."""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
from common import GRID, announce, timed

import twt_bnb as twt


def shop(jobs: twt.Instance) -> twt.Instance:
    """Five distinct times, three weights, and due dates at the ends of 480-minute shifts."""
    lengths = np.array([15, 30, 45, 60, 120])[jobs.processing_times % 5]
    dues = jobs.due_dates * lengths.sum() // jobs.horizon // 480 * 480
    return twt.Instance(lengths, np.array([1, 2, 5])[jobs.weights % 3], dues)


def reweighted(share: int, extra: int) -> Callable[[twt.Instance], twt.Instance]:
    return lambda jobs: twt.Instance(jobs.processing_times, share * jobs.processing_times + extra, jobs.due_dates)


def valued(jobs: twt.Instance) -> twt.Instance:
    """Each weight within 10% of the time."""
    lengths = jobs.processing_times
    shares = np.random.RandomState(int(lengths.sum()) % 2**32).uniform(0.9, 1.1, len(jobs))
    return twt.Instance(lengths, np.maximum(np.rint(shares * lengths), 1).astype(np.int64), jobs.due_dates)


def common_due(jobs: twt.Instance) -> twt.Instance:
    return twt.Instance(jobs.processing_times, jobs.weights, [int(jobs.due_dates.mean())] * len(jobs))


# Jobs, longest time, and what is done to the generated instance.
FAMILIES: dict[str, tuple[int, int, Callable[[twt.Instance], twt.Instance]]] = {
    "unit": (150, 100, reweighted(0, 1)),
    "w=p": (150, 100, reweighted(1, 0)),
    "w=p+20": (150, 100, reweighted(1, 20)),
    "common-due": (150, 100, common_due),
    "shop": (150, 100, shop),
    "long": (40, 10**7, lambda jobs: jobs),
    "longest": (40, 10**9, lambda jobs: jobs),
    "500": (500, 100, lambda jobs: jobs),
    "value-200": (200, 100, valued),
    "value-300": (300, 100, valued),
    "correlated-300": (300, 100, reweighted(1, 20)),
    "seconds-200": (200, 30_000, lambda jobs: jobs),
    "seconds-300": (300, 30_000, lambda jobs: jobs),
    "value-seconds-100": (100, 30_000, valued),
    "2000": (2000, 100, lambda jobs: jobs),
}


def member(family: str, cell: int, seed: int = 0) -> twt.Instance:
    n, longest, change = FAMILIES[family]
    return change(twt.generate(n, *GRID[cell], seed + cell, max_time=longest))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES), help=", ".join(FAMILIES))
    parser.add_argument("--seed", type=int, default=0, help="of the first instance")
    parser.add_argument("--time-limit", type=float, default=120)
    arguments = parser.parse_args()
    announce()
    for name in arguments.families:
        batch = [member(name, cell, arguments.seed) for cell in range(len(GRID))]
        results, seconds = zip(*(timed(partial(twt.solve, jobs, arguments.time_limit)) for jobs in batch), strict=True)
        print(
            f"{name}: {sum(result.status == 'optimal' for result in results)} of {len(results)} proved, "
            f"total {sum(seconds):.2f} s, slowest {max(seconds):.2f} s at TF and RDD {GRID[np.argmax(seconds)]}, "
            f"peak {max(result.stats.peak_memory for result in results) / 1e6:.1f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
