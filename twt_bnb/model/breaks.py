"""A machine's breaks, checked; and its working time, which stands still in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted
from .columns import column
from .exact import Exact
from .limits import MAX_BREAKS

Integers = NDArray[np.int64]
Moment = TypeVar("Moment", bound=Any)
NEVER = 2**61


def merged(spans: Iterable[Sequence[Moment]]) -> list[tuple[Moment, Moment]]:
    """In order, with those that touch or overlap as one, and without the empty ones."""
    found: list[tuple[Moment, Moment]] = []
    for first, last in sorted(map(tuple, spans)):
        if found and first <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], last)
        elif first < last:
            found.append((first, last))
    return found


def checked_spans(given: Any, name: str) -> list[tuple[Exact, Exact]]:
    """A user's breaks of one machine, from time 0 on."""
    if given is None:
        return []
    pairs = given.to_numpy() if hasattr(given, "columns") else given
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise InputError(f"{name} must list pairs of times, as in [(480, 600)], not be {quoted(given)}")
    spans = []
    for index, pair in enumerate(pairs):
        if index == MAX_BREAKS:
            raise InputError(f"{name} has more than {MAX_BREAKS:,} breaks, which is the limit for a machine")
        is_list = isinstance(pair, Sequence | np.ndarray) and not isinstance(pair, str | bytes)
        if not (is_list and getattr(pair, "ndim", 1) == 1 and len(pair) == 2):
            raise InputError(f"{name}[{index}] = {quoted(pair)} is not a pair of times: from, and to")
        first, last = column(pair, f"{name}[{index}]", signed=True)
        if last < first:
            raise InputError(f"{name}[{index}] = {quoted(pair)} ends before it begins")
        spans.append((max(first, 0), max(last, 0)))
    return merged(spans)


@dataclass(frozen=True)
class Breaks:
    """In whole numbers. There is at least one, and no two touch."""

    packed: bytes  # 64 bits for each beginning and each end

    @property
    def spans(self) -> Integers:
        return np.frombuffer(self.packed, dtype="<i8").reshape(-1, 2)

    def divided(self, unit: int) -> "Breaks":
        return self if unit == 1 else Breaks((self.spans // unit).tobytes())

    def rows(self) -> Integers:
        """The working time at which each begins, and the time lost before it; and then NEVER, and all that is lost."""
        rows = np.full((2, len(self.spans) + 1), [[NEVER], [0]], dtype="<i8")
        rows[1, 1:] = np.cumsum(self.spans[:, 1] - self.spans[:, 0])
        rows[0, :-1] = self.spans[:, 0] - rows[1, :-1]
        return rows

    def worked(self, moments: Integers) -> Integers:
        """How long the machine has worked by then. NEVER stays."""
        (begins, lost), begun = self.rows(), self.spans[:, 0].searchsorted(moments)
        return np.where((begun > 0) & (moments < NEVER), np.maximum(moments - lost[begun], begins[begun - 1]), moments)

    def elapsed(self, times: Integers) -> Integers:
        """When it has first worked so long."""
        begins, lost = self.rows()
        moments: Integers = times + lost[begins.searchsorted(times)]
        return moments

    def resumed(self, times: Integers) -> Integers:
        """When work goes on, once it has worked so long."""
        return self.elapsed(times + 1) - 1
