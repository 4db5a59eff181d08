"""An instance in whole numbers. A solve makes this once, and passes it on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, quoted
from .breaks import Breaks
from .exact import spelled
from .frozen import head_first
from .links import NO_TOOL
from .list_timing import Arc, soonest_ends
from .machines import CANNOT, Machine, joined, parted
from .relations import Setups

if TYPE_CHECKING:
    from .._core.model import Problem, Shop

Integers = NDArray[np.int64]

NO_DEADLINE = 2**61


class _Row:
    """One row of a table of the class that holds it, by name."""

    def __init__(self, table: str, position: int) -> None:
        self.table, self.position = table, position

    def __get__(self, jobs: object, _kind: object = None) -> Integers:
        return getattr(jobs, self.table)[self.position]  # type: ignore[no-any-return]


@dataclass(frozen=True)
class WholeNumbers:
    """Times are multiplied by `time_scale`, weights by `weight_scale`, and costs and fees by both.

    Only `problem`, `shop` and `timing` load the core, so the checker can use the rest.
    """

    names: tuple[str, ...] = field(hash=False)
    time_scale: int
    weight_scale: int
    _table: bytes
    _extra: bytes
    idle: bool
    setups: Setups | None
    _pairs: bytes
    # With several, with breaks, or if setups cost anything. They hold the setups, and `ticks` has the least times.
    machines: tuple[Machine, ...] = ()
    setup_weight: int = 0
    # Whether machines wait for each other, or a job for a lag. Only then are these two given.
    linked: bool = False
    _lags: bytes = b""  # one for each of `pairs`
    tools: tuple[int, ...] = ()

    def __len__(self) -> int:
        return len(self.names)

    @property
    def cost_scale(self) -> int:
        return self.time_scale * self.weight_scale

    @property
    def ticks(self) -> Integers:
        """Rows of processing times, weights and due dates."""
        return np.frombuffer(self._table, dtype="<i8").reshape(3, -1)

    @property
    def has_extra(self) -> bool:
        return bool(self._extra)

    @property
    def extra(self) -> Integers:
        """Rows of earliness weights, late fees, release dates and deadlines."""
        if self._extra:
            return np.frombuffer(self._extra, dtype="<i8").reshape(4, -1)
        return np.broadcast_to(np.array([[0], [0], [0], [NO_DEADLINE]], dtype=np.int64), (4, len(self)))

    processing_times, weights, due_dates = _Row("ticks", 0), _Row("ticks", 1), _Row("ticks", 2)
    earliness_weights, late_fees = _Row("extra", 0), _Row("extra", 1)
    release_dates, deadlines = _Row("extra", 2), _Row("extra", 3)

    @property
    def sooner_is_better(self) -> bool:
        """Whether a job that could start sooner loses nothing by it: it may wait, or has no cause to."""
        return self.idle or not (self.earliness_weights.any() or self.release_dates.any())

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The precedences. Those into a job come before those out of it."""
        return list(map(tuple, np.frombuffer(self._pairs, dtype="<i4").reshape(-1, 2).tolist()))

    @property
    def lags(self) -> list[int]:
        return np.frombuffer(self._lags, dtype="<i8").tolist() or [0] * (len(self._pairs) // 8)

    @cached_property
    def shared_tools(self) -> list[int]:
        """By job. Those that two jobs need are numbered from 0, and any other is none."""
        counts = Counter(self.tools)
        numbers = {
            tool: at for at, tool in enumerate(sorted(tool for tool in counts if tool >= 0 and counts[tool] > 1))
        }
        return [numbers.get(tool, NO_TOOL) for tool in self.tools or [NO_TOOL] * len(self)]

    @property
    def each_machine(self) -> tuple[Machine, ...]:
        """Also where there is only the one that `machines` leaves out."""
        return self.machines or (Machine("", self.processing_times.tobytes(), self.setups),)

    def as_shop(self) -> "WholeNumbers":
        """For the code of several machines, even if there is one."""
        return replace(self, machines=self.each_machine, setups=None)

    def unlinked(self) -> "WholeNumbers":
        """Without its precedences and tools, if it is linked. No schedule costs more for that."""
        return replace(self, linked=False, _pairs=b"", _lags=b"", tools=()) if self.linked else self

    def sequences(self, schedule: Sequence[int]) -> list[list[int]]:
        """Those of the machines, without the tools' turns."""
        return parted(schedule)[: len(self.machines) or 1]

    def from_list(self, listed: Sequence[int]) -> list[int]:
        """A schedule, from the core's list of the jobs and then of their machines."""
        order, machines, tools = listed[: len(self)], listed[len(self) :], self.shared_tools
        sequences: list[list[int]] = [[] for _ in self.machines]
        for job in order:
            sequences[machines[job]].append(job)
        turns = [job for job in order if tools[job] != NO_TOOL]
        return joined(sequences + [turns] * bool(turns))

    def as_list(self, schedule: Sequence[int]) -> list[int]:
        machines = {job: at for at, sequence in enumerate(self.sequences(schedule)) for job in sequence}
        return [*self._linked_ends(schedule), *(machines[job] for job in range(len(self)))]

    def _linked_ends(self, schedule: Sequence[int]) -> dict[int, int]:
        arcs: list[Arc] = [(*pair, lag) for pair, lag in zip(self.pairs, self.lags, strict=True)]
        return soonest_ends(
            self.machines, parted(schedule), arcs, self.shared_tools, self.release_dates.tolist(), self.names
        )

    @property
    def plain(self) -> bool:
        """Whether it has tardiness alone. Leave to wait then changes nothing."""
        return not (self._extra or self.setups or self._pairs or self.machines)

    @property
    def has_breaks(self) -> bool:
        return any(machine.breaks for machine in self.machines)

    @property
    def needs_version_4(self) -> bool:
        """Of the stored formats."""
        return (
            self.linked
            or self.has_breaks
            or any(each.setups and each.setups.forbidden for each in self.machines or (self,))
        )

    @cached_property
    def problem(self) -> "Problem":
        """The jobs as the core takes them."""
        from .._core.model import Problem

        return Problem(self._table, self._extra, self.idle, self.setups.arrays() if self.setups else None, self._pairs)

    @cached_property
    def shop(self) -> "Shop":
        """The same for several machines. Those with the same times, setups and breaks are of one kind."""
        from .._core.model import Links, Shop

        kinds: dict[object, int] = {}
        numbers = tuple(kinds.setdefault(machine[1:], len(kinds)) for machine in self.machines)
        views: dict[WholeNumbers, WholeNumbers] = {}  # kinds that differ only in what they may run share their data
        found = []
        for machine in (self.machines[numbers.index(kind)] for kind in range(len(kinds))):
            able = machine.times != CANNOT
            view = self.unlinked()._with(np.where(able, machine.times, self.processing_times), machine.setups)
            view = view.in_working_time(machine.breaks)
            head = np.array(machine.frozen, dtype="<i4").tobytes()
            breaks = machine.breaks.rows().tobytes() if machine.breaks else b""
            found.append((views.setdefault(view, view).problem, able.tobytes(), head, breaks))
        dated = self.unlinked()._with(self.processing_times, None).problem if self.has_breaks or self.linked else None
        if not self.linked:
            return Shop(tuple(found), numbers, self.setup_weight, dated)
        order = list(dict.fromkeys([*(first for first, _ in self.pairs), *range(len(self))]))
        order_, tools = (np.array(row, dtype="<i4").tobytes() for row in (order, self.shared_tools))
        links = Links(order_, self._pairs, np.array(self.lags, dtype="<i8").tobytes(), tools)
        return Shop(tuple(found), numbers, self.setup_weight, dated, links)

    def in_working_time(self, breaks: Breaks | None) -> "WholeNumbers":
        """With each date as the time that a machine has worked by then. Its jobs then lack the breaks' cost."""
        if not breaks:
            return self
        table, extra = self.ticks.copy(), self.extra.copy()
        table[2], extra[2:] = breaks.worked(table[2]), breaks.worked(extra[2:])
        return replace(self, _table=table.tobytes(), _extra=self._extra and extra.tobytes())

    def _with(self, times: Integers, setups: Setups | None) -> "WholeNumbers":
        """On one machine."""
        return replace(self, _table=np.vstack([times, self.ticks[1:]]).tobytes(), setups=setups, machines=())

    def on(self, machine: Machine) -> "WholeNumbers":
        """All the jobs, as one of several machines sees them. Those that it cannot run take no time."""
        pairs = head_first(
            machine.frozen,
            np.flatnonzero(machine.times != CANNOT).tolist() if machine.frozen else (),
            self.unlinked()._pairs,
        )
        return replace(self.unlinked()._with(np.maximum(machine.times, 0), machine.setups), _pairs=pairs)

    def run_on(self, machine: Machine, sequence: Sequence[int]) -> tuple[int, list[int]]:
        """As `timing`, for some jobs that a machine can run. The ends are in their order."""
        part, order = self.unlinked()._with(machine.times, machine.setups).subset(sequence), list(range(len(sequence)))
        if not (sequence and machine.breaks):
            return part.timing(order) if sequence else (0, [])
        part._check_order(order)
        ends = part._soonest_ends(order, machine.breaks)
        return sum(part.costs(ends)), ends

    def costs(self, ends: list[int]) -> list[int]:
        """What each job costs at its end."""
        return replace(self, setups=None, _pairs=b"").problem.costs(ends)

    def subset(self, jobs: Sequence[int], unit: int = 1) -> "WholeNumbers":
        """These jobs, in this order, with times and fees divided by `unit`."""
        kept = np.array(jobs, dtype=np.intp)
        places = np.full(len(self), -1, dtype="<i4")
        places[kept] = np.arange(len(kept), dtype=np.int32)
        pairs, extra = places[np.frombuffer(self._pairs, dtype="<i4").reshape(-1, 2)], self._extra
        if extra:
            rows = self.extra[:, kept]
            divided = rows // np.array([[1], [unit], [unit], [unit]], np.int64)
            extra = np.where(rows == NO_DEADLINE, rows, divided).tobytes()
        setups = {each: each and each.subset(kept, unit) for each in {machine.setups for machine in self.machines}}
        return replace(
            self,
            _pairs=pairs[(pairs >= 0).all(axis=1)].tobytes(),
            _lags=self._lags and (np.array(self.lags, dtype="<i8")[(pairs >= 0).all(axis=1)] // unit).tobytes(),
            tools=self.tools and tuple(self.tools[job] for job in jobs),
            names=tuple(map(self.names.__getitem__, jobs)),
            _table=(self.ticks[:, kept] // np.array([[unit], [1], [unit]], np.int64)).tobytes(),
            _extra=extra,
            setups=self.setups and self.setups.subset(kept, unit),
            machines=tuple(
                Machine(
                    each.name,
                    (each.times[kept] // unit).tobytes(),
                    setups[each.setups],
                    tuple(place for place in places[list(each.frozen)].tolist() if place >= 0),
                    each.breaks and each.breaks.divided(unit),
                )
                for each in self.machines
            ),
        )

    def shown(self, time: int) -> str:
        """A time in the user's units, for a message."""
        return spelled(Fraction(time, self.time_scale))

    def setups_along(self, sequence: Sequence[int]) -> list[int]:
        """The setup before each place of a sequence."""
        return self.setups.along(sequence) if self.setups else [0] * len(sequence)

    def timing(self, sequence: list[int]) -> tuple[int, list[int]]:
        """A schedule's cost, and each job's end. Raises InputError if it has no feasible timing."""
        from .._core.model import best_timing

        if self.machines:
            return self._timing_by_machine(sequence)
        self._check_order(sequence)
        if timing := best_timing(self.problem, sequence):
            return timing
        self._soonest_ends(sequence, None)
        raise MemoryError

    def _check_order(self, sequence: list[int]) -> None:
        places = {job: place for place, job in enumerate(sequence)} if self._pairs else {}
        for first, second in sorted(self.pairs):
            if places[first] > places[second]:
                raise InputError(f"job {quoted(self.names[first])} must come before job {quoted(self.names[second])}")
        for place, setup in enumerate(self.setups.along(sequence) if self.setups and self.setups.forbidden else ()):
            if self.setups and not self.setups.allows(setup):
                where = f"after job {quoted(self.names[sequence[place - 1]])}" if place else "as a machine's first"
                raise InputError(f"job {quoted(self.names[sequence[place]])} needs a forbidden setup {where}")

    def _timing_by_machine(self, schedule: list[int]) -> tuple[int, list[int]]:
        total, ends = 0, np.zeros(len(self), np.int64)
        for machine, sequence in zip(self.machines, self.sequences(schedule), strict=True):
            if astray := set(machine.frozen).difference(sequence):
                raise InputError(f"job {quoted(self.names[min(astray)])} is frozen on machine {quoted(machine.name)}")
            if barred := np.flatnonzero(machine.times[sequence] == CANNOT).tolist():
                name = quoted(self.names[sequence[barred[0]]])
                raise InputError(f"machine {quoted(machine.name)} cannot run job {name}")
            for first, job in zip(machine.frozen, sequence, strict=False):
                if first != job:
                    raise InputError(f"job {quoted(self.names[first])} must come before job {quoted(self.names[job])}")
            cost, ends[sequence] = self.run_on(machine, sequence)
            total += cost + self.setup_weight * sum(machine.setups.along(sequence) if machine.setups else ())
        if not self.linked:
            return total, ends.tolist()
        total -= sum(self.costs(ends.tolist()))
        for job, end in self._linked_ends(schedule).items():
            self._check_deadline(job, end)
            ends[job] = end
        return total + sum(self.costs(ends.tolist())), ends.tolist()

    def _check_deadline(self, job: int, end: int) -> None:
        if self._extra and end > (deadline := int(self.deadlines[job])):
            raise InputError(
                f"job {quoted(self.names[job])} cannot end before {self.shown(end)}, which is past its deadline "
                f"{self.shown(deadline)}"
            )

    def _soonest_ends(self, sequence: list[int], breaks: Breaks | None) -> list[int]:
        """In its order. Raises InputError for the first job that must break its window."""
        lengths, releases = self.processing_times.tolist(), self.in_working_time(breaks).release_dates.tolist()
        time, times, too_soon = 0, [], {}
        for job, setup in zip(sequence, self.setups_along(sequence), strict=True):
            if time + setup < releases[job] and not self.idle:
                too_soon[job] = time + setup
            times.append(time := max(time + setup, releases[job]) + lengths[job])
        ends = np.array(times, dtype=np.int64)
        if breaks:  # a job of no length that is released during a break ends then
            ends = np.maximum(breaks.elapsed(ends), np.maximum.accumulate(self.release_dates[sequence]))
        for job, end in zip(sequence, ends.tolist(), strict=True):
            if job in too_soon:
                raise InputError(
                    f"job {quoted(self.names[job])} would start at {self.shown(too_soon[job])}, before its release "
                    f"date {self.shown(releases[job])}, and the machine may not wait"
                )
            self._check_deadline(job, end)
        return ends.tolist()  # type: ignore[no-any-return]
