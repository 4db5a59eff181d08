"""What --machines, --downtime, --routings and --lateness do: to the reading of the jobs, and then to their drafts."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, time
from fractions import Fraction
from typing import Any

from ...errors import InputError
from ...model.exact import Exact
from ...model.machines import is_row
from ...model.roles import ROLES
from ...model.worktime import ROUND_THE_CLOCK
from ..cells.labels import folded, plain
from ..draft import Draft
from ..options.hints import Hints
from ..options.sources import Source, name_of
from ..workbooks.sheets import Sheets
from .breaks import Spans, add_breaks
from .downtime import DowntimeTable
from .machine_table import MachineRow, MachineTable
from .routings import read_routings
from .side_table import time_of_day

UNITLESS_STEPS = 1000  # into which a time is rounded, if its unit is not known


@contextmanager
def naming(flag: str, source: Source, sheets: Sheets) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{'sheet' if sheets.is_unasked(source) else flag} {name_of(source)}: {error}") from None


class Plant:
    def __init__(self, sheets: Sheets) -> None:
        self.given, self.sheets = (hints := sheets.hints), sheets
        self.table: MachineTable | None = None
        self.downtime: DowntimeTable | None = None
        if hints.machine_table is not None:
            with naming("--machines", hints.machine_table, sheets):
                self.table = MachineTable(sheets.table(hints.machine_table, "machines"), hints)
        if hints.downtime is not None:
            with naming("--downtime", hints.downtime, sheets):
                self.downtime = DowntimeTable(sheets.table(hints.downtime, "downtime"), hints)
        if hints.routings is not None:
            with naming("--routings", hints.routings, sheets):
                routes, notes = read_routings(sheets.table(hints.routings, "routings"))
            self.given = replace(hints, routes=routes, notes=(*hints.notes, *notes))
        self.machines = self.table.machines if self.table else []
        self.types: dict[str, list[str]] = {}
        spellings: dict[str, str] = {}
        for machine in self.machines:
            self.types.setdefault(spellings.setdefault(plain(machine.type), folded(machine.type)), []).append(
                machine.name
            )
        self.types.pop("", None)
        self.hints = self._hints()

    def _hints(self) -> Hints:
        """For reading the jobs. Their clock runs while any machine is on shift, unless lateness is elapsed time."""
        hints, usual = self.given, self.given.shifts or ROUND_THE_CLOCK
        patterns = {machine.shifts or usual for machine in self.machines} or {usual}
        shifts = tuple(sorted({shift for each in patterns for shift in each}))
        if ROUND_THE_CLOCK in patterns:
            shifts = ROUND_THE_CLOCK * bool(hints.holidays or hints.stops)
        hints = replace(hints, shifts=() if hints.elapsed else shifts, own_shifts=hints.shifts)
        if not self.table:
            return hints
        return replace(
            hints,
            machines=None if hints.group_by else tuple(machine.name for machine in self.machines),
            types=self.types,
            own_shifts=(*hints.own_shifts, *(shift for machine in self.machines for shift in machine.shifts)),
        )

    def with_mounted(self) -> Hints:
        """For reading changeovers. --mounted overrules the table of machines."""
        mounted = {folded(each.name): each.mounted for each in self.machines if each.mounted}
        return self.hints if "" in self.hints.mounted else replace(self.hints, mounted=mounted | self.hints.mounted)

    def complete(self, draft: Draft, drafts: list[Draft]) -> None:
        """Once it has its times, setups and clock."""
        if self.table or self.downtime or self.given.elapsed:
            self._set_speeds(draft)
            self._set_breaks(draft, drafts)

    def _set_speeds(self, draft: Draft) -> None:
        speeds = [machine.speed for machine in self._machines_of(draft)]
        if set(speeds) == {1}:
            return
        if any(column.meaning == ROLES["machine_times"].title for column in draft.columns):
            draft.notes += ("the table has each job's time on each machine, so their speeds are not applied again",)
            return
        unit = draft.unit or self.hints.unit
        steps = unit or UNITLESS_STEPS

        def divided(time: Any, speed: Exact) -> Any:
            if speed == 1 or not isinstance(time, int | Fraction) or time <= 0:
                return time
            return Fraction(max(round(Fraction(time * steps) / speed), 1), steps)

        rows = [row if is_row(row) else [row] * len(speeds) for row in draft.arguments["processing_times"]]
        rows = [[*map(divided, row, speeds), *row[len(speeds) :]] for row in rows]
        draft.arguments["processing_times"] = rows
        nearest = "second" if unit else "thousandth"
        draft.notes += (f"divided each processing time by its machine's speed, to the nearest {nearest}",)

    def _set_breaks(self, draft: Draft, drafts: list[Draft]) -> None:
        hints, machines = self.given, self._machines_of(draft)
        stops: dict[str, Spans] = {machine.name: [] for machine in machines}
        if self.table:
            with naming("--machines", hints.machine_table, self.sheets):
                self._add_busy_starts(draft, machines, stops)
            draft.notes += (*self.table.notes, *self.table.table.notes)
            if any(machine.mounted for machine in machines) and draft.arguments.get("first_setups") is None:
                draft.notes += ("warning: what is mounted changes nothing, as there is no table of changeovers",)
        if self.downtime:
            names = [each.name for each in self.machines or [row for own in drafts for row in self._machines_of(own)]]
            with naming("--downtime", hints.downtime, self.sheets):
                found = self.downtime.stops(draft, list(dict.fromkeys(names)), self.types)
            own = [(name, stop) for stop in found for name in stop.machines if name in stops]
            for name, stop in own:
                stops[name].append((stop.first, stop.last))
            draft.notes += (*self.downtime.notes, *self.downtime.table.notes)
            draft.tables["downtime"] = [
                dict(zip(("machine", "from", "to"), (name, *map(_shown, stop.moments or stop[1:3])), strict=True))
                for name, stop in own
            ]
        shifts = [machine.shifts or hints.shifts or ROUND_THE_CLOCK for machine in machines]
        add_breaks(draft, shifts, list(stops.values()), hints)
        if hints.elapsed:
            draft.notes += ("lateness counts all the time that passes, on shift or not",)
        elif len(set(shifts)) > 1:
            draft.notes += ("lateness counts while any machine is on shift; --lateness elapsed counts all time",)

    def _machines_of(self, draft: Draft) -> list[MachineRow]:
        """Under --group-by, a draft of one machine is named after it."""
        names = [draft.name] if self.given.group_by and len(draft.machines) == 1 else draft.machines
        known = {folded(machine.name): machine for machine in self.machines}
        if lacking := [name for name in names if known and folded(name) not in known]:
            raise InputError(f"the table of machines lacks {name_of(lacking[0])}")
        return [known.get(folded(name)) or MachineRow(name) for name in names]

    def _add_busy_starts(self, draft: Draft, machines: list[MachineRow], stops: dict[str, Spans]) -> None:
        """Also describes the machines, for `check`."""
        assert self.table
        table, start = self.table.table, self.given.start
        cells = {
            each.row.number: cell for each in machines if each.row and (cell := table.cell(each.row, "free")) != ""
        }
        for number, cell in list(cells.items()):
            if start and (span := time_of_day(cell)) is not None:
                cells[number] = datetime.combine(start.date(), time(), start.tzinfo) + span
            elif folded(cell) == "now":
                del cells[number]
        times, moments = table.times("free", cells, draft, self.given) if cells else ({}, {})
        draft.tables["machines"] = []
        for machine in machines:
            number = machine.row.number if machine.row else 0
            stops[machine.name].append((0, times.get(number, 0)))
            free = _shown(moments.get(number, times.get(number)))
            facts = machine.name, machine.type, machine.speed, machine.hours, free, machine.mounted
            draft.tables["machines"].append(
                dict(zip(("machine", "type", "speed", "shifts", "free_from", "mounted"), facts, strict=True))
            )


def _shown(moment: Any) -> Any:
    return str(moment) if isinstance(moment, datetime) else moment
