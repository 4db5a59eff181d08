"""Several machines, checked: their names, each job's time on each, and whose setups and breaks are whose."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted, some
from .breaks import Breaks, checked_spans
from .columns import column, listed, optional_column
from .exact import Exact
from .limits import MAX_MACHINES, MAX_TIMES, whole
from .relations import Setups, setups_of

CANNOT = -1  # in place of a time, where a machine cannot run a job
NEXT_MACHINE = -1  # in a schedule, stands between one machine's jobs and the next one's


class Machine(NamedTuple):
    name: str
    packed_times: bytes  # 64 bits a job
    setups: Setups | None
    frozen: tuple[int, ...] = ()  # the jobs that open its sequence
    breaks: Breaks | None = None

    @property
    def times(self) -> NDArray[np.int64]:
        return np.frombuffer(self.packed_times, dtype="<i8")


def joined(sequences: Iterable[Iterable[int]]) -> list[int]:
    """A schedule: each machine's sequence in turn. On one machine that is its sequence.

    Where tools are shared, it may end in their *turns*: the jobs that need one, in the order in which they get it.
    """
    schedule: list[int] = []
    for sequence in sequences:
        schedule.append(NEXT_MACHINE)
        schedule += sequence
    return schedule[1:]


def parted(schedule: Iterable[int]) -> list[list[int]]:
    jobs, sequences, first = [*schedule, NEXT_MACHINE], [], 0
    while first < len(jobs):
        sequences.append(jobs[first : jobs.index(NEXT_MACHINE, first)])
        first += len(sequences[-1]) + 1
    return sequences


def is_row(value: object) -> bool:
    if type(value) is int:
        return False
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def machine_names(machines: Any, rows: list[Any]) -> tuple[str, ...]:
    """With none given, as many as a row of times has entries."""
    if machines is None:
        machines = next((len(listed(row, "processing_times[0]")) for row in rows[:1] if is_row(row)), 1)
    if isinstance(machines, Number):
        return tuple(str(number + 1) for number in range(whole(machines, "machines", 1, MAX_MACHINES)))
    if not is_row(machines) or isinstance(machines, Mapping | set | frozenset):
        raise InputError(f"machines must be a count or a list of names, not {quoted(machines)}")
    names = tuple(map(str, listed(machines, "machines")))
    whole(len(names), "the number of machines", 1, MAX_MACHINES)
    if twice := [quoted(name) for at, name in enumerate(names) if name in names[:at]]:
        raise InputError(f"machines names {some(twice)} more than once")
    return names


def times_by_machine(rows: list[Any], machines: int, names: Sequence[str]) -> list[list[Exact | None]]:
    """A list for each machine or, where no job has a row, one for all."""
    if len(rows) * machines > MAX_TIMES:
        raise InputError(f"jobs times machines is more than {MAX_TIMES:,}, which is the limit")
    if not any(map(is_row, rows)):
        return [list(column(rows, "processing_times", signed=False))]
    table = []
    for job, row in enumerate(rows):
        times = optional_column(row if is_row(row) else [row] * machines, f"processing_times[{job}]", signed=False)
        if len(times) != machines:
            raise InputError(f"processing_times[{job}] has {len(times)} times, but there are {machines} machines")
        if times.count(None) == machines:
            raise InputError(f"no machine can run job {quoted(names[job] if job < len(names) else job + 1)}")
        table.append(times)
    return [list(times) for times in zip(*table, strict=True)]


def setups_by_machine(
    setups: Any, first_setups: Any, families: Any, n: int, names: tuple[str, ...]
) -> list[Setups | None]:
    """As `times_by_machine`. A machine that a dictionary leaves out has no setups."""
    if not (isinstance(setups, Mapping) or isinstance(first_setups, Mapping)):
        return [setups_of(setups, first_setups, families, n)]
    families = None if families is None else listed(families, "families")
    found = []
    for name, own, first in zip(
        names, each_machine(setups, "setups", names), each_machine(first_setups, "first_setups", names), strict=True
    ):
        try:
            found.append(None if own is None and first is None else setups_of(own, first, families, n))
        except InputError as error:
            raise InputError(f"on machine {quoted(name)}, {error}") from None
    return found


def breaks_by_machine(breaks: Any, names: tuple[str, ...]) -> list[list[tuple[Exact, Exact]]]:
    """As `times_by_machine`."""
    if not isinstance(breaks, Mapping):
        return [checked_spans(breaks, "breaks")]
    spans = each_machine(breaks, "breaks", names)
    return [checked_spans(own, f"breaks[{quoted(name)}]") for name, own in zip(names, spans, strict=True)]


def each_machine(values: Any, what: str, names: tuple[str, ...]) -> list[Any]:
    """From one value for all, or from a dictionary by position or name."""
    if not isinstance(values, Mapping):
        return [list(values) if isinstance(values, Iterator) else values] * len(names)
    keys = list(values)
    # JSON has only text for keys, so there "1" could be a position, or the name of the first numbered machine.
    if names == machine_names(len(names), []) and all(isinstance(key, str) and key.isdecimal() for key in keys):
        if "0" not in keys and names[-1] not in keys and keys:
            raise InputError(f"the keys of {what} could count from 0 or from 1; list every machine, or name them")
        keys = [int(key) for key in keys] if "0" in keys else keys
    each: dict[int, Any] = {}
    for key, value in zip(keys, values.values(), strict=True):
        if key not in (names if isinstance(key, str) else range(len(names))):
            raise InputError(
                f"{what} names machine {quoted(key)}, but the machines are {some(list(map(quoted, names)))}"
            )
        if (position := names.index(key) if isinstance(key, str) else int(key)) in each:
            raise InputError(f"{what} names machine {quoted(names[position])} twice")
        each[position] = value
    return [each.get(position) for position in range(len(names))]
