"""Column generation on identical machines. twt_bnb prices the paths, and SciPy's HiGHS solves the master problem.

The master takes a path for each machine, in shares, so that each job is run once in all. Its optimum is a lower bound.
"""

import numpy as np
from scipy.optimize import linprog

import twt_bnb as twt

PATHS_A_ROUND = 5
SMOOTHING = 0.8  # the weight of the best values so far, without which the master's swing about


def column_generation(jobs: twt.Instance) -> tuple[float, int]:
    """The bound, and the number of rounds. The jobs have tardiness alone."""
    n, m, lengths = len(jobs), len(jobs.machines), jobs.processing_times
    pricer = twt.Pricer(jobs)
    # In some optimum, no machine stops before another starts its last job.
    windows = [(None, (lengths.sum() - length) // m + length) for length in lengths]
    # At first the master has only a dear stand-in for each job, and the empty path.
    columns = [*np.eye(n + 1)]
    costs = [float(jobs.weights.sum() * lengths.sum())] * n + [0.0]
    bound, best, rounds = 0.0, np.zeros(n), 0
    while True:
        master = linprog(costs, A_eq=np.array(columns).T, b_eq=[1] * n + [m], method="highs")
        duals, count, rounds = master.eqlin.marginals, len(columns), rounds + 1
        for weight in SMOOTHING, 0:
            values = weight * best + (1 - weight) * duals[:n]
            paths = pricer.paths(values, windows, PATHS_A_ROUND)
            if (lagrangian := values.sum() + m * paths[0].reduced_cost) > bound:
                bound, best = lagrangian, values
            for path in paths:
                column = np.append(np.bincount(path.jobs, minlength=n), 1)
                if path.cost - duals @ column < -1e-6:
                    columns.append(column)
                    costs.append(path.cost)
            if len(columns) > count:
                break
        if len(columns) == count or master.fun - bound < 1e-3:
            return bound, rounds


if __name__ == "__main__":
    JOBS = twt.generate(40, seed=1, machines=4)
    BOUND, ROUNDS = column_generation(JOBS)
    print(f"{BOUND:.2f} after {ROUNDS} rounds; Bounder gives {twt.Bounder(JOBS, bound='network').bound()}")
