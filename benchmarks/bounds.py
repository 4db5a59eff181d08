"""The "auto" bound against the time-indexed LP and HiGHS, and the paper's experiment over many instances."""

import argparse
from functools import partial

import numpy as np
from common import announce, instances, table, timed
from scipy.optimize import linprog
from scipy.sparse import coo_array

import twt_bnb as twt
from twt_bnb.bounds.methods import NAMED

METHODS = {**NAMED, "sa_a, Metropolis": twt.Annealing(1000, 0.99, metropolis=True)}
METHODS["sa_b, Metropolis"] = twt.Annealing(100, 0.9, metropolis=True)


def highs(jobs: twt.Instance) -> tuple[float, float]:
    """The LP in its sparse form, a unit of flow through time. Interior point beats simplex on it."""
    horizon, n = int(jobs.horizon), len(jobs)
    job, start = np.nonzero(np.arange(horizon) <= horizon - jobs.processing_times[:, None])
    end, columns = start + jobs.processing_times[job], np.arange(len(job))
    entries = np.repeat([1, 1, -1], len(job)), (np.r_[job, n + start, n + end], np.tile(columns, 3))
    costs = jobs.weights[job] * np.maximum(end - jobs.due_dates[job], 0)
    needs = np.r_[np.ones(n + 1), np.zeros(horizon - 1), -1]
    solution, seconds = timed(partial(linprog, costs, A_eq=coo_array(entries), b_eq=needs, method="highs-ipm"))
    return solution.fun, seconds


def against_lp(every: int) -> None:
    library = {number: jobs for number, jobs, _ in instances("wt40")}
    shortfall = ours = theirs = 0.0
    for index, row in enumerate(table("lp-bounds.tsv")):
        jobs, listed = library[int(row["number"])], float(row["lp_optimum"])
        bound, seconds = timed(partial(twt.lower_bound, jobs))
        shortfall = max(shortfall, listed - bound.value)
        if index % every == 0:
            value, lp_seconds = highs(jobs)
            if abs(value - listed) > 0.01:
                print(f"{jobs.name}: HiGHS gives {value}, not the listed {listed}")
            ours, theirs = ours + seconds, theirs + lp_seconds
    print(f"auto: at most {shortfall:.2f} below the LP; {ours:.2f} s where HiGHS takes {theirs:.1f} s", flush=True)


def experiment(label: str, batch: list[twt.Instance]) -> None:
    cases = [(jobs, optimum) for jobs in batch if (optimum := twt.solve(jobs).objective)]
    print(
        f"{label}, {len(cases)} with a positive optimum; median % of it after 100 and 1,000 iterations, low tenth, UB"
    )
    finals = {}
    for name, method in METHODS.items():
        shares = []
        for seed, (jobs, optimum) in enumerate(cases):
            bound = twt.lower_bound(jobs, method, 1000, seed=seed)
            early = max(bound.history.best_bound[:100].max(), 0)
            shares.append(100 * np.array([early, bound.value, bound.upper_bound]) / optimum)
        finals[name] = np.array(shares)[:, 1]
        early, final, upper = np.median(shares, axis=0)
        figures = " | ".join(f"{share:.1f}" for share in (early, final, np.quantile(finals[name], 0.1), upper))
        print(f"| {name} | {figures} | at 0 on {(finals[name] == 0).sum()}")
    for a, b in (("sub_b", "sub_a"), ("sub_c", "sub_b"), ("sub_d", "sub_c"), ("sa_b", "sub_b"), ("sa_b", "sub_c")):
        print(f"{a} beats {b} on {(finals[a] > finals[b]).sum()}, loses on {(finals[a] < finals[b]).sum()}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="give HiGHS only every such instance")
    every = parser.parse_args().every
    announce()
    experiment("30 jobs, TF 0.6, RDD 0.4", [twt.generate(30, 0.6, 0.4, seed) for seed in range(100)])
    experiment("wt40", [jobs for _, jobs, _ in instances("wt40")])
    against_lp(every)
