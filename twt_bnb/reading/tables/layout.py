"""Finding a table's header, and which column holds what."""

import re
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError, quoted, some
from ...model.roles import ROLES, TIME_ROLES
from ..cells.headers import (
    ELIGIBLE,
    REQUIRED,
    is_deadline,
    is_rate,
    loose_role,
    role_in_words,
    role_name,
    role_of,
    speaks_of_machines,
    veto,
)
from ..cells.labels import Label, folded, parse, plain, unit_only
from ..cells.numerals import is_numeral
from ..cells.rows import Row, ShownWithUnit, is_empty, is_nothing
from ..options.hints import Hints
from ..options.shop_state import is_place
from .machine_columns import MachineColumn, is_numbered, machine_columns, spread_lists
from .machines import check_machine_count
from .operations import HOW_TO_GIVE, are_operations
from .quantities import find_cavities, needs_quantity

HEADER_ROWS = 200  # how far down a header may stand


@dataclass
class Layout:
    header: Row
    columns: dict[str, int] = field(default_factory=dict)  # by role
    group: int | None = None  # the column that divides the jobs into instances
    computed: bool = False  # whether it has a schedule's results beside the data
    texts: list[Any] = field(default_factory=list)  # the headings, with what a row of units adds to them
    titled: dict[str, Label] = field(default_factory=dict)  # the units that titles give
    machines: list[MachineColumn] = field(default_factory=list)
    has_times: bool = False  # whether those hold times, and not marks. The first is then the column "p"
    listed: bool = False  # whether they were spread from lists in one column
    passed: set[int] = field(default_factory=set)  # columns whose content others hold
    attributes: dict[str, int] = field(default_factory=dict)  # the columns that --setups names
    details: dict[int, Any] = field(default_factory=dict)  # the headings of the columns that come along
    titles: dict[str, str] = field(default_factory=dict)  # of roles, where a table is not one of jobs

    @property
    def taken(self) -> set[int | None]:
        others = *(each.at for each in self.machines), *self.passed, *self.attributes.values()
        return {*self.columns.values(), self.group, *others}

    def title(self, role: str) -> str:
        return self.titles.get(role, ROLES[role].title)

    def label(self, role: str) -> Label:
        own, title = parse(self.texts[self.columns[role]]), self.titled.get(role) or self.titled.get("")
        return own._replace(unit=title.unit) if title and role in TIME_ROLES and not own.unit else own

    def heading(self, role: str) -> Any:
        return self.header.at(self.columns[role])


def is_header(row: Row, hints: Hints) -> bool:
    """Whether it names both processing times and due dates."""
    return {"p", "d"} <= _roles(row, hints)


def _roles(row: Row, hints: Hints) -> set[str]:
    roles = {role_name(cell) for cell in row.cells}
    roles |= {loose_role(cell) for cell in row.cells}
    if "d" in roles and machine_columns(row.cells, hints.machines):
        roles.add("p")
    if hints.headers:
        present = {plain(cell) for cell in row.cells}
        roles |= {role for role, header in hints.headers.items() if plain(header) in present}
    return roles | {"p"} if "rate" in roles or hints.routings is not None or hints.steps else roles


def find_header(rows: list[Row], hints: Hints) -> int | None:
    """A title may read like one, as "Processing times in minutes, due dates in hours" does. The header follows it."""
    first = next((index for index, row in enumerate(rows[:HEADER_ROWS]) if is_header(row, hints)), None)
    for index, row in enumerate(rows[:HEADER_ROWS] if first is not None else ()):
        if index > (first or 0) and any(re.match(r"\W?\d", str(cell)) for cell in row.cells[1:]):
            break
        first = index if is_header(row, hints) and not is_unit_row(row) else first
    return first


def transposed(rows: list[Row], hints: Hints) -> list[Row] | None:
    """The table turned over, if its headings run down a column. Its rows are then numbered by column."""
    if not 2 <= len(rows) <= HEADER_ROWS:
        return None
    rows = [row.filled() for row in rows]
    for column in range(min(max(len(row.cells) for row in rows), 10)):
        labels = [row.at(column) for row in rows]
        # Jobs that are named by the alphabet include a d and a p.
        if is_header(Row(0, labels), hints) and not {"a", "b", "c", "o"} <= set(map(plain, labels)):
            body = [row for row in rows if len(row.cells) > column + 1]
            width = max((len(row.cells) for row in body), default=0)
            turned = [Row(index + 1, [row.at(index) for row in body]) for index in range(column, width)]
            turned = [row for row in turned if not all(map(is_empty, row.cells))]
            return turned if find_header(turned, hints) == 0 else None
    return None


