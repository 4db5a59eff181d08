"""Generated order books on several lines, timed to the second: cost and gap against time, beside CP-SAT."""

import argparse
import json
import re
from functools import partial

import peers
from common import DATA, announce, table, timed

import twt_bnb as twt


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pattern", nargs="?", default="works", help="a regular expression for the books' names")
    parser.add_argument("--seconds", type=float, nargs="+", default=[1, 10, 60], help="a run for each time limit")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--verify", action="store_true", help="certify each bound, and check it")
    parser.add_argument("--pyjobshop", type=float, metavar="SECONDS", help="also run CP-SAT, on two cores")
    arguments = parser.parse_args()
    announce()
    listed, wrong = {row["instance"]: int(row["best cost"]) for row in table("works-values.tsv")}, 0
    paths = [path for folder in ("works/works", "works/week", "unrelated/") for path in DATA.glob(f"{folder}*.json")]
    for path in sorted(paths, key=lambda path: [int(number) for number in re.findall(r"\d+", path.stem)]):
        if not re.search(arguments.pattern, path.stem):
            continue
        jobs, best, parts = twt.Instance(**json.loads(path.read_text())), listed.get(path.stem), []
        for seconds in arguments.seconds:
            result = twt.solve(jobs, seconds, threads=arguments.threads, certify=arguments.verify)
            right = jobs.cost(result.sequences) == result.objective and result.lower_bound <= (best or result.objective)
            check = partial(twt.verify, jobs, result.certificate, memory_limit=8 * 10**9)
            proved, checking = timed(check) if arguments.verify else (0, 0)
            right &= proved <= result.objective
            wrong += not right
            parts.append(
                f"{'' if right else 'WRONG '}{sum(result.stats.seconds.values()):.1f} s: {result.objective}"
                + (f" ({result.objective / best:.3f} of the listed)" if best else "")
                + f", bound {result.lower_bound}, gap {result.gap:.1%}, {result.stats.peak_memory / 1e6:.0f} MB"
                + f", verified {proved} in {checking:.1f} s" * arguments.verify
            )
        if arguments.pyjobshop:
            parts.append(f"CP-SAT: {peers.pyjobshop(jobs, arguments.pyjobshop, 2).best}")
        print(f"{path.stem}: {'; '.join(parts)}", flush=True)
    return 1 if wrong else 0


if __name__ == "__main__":
    raise SystemExit(main())
