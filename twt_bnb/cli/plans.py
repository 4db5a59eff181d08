"""What `solve` and `score` do with their results: print them, and save them."""

import json
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial

from ..errors import InputError
from ..model.instance import Instance
from ..output.figures import change_lines, figures
from ..output.files import json_bytes, result_dict, schedules_bytes
from ..output.saving import write_atomically
from ..output.summary import summary
from ..output.tables import aligned
from ..output.words import brief, reason, with_unit
from ..parallel.batch import Failure
from ..planning.baseline import Baseline, Changes
from ..solving.replanning import PlanFile
from ..solving.result import Result
from .common import save_figure
from .streams import emit, say
from .targets import numbered

MOST_NAMES = 20  # of late orders, and in a list of changes


class Plans:
    """It reads any baseline before the work is done, so that a bad one costs none."""

    def __init__(self, arguments: Namespace, instances: Sequence[Instance]) -> None:
        self.arguments, self.alone = arguments, len(instances) == 1
        source = arguments.baseline and PlanFile(arguments.baseline)
        self.baselines = [Baseline(jobs, source) for jobs in instances] if source else []

    def changes(self, index: int, result: Result) -> Changes | None:
        return self.baselines[index].changes(result) if self.baselines and result.sequence is not None else None

    def print(self, index: int, result: Result | Failure) -> None:
        if isinstance(result, Failure):
            return
        for note in result.notes:
            say(f"note: {result.name}: {note}")
        for fault in result.faults:
            say(f"broken: {result.name}: {fault}")
        changes = self.changes(index, result)
        if self.arguments.json:
            emit(json.dumps(result_dict(result, changes)))
            return
        parts = _tables(result, changes) if self.alone and result.sequence is not None else []
        parts += ["\n".join(change_lines(changes, MOST_NAMES))] if changes else []
        emit(("\n\n" if self.alone else "\n").join([*parts, summary(result)]))

    def save(self, results: Sequence[Result | Failure]) -> bool:
        """Whether all went well. A file that fails does not cost the others."""
        done = {index: result for index, result in enumerate(results) if isinstance(result, Result)}
        arguments, faults = self.arguments, []

        @contextmanager
        def reporting() -> Iterator[None]:
            try:
                yield
            except InputError as error:
                faults.append(error)
                say(f"error: {error}")

        # A table with no schedule in it must not replace one that has.
        for path in arguments.output or ():
            if any(result.sequence is not None or path.suffix.lower() == ".json" for result in done.values()):
                changes = [self.changes(*each) for each in done.items()]
                with reporting():
                    data = schedules_bytes(list(done.values()), path.suffix.lower(), len(results) > 1, changes)
                    write_atomically(path, data)
        for index, result in done.items():
            if result.certificate:
                with reporting():
                    write_atomically(
                        numbered(arguments.certificate, index, len(results)), json_bytes(result.certificate)
                    )
            if arguments.plot and result.sequence is not None:
                from ..plot import gantt, overview

                draw = partial(gantt if result.stop_reason == "scored" else overview, result)
                with reporting():
                    save_figure(draw, numbered(arguments.plot, index, len(results)))
        return not faults


def _tables(result: Result, changes: Changes | None) -> list[str]:
    jobs, columns, late = result.instance, result._columns(), result.late_orders
    if (families := jobs.families) and "family" not in columns:
        columns = {"job": [], "family": [families[job] for job in result.sequence or ()]} | columns
    tables = [aligned(list(columns), zip(*columns.values(), strict=True))]
    if late:
        rows = [(order.name, brief(order.lateness), reason(order)) for order in late[:MOST_NAMES]]
        more = f"\nand {len(late) - MOST_NAMES} more, which cost less" * (len(late) > MOST_NAMES)
        tables.append(aligned(("late order", with_unit("late by", jobs), "why"), rows, with_text=True) + more)
    header, *cells = figures(result, changes)
    return [*tables, aligned(header, cells)]
