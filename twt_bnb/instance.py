"""The problem's data, validated once and scaled to whole numbers."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, quoted
from .exact import Exact, Number, exact, in_units
from .limits import MAX_JOBS, MAX_MAGNITUDE

if TYPE_CHECKING:
    from ._core.model import Problem
    from .reading.draft import Draft

Integers = NDArray[np.int64]
Values = NDArray[np.int64] | NDArray[np.float64]


class Instance:
    """Jobs for one machine.

    Parameters
    ----------
    processing_times, weights, due_dates
        One number a job, in lists, arrays or Series. Decimals are scaled exactly. Times and weights may be
        zero, and due dates negative.
    names
        One a job. They default to 1, 2, 3, ...
    name
        The instance's own name.

    Attributes
    ----------
    ticks
        The three rows as whole numbers: times multiplied by ``time_scale``, weights by ``weight_scale``.
    notes
        How a file was read.
    calendar
        The date of time 0 and the length of a unit of time, if a file was read with ``start``.
    """

    def __init__(
        self,
        processing_times: Iterable[Any],
        weights: Iterable[Any],
        due_dates: Iterable[Any],
        names: Iterable[object] | None = None,
        *,
        name: str = "",
    ) -> None:
        lengths = _column(processing_times, "processing_times", signed=False)
        rates = _column(weights, "weights", signed=False)
        dues = _column(due_dates, "due_dates", signed=True)
        labels = _listed(range(1, len(lengths) + 1) if names is None else names, "names")
        if not len(lengths) == len(rates) == len(dues) == len(labels):
            raise InputError(
                f"the lengths differ: {len(lengths)} processing times, {len(rates)} weights, "
                f"{len(dues)} due dates" + ("" if names is None else f", {len(labels)} names")
            )
        self.time_scale = _common_scale(lengths + dues, "times")
        self.weight_scale = _common_scale(rates, "weights")
        rows = [
            [value.numerator * (scale // value.denominator) for value in row]
            for row, scale in (
                (lengths, self.time_scale),
                (rates, self.weight_scale),
                (dues, self.time_scale),
            )
        ]
        _check_magnitudes(rows[0], rows[1], rows[2], self.cost_scale)
        self._table = np.array(rows, dtype="<i8").tobytes()
        self.names = tuple(map(str, labels))
        self.name = str(name)
        self.notes: tuple[str, ...] = ()
        self.calendar: tuple[datetime, timedelta] | None = None

    @staticmethod
    def from_frame(
        frame: Any, columns: str | Sequence[str] | Mapping[str, str] | None = None, **options: Any
    ) -> "Instance":
        """Read a pandas or Polars table. Headers and options are those of `read`."""
        from .reading import read_frame

        return instance_of(read_frame(frame, columns, **options))

    @property
    def ticks(self) -> Integers:
        return np.frombuffer(self._table, dtype="<i8").reshape(3, -1)

    @property
    def cost_scale(self) -> int:
        return self.time_scale * self.weight_scale

    @property
    def processing_times(self) -> Values:
        return array_in_units(self.ticks[0], self.time_scale)

    @property
    def weights(self) -> Values:
        return array_in_units(self.ticks[1], self.weight_scale)

    @property
    def due_dates(self) -> Values:
        return array_in_units(self.ticks[2], self.time_scale)

    @property
    def horizon(self) -> Number:
        return in_units(int(self.ticks[0].sum()), self.time_scale)

    def cost(self, sequence: Iterable[int]) -> Number:
        """Total weighted tardiness of the jobs, given by 0-based position, run in this order."""
        return in_units(problem_of(self).cost(permutation(sequence, len(self))), self.cost_scale)

    def __len__(self) -> int:
        return len(self.names)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return self._table, self.time_scale, self.weight_scale, self.names

    def __repr__(self) -> str:
        return f"<Instance{f' {self.name!r}' if self.name else ''}: {len(self)} jobs, horizon {self.horizon}>"


def checked(jobs: object) -> Instance:
    if not isinstance(jobs, Instance):
        raise InputError(f"expected an Instance, not {type(jobs).__name__}; make one with Instance() or read()")
    return jobs


def array_in_units(ticks: Integers, scale: int) -> Values:
    return ticks if scale == 1 else ticks / scale


def problem_of(jobs: Instance) -> "Problem":
    """The jobs as the core takes them."""
    from ._core.model import Problem  # not at the top, as checking a certificate must not load the core

    return Problem(jobs._table)


def instance_of(draft: "Draft") -> Instance:
    jobs = Instance(**draft.arguments, name=draft.name)
    jobs.notes, jobs.calendar = draft.notes, draft.calendar
    return jobs


def permutation(sequence: Iterable[int], n: int) -> list[int]:
    try:
        jobs = [operator.index(job) for job in sequence]
    except TypeError:
        raise InputError("a sequence is a list of whole numbers: the jobs' 0-based positions") from None
    seen: set[int] = set()
    for job in jobs:
        if job in seen or not 0 <= job < n:
            problem = "twice" if job in seen else f"but positions run from 0 to {n - 1}"
            raise InputError(f"the sequence names job {quoted(job)} {problem}")
        seen.add(job)
    if len(jobs) < n:
        raise InputError(f"the sequence lacks job {min(set(range(n)) - seen)}")
    return jobs


def _listed(values: Iterable[Any], name: str) -> list[Any]:
    if isinstance(values, str | bytes | Mapping | set | frozenset):
        raise InputError(f"{name} must list one value a job, in order; it is a {type(values).__name__}")
    if hasattr(values, "to_numpy") and str(getattr(values, "dtype", "")).lower() == "float32":
        values = values.to_numpy()  # as Python floats they would gain digits that were never there
    try:
        listed = [value for value, _ in zip(values, range(MAX_JOBS + 1), strict=False)]
    except TypeError:
        raise InputError(f"{name} must list one value a job, not be {quoted(values)}") from None
    if len(listed) > MAX_JOBS:
        raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
    return listed


def _column(values: Iterable[Any], name: str, signed: bool) -> list[Exact]:
    numbers = _listed(values, name)
    for position, value in enumerate(numbers):
        try:
            numbers[position] = number = value if type(value) is int else exact(value)
            if number < 0 and not signed:
                raise ValueError("is negative")
        except ValueError as reason:
            raise InputError(f"{name}[{position}] = {quoted(value)} {reason}") from None
    return numbers


def _common_scale(values: list[Exact], what: str) -> int:
    scale = 1
    for denominator in {value.denominator for value in values}:
        scale = math.lcm(scale, denominator)
        if scale > MAX_MAGNITUDE:
            raise InputError(f"the {what} have too many decimal places for exact 64-bit costs; round them")
    return scale


def _check_magnitudes(lengths: list[int], weights: list[int], dues: list[int], scale: int) -> None:
    span = sum(lengths) - min(min(dues, default=0), 0)
    if max(sum(weights), 1) * max(span, 1) >= MAX_MAGNITUDE or max(dues, default=0) >= MAX_MAGNITUDE:
        raise InputError(
            "the values are too large: costs could overflow 64 bits. Due dates, and total weight times "
            "total processing time, must stay below 2^60"
            + (" once decimals are scaled to whole numbers; round them" if scale > 1 else "; use larger units")
        )
