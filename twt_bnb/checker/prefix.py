"""Lemma 39: the schedules that begin with a prefix. The solver takes this instance from here."""

import copy
from collections.abc import Sequence

from ..errors import InputError
from ..model.frozen import checked_heads
from ..model.instance import Instance, machines_of, whole_numbers
from ..model.whole_numbers import WholeNumbers


def after_prefix(jobs: Instance, prefix: Sequence[Sequence[int]]) -> WholeNumbers | None:
    """With the prefix frozen. It names each job at most once. None if that plainly leaves no schedule."""
    heads = []
    for given, frozen in zip(prefix, jobs._frozen or [()] * len(prefix), strict=True):
        if any(one != other for one, other in zip(given, frozen, strict=False)):
            return None
        heads.append(max(list(given), list(frozen), key=len))
    node = copy.copy(jobs)
    try:
        node._frozen = checked_heads(heads, machines_of(jobs), jobs.names, jobs.precedences) if any(heads) else ()
    except InputError:  # a job is on two machines, on one that cannot run it, or before its predecessor
        return None
    return whole_numbers(node)
