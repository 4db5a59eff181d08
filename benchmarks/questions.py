"""A planner's questions about a large book: a rush order's dates, and replanning near yesterday's plan."""

import argparse
import json
import random
import time
from typing import Any

from common import DATA, announce, timed

import twt_bnb as twt


def with_rush(book: dict[str, Any], seed: int) -> twt.Instance:
    """One more order like another, with the greatest weight, and due when a twentieth of the others are."""
    n = len(book["weights"])
    twin, dues = random.Random(seed).randrange(n), sorted(book["due_dates"])
    own = {"weights": max(book["weights"]), "due_dates": dues[n // 20], "release_dates": 0}
    columns = book.keys() & {"processing_times", "families", *own}
    return twt.Instance(**book | {key: [*book[key], own.get(key, book[key][twin])] for key in columns})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", nargs="?", default="works-200-4-2")
    parser.add_argument("--first", type=float, default=60, help="seconds for yesterday's plan")
    parser.add_argument("--seconds", type=float, default=20, help="for each question")
    parser.add_argument("--rushes", type=int, default=3)
    arguments = parser.parse_args()
    announce()
    book = json.loads((DATA / "works" / f"{arguments.book}.json").read_text())
    plan = twt.solve(twt.Instance(**book), arguments.first)
    print(f"the plan costs {plan.objective}")
    rushes = [with_rush(book, seed) for seed in range(arguments.rushes)]
    for jobs in plan.instance, *rushes:
        result = twt.solve(jobs, arguments.seconds, initial=plan, stay_near=0.02)
        print(f"{len(jobs)} orders: cost {result.objective}; {'; '.join(result.notes)}", flush=True)
    found, seconds = timed(lambda: twt.promise(rushes[0], len(plan.instance), arguments.seconds), time.monotonic)
    print(f"promises in {seconds:.1f} s")
    for each in found:
        print(
            f"{each.kind}: {each.end}, {each.extra_cost} extra, {len(each.makes_late)} more late, proved {each.proved}"
        )


if __name__ == "__main__":
    main()
