"""Users' sequences of jobs, checked."""

import operator
from collections.abc import Iterable
from typing import Any

from ..errors import InputError, quoted
from .machines import is_row, joined


def schedule_of(given: Iterable[Any], n: int, machines: int) -> list[int]:
    """Of all the jobs, each once."""
    sequences = prefix_of(given, n, machines)
    if missing := set(range(n)).difference(*sequences):
        raise InputError(f"the sequence lacks job {min(missing)}")
    return joined(sequences)


def prefix_of(given: Iterable[Any], n: int, machines: int) -> list[list[int]]:
    """A sequence for each machine, with each job at most once."""
    sequences = sequences_of(given, machines)
    seen: set[int] = set()
    for job in (job for sequence in sequences for job in sequence):
        if job in seen or not 0 <= job < n:
            problem = "twice" if job in seen else f"but positions run from 0 to {n - 1}"
            raise InputError(f"the sequence names job {quoted(job)} {problem}")
        seen.add(job)
    return sequences


def sequences_of(given: Iterable[Any], machines: int) -> list[list[int]]:
    """From a sequence for each machine or, on one, its sequence alone."""
    try:
        items = list(given)
        nested = is_row(items[0]) if items else False
        sequences = [[operator.index(job) for job in sequence] for sequence in (items if nested else [items])]
    except TypeError:
        raise InputError("a sequence is a list of whole numbers: the jobs' 0-based positions") from None
    if items and len(sequences) != machines:
        raise InputError(f"give a sequence for each of the {machines} machines, not {len(sequences)}")
    return sequences if items else [[] for _ in range(machines)]
