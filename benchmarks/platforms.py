"""Whether systems agree: each records its answers and proofs, and then checks everyone's records against its own."""

import argparse
import json
import platform
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import instances

import twt_bnb as twt

FEATURES: list[dict[str, Any]] = [
    {"max_time": 10**8},
    {"release_spread": 0.5, "max_earliness": 5},
    {"max_setup": 50, "families": 4},
    {"max_setup": 50},
    {"precedence_density": 0.05},
    {"machines": 3},
]


def batch() -> Iterator[twt.Instance]:
    yield from (jobs for name in ("wt40", "wt100") for _, jobs, _ in instances(name))
    yield from (twt.generate(25, seed=seed, **features) for seed, features in enumerate(FEATURES))


def record(jobs: twt.Instance) -> dict[str, Any]:
    result = twt.solve(jobs, certify=True)
    counts = [result.status, result.objective, result.sequence, result.stats.nodes, result.stats.iterations]
    return {"counts": counts, "certificate": result.certificate}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("own", type=Path, help="this system's record, which is made if it is missing")
    parser.add_argument("others", type=Path, nargs="*")
    arguments = parser.parse_args()
    print(sys.platform, platform.machine(), twt.solve(twt.generate(5)).stats.kernels, flush=True)
    if not arguments.own.exists():
        arguments.own.write_text(json.dumps([record(jobs) for jobs in batch()]))
    own, faults = json.loads(arguments.own.read_text()), 0
    for path in arguments.others:
        rows = list(zip(batch(), own, json.loads(path.read_text()), strict=True))
        same = sum(ours["counts"] == theirs["counts"] for _, ours, theirs in rows)
        valid = sum(twt.verify(jobs, theirs["certificate"]) == ours["counts"][1] for jobs, ours, theirs in rows)
        print(f"{path.name}: of {len(rows)}, {same} have the same schedule and counts, and {valid} proofs verify")
        faults += 2 * len(rows) - same - valid
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
