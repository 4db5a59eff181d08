"""Users' sequences of jobs, checked."""

import operator
from collections.abc import Iterable
from typing import Any

from ..errors import InputError, quoted
from .machines import is_row, joined


def schedule_of(sequences: Iterable[Any], n: int, machines: int) -> list[int]:
    """Of all the jobs, each once."""
    lines = sequences_of(sequences, machines)
    seen: set[int] = set()
    for job in (job for line in lines for job in line):
        if job in seen or not 0 <= job < n:
            problem = "twice" if job in seen else f"but positions run from 0 to {n - 1}"
            raise InputError(f"the sequence names job {quoted(job)} {problem}")
        seen.add(job)
    if len(seen) < n:
        raise InputError(f"the sequence lacks job {min(set(range(n)) - seen)}")
    return joined(lines)


def sequences_of(given: Iterable[Any], machines: int) -> list[list[int]]:
    """From a sequence for each machine or, on one, its sequence alone."""
    try:
        items = list(given)
        nested = is_row(items[0]) if items else False
        lines = [[operator.index(job) for job in line] for line in (items if nested else [items])]
    except TypeError:
        raise InputError("a sequence is a list of whole numbers: the jobs' 0-based positions") from None
    if items and len(lines) != machines:
        raise InputError(f"give a sequence for each of the {machines} machines, not {len(lines)}")
    return lines if items else [[] for _ in range(machines)]
