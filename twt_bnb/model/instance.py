"""The problem's data, validated once and scaled to whole numbers."""

import contextlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import chain, cycle
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted
from .breaks import Breaks
from .columns import column, common_scale, listed, optional_column, scaled
from .exact import Exact, Number, in_units
from .frozen import checked_heads, head_first, with_heads
from .limits import MAX_MAGNITUDE, MAX_QUADRATIC_JOBS
from .links import NO_TOOL, checked_lags, checked_tools
from .machines import (
    CANNOT,
    Machine,
    breaks_by_machine,
    joined,
    machine_names,
    parted,
    setups_by_machine,
    times_by_machine,
)
from .relations import Setups, given_pairs, ordered_pairs
from .roles import ROLES
from .schedules import schedule_of
from .whole_numbers import NO_DEADLINE, Integers, WholeNumbers
from .worktime import WorkClock

if TYPE_CHECKING:
    from ..reading.draft import Draft

Values = NDArray[np.int64] | NDArray[np.float64]


class Instance:
    """Jobs for one machine, or for several.

    Parameters
    ----------
    processing_times, weights, due_dates
        One number a job, in lists, arrays or Series. Decimals are scaled exactly. Times and weights may be
        zero, and due dates negative. With several machines, a job's processing time may be a row: its time on each
        machine, or None where it cannot run.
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
        Pairs of 0-based positions: the first job of each comes before the second. On several machines, the second
        starts no sooner than the first ends, though its setup may.
    lags
        One for each precedence: the least time between the two jobs.
    tools
        A 0-based index or None for each job. A tool exists once, and a job holds it from its setup to its end.
    setups, first_setups
        A square matrix of times, whose row is the job before and whose diagonal is ignored; and each job's time
        if it comes first. `setups` may also be one number a job, for a time that is the same after any job.
        None, in a matrix or in `first_setups`, forbids that setup.
    families
        One 0-based index a job. Setups are then by family, and there is none within a family.
    machines
        A count, or names. `setups` and `first_setups` hold for all, or are dictionaries by position or name.
    setup_weight
        The cost of each unit of setup time, first setups included.
    frozen
        0-based positions of the jobs that come first, in this order. On several machines, a list for each.
    breaks
        Pairs of times between which a machine does no work: one list for all, or a dictionary by position or name.
        A job or a setup pauses for a break, and goes on after it.

    Attributes
    ----------
    ticks
        Processing times, weights and due dates as whole numbers: times multiplied by ``time_scale``,
        weights by ``weight_scale``. With several machines, each job has its least time.
    notes
        How a file was read.
    details
        The columns of a file that do not shape the problem, such as a customer: a list for each header.
    calendar
        The date of time 0 and the length of a unit of time, if a file was read with ``start``.
    """

    # What a plain instance has. Those pickled before these existed rely on the defaults.
    idle = True
    _extra = b""  # rows of earliness weights, late fees, release dates and deadlines
    _setups: Setups | None = None
    _pairs = b""
    _machines: tuple[Machine, ...] = ()  # if several, or named. Several hold their own setups
    _unit: int | None = None  # of its times, in seconds, as a file said
    _setup_weight = 0
    _frozen: tuple[tuple[int, ...], ...] = ()  # by machine
    _breaks: tuple[Breaks | None, ...] = ()  # by machine, if any has one
    _lags = b""  # one for each of the pairs, unless all are 0
    _tools: tuple[int, ...] = ()
    _family_names: tuple[str, ...] = ()  # by job, as a file spelled them
    _tool_names: tuple[str, ...] = ()  # the same
    details: Mapping[str, Sequence[Any]] = MappingProxyType({})
    _stepped = False  # whether a file named its jobs as the steps of orders
    _clock: WorkClock | None = None  # where `calendar` does not say all
    _dates: Mapping[str, Sequence[datetime | None]] = MappingProxyType({})  # by role and job, as a file gave them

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
        machines: int | Iterable[object] | None = None,
        setup_weight: Any = 0,
        frozen: Iterable[Any] | None = None,
        breaks: Iterable[Any] | Mapping[Any, Any] | None = None,
        lags: Iterable[Any] | None = None,
        tools: Iterable[int | None] | None = None,
    ) -> None:
        frame = hasattr(processing_times, "columns") and hasattr(processing_times, "to_numpy")
        rows = listed(processing_times.to_numpy() if frame else processing_times, "processing_times")  # type: ignore[attr-defined]
        given: dict[str, list[Any]] = {
            "processing times": rows,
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
        given["setup weight"] = column([setup_weight], "setup_weight", signed=False)
        labels = machine_names(machines, rows)
        times = times_by_machine(rows, len(labels), self.names)
        spans = breaks_by_machine(breaks, labels)
        pairs = [] if precedences is None else given_pairs(precedences, n)
        ordered = ordered_pairs(pairs, self.names)
        self._pairs = np.array(ordered, dtype="<i4").tobytes()
        given["lags"] = [] if lags is None else checked_lags(lags, pairs, ordered)
        self._tools = () if tools is None else checked_tools(tools, n)
        uses = {"breaks": any(spans), "lags": any(given["lags"]), "tools": self._tools}
        uses["precedences on several machines"] = bool(pairs) and len(labels) > 1
        for what in (
            what for what in uses if uses[what] and (not self.idle or any(given.get("earliness weights", ())))
        ):
            raise InputError(f"{what} cannot be mixed with {'earliness weights' if self.idle else 'idle=False'}")
        self._scale(given, labels, times, setups_by_machine(setups, first_setups, families, n, labels), spans)
        if frozen is not None:
            heads = checked_heads(frozen, machines_of(self), self.names, self.precedences)
            self._frozen = heads if any(heads) else ()
        tied = self._pairs or self._frozen or self._tools
        if n > MAX_QUADRATIC_JOBS and (tied or (self.idle and whole_numbers(self).earliness_weights.any())):
            what = "precedences, tools or frozen jobs" if tied else "earliness weights on a machine that may wait"
            raise InputError(f"with {what}, the limit is {MAX_QUADRATIC_JOBS:,} jobs")
        self.name = str(name)
        self.notes: tuple[str, ...] = ()
        self.calendar: tuple[datetime, timedelta] | None = None

    def _scale(
        self,
        given: dict[str, list[Any]],
        machines: tuple[str, ...],
        times: list[list[Any]],
        setups: list[Setups | None],
        breaks: list[list[tuple[Exact, Exact]]],
    ) -> None:
        """`times`, `setups` and `breaks` have an entry for each machine, or one for all."""
        weights, dues = given["weights"], given["due dates"]
        rates, fees, releases, deadlines = (
            given.get(what, []) for what in ("earliness weights", "late fees", "release dates", "deadlines")
        )
        limits = [deadline for deadline in deadlines if deadline is not None]
        every = chain(
            dues, releases, limits, *times, *(each.times() for each in setups if each), *chain(*breaks), given["lags"]
        )
        self.time_scale = common_scale(filter(None, every), "times")
        fees = [fee * self.time_scale for fee in fees]
        self.weight_scale = common_scale(
            chain(weights, rates, fees, given["setup weight"]), "weights and fees" if fees else "weights"
        )
        dues, releases, limits = (scaled(row, self.time_scale) for row in (dues, releases, limits))
        times = [[CANNOT if time is None else int(time * self.time_scale) for time in each] for each in times]
        weights, rates, fees = (scaled(row, self.weight_scale) for row in (weights, rates, fees))
        setups = [each and each.scaled(self.time_scale) for each in setups]

        targets = [due for due, rate in zip(dues, rates, strict=False) if rate]
        span = sum(map(max, zip(*times, strict=True))) + max(0, 0, *releases, *targets)
        span += max(each.most() if each else 0 for each in setups)
        span += sum(lags := scaled(given["lags"], self.time_scale))
        forbidden = 3 * max(span, 1) * any(each and each.forbids_any() for each in setups)
        borders = [scaled(chain(*spans), self.time_scale) for spans in breaks]
        lost = [sum(each[1::2]) - sum(each[::2]) for each in borders]
        if self._pairs or self._tools:  # a job may wait for the breaks of every machine
            span += sum(lost) * (len(machines) // len(lost) + 1) + sum(each.most() for each in setups if each) * (
                len(setups) > 1
            )
        span += max(lost) + len(dues) * forbidden - min(0, 0, *dues)
        (self._setup_weight,) = scaled(given["setup weight"], self.weight_scale)
        weight = sum(map(max, weights, rates or weights)) + self._setup_weight
        if (
            max(max(weight, 1) * max(span, 1) + sum(fees), *dues, *map(abs, limits), *chain(*borders), 0)
            >= MAX_MAGNITUDE
        ):
            raise InputError(
                "the values are too large: costs could overflow 64 bits. Dates, and total weight times the time "
                "that a schedule can span plus all fees, must stay below 2^60"
                + (
                    " once decimals are scaled to whole numbers; round them"
                    if self.cost_scale > 1
                    else "; use larger units"
                )
            )
        table = np.array(times, dtype="<i8")
        lengths = table.min(axis=0, where=table != CANNOT, initial=MAX_MAGNITUDE)
        self._table = np.array([lengths, weights, dues], dtype="<i8").tobytes()
        setups, packed = [each and each.packed(forbidden) for each in setups], [each.tobytes() for each in table]
        self._setups = setups[0] if len(machines) == 1 else None
        if machines != ("1",):
            self._machines = tuple(map(Machine, machines, cycle(packed), cycle(setups)))
        self._lags = np.array(lags, dtype="<i8").tobytes() if any(lags) else b""
        if any(borders):
            found = [Breaks(np.array(each, dtype="<i8").tobytes()) if each else None for each in borders]
            self._breaks = tuple(found * (len(machines) // len(found)))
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
        """One a job or, where machines differ in them, a row a job, with NaN where it cannot run."""
        if len({machine.packed_times for machine in self._machines}) <= 1:
            return array_in_units(self.ticks[0], self.time_scale)
        table = np.column_stack([machine.times for machine in self._machines])
        times = array_in_units(table, self.time_scale)
        return np.where(table == CANNOT, np.nan, times) if (table == CANNOT).any() else times

    @property
    def machines(self) -> tuple[str, ...]:
        """Their names, which default to 1, 2, 3, ..."""
        return tuple(machine.name for machine in self._machines) or ("1",)

    @property
    def weights(self) -> Values:
        return array_in_units(self.ticks[1], self.weight_scale)

    @property
    def due_dates(self) -> Values:
        return array_in_units(self.ticks[2], self.time_scale)

    @property
    def earliness_weights(self) -> Values:
        return array_in_units(whole_numbers(self).earliness_weights, self.weight_scale)

    @property
    def late_fees(self) -> Values:
        return array_in_units(whole_numbers(self).late_fees, self.cost_scale)

    @property
    def release_dates(self) -> Values:
        return array_in_units(whole_numbers(self).release_dates, self.time_scale)

    @property
    def deadlines(self) -> list[Number | None]:
        limits = whole_numbers(self).deadlines.tolist()
        return [None if limit == NO_DEADLINE else in_units(limit, self.time_scale) for limit in limits]

    @property
    def precedences(self) -> list[tuple[int, int]]:
        return sorted(map(tuple, np.frombuffer(self._pairs, dtype="<i4").reshape(-1, 2).tolist()))

    @property
    def lags(self) -> list[Number]:
        """One for each of `precedences`."""
        pairs = np.frombuffer(self._pairs, dtype="<i4").reshape(-1, 2).tolist()
        lags = np.frombuffer(self._lags, dtype="<i8").tolist() or [0] * len(pairs)
        return [in_units(lag, self.time_scale) for _, lag in sorted(zip(pairs, lags, strict=True))]

    @property
    def tools(self) -> list[int | None]:
        return [None if tool == NO_TOOL else tool for tool in self._tools or [NO_TOOL] * len(self)]

    @property
    def setup_weight(self) -> Number:
        return in_units(self._setup_weight, self.weight_scale)

    @property
    def frozen(self) -> list[Any]:
        """On several machines, a list for each."""
        heads = [list(head) for head in self._frozen or [()] * len(self.machines)]
        return heads if len(heads) > 1 else heads[0]

    @property
    def breaks(self) -> dict[int, list[tuple[Number, Number]]]:
        """By the position of each machine that has any. Those that touch or overlap are joined."""
        scale = self.time_scale
        return {
            at: [(in_units(first, scale), in_units(last, scale)) for first, last in each.spans.tolist()]
            for at, each in enumerate(self._breaks)
            if each
        }

    @property
    def setups(self) -> Any:
        """As given: a matrix, by family if there are families, or one number a job. By machine, if those differ.

        A forbidden one is infinite.
        """
        return self._by_machine(Setups.as_given)

    @property
    def first_setups(self) -> Any:
        """By family where that can tell them all, and otherwise by job."""
        return self._by_machine(Setups.first_as_given)

    def _by_machine(self, times: Callable[[Setups], Integers]) -> Values | dict[int, Values] | None:
        every = setups_on_each(self)
        found = {at: array_in_units(times(each), self.time_scale) for at, each in enumerate(every) if each}
        for at, each in enumerate(every):
            if each and not (allowed := each.allows(times(each))).all():
                found[at] = np.where(allowed, found[at], np.inf)
        return found.get(0) if len(set(every)) == 1 else found

    @property
    def families(self) -> list[int] | None:
        return next((list(each.family) for each in setups_on_each(self) if each and each.kind == "family"), None)

    @property
    def horizon(self) -> Number:
        """The total processing time, and room for any setups, waiting and breaks. Some optimum has ended by then."""
        data = whole_numbers(self)
        if data.plain:
            return in_units(int(self.ticks[0].sum()), self.time_scale)
        horizon = np.array([(data.shop if data.machines else data.problem).horizon], dtype=np.int64)
        ends = (each.elapsed(horizon) if each else horizon for each in (not data.linked and self._breaks) or [None])
        return in_units(max(int(end[0]) for end in ends), self.time_scale)

    def cost(self, sequence: Any) -> Number:
        """Of the jobs, given by 0-based position, in this order and at its best timing.

        On several machines, give a sequence for each. Raises InputError, with the reason, if no timing is feasible.
        Or give a `Result`, which also says who has a tool first. Without that, the job that can begin first has it.
        """
        schedule = schedule_for(self, sequence)
        return in_units(whole_numbers(self).timing(schedule)[0], self.cost_scale)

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
            self._machines,
            self._setup_weight,
            self._frozen,
            self._breaks,
            self._lags,
            self._tools,
        )

    def __repr__(self) -> str:
        machines = f" on {len(self.machines)} machines" * (len(self.machines) > 1)
        return f"<Instance{f' {self.name!r}' if self.name else ''}: {len(self)} jobs{machines}, horizon {self.horizon}>"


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
    data = jobs.names, *scales, jobs._table, jobs._extra, jobs.idle
    needed = [tool for tool in jobs._tools if tool != NO_TOOL]
    linked = bool(jobs._lags or (len(jobs._machines) > 1 and (jobs._pairs or len(set(needed)) < len(needed))))
    if len(jobs._machines) > 1 or (jobs._setup_weight and jobs._setups) or jobs._breaks or linked:
        machines = with_heads(machines_of(jobs), jobs._frozen) if jobs._frozen else machines_of(jobs)
        links = (True, jobs._lags, jobs._tools) if linked else (False, b"", ())
        return WholeNumbers(*data, None, jobs._pairs, machines, jobs._setup_weight, *links)
    pairs = head_first(jobs._frozen[0], range(len(jobs)), jobs._pairs) if jobs._frozen else jobs._pairs
    return WholeNumbers(*data, jobs._setups, pairs)


def schedule_for(jobs: Instance, given: Any) -> list[int]:
    """From a user's sequences, or from a result or a bound, which may also have the tools' turns."""
    if not hasattr(given, "sequences"):
        return schedule_of(given, len(jobs), len(jobs.machines))
    if given.sequences is None:
        raise InputError("the result has no schedule")
    turns = [job for part in parted(given._joined or ())[len(jobs.machines) :] for job in part]
    schedule, tools = schedule_of(given.sequences, len(jobs), len(jobs.machines)), whole_numbers(jobs).shared_tools
    turns = [job for job in turns if tools[job] != NO_TOOL]
    return joined([schedule, turns]) if turns else schedule


def machines_of(jobs: Instance) -> tuple[Machine, ...]:
    machines = jobs._machines or (Machine("1", jobs.ticks[0].tobytes(), jobs._setups),)
    return tuple(each._replace(breaks=own) for each, own in zip(machines, jobs._breaks, strict=False)) or machines


def format_version(jobs: Instance) -> int:
    """The oldest version of the stored formats that can hold it, so that the most releases can read it."""
    if whole_numbers(jobs).needs_version_4 or jobs._tools:
        return 4
    return 3 if len(jobs._machines) > 1 or jobs._setup_weight or jobs._frozen else 2 - whole_numbers(jobs).plain


def setups_on_each(jobs: Instance) -> list[Setups | None]:
    return [machine.setups for machine in jobs._machines] or [jobs._setups]


def family_labels(jobs: Instance) -> list[str]:
    """By job. Empty where there are no families."""
    return list(jobs._family_names) or [f"family {family}" for family in jobs.families or ()]


def clock_of(jobs: Instance) -> WorkClock | None:
    return jobs._clock or (jobs.calendar and WorkClock(*jobs.calendar))


def date_of(jobs: Instance, role: str, job: int) -> datetime:
    """A job's due date, release date or deadline as it was given, even in a break. Raises OverflowError if far off."""
    clock = clock_of(jobs)
    assert clock
    if role in jobs._dates and (moment := jobs._dates[role][job]):
        return moment.astimezone(clock.origin.tzinfo) if moment.tzinfo else moment.replace(tzinfo=clock.origin.tzinfo)
    ticks = getattr(whole_numbers(jobs), ROLES[role].argument)[job]
    return clock.moment_at(Fraction(int(ticks), jobs.time_scale), role != "r")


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
    jobs.notes, jobs._clock, jobs._family_names = draft.notes, draft.clock, tuple(draft.families or ())
    jobs._unit, jobs._dates, jobs._tool_names = draft.unit, draft.dates, tuple(draft.tools or ())
    jobs.details, jobs._stepped = draft.details, draft.stepped
    jobs.calendar = (draft.clock.origin, draft.clock.unit) if draft.clock else None
    return jobs
