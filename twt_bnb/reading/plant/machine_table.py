"""The table of machines: their names, types, speeds and shifts, and their state now."""

import re
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction
from typing import Any

from ...errors import InputError, quoted, some
from ...model.exact import Exact
from ...model.limits import MAX_MACHINES, whole
from ...model.worktime import ROUND_THE_CLOCK, Shift
from ..cells.labels import folded, parse, plain
from ..cells.numerals import decimal_mark, parse_number
from ..cells.rows import Row, ShownWithUnit, label_of
from ..options.calendar import WEEKDAYS, parse_shifts
from ..options.hints import Hints
from ..tables.machines import check_machine_count
from ..workbooks.sheets import Sheet
from .side_table import SideTable, spelling_of, time_of_day

NAMES = (
    "machine machines machinename machineid machineno machinenumber machinecode line lines linename lineid lineno "
    "productionline resource resourcename resourceid equipment equipmentid asset station workstation press maschine"
)
TYPES = (
    "machinetype type workcentre workcenter machinegroup resourcetype resourcegroup linetype group centre center kind "
    "class category pool department process"
)
SPELLINGS = {
    "name": f"{NAMES} name id code",
    "type": TYPES,
    "speed": "speed speedfactor relativespeed machinespeed",
    "efficiency": "efficiency efficiencyfactor eff oee performance performancefactor",
    "count": "count numberofmachines machinecount quantity qty",
    "shifts": "shifts shift shiftpattern shifthours shifttimes workinghours workhours workingtime workingtimes "
    "operatinghours openinghours hours calendar schedule availability schichten",
    "days": "days day workdays workingdays weekdays shiftdays",
    "opens": "shiftstart shiftfrom starttime start from opens",
    "closes": "shiftend shiftto endtime end to closes",
    "free": "freefrom freeat freeafter free availablefrom availableat availableafter available nextavailable busyuntil "
    "busytill occupieduntil blockeduntil readyat readyfrom readytime ready earlieststart",
    "mounted": "mounted mountedfamily currentfamily currentsetup initialfamily initialsetup initialstate lastfamily "
    "setupstate current family",
} | {day: f"{day} {day[:3]}" for day in WEEKDAYS}
_NEVER = ("never", "none", "off", "closed", "down", "no", "0")
_STATES = ("mounted", "current", "initial", "last")
MOST_FACTOR = 10  # a speed above this is a rate or a percentage


@dataclass
class MachineRow:
    name: str
    type: str = ""
    speed: Exact = 1
    shifts: tuple[Shift, ...] = ()  # none, if it has those of --shifts
    hours: str = ""  # the same, as written
    mounted: str = ""
    row: Row | None = None


