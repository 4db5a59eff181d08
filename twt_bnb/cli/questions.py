"""``twt-bnb score`` and ``promise``."""

import json
from argparse import Namespace

from ..errors import InputError, printable, some
from ..output.tables import aligned
from ..output.words import MOMENT, brief
from ..planning.promise import promise
from ..planning.score import score
from ..solving.replanning import PlanFile
from .common import BAD_INPUT, NO_SCHEDULE, instances_of
from .plans import Plans
from .signals import saving
from .streams import emit, say

MOST_NAMES = 6  # in a row of the table


def run(arguments: Namespace) -> int:
    return _score(arguments) if arguments.command == "score" else _promise(arguments)


def _score(arguments: Namespace) -> int:
    instances, source = instances_of(arguments, "output", "plot"), PlanFile(arguments.plan)
    plans, results = Plans(arguments, instances), [score(jobs, source) for jobs in instances]  # type: ignore[arg-type]
    with saving():
        for index, result in enumerate(results):
            plans.print(index, result)
        saved = plans.save(results)
    return BAD_INPUT if not saved else NO_SCHEDULE if any(result.faults for result in results) else 0


def _promise(arguments: Namespace) -> int:
    jobs, *others = instances_of(arguments)
    if others:
        raise InputError(f"the file holds {len(others) + 1} instances; choose one with --instance")
    options = {name: getattr(arguments, name) for name in ("initial", "threads", "seed")}
    if not (found := promise(jobs, arguments.order, arguments.time_limit, **options)):
        say(f"{printable(jobs.name)}: no schedule was found, whenever the order is done")
        return NO_SCHEDULE
    if arguments.json:
        for each in found:
            emit(json.dumps({"name": jobs.name, "order": arguments.order, **each.to_dict()}))
        return 0
    rows = [
        (
            each.kind + ", at no extra cost" * (len(found) == 1),
            f"{each.ends_at:{MOMENT}}" if each.ends_at else brief(each.end),
            brief(each.cost),
            brief(each.extra_cost),
            "yes" if each.proved else "no",
            some(each.makes_late, MOST_NAMES),
        )
        for each in found
    ]
    header = (printable(arguments.order), "done by", "cost to the others", "extra", "proved", "makes late")
    emit(aligned(header, rows, with_text=True))
    return 0