def column_named(wanted: object, header: Row, flag: str) -> int:
    matches = [index for index, cell in enumerate(header.cells) if plain(cell) == plain(wanted)]
    if len(matches) != 1:
        listed = ", ".join(quoted(cell) for cell in header.cells[:20])
        raise InputError(f"{flag} names {quoted(wanted)}, which {len(matches) or 'none'} of these match: {listed}")
    return matches[0]


def is_unit_row(row: Row) -> bool:
    others = [cell for cell in row.cells if not unit_only(cell)]
    headings = any(role_name(cell) in ("p", "d") or re.search(r"\d", str(cell)) for cell in others)
    return any(map(unit_only, row.cells[1:])) and not headings


def layout_of(header: Row, rows: list[Row], hints: Hints) -> tuple[Layout, list[Row]]:
    """Also the rows as the layout sees them: without one of units, and with a column for each machine."""
    units, rows = (rows[0], rows[1:]) if rows and is_unit_row(rows[0]) else (None, rows)
    rows = [row.filled() for row in rows]
    cells = with_units(header, units, rows)
    layout = Layout(header, computed=any(role_name(cell) == "result" or plain(cell) in ("ci", "cj") for cell in cells))
    layout.columns = {
        role: column_named(name, header, "--columns") for role, name in hints.headers.items() if name != "_"
    }
    if len(set(layout.columns.values())) < len(layout.columns):
        raise InputError("--columns gives one header two roles")
    if "rate" in layout.columns:
        layout.columns["p"] = layout.columns["rate"]
    if hints.group_by is not None:
        layout.group = column_named(hints.group_by, header, "--group-by")
    elif layout.computed and cells[:2] == ["instance", "job"]:
        layout.group = 0  # the schedules of a batch
    layout.texts = cells
    if "machine_times" not in map(role_name, cells):
        _find_machines(layout, rows, hints)
    found = {index: role_of(cell) for index, cell in enumerate(cells) if index not in layout.taken - {layout.group}}
    deadlines = [index for index in found if is_deadline(cells[index])]
    if "d" in layout.columns or any(role_name(cells[index]) == "d" for index in found.keys() - deadlines):
        found |= dict.fromkeys(deadlines, ("deadline", False))
    for role in ROLES:
        if role == "qty" and not _find_rate(layout, hints):
            continue
        matches = [index for index, meaning in found.items() if meaning == (role, True)]
        if role == "w" and hints.priorities and not layout.computed:
            matches = [index for index, meaning in found.items() if meaning == ("priority", True)] or matches
        if role == "frozen":  # not of food
            matches = [at for at in matches if all(is_nothing(row.at(at)) or is_place(row.at(at)) for row in rows)]
        if not (role == "e" and layout.computed):  # there, "earliness" is by how much
            matches = matches or [index for index, meaning in found.items() if meaning == (role, False)]
        if role in ("p", "d") and not matches:
            loose = {index: loose_role(cells[index]) for index in found}
            for wanted in (role, "rate") if role == "p" and "rate" not in hints.headers else (role,):
                matches = matches or [index for index in found if loose[index] == wanted]
        if role in hints.headers or role in layout.columns or not matches:
            continue
        if len(matches) > 1 and role != "name":
            raise InputError(
                f"both {quoted(header.at(matches[0]))} and {quoted(header.at(matches[1]))} could be the "
                f"{ROLES[role].title}; choose, as with {hints.advise(**{role: header.at(matches[0])})}"
            )
        layout.columns[role] = matches[0]
    if not {"p", "d"} <= set(layout.columns):
        if hints.headers:
            raise InputError("--columns leaves no column for the processing time or the due date")
        raise no_header_error([Row(header.number, cells)], hints)
    if hints.priorities and "w" not in layout.columns:
        raise InputError(f"--priorities needs a column of them; name it, as in {hints.advise(w='HEADER')}")
    _check_order(layout, hints)
    find_cavities(cells, layout.columns, hints)
    own = [] if hints.machines or "p" in hints.headers else machine_columns(cells, "auto", rows[:HEADER_ROWS])
    if layout.columns["p"] in (each.at for each in own if is_numbered(each.name)):
        raise InputError(
            f"{some([quoted(cells[each.at]) for each in own])} look like times on several machines; give "
            f"--machines auto or, for one machine, {hints.advise(p=layout.heading('p'))}"
        )
    regular = hints.idle and not {"e", "idle"} & set(layout.columns)  # or else these two are ignored, with a warning
    if regular and hints.machines:
        take_loosely(layout, "tool", hints)
    if regular and {"after", "before"} & set(layout.columns):
        take_loosely(layout, "lag", hints)
    lists = layout.columns.get("machine_times", layout.columns["p"])
    if "machine_times" in layout.columns or any(isinstance(row.at(lists), list | dict) for row in rows):
        layout.header, rows, layout.machines = spread_lists(header, rows, lists)
    if len(layout.header.cells) > len(cells):
        layout.passed = {
            lists,
            layout.columns["p"],
            *(at for at in found if cells[at] == "machine" and layout.computed),
        }
        layout.texts = [*cells, *[cells[lists]] * len(layout.machines)]
        layout.has_times = layout.listed = True
        layout.columns["p"] = layout.machines[0].at
    for table in hints.setups:
        if plain(table.attribute) == "family" and "family" in layout.columns:
            layout.attributes[table.attribute] = layout.columns["family"]
        elif table.attribute and (not table.unasked or plain(table.attribute) in map(plain, header.cells)):
            layout.attributes[table.attribute] = column_named(table.attribute, header, "--setups")
    return layout, rows


