"""Instances proved against time: twt_bnb, SiPS, OR-Tools CP-SAT and DIDPPy, one thread each."""

import argparse
import sys
from functools import partial

from common import SETS_HELP, announce, instances, timed
from matplotlib.figure import Figure
from peers import Answer, cp_sat, didp, sips

import twt_bnb as twt


def ours(jobs: twt.Instance, limit: float) -> Answer:
    result, seconds = timed(partial(twt.solve, jobs, limit))
    return Answer(int(result.objective) if result.status == "optimal" else None, seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=["wt40/12", "wt50/12", "wt100/12"], help=SETS_HELP)
    parser.add_argument("--sips", metavar="PROGRAM")
    parser.add_argument("--time-limit", type=float, default=3)
    parser.add_argument("--plot", default="peers.png")
    arguments = parser.parse_args()
    announce()
    solvers = {"twt_bnb": ours, "SiPS": partial(sips, arguments.sips), "CP-SAT": cp_sat, "DIDPPy": didp}
    if not arguments.sips:
        del solvers["SiPS"]
    batch = [(jobs, optimum) for selection in arguments.sets for _, jobs, optimum in instances(selection)]
    limit, figure = arguments.time_limit, Figure((7.5, 4), 110, layout="constrained")
    axes = figure.subplots()
    for name, solver in solvers.items():
        times = []
        for jobs, optimum in batch:
            answer = solver(jobs, limit)
            if answer.optimum not in (None, optimum):
                sys.exit(f"{name} claims {answer.optimum} for {jobs.name}, whose optimum is {optimum}")
            times += [answer.seconds] if answer.optimum is not None and answer.seconds <= limit else []
        print(f"{name}: {len(times)} of {len(batch)} proved, in {sum(times):.2f} s", flush=True)
        axes.step(
            [1e-4, *sorted(max(t, 1e-4) for t in times), limit],
            [*range(len(times) + 1), len(times)],
            where="post",
            label=name,
        )
    axes.set(xscale="log", xlim=(1e-4, limit), xlabel="CPU seconds an instance", ylabel=f"proved, of {len(batch)}")
    axes.grid(alpha=0.25)
    axes.legend()
    figure.savefig(arguments.plot)


if __name__ == "__main__":
    main()
