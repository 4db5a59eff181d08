"""Where each job may run, and for how long: from a column for each machine, a list, or a row for each."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from ...errors import InputError, quoted, some
from ...model.limits import MAX_MACHINES, MAX_TIMES
from ..cells.labels import folded, plain
from ..cells.rows import is_nothing, label_of
from ..options.hints import Hints, Machines
from .operations import HOW_TO_GIVE

Times = dict[str, Any]  # a job's, by machine; the key "" is for all
_EVERY = ("all", "any", "*", "both", "either")
YES, NO = ("x", "y", "yes", "true", "1", "\u2713"), ("n", "no", "false", "0")


def check_machine_count(count: int) -> None:
    if count > MAX_MACHINES:
        raise InputError(f"it names more than {MAX_MACHINES} machines, which is the limit")


def is_marked(cell: object, place: str) -> bool:
    """Whether a machine's column, beside the job's one time, says that it can run the job."""
    if not is_nothing(cell) and folded(cell) not in YES + NO:
        raise InputError(
            f'{place}: {quoted(cell)} is neither yes nor no; if the machines\' columns hold times, give --columns "p=_"'
        )
    return folded(cell) in YES


def listed_machines(cell: Any, known: Machines) -> list[str]:
    """Those that a cell names. An empty one, or "any", gives [""]."""
    if isinstance(cell, list | tuple):
        return [label_of(item) for item in cell]
    names, text = set(map(folded, known)) if isinstance(known, tuple) else set(), label_of(cell)
    if folded(text) in names:
        return [text]
    if not text or folded(text) in _EVERY:
        return [""]
    parts = [part.strip(" '\"") for part in re.split(r"[;,|/+&\n]| or | and ", text.strip("[]{}"))]
    # Spaces part names only where each word is one, as in "M1 M2".
    return [
        word
        for part in parts
        if not is_nothing(part)
        for word in (
            part.split()
            if folded(part) not in names
            and all(folded(word) in names or re.fullmatch(r"\D{0,2}\d+", word) for word in part.split())
            else [part]
        )
    ]


def named_machines(cell: Any, hints: Hints) -> list[str]:
    """The same, with each type of machine as its machines. A machine's own name comes first."""
    if not (hints.types and isinstance(hints.machines, tuple)):
        return listed_machines(cell, hints.machines)
    types = {plain(name): each for name, each in hints.types.items() if plain(name) not in map(plain, hints.machines)}
    names = listed_machines(cell, (*hints.machines, *hints.types))
    return [machine for name in names for machine in types.get(plain(name), [name])]


def merged(
    columns: dict[str, list[Any]], times: list[Times], others: list[list[Any]], place: Callable[[int], str]
) -> list[int]:
    """Rows that give one job for different machines become one. Returns the rows that are left."""
    firsts: dict[str, int] = {}
    kept = []
    for row, name in enumerate(columns.get("name") or map(str, range(len(times)))):
        first = firsts.setdefault(name, row)
        if first == row or "" in times[first] or "" in times[row]:
            kept.append(row)
            continue
        check_machine_count(len(times[first]))
        if not set(map(folded, times[first])).isdisjoint(map(folded, times[row])):
            raise InputError(f"{place(row)} gives job {quoted(name)} again for the same machine; {HOW_TO_GIVE}")
        if any(
            values[row] != values[first] for values in [*others, *(columns[role] for role in columns if role != "p")]
        ):
            raise InputError(
                f"{place(row)} and {place(first)} both give job {quoted(name)}, but differ in more than its time; "
                f"{HOW_TO_GIVE}"
            )
        times[first] |= times[row]
    return kept


def by_machine(
    times: list[Times], jobs: Sequence[str], given: Machines, named: Sequence[str], types: Sequence[str]
) -> dict[str, Any]:
    """The arguments `machines` and `processing_times`. `named` are the machines that the header names."""
    spellings: dict[str, str] = {}
    for name in filter(None, dict.fromkeys([*named, *(name for each in times for name in each)])):
        spellings.setdefault(plain(name), name)
    check_machine_count(0 if isinstance(given, tuple) else len(spellings))
    if isinstance(given, tuple):
        machines = list(given)
    elif given == len(spellings) or (given == "auto" and spellings):
        machines = list(spellings.values()) if named else sorted(spellings.values(), key=_natural)
    elif isinstance(given, int) and all(re.fullmatch(r"(?:m|machine)?[1-9]\d*", name) for name in spellings):
        machines = [str(number + 1) for number in range(given)]
    elif spellings:
        listed = some([quoted(name) for name in spellings.values()])
        raise InputError(
            f"--machines says {given}, but it names {len(spellings)}: {listed}; give auto, or all their names"
        )
    else:
        raise InputError('it names no machines; give their number or their names, as with --machines "East,West"')
    positions = {f"{word}{plain(name)}": at for word in ("machine", "m", "") for at, name in enumerate(machines)}
    positions |= {name: at for at, name in enumerate(machines)}
    if len(jobs) * len(machines) > MAX_TIMES:
        raise InputError(f"jobs times machines is more than {MAX_TIMES:,}, which is the limit")
    rows = []
    for job, own in zip(jobs, times, strict=True):
        rows.append([own.get("")] * len(machines))
        for name in filter(None, own):
            if (position := positions.get(name, positions.get(plain(name)))) is None:
                listed = some([quoted(each) for each in machines])
                listed += f", and their types {some([quoted(each) for each in types])}" * bool(types)
                raise InputError(f"job {quoted(job)} names machine {quoted(name)}, but the machines are {listed}")
            rows[-1][position] = own[name]
    return {"machines": machines, "processing_times": rows}


def _natural(name: str) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", folded(name))]