class MachineTable:
    def __init__(self, sheet: Sheet, hints: Hints) -> None:
        self.table = table = SideTable(sheet, SPELLINGS, "machines", "machine, type, speed, shifts and free from")
        self.hints = hints
        self._settle_columns()
        if not table.rows:
            raise InputError("it has a header, but no machines")
        speeds = [self._factors(role) for role in ("speed", "efficiency")]
        found: dict[str, list[MachineRow]] = {}
        for row, speed, efficiency in zip(table.rows, *speeds, strict=True):
            if not plain(name := table.label(row, "name")):
                raise InputError(f"row {row.number} names no machine")
            own = MachineRow(name, table.label(row, "type"), speed * efficiency, mounted=self._mounted(row), row=row)
            found.setdefault(folded(name), []).append(own)
        self.machines = [each for rows in found.values() for each in self._counted(self._joined(rows))]
        check_machine_count(len(self.machines))
        used = ", ".join(quoted(table.header.at(at)) for at in sorted(set(table.columns.values())))
        self.notes = [f"read the machines from {used}"]
        bare = [quoted(row.cells[0]) for row in table.rows if len(row.cells) == 1]
        if 0 < len(bare) < len(table.rows):
            self.notes.append(f"warning: {some(bare)} stands alone in its row, and is taken as a machine")
        self.notes += table.unread("a machine's shifts, speed or state count only under those headers")

    def _settle_columns(self) -> None:
        """Vague headers mean what those beside them leave."""
        table, columns = self.table, self.table.columns
        if "name" not in columns and "type" not in columns:
            raise InputError("no column names the machines; call it 'machine'")
        counts = "name" in columns and spelling_of(table.header.at(columns["name"])) == "machines" and "type" in columns
        if counts and all(table.label(row, "name").isdigit() for row in table.rows) and "count" not in columns:
            columns["count"] = columns.pop("name")
        columns.setdefault("name", columns.get("type", 0))
        if "closes" not in columns and "opens" in columns and "free" not in columns:
            columns["free"] = columns.pop("opens")
        if ("opens" in columns) != ("closes" in columns):
            raise InputError("it gives only one of a shift's start and end")
        for setups in self.hints.setups:
            names = {plain(setups.attribute), *(state + plain(setups.attribute) for state in _STATES)}
            for at, heading in enumerate(table.header.cells if setups.attribute else ()):
                if plain(heading) in names and at != columns.get("mounted"):
                    columns[f"mounted:{setups.attribute}"] = at

    def _factors(self, role: str) -> list[Exact]:
        table = self.table
        if role not in table.columns:
            return [1] * len(table.rows)
        heading, cells = str(table.texts[table.columns[role]]), [table.cell(row, role) for row in table.rows]
        if (label := parse(heading)).unit or label.per:
            raise InputError(f"{quoted(heading)} is a rate; a speed is a factor on the jobs' times, such as 1 or 0.8")
        numerals = [re.sub(r"(?i)\s*[%x\u00d7]$", "", cell) if isinstance(cell, str) else cell for cell in cells]
        mark, bare = self.hints.decimal or decimal_mark(numerals, table.separator), {}
        factors: list[Exact] = [1] * len(cells)
        for index, (row, cell) in enumerate(zip(table.rows, cells, strict=True)):
            try:
                factors[index] = 1 if cell == "" else parse_number(numerals[index], mark)
                if factors[index] <= 0:
                    raise ValueError(f"is not above 0, so machine {quoted(table.label(row, 'name'))} never works")
            except ValueError as reason:
                raise InputError(f"{table.place(row, role)}: {quoted(cell)} {reason}") from None
            if "%" in str(cell.unit if isinstance(cell, ShownWithUnit) else cell):
                factors[index] = Fraction(factors[index], 100)
            elif cell != "":
                bare[index] = factors[index]
        if max(bare.values(), default=0) <= MOST_FACTOR:
            return factors
        if min(bare.values()) <= MOST_FACTOR or not (role == "efficiency" or re.search("(?i)%|percent|pct", heading)):
            raise InputError(
                f"{quoted(heading)} has {quoted(cells[max(bare, key=bare.__getitem__)])}; a speed is a factor, such as "
                "1 or 0.8, or else needs % in its header or in each cell"
            )
        return [Fraction(factor, 100) if index in bare else factor for index, factor in enumerate(factors)]

    def _mounted(self, row: Row) -> str:
        roles = [role for role in self.table.columns if role.startswith("mounted") and self.table.label(row, role)]
        return "+".join(f"{role[len('mounted:') :]}:".lstrip(":") + self.table.label(row, role) for role in roles)

    def _hours(self, row: Row) -> str:
        """In the form of --shifts."""
        table = self.table

        def clock(cell: Any) -> str:
            span = time_of_day(cell)
            return label_of(cell) if span is None else "{:02}:{:02}".format(*divmod(span // timedelta(minutes=1), 60))

        hours = label_of(row.at(table.columns["shifts"])) if "shifts" in table.columns else ""
        hours = hours if folded(hours) in _NEVER else table.label(row, "shifts")
        if table.cell(row, "opens") != "" or table.cell(row, "closes") != "":
            hours = f"{clock(table.cell(row, 'opens'))}-{clock(table.cell(row, 'closes'))}"
        entries = [f"{table.label(row, 'days')} {hours}".strip()]
        days = {day: table.label(row, day) for day in WEEKDAYS if day in table.columns}
        entries += [f"{day[:3].title()} {own}" for day, own in days.items() if own and folded(own) not in _NEVER]
        return "; ".join(filter(None, entries)) or "never" * bool(days)

    def _joined(self, rows: list[MachineRow]) -> MachineRow:
        """A machine may have a row for each of its shifts."""
        first, table = rows[0], self.table
        written = [self._hours(each.row) for each in rows if each.row]
        for each, hours in zip(rows[1:], written[1:], strict=True):
            assert each.row and first.row
            roles = ("type", "speed", "efficiency", "count", "free", "mounted")
            if not (hours and written[0]) or any(
                table.cell(each.row, role) not in ("", table.cell(first.row, role)) for role in roles
            ):
                raise InputError(f"row {each.row.number} gives machine {quoted(each.name)} again")
        if all(folded(hours) in _NEVER for hours in written):
            raise InputError(f"machine {quoted(first.name)} never works; give it shifts, or leave it out")
        shifts: set[Shift] = set()
        for hours in (hours for hours in written if hours and folded(hours) not in _NEVER):
            shifts.update(parse_shifts(hours, table.notes, f"the shifts of machine {quoted(first.name)}:"))
        if shifts and self.hints.start is None and shifts != set(ROUND_THE_CLOCK):
            raise InputError(
                f"machine {quoted(first.name)} has shifts, so give --start, the date and time to plan from"
            )
        return replace(first, shifts=tuple(sorted(shifts)), hours="; ".join(filter(None, written)))

    def _counted(self, machine: MachineRow) -> list[MachineRow]:
        """A row may stand for several that are alike."""
        assert machine.row
        if not (cell := self.table.label(machine.row, "count")) or cell == "1":
            return [machine]
        place = f"{self.table.place(machine.row, 'count')}, the count of {quoted(machine.name)},"
        count = whole(int(cell) if cell.isdecimal() and len(cell) < 9 else cell, place, 1, MAX_MACHINES)
        return [
            replace(machine, name=f"{machine.name} {at + 1}", type=machine.type or machine.name) for at in range(count)
        ]