def take_loosely(layout: Layout, role: str, hints: Hints) -> None:
    """A role that matters in this table goes to the first free column that may have it."""
    for at, text in enumerate(layout.texts):
        if loose_role(text) == role and at not in layout.taken and role not in hints.headers:
            layout.columns.setdefault(role, at)


def with_units(header: Row, units: Row | None, rows: list[Row]) -> list[Any]:
    """The headings, with what a row of units or the cells' formats add to them."""
    return [
        f"{cell} ({units.at(at)})" if units and unit_only(units.at(at)) else _with_shown_unit(cell, at, rows)
        for at, cell in enumerate(header.cells)
    ]


def _with_shown_unit(heading: Any, column: int, rows: list[Row]) -> Any:
    """A unit that the format of all its numbers shows counts as the heading's."""
    numbers = (cell for row in rows[:HEADER_ROWS] if not isinstance(cell := row.at(column), str))
    units = {cell.unit if isinstance(cell, ShownWithUnit) else "" for cell in numbers}
    named = parse(heading).unit or parse(heading).per
    return f"{heading} ({units.pop()})" if len(units) == 1 and "" not in units and not named else heading


def _find_rate(layout: Layout, hints: Hints) -> bool:
    """Note whether the column of processing times holds rates. Says whether they need a quantity."""
    if "p" not in layout.columns:
        return False
    heading = layout.texts[layout.columns["p"]]
    if is_rate(parse(heading)) and "rate" not in hints.headers:
        layout.columns["rate"] = layout.columns["p"]
    return needs_quantity(heading, layout.columns, hints)


def _find_machines(layout: Layout, rows: list[Row], hints: Hints) -> None:
    """Their own columns, and the one that lists where a job may run."""
    cells = ["" if at in layout.taken else cell for at, cell in enumerate(layout.texts)]
    layout.machines = machine_columns(cells, hints.machines, rows[:HEADER_ROWS], "p" in layout.columns)
    if not isinstance(hints.machines, tuple) and are_operations([each.name for each in layout.machines]):
        raise InputError(
            f"{some([quoted(cells[each.at]) for each in layout.machines])} look like steps in turn, and {HOW_TO_GIVE}; "
            "if a job needs only one of them, list their names in --machines"
        )
    check_machine_count(len(layout.machines))
    if len({each.name for each in layout.machines}) < len(layout.machines):
        raise InputError(f"two of {some([quoted(cells[each.at]) for each in layout.machines])} are for one machine")
    for each in layout.machines:
        layout.texts[each.at], cells[each.at] = each.text, ""
    timed = "p" in layout.columns or ("p" not in hints.headers and ("p", True) in map(role_of, cells))
    if layout.machines and not timed:
        layout.has_times = True
        layout.columns["p"] = max(layout.machines, key=lambda each: bool(parse(each.text).seconds)).at
    if (typed := _type_column(cells, rows, hints)) is not None:
        layout.columns["machine_type"], cells[typed] = typed, ""
    about = [at for at, cell in enumerate(cells) if speaks_of_machines(cell) and plain(cell) != "instance"]
    plainly = [at for at in about if role_name(cells[at]) == "machine"]
    lists = [at for at in plainly if parse(cells[at]).has(ELIGIBLE)]
    lists = lists or [at for at in about if parse(cells[at]).has(REQUIRED) and _names_machines(cells[at], at, rows)]
    if not layout.computed:  # beside a schedule's times, a machine is only where the job ran
        wanted = hints.machines == "auto" and not layout.machines
        lists = lists or plainly or [at for at in about if wanted and not all(is_numeral(row.at(at)) for row in rows)]
    if hints.machines and lists and "machines" not in hints.headers:
        if len(lists) > 1:
            raise InputError(
                f"both {quoted(cells[lists[0]])} and {quoted(cells[lists[1]])} could say where a job may run; "
                f"choose, as with {hints.advise(machines=cells[lists[0]])}"
            )
        layout.columns["machines"] = lists[0]


