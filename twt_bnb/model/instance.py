"""The problem's data, validated once and scaled to whole numbers."""

import contextlib
import operator
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted
from .columns import column, common_scale, listed, optional_column, scaled
from .exact import Number, in_units
from .limits import MAX_MAGNITUDE, MAX_QUADRATIC_JOBS
from .relations import Setups, ordered_pairs, setups_of
from .whole_numbers import NO_DEADLINE, Integers, WholeNumbers
from .worktime import WorkClock

if TYPE_CHECKING:
    from ..reading.draft import Draft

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
    release_dates, earliness_weights, late_fees
        One number a job: the soonest that it may start, its cost for each unit of time that it ends early,
        and its cost, once, for ending late.
    deadlines
        A number or None for each job: the latest that it may end.
    idle
        Whether the machine may wait.
    precedences
        Pairs of 0-based positions: the first job of each comes before the second.
    setups, first_setups
        A square matrix of times, whose row is the job before and whose diagonal is ignored; and each job's time
        if it comes first. `setups` may also be one number a job, for a time that is the same after any job.
    families
        One 0-based index a job. Setups are then by family, and there is none within a family.

    Attributes
    ----------
    ticks
        Processing times, weights and due dates as whole numbers: times multiplied by ``time_scale``,
        weights by ``weight_scale``.
    notes
        How a file was read.
    calendar
        The date of time 0 and the length of a unit of time, if a file was read with ``start``.
    """

    # What a plain instance has. Those pickled before these existed rely on the defaults.
    idle = True
    _extra = b""  # rows of earliness weights, late fees, release dates and deadlines
    _setups: Setups | None = None
    _pairs = b""
    _clock: WorkClock | None = None  # where `calendar` does not say all

    def __init__(
        self,
        processing_times: Iterable[Any],
        weights: Iterable[Any],
        due_dates: Iterable[Any],
        names: Iterable[object] | None = None,
        *,
        name: str = "",
        release_dates: Iterable[Any] | None = None,
        earliness_weights: Iterable[Any] | None = None,
        late_fees: Iterable[Any] | None = None,
        deadlines: Iterable[Any] | None = None,
        idle: bool = True,
        precedences: Iterable[Iterable[int]] | None = None,
        setups: Iterable[Any] | None = None,
        first_setups: Iterable[Any] | None = None,
        families: Iterable[int] | None = None,
    ) -> None:
        given: dict[str, list[Any]] = {
            "processing times": column(processing_times, "processing_times", signed=False),
            "weights": column(weights, "weights", signed=False),
            "due dates": column(due_dates, "due_dates", signed=True),
        }
        if names is not None:
            given["names"] = listed(names, "names")
        if release_dates is not None:
            given["release dates"] = [max(date, 0) for date in column(release_dates, "release_dates", signed=True)]
        if earliness_weights is not None:
            given["earliness weights"] = column(earliness_weights, "earliness_weights", signed=False)
        if late_fees is not None:
            given["late fees"] = column(late_fees, "late_fees", signed=False)
        if deadlines is not None:
            given["deadlines"] = optional_column(deadlines, "deadlines")
        n = len(given["weights"])
        if any(len(values) != n for values in given.values()):
            raise InputError("the lengths differ: " + ", ".join(f"{len(v)} {what}" for what, v in given.items()))
        if not isinstance(idle, bool | np.bool_):
            raise InputError(f"idle must be True or False, not {quoted(idle)}")
        self.idle = bool(idle)
        self.names = tuple(map(str, given.get("names", range(1, n + 1))))
        self._scale(given, setups_of(setups, first_setups, families, n))
        if precedences is not None:
            self._pairs = np.array(ordered_pairs(precedences, self.names), dtype="<i4").tobytes()
        if n > MAX_QUADRATIC_JOBS and (self._pairs or (self.idle and whole_numbers(self).extra[0].any())):
            what = "precedences" if self._pairs else "earliness weights on a machine that may wait"
            raise InputError(f"with {what}, the limit is {MAX_QUADRATIC_JOBS:,} jobs")
        self.name = str(name)
        self.notes: tuple[str, ...] = ()
        self.calendar: tuple[datetime, timedelta] | None = None

    def _scale(self, given: dict[str, list[Any]], setups: Setups | None) -> None:
        lengths, weights, dues = given["processing times"], given["weights"], given["due dates"]
        rates, fees, releases, deadlines = (
            given.get(what, []) for what in ("earliness weights", "late fees", "release dates", "deadlines")
        )
        limits = [deadline for deadline in deadlines if deadline is not None]
        self.time_scale = common_scale(
            chain(lengths, dues, releases, limits, setups.times() if setups else ()), "times"
        )
        fees = [fee * self.time_scale for fee in fees]
        self.weight_scale = common_scale(chain(weights, rates, fees), "weights and fees" if fees else "weights")
        lengths, dues, releases, limits = (scaled(row, self.time_scale) for row in (lengths, dues, releases, limits))
        weights, rates, fees = (scaled(row, self.weight_scale) for row in (weights, rates, fees))
        setups = setups and setups.scaled(self.time_scale)

        targets = [due for due, rate in zip(dues, rates, strict=False) if rate]
        span = sum(lengths) + max(0, 0, *releases, *targets) - min(0, 0, *dues) + (setups.most() if setups else 0)
        weight = sum(map(max, weights, rates or weights))
        if max(max(weight, 1) * max(span, 1) + sum(fees), *dues, *map(abs, limits), 0) >= MAX_MAGNITUDE:
            raise InputError(
                "the values are too large: costs could overflow 64 bits. Dates, and total weight times the time "
                "that a schedule can span plus all fees, must stay below 2^60"
                + (
                    " once decimals are scaled to whole numbers; round them"
                    if self.cost_scale > 1
                    else "; use larger units"
                )
            )
        self._table = np.array([lengths, weights, dues], dtype="<i8").tobytes()
        self._setups = setups and setups.packed()
        if limits or any(chain(rates, fees, releases)):
            extra = np.zeros((4, len(lengths)), dtype="<i8")
            extra[:3] = [row or [0] * len(lengths) for row in (rates, fees, releases)]
            extra[3] = NO_DEADLINE
            extra[3, [job for job, deadline in enumerate(deadlines) if deadline is not None]] = limits
            self._extra = extra.tobytes()

    @staticmethod
    def from_frame(
        frame: Any, columns: str | Sequence[str] | Mapping[str, str] | None = None, **options: Any
    ) -> "Instance":
        """Read a pandas or Polars table. Headers and options are those of `read`."""
        from ..reading import read_frame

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
    def earliness_weights(self) -> Values:
        return array_in_units(whole_numbers(self).extra[0], self.weight_scale)

    @property
    def late_fees(self) -> Values:
        return array_in_units(whole_numbers(self).extra[1], self.cost_scale)

    @property
    def release_dates(self) -> Values:
        return array_in_units(whole_numbers(self).extra[2], self.time_scale)

    @property
    def deadlines(self) -> list[Number | None]:
        limits = whole_numbers(self).extra[3].tolist()
        return [None if limit == NO_DEADLINE else in_units(limit, self.time_scale) for limit in limits]

    @property
    def precedences(self) -> list[tuple[int, int]]:
        return sorted(whole_numbers(self).pairs)

    @property
    def setups(self) -> Values | None:
        """As given: a matrix, by family if there are families, or one number a job."""
        return None if self._setups is None else array_in_units(self._setups.as_given(), self.time_scale)

    @property
    def first_setups(self) -> Values | None:
        """By family where that can tell them all, and otherwise by job."""
        return None if self._setups is None else array_in_units(self._setups.first_as_given(), self.time_scale)

    @property
    def families(self) -> list[int] | None:
        return list(self._setups.family) if self._setups and self._setups.kind == "family" else None

    @property
    def horizon(self) -> Number:
        """The total processing time, and room for any setups and waiting. Some optimum has ended by then."""
        data = whole_numbers(self)
        return in_units(int(self.ticks[0].sum()) if data.plain else data.problem.horizon, self.time_scale)

    def cost(self, sequence: Iterable[int]) -> Number:
        """Of the jobs, given by 0-based position, in this order and at its best timing.

        Raises InputError, with the reason, if the order has no feasible timing.
        """
        return in_units(whole_numbers(self).timing(permutation(sequence, len(self)))[0], self.cost_scale)

    def __len__(self) -> int:
        return len(self.names)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return (
            self._table,
            self.time_scale,
            self.weight_scale,
            self.names,
            self._extra,
            self.idle,
            self._setups,
            self._pairs,
        )

    def __repr__(self) -> str:
        return f"<Instance{f' {self.name!r}' if self.name else ''}: {len(self)} jobs, horizon {self.horizon}>"


def checked(jobs: object) -> Instance:
    if not isinstance(jobs, Instance):
        raise InputError(f"expected an Instance, not {type(jobs).__name__}; make one with Instance() or read()")
    return jobs


def array_in_units(ticks: Integers, scale: int) -> Values:
    return ticks if scale == 1 else ticks / scale


def whole_numbers(jobs: Instance) -> WholeNumbers:
    """All that the solver, the bounds and the checker see of an instance."""
    checked(jobs)
    scales = jobs.time_scale, jobs.weight_scale
    return WholeNumbers(jobs.names, *scales, jobs._table, jobs._extra, jobs.idle, jobs._setups, jobs._pairs)


def clock_of(jobs: Instance) -> WorkClock | None:
    return jobs._clock or (jobs.calendar and WorkClock(*jobs.calendar))


def instance_of(draft: "Draft") -> Instance:
    try:
        jobs = Instance(**draft.arguments, name=draft.name)
    except InputError as error:
        for places in range(6, -1, -1) if str(error).endswith("round them") else ():
            with contextlib.suppress(InputError):
                Instance(**draft.rounded(places).arguments)
                break
        else:
            raise
        raise InputError(f"{error}, as with --round {places}") from None
    jobs.notes, jobs._clock = draft.notes, draft.clock
    jobs.calendar = (draft.clock.origin, draft.clock.unit) if draft.clock else None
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
