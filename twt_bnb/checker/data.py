"""An instance as the checker sees it, and what all its checks share."""

import hashlib
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ..errors import CertificateError
from ..model.relations import Setups
from ..model.whole_numbers import WholeNumbers

Array = NDArray[Any]
Document = Mapping[str, Any]
Guard = Callable[[int], None]  # given the bytes in use, raises past a limit
_digests: WeakKeyDictionary[WholeNumbers, str] = WeakKeyDictionary()


class Job(NamedTuple):
    p: int
    w: int
    d: int
    e: int
    fee: int
    release: int
    deadline: int  # 2^61 for none

    def cost(self, end: int) -> int:
        return self.w * (end - self.d) + self.fee if end > self.d else self.e * (self.d - end)


class Data:
    def __init__(self, jobs: WholeNumbers) -> None:
        self.jobs = [Job(*row) for row in np.vstack([jobs.ticks, jobs.extra]).T.tolist()]
        self.idle, self.setups = jobs.idle, jobs.setups
        self.pairs = jobs.pairs

    def setup(self, previous: int | None, job: int) -> int:
        return self.setups.between(previous, job) if self.setups else 0

    def forbids_any(self) -> bool:
        """Of the setups that some order of the jobs would need."""
        if not (self.setups and self.setups.forbidden):
            return False
        present = np.unique(self.setups.family)
        changes, _, first = self.setups.all_times()
        return not (self.setups.allows(changes[np.ix_(present, present)]).all() and self.setups.allows(first).all())

    def families(self) -> list[int]:
        """A number for each job. Jobs that share one need the same setup to each other job."""
        if not (setups := self.setups):
            return [0] * len(self.jobs)
        present, family, sizes = np.unique(setups.family, return_inverse=True, return_counts=True)
        matrix, others = setups.matrix()[np.ix_(present, present)], ~np.eye(len(present), dtype=bool)
        own = matrix.min(axis=0, where=others, initial=2**61) * (sizes == 1)  # what any setup into a lone job takes
        matrix = (matrix - own * setups.allows(own)) * others
        numbers: dict[bytes, int] = {}
        merged = [numbers.setdefault(line.tobytes(), len(numbers)) for line in np.c_[matrix, matrix.T]]
        return [merged[each] for each in family]

    def setup_ranges(self) -> list[tuple[int, int]]:
        """At most the least setup that can come before each job, and the greatest that is allowed."""
        if not (setups := self.setups):
            return [(0, 0)] * len(self.jobs)
        sizes, ranges = np.bincount(setups.family, minlength=setups.size), []
        into = [
            setups.matrix()[sizes > (np.arange(setups.size, dtype=np.int64) == family), family]
            for family in range(setups.size)
        ]
        allowed = [(times[setups.allows(times)].tolist() or [0]) if len(times) else [] for times in into]
        ends = [[min(times), max(times)] if times else [] for times in allowed]
        for family, lead, first in zip(setups.family, setups.lead, setups.first, strict=True):
            times = [first] * setups.allows(first) + [lead + time for time in ends[family]] or [0]
            ranges.append((min(times), max(times)))
        return ranges


def fingerprint(jobs: WholeNumbers) -> dict[str, Any]:
    if jobs not in _digests:
        _digests[jobs] = _digest(jobs)
    scales = {"time_scale": jobs.time_scale, "weight_scale": jobs.weight_scale}
    return {"jobs": len(jobs), **scales, "sha256": _digests[jobs]}


def _digest(jobs: WholeNumbers) -> str:
    @cache
    def setup_lines(setups: Setups) -> bytes:
        matrix, lead, first = (np.where(setups.allows(times), times, -1).tolist() for times in setups.all_times())
        lines = [["setup", *row] for row in zip(setups.family, lead, first, strict=True)]
        return _text(lines + [["changes", *row] for row in matrix])

    lines = jobs.ticks.T.tolist()
    if not jobs.plain:
        lines = [["idle", int(jobs.idle)], *np.vstack([jobs.ticks, jobs.extra]).T.tolist()]
        lines += [["before", *pair] for pair in sorted(jobs.pairs)]
        lines += [["lag", *pair, lag] for pair, lag in sorted(zip(jobs.pairs, jobs.lags, strict=True)) if lag]
        lines += [["tools", *jobs.shared_tools]] * (max(jobs.shared_tools, default=-1) >= 0)
    digest = hashlib.sha256(_text(lines + [["setup weight", jobs.setup_weight]] * bool(jobs.setup_weight)))
    for machine in jobs.machines or (None,):
        if machine:
            frozen = [["frozen", *machine.frozen]] * bool(machine.frozen)
            digest.update(_text([["machine", *machine.times.tolist()], *frozen]))
            digest.update(
                _text([["break", *span] for span in (machine.breaks.spans.tolist() if machine.breaks else ())])
            )
        if setups := (machine or jobs).setups:
            digest.update(setup_lines(setups))
    return digest.hexdigest()


def _text(lines: list[list[Any]]) -> bytes:
    return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode()


def need(condition: object, reason: str) -> None:
    if not condition:
        raise CertificateError(f"certificate rejected: {reason}")


def integers(values: Any, name: str, least: int = -(2**63)) -> list[int]:
    need(
        isinstance(values, list) and all(type(value) is int and least <= value < 2**63 for value in values),
        f'"{name}" must hold whole numbers from {least} to 2^63',
    )
    return list(values)


def listed(document: Document, key: str) -> list[Any]:
    need(isinstance(document.get(key), list), f'"{key}" must be a list')
    return document[key]  # type: ignore[no-any-return]


def positions(values: Any, name: str, count: int) -> list[int]:
    found = integers(values, name, 0)
    need(len(set(found)) == len(found) and max(found, default=-1) < count, f'"{name}" is out of range')
    return found


def entry(document: Document, key: str, index: Any) -> Any:
    return listed(document, key)[positions([index], key, len(listed(document, key)))[0]]
