"""This build against another release. The two take turns, instance by instance."""

import argparse
import json
import subprocess
import sys
import tempfile
from contextlib import ExitStack

from common import SETS_HELP, announce, instances
from richer_sets import cases

import twt_bnb as twt

WORKER = """
import json, sys, time, twt_bnb as twt
twt.solve(twt.generate(20))
for line in sys.stdin:
    jobs = twt.Instance(**json.loads(line))
    started = time.process_time()
    result = twt.solve(jobs, float(sys.argv[1]))
    seconds = time.process_time() - started
    print(json.dumps([seconds, result.status, result.objective, result.sequence]), flush=True)
"""


def arguments_of(jobs: twt.Instance) -> str:
    """As JSON, which every release can take."""
    names = ["processing_times", "weights", "due_dates"] + ["setups", "first_setups"] * (jobs.setups is not None)
    machines = {"machines": len(jobs.machines)} if len(jobs.machines) > 1 else {}
    return json.dumps({name: getattr(jobs, name).tolist() for name in names} | machines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the absolute path of an interpreter that has the other release installed")
    parser.add_argument("sets", nargs="*", default=["wt100", "wt300/5", "wt500/5"], help=SETS_HELP)
    parser.add_argument("--richer", action="store_true", help="the sets are richer.py's: job setups or like machines")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=600)
    parser.add_argument("--each", action="store_true", help="print every instance's two times")
    arguments = parser.parse_args()
    announce()
    wrong = 0
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "cwd": tempfile.gettempdir()}
        workers = [
            stack.enter_context(subprocess.Popen([python, "-c", WORKER, str(arguments.time_limit)], **pipes))
            for python in (arguments.python, sys.executable)
        ]
        for selection in arguments.sets:
            totals, proved, same, count = [0.0, 0.0], [0, 0], 0, 0
            richer = ((case.name, case.jobs, case.value if case.optimal else None) for case in cases(selection))
            for name, jobs, optimum in richer if arguments.richer else instances(selection):
                answers: list[list[list]] = [[], []]
                for turn in range(2 * arguments.rounds):
                    side = (turn + count) % 2
                    print(arguments_of(jobs), file=workers[side].stdin, flush=True)
                    answers[side].append(json.loads(workers[side].stdout.readline()))
                for side, runs in enumerate(answers):
                    totals[side] += min(run[0] for run in runs)
                    proved[side] += all(run[1] == "optimal" for run in runs)
                optima = {run[2] for runs in answers for run in runs if run[1] == "optimal"}
                wrong += len(optima | {optimum} - {None}) > 1
                if arguments.each:
                    print(name, *(f"{runs[0][0]:.2f} s, {runs[0][1]} {runs[0][2]};" for runs in answers), flush=True)
                same += answers[0][0][3] == answers[1][0][3]
                count += 1
            print(
                f"{selection}: other {totals[0]:.3f} s, this {totals[1]:.3f} s, ratio {totals[1] / totals[0]:.3f}; "
                f"proved {proved[0]} and {proved[1]}; the same schedule on {same} of {count}; "
                f"wrong optima so far: {wrong}",
                flush=True,
            )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
