"""Orders of several operations, and shared tools: plans and bounds, against the listed ones."""

import argparse
import json
import re
from functools import partial
from pathlib import Path
from statistics import mean

import peers
from common import DATA, announce, table, timed

import twt_bnb as twt


def job_shop(path: Path) -> twt.Instance:
    """After a line of the two counts, each has an order's due date, its weight, and each step's machine and time."""
    (_, machines), *orders = ([int(word) for word in line.split()] for line in path.read_text().strip().splitlines())
    times, weights, dues, pairs = [], [], [], []
    for due, weight, *steps in orders:
        pairs += [(len(times) + step, len(times) + step + 1) for step in range(len(steps) // 2 - 1)]
        for own, time in zip(steps[::2], steps[1::2], strict=True):
            times.append([time if machine == own else None for machine in range(machines)])
        weights += [0] * (len(steps) // 2 - 1) + [weight]
        dues += [due] * (len(steps) // 2)
    return twt.Instance(times, weights, dues, machines=machines, precedences=pairs)


def generated(path: Path) -> twt.Instance:
    arguments = json.loads(path.read_text())
    if isinstance(arguments.get("setups"), dict):  # by position, which JSON writes as text
        arguments["setups"] = {int(machine): own for machine, own in arguments["setups"].items()}
    return twt.Instance(**arguments)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", help="a regular expression for the instances' names")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--verify", action="store_true", help="certify each bound, and check it")
    parser.add_argument("--pyjobshop", action="store_true", help="also run CP-SAT for as long, on two cores")
    arguments = parser.parse_args()
    announce()
    listed = {row["instance"]: (int(row["best cost"]), int(row["bound"])) for row in table("routes-values.tsv")}
    for row in table("lawrence-values.tsv"):
        listed[row["instance"]] = int(row["reference"]), int(row["optalcp_bound"])
    paths = [*DATA.glob("routes/*.json"), *DATA.glob("works/moulds*.json"), *DATA.glob("lawrence/la*")]
    wrong, ratios = 0, []
    for path in sorted(path for path in paths if re.search(arguments.pattern, path.stem)):
        jobs = generated(path) if path.suffix == ".json" else job_shop(path)
        result, (cost, bound) = (
            twt.solve(jobs, arguments.seconds, certify=arguments.verify),
            listed.get(path.stem, (0, 0)),
        )
        proved, seconds = timed(partial(twt.verify, jobs, result.certificate)) if arguments.verify else (0, 0)
        peer = peers.pyjobshop_orders(jobs, arguments.seconds, 2) if arguments.pyjobshop else None
        right = jobs.cost(result) == result.objective and max(result.lower_bound, proved) <= (cost or result.objective)
        wrong += not right
        ratios += [result.objective / cost] if cost > 500 else []
        print(
            f"{'' if right else 'WRONG '}{path.stem}: {sum(result.stats.seconds.values()):.1f} s, {result.objective}, "
            f"bound {result.lower_bound}, gap {result.gap:.1%}"
            + f"; listed {cost}, bound {bound}" * (path.stem in listed)
            + f"; verified {proved} in {seconds:.1f} s" * arguments.verify
            + (f"; CP-SAT {peer.seconds:.1f} s, {peer.best}, bound {peer.bound}" if peer else ""),
            flush=True,
        )
    if ratios:
        print(f"plans cost {mean(ratios):.3f} of the listed, on average where that is above 500")
    return 1 if wrong else 0


if __name__ == "__main__":
    raise SystemExit(main())
