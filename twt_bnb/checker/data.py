"""An instance as the checker sees it, and what all its checks share."""

import hashlib
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import CertificateError
from ..model.whole_numbers import WholeNumbers

Array = NDArray[Any]
Document = Mapping[str, Any]
Guard = Callable[[int], None]  # given the bytes in use, raises past a limit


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
        return self.setups.along([job] if previous is None else [previous, job])[-1] if self.setups else 0

    def families(self) -> list[int]:
        """A number for each job. Jobs that share one need the same setup to each other job."""
        if not (setups := self.setups):
            return [0] * len(self.jobs)
        present, family, sizes = np.unique(setups.family, return_inverse=True, return_counts=True)
        matrix, others = setups.matrix()[np.ix_(present, present)], ~np.eye(len(present), dtype=bool)
        own = matrix.min(axis=0, where=others, initial=2**61) * (sizes == 1)  # what any setup into a lone job takes
        matrix = (matrix - own) * others
        numbers: dict[bytes, int] = {}
        merged = [numbers.setdefault(line.tobytes(), len(numbers)) for line in np.c_[matrix, matrix.T]]
        return [merged[each] for each in family]

    def setup_ranges(self) -> list[tuple[int, int]]:
        """The least and the greatest setup that can come before each job."""
        if not (setups := self.setups):
            return [(0, 0)] * len(self.jobs)
        sizes, ranges = np.bincount(setups.family, minlength=setups.size), []
        into = [
            setups.matrix()[sizes > (np.arange(setups.size, dtype=np.int64) == family), family]
            for family in range(setups.size)
        ]
        ends = [[int(times.min()), int(times.max())] if len(times) else [] for times in into]
        for family, lead, first in zip(setups.family, setups.lead, setups.first, strict=True):
            times = [first, *(lead + time for time in ends[family])]
            ranges.append((min(times), max(times)))
        return ranges


def fingerprint(jobs: WholeNumbers) -> dict[str, Any]:
    lines = jobs.ticks.T.tolist()
    if not jobs.plain:
        lines = [["idle", int(jobs.idle)], *np.vstack([jobs.ticks, jobs.extra]).T.tolist()]
        lines += [["before", *pair] for pair in sorted(jobs.pairs)]
    lines += [["setup weight", jobs.setup_weight]] if jobs.setup_weight else []
    for machine in jobs.machines or (None,):
        lines += [["machine", *machine.times.tolist()]] if machine else []
        lines += [["frozen", *machine.frozen]] if machine and machine.frozen else []
        if setups := (machine or jobs).setups:
            lines += [["setup", *row] for row in zip(setups.family, setups.lead, setups.first, strict=True)]
            lines += [["changes", *row] for row in setups.matrix().tolist()]
    text = "".join(" ".join(map(str, line)) + "\n" for line in lines)
    return {
        "jobs": len(jobs),
        "time_scale": jobs.time_scale,
        "weight_scale": jobs.weight_scale,
        "sha256": hashlib.sha256(text.encode()).hexdigest(),
    }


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
