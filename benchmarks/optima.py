"""Solve public instances, check each answer against the listed optimum, and time SiPS in the same run."""

import argparse
import resource
import sys
from functools import partial
from statistics import mean

from common import SETS_HELP, announce, instances, timed
from peers import sips

import twt_bnb as twt

# SiPS reports whole milliseconds, and a run of a few often reads as 0. So brief runs are repeated, on both sides.
BRIEF_SECONDS = 0.02
REPEATS = 30


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", default=["wt40", "wt50", "wt100"], help=SETS_HELP)
    parser.add_argument("--sips", metavar="PROGRAM", help="Geiger's sets need one built with 64-bit costs")
    parser.add_argument("--bound", default="auto")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--memory-limit", type=float)
    parser.add_argument("--gap", type=float, default=0)
    parser.add_argument("--each", action="store_true", help="print a line for each instance")
    arguments = parser.parse_args()
    options = {name: getattr(arguments, name) for name in ("bound", "time_limit", "memory_limit", "gap")}
    announce()
    wrong = 0
    for selection in arguments.sets:
        results, ours, theirs = [], [], []
        for number, jobs, optimum in instances(selection):
            result, seconds = timed(partial(twt.solve, jobs, **options))
            results.append(result)
            optimum = result.lower_bound if optimum is None else optimum
            right = result.lower_bound <= optimum <= result.objective == jobs.cost(result.sequence)
            rest = ""
            if arguments.sips:
                answer = sips(arguments.sips, jobs)
                if answer.seconds < BRIEF_SECONDS:
                    solve = partial(twt.solve, jobs, **options)
                    turns = [(sips(arguments.sips, jobs).seconds, timed(solve)[1]) for _ in range(REPEATS)]
                    answer.seconds, seconds = map(mean, zip(*turns, strict=True))
                theirs.append(answer)
                rest = f"; SiPS {'unproved' if answer.optimum is None else answer.optimum} in {answer.seconds:.4f} s"
                right &= answer.optimum in (None, optimum)
            ours.append(seconds)
            line = f"{selection} {number}: {result} in {seconds:.4f} s, {result.stats.peak_memory / 1e6:.0f} MB{rest}"
            wrong += not right
            if arguments.each or not right:
                print(line if right else f"{line}; WRONG, the listed optimum is {optimum}", flush=True)
        print(
            f"{selection}: {sum(result.status == 'optimal' for result in results)} of {len(results)} proved, "
            f"total {sum(ours):.2f} s, slowest {max(ours):.2f} s, widest gap {max(r.gap for r in results):.3%}, "
            f"core peak {max(r.stats.peak_memory for r in results) / 1e6:.0f} MB, "
            f"process peak so far {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:.0f} MB",
            flush=True,
        )
        if theirs:
            total = sum(answer.seconds for answer in theirs)
            ratios = [answer.seconds / max(own, 1e-6) for answer, own in zip(theirs, ours, strict=True)]
            print(
                f"  SiPS: total {total:.2f} s, peak {max(answer.peak_bytes for answer in theirs) / 1e6:.0f} MB; "
                f"ratio {total / sum(ours):.1f}, least on one instance {min(ratios):.2f}, "
                f"{sum(ratio < 1 for ratio in ratios)} slower than SiPS, "
                f"{sum(answer.optimum is None for answer in theirs)} that it left unproved",
                flush=True,
            )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
