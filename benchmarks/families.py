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
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(FAMILIES), help=", ".join(FAMILIES))
    parser.add_argument("--seed", type=int, default=0, help="of the first instance")
    parser.add_argument("--time-limit", type=float, default=120)
    arguments = parser.parse_args()
    announce()
    for name in arguments.families:
        n, longest, change = FAMILIES[name]
        batch = [change(twt.generate(n, *pair, arguments.seed + k, max_time=longest)) for k, pair in enumerate(GRID)]
        results, seconds = zip(*(timed(partial(twt.solve, jobs, arguments.time_limit)) for jobs in batch), strict=True)
        print(
            f"{name}: {sum(result.status == 'optimal' for result in results)} of {len(results)} proved, "
            f"total {sum(seconds):.2f} s, slowest {max(seconds):.2f} s at TF and RDD {GRID[np.argmax(seconds)]}, "
            f"peak {max(result.stats.peak_memory for result in results) / 1e6:.1f} MB",
            flush=True,
        )


if __name__ == "__main__":
    main()
