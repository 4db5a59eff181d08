"""Make and verify an optimality proof for each instance, and report sizes and times."""

import json
import sys
from functools import partial
from statistics import median

from common import announce, instances, timed

import twt_bnb as twt

if __name__ == "__main__":
    announce()
    for selection in sys.argv[1:] or ["wt40", "wt50", "wt100"]:
        figures, proved = [], 0
        for _, jobs, optimum in instances(selection):
            result, making = timed(partial(twt.solve, jobs, certify=True))
            text = json.dumps(result.certificate, separators=(",", ":"))
            value, checking = timed(partial(twt.verify, jobs, text))
            proved += value == optimum and json.loads(text)["kind"] == "optimality"
            figures.append((len(text) / 1000, making, checking))
        columns = zip(("kB", "s to solve and certify", "s to verify"), zip(*figures, strict=True), strict=True)
        summary = "; ".join(f"{unit}: median {median(values):.3f}, most {max(values):.2f}" for unit, values in columns)
        print(f"{selection}: {proved} of {len(figures)} proofs verified; {summary}", flush=True)