def _type_column(cells: list[Any], rows: list[Row], hints: Hints) -> int | None:
    """The one that says which type of machine each job needs. A vague heading counts only if its values are types."""
    if not hints.types or hints.headers.keys() & {"machine_type", "machines"}:
        return None
    labels = {at: parse(cell) for at, cell in enumerate(cells) if cell != ""}
    typed = [at for at, label in labels.items() if label.has("type types group class kind centre center")]
    plainly = [at for at in typed if labels[at].has("machine line resource work")]
    fitting = [
        at
        for at in labels
        if (at in typed or labels[at].has("process department pool category needs requires"))
        and any(folded(row.at(at)) in hints.types for row in rows)
    ]
    return next(iter(plainly + fitting), None)


def _names_machines(heading: Any, column: int, rows: list[Row]) -> bool:
    """As "Required machine" does. "Machines needed" may count them, and a "machine group" is not one."""
    return parse(heading).has("machine machines") and not (
        parse(heading).has("group type class kind") or all(is_numeral(row.at(column)) for row in rows)
    )


def _check_order(layout: Layout, hints: Hints) -> None:
    wanted = [role for role in hints.order if role not in ("_", "name")]
    actual = sorted(
        (role for role in layout.columns if role in (*wanted, "p", "w", "d")), key=layout.columns.__getitem__
    )
    if wanted and wanted != actual:
        raise InputError(
            f"--columns gives the order {','.join(wanted)}, but the header gives {','.join(actual)}; "
            'to overrule it, name headers, as in --columns "p=HEADER,w=HEADER,d=HEADER"'
        )


def no_header_error(rows: list[Row], hints: Hints) -> InputError:
    texts = (row for row in rows[:HEADER_ROWS] if len(row.cells) > 1 and not any(map(is_numeral, row.cells)))
    row = max(texts, key=lambda row: (len(_roles(row, hints) & {"p", "d"}), len(row.cells)), default=None)
    seen = f" (row {row.number} has {', '.join(quoted(cell) for cell in row.cells[:12])})" if row else ""
    if row and len(lacking := {"p", "d"} - _roles(row, hints)) == 1 and not lacking & set(hints.headers):
        role, below = lacking.pop(), [last for last in rows[-1:] if last is not row]
        vetoes = [
            f"; {quoted(cell)} is none, as {veto(role, parse(cell))}"
            for cell in row.cells
            if (role_in_words(parse(cell)) or ("",))[0] == role
        ]
        if role == "p" and not hints.machines and (columns := machine_columns(row.cells, "auto", below)):
            listed = some([quoted(row.at(each.at)) for each in columns])
            if are_operations([each.name for each in columns]):
                return InputError(f"{listed} look like steps in turn, and {HOW_TO_GIVE}")
            vetoes.append(f"; if {listed} are machines, of which a job needs one, give --machines auto")
        if role == "p" and (
            routes := [cell for cell in row.cells if parse(cell).has("operations steps route routing")]
        ):
            return InputError(f"it has {quoted(routes[0])} in place of a processing time, and {HOW_TO_GIVE}")
        return InputError(
            f"it has no {ROLES[role].title}{seen}{''.join(vetoes)}; "
            f"if a column holds it, name that, as in {hints.advise(**{role: 'HEADER'})}"
        )
    what = "the headers that --columns gives" if hints.headers else "both a processing time and a due date"
    return InputError(f'no row names {what}{seen}; name them, as in --columns "p=HEADER,w=HEADER,d=HEADER"')
