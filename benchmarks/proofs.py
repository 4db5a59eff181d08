"""Make and verify a proof for each instance, and report sizes and times."""

import argparse
import json
import resource
import sys
from functools import partial
from statistics import median

from common import SETS_HELP, announce, instances, timed
from richer_sets import cases

import twt_bnb as twt


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="+", help=f"{SETS_HELP}; any other is a regular expression, as for richer.py")
    parser.add_argument("--every", type=int, default=1, help="take every such instance of a set")
    parser.add_argument("--overhead", action="store_true", help="also solve without certifying")
    parser.add_argument("--time-limit", type=float, default=600, help="for each solve, and each check")
    parser.add_argument("--memory-limit", type=float, default=8e9, help="the same")
    parser.add_argument("--each", type=float, default=1e9, metavar="SECONDS", help="print checks that take this long")
    arguments = parser.parse_args()
    limits = {"time_limit": arguments.time_limit, "memory_limit": int(arguments.memory_limit)}
    announce()
    failed = 0
    for selection in arguments.sets:
        chosen = instances(selection) if selection.startswith("wt") else ((c.name, c.jobs) for c in cases(selection))
        figures, proved, solving = [], 0, 0.0
        for name, jobs, *_ in list(chosen)[:: arguments.every]:
            solving += timed(partial(twt.solve, jobs, **limits))[1] if arguments.overhead else 0
            result, making = timed(partial(twt.solve, jobs, certify=True, **limits))
            text = json.dumps(result.certificate, separators=(",", ":"))
            try:
                value, checking = timed(partial(twt.verify, jobs, text, **limits))
            except twt.CertificateError as error:
                value, checking = error, 0
            right = value == result.lower_bound and result.certificate["kind"] != "bound"
            proved += right
            figures.append((len(text) / 1000, making, checking))
            if checking >= arguments.each or not right:
                print(
                    f"{name}: {value}, {len(text) // 1000} kB, {making:.2f} s, {checking:.2f} s",
                    *result.notes,
                    flush=True,
                )
        failed += len(figures) - proved
        columns = zip(("kB", "s to solve and certify", "s to verify"), zip(*figures, strict=True), strict=True)
        summary = "; ".join(f"{unit}: median {median(values):.3f}, most {max(values):.2f}" for unit, values in columns)
        summary += f"; {sum(row[1] for row in figures) / solving:.2f} times a plain solve" if solving else ""
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
        print(f"{selection}: {proved} of {len(figures)} verified; {summary}; process peak {peak:.0f} MB", flush=True)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
