"""Solve the richer problems, check each answer against the listed value, and time peers in the same run."""

import argparse
import statistics
import sys
from functools import partial

from common import announce, timed
from peers import Answer, cp_sat, pyjobshop, sips
from richer_sets import Case, cases

import twt_bnb as twt


def peer_of(case: Case, arguments: argparse.Namespace) -> Answer | None:
    if arguments.cp_sat:
        return cp_sat(case.jobs, arguments.cp_sat, workers=2)
    if arguments.pyjobshop:
        return pyjobshop(case.jobs, arguments.pyjobshop, workers=2)
    program = arguments.sipsi if case.jobs.idle else arguments.sips
    return sips(program, case.jobs) if program else None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", help='regular expressions for names, such as "idle/pan-100"')
    parser.add_argument("--sips", metavar="PROGRAM", help="for instances with no idle time")
    parser.add_argument("--sipsi", metavar="PROGRAM", help="for those with it")
    parser.add_argument("--cp-sat", type=float, metavar="SECONDS", help="run CP-SAT on two cores instead")
    parser.add_argument("--pyjobshop", type=float, metavar="SECONDS", help="the same, under PyJobShop's model")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--memory-limit", type=float)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--every", type=int, default=1, help="take every such instance of a set")
    parser.add_argument("--each", type=float, default=1e9, metavar="SECONDS", help="print those that take this long")
    arguments = parser.parse_args()
    options = {name: getattr(arguments, name) for name in ("time_limit", "memory_limit", "threads")}
    announce()
    wrong = 0
    for pattern in arguments.sets:
        results, ours, theirs, listed = [], [], [], 0
        chosen = list(cases(pattern))[:: arguments.every]
        if not chosen:
            parser.error(f"no instance matches {pattern}")
        for case in chosen:
            result, seconds = timed(partial(twt.solve, case.jobs, **options))
            answer = peer_of(case, arguments)
            right = result.sequence is None or case.jobs.cost(result.sequences) == result.objective
            if case.value is not None:
                right &= result.lower_bound <= case.value and not (case.optimal and result.objective < case.value)
                listed += result.objective <= case.value
            if answer:
                right &= answer.optimum is None or result.lower_bound <= answer.optimum <= result.objective
                theirs.append((answer, result))
            results.append(result)
            ours.append(seconds)
            wrong += not right
            if seconds >= arguments.each or not right:
                phases = " ".join(f"{phase[:4]} {time:.2f}" for phase, time in result.stats.seconds.items())
                found = min(at for at, cost, _ in result.trace if cost == result.objective)
                print(
                    f"{'' if right else 'WRONG '}{case.name}: {result}, listed {case.value}, root "
                    f"{result.stats.root_bound}, {seconds:.2f} s, found by {found:.2f} s, {result.stats.nodes} nodes, "
                    f"{result.stats.peak_memory / 1e6:.0f} MB; {phases}" + (f"; {answer}" if answer else ""),
                    flush=True,
                )
        print(
            f"{pattern}: {sum(result.status in ('optimal', 'infeasible') for result in results)} of {len(results)} "
            f"proved, {listed} at or below the listed value, total {sum(ours):.2f} s, "
            f"median {statistics.median(ours):.2f} s, slowest {max(ours):.2f} s, "
            f"widest gap {max(r.gap for r in results):.2%}, {max(r.stats.peak_memory for r in results) / 1e6:.0f} MB",
            flush=True,
        )
        if theirs:
            total = sum(answer.seconds for answer, _ in theirs)
            excess = [
                answer.best / result.objective - 1 for answer, result in theirs if answer.best and result.objective
            ]
            print(
                f"  peer: {sum(answer.optimum is not None for answer, _ in theirs)} proved, total {total:.1f} s, ratio "
                f"{total / sum(ours):.1f}; {sum(answer.best is None for answer, _ in theirs)} with no schedule, the "
                f"others {min(excess, default=0):.1%} to {max(excess, default=0):.1%} dearer",
                flush=True,
            )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
