"""The table of downtime: when a machine stops, and for how long."""

from collections.abc import Mapping, Sequence
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from ...errors import InputError, quoted, some
from ...model.exact import Exact
from ..cells.dates import looks_like_date
from ..cells.labels import folded, plain
from ..cells.rows import Row
from ..draft import Draft
from ..options.hints import Hints
from ..tables.machines import listed_machines
from ..workbooks.sheets import Sheet
from .machine_table import NAMES
from .side_table import SideTable, time_of_day

SPELLINGS = {
    "machine": f"{NAMES} workcentre workcenter machinetype machinegroup name",
    "day": "startdate fromdate datefrom date day",
    "from": "from start starttime startdatetime fromtime timefrom starts startsat begin begins downfrom downtimestart "
    "stopstart plannedstart unavailablefrom since von beginn",
    "last day": "enddate todate dateto untildate",
    "to": "to until till end endtime enddatetime totime timeto ends endsat finish downto downuntil downtimeend stopend "
    "plannedend unavailableuntil unavailableto backat back bis ende",
    "duration": "duration length downtime for hours hrs h minutes min mins days time dauer",
}


class Downtime(NamedTuple):
    machines: list[str]
    first: Exact  # on the jobs' clock
    last: Exact
    moments: tuple[datetime, datetime] | None  # the same, if they are dates


def _is_day(cell: Any) -> bool:
    """A date with no time. A workbook gives midnight so too."""
    return ":" not in cell and looks_like_date(cell) if isinstance(cell, str) else type(cell) is date


class DowntimeTable:
    def __init__(self, sheet: Sheet, hints: Hints) -> None:
        self.table = table = SideTable(sheet, SPELLINGS, "downtime", "machine, from, and to or duration")
        self.hints, columns = hints, table.columns
        for role, day in ("from", "day"), ("to", "last day"):
            if role not in columns and day in columns:
                columns[role] = columns.pop(day)
        if "from" not in columns:
            raise InputError("no column says when a stop begins; call it 'from'")
        self.firsts, self.lasts = self._ends()
        self.notes = [
            f"read {len(table.rows)} stop{'s' * (len(table.rows) != 1)}",
            *table.unread("each row is one stop, which does not repeat"),
        ]

    def _ends(self) -> tuple[dict[int, Any], dict[int, Any]]:
        """By row: the cells of its two ends, with each time of day on its date. A duration is left for later."""
        table = self.table
        days = {role: self._days(role) for role in ("day", "last day", "from", "to")}
        firsts, lasts = {}, {}
        timed = any(not _is_day(table.cell(row, role)) for row in table.rows for role in ("from", "to"))
        for row in table.rows:
            first, last, number = table.cell(row, "from"), table.cell(row, "to"), row.number
            day, whole_day = days["day"].get(number), _is_day(first) or (first == "" and number in days["day"])
            if (span := time_of_day(first)) is not None and day:
                first = day + span
            first = days["from"].get(number, day if first == "" else first)
            if first is None:
                raise InputError(f"row {number} does not say when its stop begins")
            last_day = days["last day"].get(number)
            if (span := time_of_day(last)) is not None and isinstance(first, datetime):
                last = (last_day or datetime.combine(first.date(), time(), first.tzinfo)) + span
                last += timedelta(not last_day and last <= first)
            elif last == "" and table.cell(row, "duration") == "":
                if not (whole_day or last_day):
                    raise InputError(f"row {number}: its stop has no end; a machine that never works must be left out")
                last = (last_day or first) + timedelta(1)
            elif _is_day(last) and (isinstance(last, str) or not timed or days["to"][number] == first):
                last = days["to"][number] + timedelta(1)
                note = "warning: a stop that ends on a date with no time includes all of that day"
                table.notes += [note] * (note not in table.notes)
            else:
                last = days["to"].get(number, last)
            firsts[number], lasts[number] = first, last
        return firsts, {number: last for number, last in lasts.items() if last != ""}

    def _days(self, role: str) -> dict[int, datetime]:
        """The dates in a column. One of days must hold nothing else."""
        table = self.table
        rows = [row for row in table.rows if table.cell(row, role) != ""]
        rows = rows if "day" in role else [row for row in rows if looks_like_date(table.cell(row, role))]
        return dict(zip((row.number for row in rows), table.dates(role, rows, self.hints), strict=True))

    def stops(self, draft: Draft, machines: Sequence[str], types: Mapping[str, Sequence[str]]) -> list[Downtime]:
        table = self.table
        firsts, begins = table.times("from", self.firsts, draft, self.hints)
        table.columns.setdefault("to", table.columns["from"])
        lasts, ends = table.times("to", self.lasts, draft, self.hints)
        cells = {row.number: table.cell(row, "duration") for row in table.rows if row.number not in lasts}
        for number, span in table.times("duration", cells, draft, self.hints, True)[0].items() if cells else ():
            lasts[number] = firsts[number] + span
            if draft.clock and number in begins:
                ends[number] = draft.clock.after(begins[number], span)
                lasts[number] = draft.clock.time_at(ends[number])
        found = []
        for row in table.rows:
            number = row.number
            moments = (begins[number], ends[number]) if number in begins and number in ends else None
            if draft.clock and draft.clock.runs_back(*moments) if moments else lasts[number] < firsts[number]:
                raise InputError(f"row {number}: its stop ends before it begins")
            found.append(Downtime(self._machines(row, machines, types), firsts[number], lasts[number], moments))
        return found

    def _machines(self, row: Row, machines: Sequence[str], types: Mapping[str, Sequence[str]]) -> list[str]:
        table = self.table
        if "machine" not in table.columns and len(machines) > 1:
            raise InputError("no column says which machine stops; call it 'machine', and write 'all' for every one")
        if not (cell := table.label(row, "machine")) and len(machines) > 1:
            raise InputError(f"row {row.number} names no machine; write 'all' for every one")
        known = {word + plain(name): [name] for word in ("machine", "m", "") for name in machines}
        known = {plain(name): list(each) for name, each in types.items()} | known
        known |= {folded(name): [name] for name in machines} | {"": list(machines)}
        found = []
        for name in listed_machines(cell, (*machines, *types)):
            if (own := known.get(folded(name), known.get(plain(name)))) is None:
                listed = some([quoted(each) for each in machines])
                advice = "; give their names with --machines" * (machines[0] == "1")
                raise InputError(
                    f"row {row.number} names machine {quoted(name)}, but the machines are {listed}{advice}"
                )
            found += own
        return found
