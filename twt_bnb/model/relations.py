"""Data that ties jobs to each other, checked: setups and precedences."""

import math
import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted
from .columns import column, listed, scaled
from .limits import MAX_FAMILIES, MAX_PRECEDENCES, whole
from .links import in_order

FORBIDDEN = -1  # in place of a setup's time, until it is packed


@dataclass(frozen=True)
class Setups:
    """After job i, job j takes ``changes[family[i] * size + family[j]] + lead[j]``; at the start, ``first[j]``."""

    kind: str  # how they were given: by "job", by "family", or each job's "own"
    family: tuple[int, ...]
    size: int
    changes: Any  # a list while it is checked and scaled, and then 64-bit bytes
    lead: tuple[Any, ...]
    first: tuple[Any, ...]
    forbidden: int = 0  # once packed: the time that stands for a forbidden one, or 0. See `packed`

    def __hash__(self) -> int:
        """Quick, as every machine may hold the same."""
        return hash((self.size, self.changes, self.lead[:9], self.first[:9]))

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_by_job"}

    def between(self, previous: int | None, job: int) -> int:
        """With None, the job's first setup."""
        if previous is None:
            return int(self.first[job])
        return int(self.matrix()[self.family[previous], self.family[job]] + self.lead[job])

    def times(self) -> Iterator[Any]:
        return chain(self.changes, self.lead, self.first)

    def scaled(self, scale: int) -> "Setups":
        changes, lead, first = (scaled(times, scale) for times in (self.changes, self.lead, self.first))
        return replace(self, changes=changes, lead=tuple(lead), first=tuple(first))

    def most(self) -> int:
        """More than the setups of any schedule add up to, and than any one of them."""
        first = sum(max(time, 0) for time in self.first)
        return int(max(self.changes, default=0) * max(len(self.family), 1) + sum(self.lead) + first)

    def forbids_any(self) -> bool:
        return bool(min(self.changes, default=0) < 0 or min(self.first, default=0) < 0)

    def packed(self, forbidden: int) -> "Setups":
        """A forbidden setup takes that long: thrice the horizon or more. So no graph has room for it."""
        changes = np.array(self.changes, dtype="<i8")
        if not self.forbids_any():
            return replace(self, changes=changes.tobytes())
        changes[changes < 0], first = forbidden, tuple(forbidden if time < 0 else time for time in self.first)
        return replace(self, changes=changes.tobytes(), first=first, forbidden=forbidden)

    def allows(self, time: Any) -> Any:
        """Whether a setup of that time, or each in an array, is not forbidden."""
        return time <= self.longest_allowed

    @property
    def longest_allowed(self) -> int:
        return self.forbidden // 2 if self.forbidden else 2**62

    def matrix(self) -> NDArray[np.int64]:
        return np.frombuffer(self.changes, dtype="<i8").reshape(self.size, self.size)

    @cached_property
    def _by_job(self) -> NDArray[np.int64]:
        return np.array([self.family, self.lead, self.first], dtype="<i8")

    def all_times(self) -> list[NDArray[np.int64]]:
        return [self.matrix(), *self._by_job[1:]]

    def subset(self, kept: Sequence[int] | NDArray[np.intp], unit: int) -> "Setups":
        """For these jobs, with all times divided by `unit`."""
        rows = self._by_job[:, np.array(kept, dtype=np.intp)] // np.array([[1], [unit], [unit]], np.int64)
        family, lead, first = map(tuple, rows.tolist())
        changes = self.changes if unit == 1 else (self.matrix() // unit).tobytes()
        part = replace(self, family=family, changes=changes, lead=lead, first=first, forbidden=self.forbidden // unit)
        vars(part)["_by_job"] = rows
        return part

    def arrays(self) -> tuple[bytes, bytes, bytes, bytes, int]:
        """As the core takes them."""
        family, lead, first = self._by_job
        return family.astype("<i4").tobytes(), self.changes, lead.tobytes(), first.tobytes(), self.longest_allowed

    def as_given(self) -> NDArray[np.int64]:
        return np.array(self.lead, dtype=np.int64) if self.kind == "own" else self.matrix()

    def first_as_given(self) -> NDArray[np.int64]:
        first, by_family = np.array(self.first, dtype=np.int64), np.zeros(self.size, dtype=np.int64)
        by_family[list(self.family)] = first
        return by_family if self.kind == "family" and (by_family[list(self.family)] == first).all() else first

    def along(self, sequence: Sequence[int]) -> list[int]:
        family, lead, first = self._by_job[:, np.array(sequence, dtype=np.intp)]
        return [*first[:1].tolist(), *(self.matrix()[family[:-1], family[1:]] + lead[1:]).tolist()]


def setups_of(setups: Any, first_setups: Any, families: Any, n: int) -> Setups | None:
    if setups is None and first_setups is None:
        if families is not None:
            raise InputError("families say only which setups apply; give setups too")
        return None
    rows = [] if setups is None else listed(setups.to_numpy() if hasattr(setups, "columns") else setups, "setups")
    first = None if first_setups is None else _times(listed(first_setups, "first_setups"), "first_setups")
    if families is None and not (rows and isinstance(rows[0], Iterable)):
        own = column(rows, "setups", signed=False) if setups is not None else [0] * n
        _check_count(own, n, "setups")
        _check_count(own if first is None else first, n, "first_setups")
        return Setups("own", (0,) * n, 1, [0], tuple(own), tuple(own if first is None else first))

    size = len(rows) if setups is not None else len(first or ())
    if size > MAX_FAMILIES:
        raise InputError(f"a setup matrix may have at most {MAX_FAMILIES:,} rows; group the jobs into families")
    family = list(range(n))
    if families is None:
        _check_count(rows, n, "setups")
    else:
        family = listed(families, "families")
        _check_count(family, n, "families")
        family = [whole(value, f"families[{job}]", 0, size - 1) for job, value in enumerate(family)]
    changes: list[Any] = [] if rows else [0] * size**2
    for index, row in enumerate(rows):
        values = listed(row, f"setups[{index}]")
        if len(values) != size:
            raise InputError(f"setups has {size} rows, but setups[{index}] has {len(values)} values")
        values[index] = 0
        changes += _times(values, f"setups[{index}]")
    if first is not None and len(first) == size:
        first = [first[index] for index in family]
    _check_count(first := [0] * n if first is None else first, n, "first_setups", size)
    return Setups("job" if families is None else "family", tuple(family), size, changes, (0,) * n, tuple(first))


def _times(values: list[Any], name: str) -> list[Any]:
    """None and infinity stand for a forbidden setup."""
    if set(map(type, values)) <= {int}:
        return column(values, name, signed=False)
    barred = [
        value is None or (isinstance(value, float | np.floating | Decimal) and value == math.inf) for value in values
    ]
    times = column([0 if bar else value for value, bar in zip(values, barred, strict=True)], name, signed=False)
    return [FORBIDDEN if bar else time for time, bar in zip(times, barred, strict=True)]


def _check_count(values: Sequence[object], n: int, name: str, size: int | None = None) -> None:
    if len(values) != n:
        families = "" if size in (None, n) else f" in {size} families"
        raise InputError(f"{name} has {len(values)} entries, but there are {n} jobs{families}")


def given_pairs(precedences: Any, n: int) -> list[tuple[int, int]]:
    try:
        given = list(islice(precedences, MAX_PRECEDENCES + 1))
        pairs = [(operator.index(first), operator.index(second)) for first, second in given]
    except (TypeError, ValueError):
        raise InputError("precedences must be pairs of whole numbers: the jobs' 0-based positions") from None
    if len(given) > MAX_PRECEDENCES:
        raise InputError(f"more than {MAX_PRECEDENCES:,} precedences, which is the limit")
    for job in (job for pair in pairs for job in pair if not 0 <= job < n):
        raise InputError(f"precedences name job {quoted(job)}, but positions run from 0 to {n - 1}")
    return pairs


def ordered_pairs(given: Iterable[tuple[int, int]], names: Sequence[str]) -> list[tuple[int, int]]:
    """Each pair once, with those into a job before those out of it."""
    pairs = sorted(set(given))
    place = {job: index for index, job in enumerate(in_order(pairs, names, "the precedences"))}
    return sorted(pairs, key=lambda pair: place[pair[0]])
