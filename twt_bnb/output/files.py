"""Schedules, instances and certificates, as the bytes of a file."""

import json
from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..model import formats
from ..model.exact import exact, spelled
from ..model.instance import Instance, format_version, setups_on_each
from ..model.relations import Setups
from ..model.tabulation import break_rows, exact_lags, exact_list, job_columns, machine_times, setup_list
from ..model.whole_numbers import Integers
from ..solving.result import Result
from .carried import carried_columns
from .schedules import schedule_table
from .sheets import table_bytes

if TYPE_CHECKING:  # it loads the core, which `verify` and `check` do without
    from ..planning.baseline import Changes

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".json")


def _json_number(value: Fraction) -> float | str:
    """Text where a float would lose digits."""
    return float(value) if exact(float(value)) == value else spelled(value)


def json_bytes(document: object) -> bytes:
    return json.dumps(document, separators=(",", ":"), default=_json_number).encode() + b"\n"


def result_dict(result: Result, changes: "Changes | None") -> dict[str, Any]:
    return result.to_dict() | ({"changes": changes.to_dict()} if changes else {})


def schedules_bytes(
    results: Sequence[Result], suffix: str, many: bool, changes: "Sequence[Changes | None]" = ()
) -> bytes:
    """With `many`, JSON is a list, and tables gain a column with the instance's name."""
    if suffix == ".html":
        from .page import page

        return page(results, changes).encode()
    if suffix == ".json":
        found = list(map(result_dict, results, changes or [None] * len(results)))
        return json_bytes(found if many else found[0])
    return table_bytes(schedule_table(results, many), suffix)


def instance_bytes(jobs: Instance, suffix: str) -> bytes:
    columns = job_columns(jobs, range(len(jobs)))
    if suffix != ".json":
        columns |= carried_columns(jobs, range(len(jobs)))
        return table_bytes([list(columns), *zip(*columns.values(), strict=True)], suffix)
    heading = {"format": formats.INSTANCE, "version": max(format_version(jobs), 3 if jobs._machines else 2 - jobs.idle)}
    document = {**heading, "name": jobs.name, **columns}
    document |= {} if jobs.idle else {"idle": False}
    document |= {"precedences": jobs.precedences} if jobs.precedences else {}
    document |= {"lags": exact_lags(jobs)} if jobs._lags else {}
    document |= {"tools": jobs.tools} if jobs._tools else {}
    document |= {"machines": jobs.machines} if jobs._machines else {}
    document |= {"setup_weight": exact_list([jobs._setup_weight], jobs.weight_scale)[0]} if jobs.setup_weight else {}
    document |= {"frozen": jobs.frozen} if jobs._frozen else {}
    document |= {"breaks": dict(zip(jobs.machines, break_rows(jobs), strict=True))} if jobs._breaks else {}
    if jobs.processing_times.ndim > 1:
        document["processing_time"] = list(zip(*machine_times(jobs).values(), strict=True))
    if any(every := setups_on_each(jobs)):
        for key, times in ("setups", Setups.as_given), ("first_setups", Setups.first_as_given):
            given = [each and _exact_table(each, times(each), jobs.time_scale) for each in every]
            document[key] = given[0] if len(set(every)) == 1 else dict(zip(jobs.machines, given, strict=True))
        document |= {"families": jobs.families} if jobs.families else {}
    return json_bytes(document)


def _exact_table(setups: Setups, ticks: Integers, scale: int) -> list[Any]:
    return (
        setup_list(setups, ticks.tolist(), scale, None)
        if ticks.ndim == 1
        else [_exact_table(setups, row, scale) for row in ticks]
    )
