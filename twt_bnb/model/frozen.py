"""Frozen jobs, which open their machine's sequence. To the solver they are precedences on that machine."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from .machines import CANNOT, Machine
from .schedules import sequences_of

Pairs = list[tuple[int, int]]


def checked_heads(
    frozen: Iterable[Any], machines: Sequence[Machine], names: Sequence[str], pairs: Pairs
) -> tuple[tuple[int, ...], ...]:
    """The frozen jobs of each machine."""
    try:
        heads = sequences_of(frozen, len(machines))
    except InputError as error:
        raise InputError(f"frozen: {error}") from None
    places: dict[int, int] = {}
    for machine, head in zip(machines, heads, strict=True):
        for place, job in enumerate(head):
            if not 0 <= job < len(names):
                raise InputError(f"frozen names job {job}, but positions run from 0 to {len(names) - 1}")
            if job in places:
                raise InputError(f"job {quoted(names[job])} is frozen twice")
            if machine.times[job] == CANNOT:
                raise InputError(f"job {quoted(names[job])} is frozen on {quoted(machine.name)}, which cannot run it")
            places[job] = place
    owners = {job: machine for machine, head in enumerate(heads) for job in head}
    for first, second in pairs:
        able = [at for at, machine in enumerate(machines) if machine.times[first] != CANNOT] if second in owners else []
        same = ([owners[first]] if first in owners else able) == [owners.get(second)]
        if same and places.get(first, len(names)) > places[second]:
            raise InputError(f"frozen job {quoted(names[second])} must come after job {quoted(names[first])}")
    return tuple(map(tuple, heads))


def with_heads(machines: Sequence[Machine], heads: Sequence[tuple[int, ...]]) -> tuple[Machine, ...]:
    """Each with its head, and unable to run the others'."""
    found = []
    for machine, own in zip(machines, heads, strict=True):
        times = machine.times.copy()
        times[[job for head in heads if head != own for job in head]] = CANNOT
        found.append(machine._replace(packed_times=times.tobytes(), frozen=own))
    return tuple(found)


def head_first(head: Sequence[int], jobs: Iterable[int], pairs: bytes) -> bytes:
    """The precedences, after those that put a head before the other jobs."""
    frozen = set(head)
    added = [*pairwise(head), *((last, job) for last in head[-1:] for job in jobs if job not in frozen)]
    # The head's own precedences are implied, and those into a job must come before those out of it.
    kept = [pair for pair in np.frombuffer(pairs, dtype="<i4").reshape(-1, 2).tolist() if pair[0] not in frozen]
    return np.array([*added, *kept], dtype="<i4").tobytes()
