"""The shop's state, as people write it: --skip, --priorities, --mounted, --due-at, and the column of frozen jobs."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import time, timedelta
from typing import Any

from ...errors import InputError, quoted, some
from ...model.exact import Exact, exact
from ..cells.labels import folded, plain
from ..cells.numerals import parse_number
from ..cells.rows import label_of

_PLACE = re.compile(r"(?:(.*?)[\s:=#-]+)?(\d{1,6})(?:\.0)?", re.DOTALL)


def parse_skip(skip: Any) -> dict[str, frozenset[str]]:
    """By header: the values whose rows are left out."""
    if isinstance(skip, Mapping):
        pairs = [
            (str(header), [values] if isinstance(values, str) else list(values)) for header, values in skip.items()
        ]
    else:
        entries = [str(skip)] if isinstance(skip, str) or not isinstance(skip, Iterable | None) else skip or ()
        if not all(re.match(r"[^=]+=", str(entry)) for entry in entries):
            raise InputError(
                f'--skip needs a header and its values, as in "Status=Completed,Cancelled", not {quoted(skip)}'
            )
        pairs = [(header, values.split(",")) for header, _, values in (entry.partition("=") for entry in entries)]
    return {
        header: frozenset(folded(value) for same, values in pairs if same == header for value in values)
        for header, _ in pairs
    }


def _assignments(given: Any, flag: str, example: str) -> dict[str, Any]:
    if isinstance(given, Mapping):
        pairs = list(given.items())
    else:
        pairs = [part.rpartition("=")[::2] for part in str(given).split(",")]
    found = {folded(key): value.strip() if isinstance(value, str) else value for key, value in pairs}
    if len(found) < len(pairs) or "" in found or "" in found.values():
        raise InputError(f'{flag} needs each name once, as in "{example}", not {quoted(given)}')
    return found


def parse_priorities(priorities: Any) -> dict[str, Exact]:
    """Weights, by word."""
    found = {} if priorities is None else _assignments(priorities, "--priorities", "High=5,Medium=2,Low=1")
    for word, weight in found.items():
        try:
            found[word] = parse_number(weight, ".") if isinstance(weight, str) else exact(weight)
        except ValueError as reason:
            raise InputError(f"--priorities: {quoted(weight)} {reason}") from None
    return found


def parse_mounted(mounted: Any) -> dict[str, str]:
    """Families, by machine. The key "" is for every machine."""
    if mounted is None or (not isinstance(mounted, Mapping) and "=" not in str(mounted)):
        return {} if mounted is None else {"": str(mounted).strip()}
    return {
        name: label_of(family) for name, family in _assignments(mounted, "--mounted", "East=red,West=white").items()
    }


def parse_due_at(due_at: Any) -> timedelta | None:
    text = due_at.strftime("%H:%M") if isinstance(due_at, time) else str(due_at).strip()
    if (found := re.fullmatch(r"(\d\d?):([0-5]\d)", text)) and (int(found[1]), int(found[2])) <= (24, 0):
        return timedelta(hours=int(found[1]), minutes=int(found[2]))
    if due_at is not None:
        raise InputError(f"--due-at must be a time of day from 00:00 to 24:00, not {quoted(due_at)}")
    return None


def is_place(cell: object) -> bool:
    """As "2", or "East: 2"."""
    return _PLACE.fullmatch(label_of(cell)) is not None


def frozen_jobs(
    cells: Mapping[int, Any], machines: Sequence[str], times: Sequence[Any], place: Callable[[int], str]
) -> list[list[int]]:
    """For each machine, from the cells that are not empty. A job that only one machine can run need not name it."""
    heads: list[dict[int, int]] = [{} for _ in machines]
    for job, cell in cells.items():
        if not (found := _PLACE.fullmatch(label_of(cell))):
            raise InputError(f"{place(job)}: {quoted(cell)} is not a place, such as 1 or 2")
        row = times[job] if isinstance(times[job], list) else [0] * len(machines)
        exact = [at for at, name in enumerate(machines) if label_of(cell) == f"{name}: {found[2]}"]  # as we write it
        able = exact or [
            at
            for at, name in enumerate(machines)
            if (plain(found[1]) == plain(name) if found[1] else row[at] is not None)
        ]
        if int(found[2]) and len(able) != 1:
            raise InputError(
                f"{place(job)}: say on which of {some([quoted(name) for name in machines])}, "
                f"as in {quoted(machines[0] + ': ' + found[2])}"
            )
        if int(found[2]) and heads[able[0]].setdefault(int(found[2]), job) != job:
            raise InputError(f"{place(job)}: another job has place {found[2]} on that machine")
    return [[head[at] for at in sorted(head)] for head in heads]
