"""Growth with the number of jobs and with the horizon; kernel sets; threads."""

import time
from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np
from common import GRID, announce, instances, timed

import twt_bnb as twt
from twt_bnb._core import kernels

ROUNDS = 3


def total(batch: Sequence[twt.Instance], threads: int = 1) -> tuple[float, list[twt.Result]]:
    results, seconds = timed(lambda: [twt.solve(jobs, 60, threads=threads) for jobs in batch], time.perf_counter)
    return seconds, results


def growth(label: str, n: int, longest: int) -> None:
    batch = [twt.generate(n, tf, rdd, seed, max_time=longest) for seed, (tf, rdd) in enumerate(GRID[::3])]
    seconds, results = total(batch)
    proved, peak = sum(r.status == "optimal" for r in results), max(r.stats.peak_memory for r in results)
    print(f"{label}: {proved} of {len(batch)} proved, mean {seconds / len(batch):.4f} s, peak {peak / 1e6:.1f} MB")


def scan_rate() -> float:
    """Cells a second of the lower level at unit slots, which is nearly all `scan`."""
    jobs = twt.generate(1000, max_time=4)
    bounder, prices = twt.Bounder(jobs, jobs.horizon), np.random.default_rng(0).uniform(0, 9, jobs.horizon)
    seconds = min(timed(partial(bounder.lower_level, prices), time.perf_counter)[1] for _ in range(100))
    return len(jobs) * jobs.horizon / seconds


def compare_threads(label: str, batch: Sequence[twt.Instance]) -> None:
    one, two, same = 0.0, 0.0, True
    phases: defaultdict[str, float] = defaultdict(float)
    for jobs in batch:
        (alone, [serial]), (shared, [parallel]) = total([jobs]), total([jobs], threads=2)
        one, two, same = one + alone, two + shared, same and serial.sequence == parallel.sequence
        for phase, seconds in serial.stats.seconds.items():
            phases[phase] += seconds
    print(f"{label}: one thread {one:.2f} s, two {two:.2f} s, ratio {one / two:.2f}; same schedules: {same}")
    print("  phases:", ", ".join(f"{phase} {seconds / one:.0%}" for phase, seconds in phases.items()))


def main() -> None:
    announce()
    for n in (25, 50, 100, 200, 400):
        growth(f"n = {n}", n, 100)
    for power in (1, 2, 3, 4, 5, 7, 9):
        growth(f"n = 60, times to 1e{power}", 60, 10**power)

    sample = [jobs for _, jobs, _ in instances("wt200/5")]
    spent: defaultdict[str, float] = defaultdict(float)
    for jobs in ROUNDS * sample:  # in turns, so that the machine's changes of pace fall on all alike
        for name in kernels.available():
            kernels.use(name)
            spent[name] += total([jobs])[0] / ROUNDS
    for name in kernels.available():
        kernels.use(name)
        print(f"{name}: wt200/5 in {spent[name]:.2f} s; scan {scan_rate() / 1e9:.2f}e9 cells a second")

    sample = [jobs for _, jobs, _ in instances("wt300/5")]
    for _ in range(ROUNDS):
        compare_threads("wt300/5", sample)
    compare_threads("500 jobs", [twt.generate(500, *pair, seed) for seed, pair in enumerate(GRID)][3::5])
    large = twt.generate(10_000)
    for threads in (1, 2):
        result = twt.solve(large, 10, threads=threads)
        print(f"10,000 jobs, 10 s, {threads} thread(s): gap {result.gap:.2%}, {result.stats.iterations} iterations")


if __name__ == "__main__":
    main()
