"""Setup times from a table of changeovers, matched to the jobs by name or by family."""

import re
from collections.abc import Callable
from itertools import product
from typing import Any

from ...errors import InputError, quoted, some
from ...model.exact import Exact
from ...model.limits import MAX_FAMILIES
from ...model.machines import is_row
from ..cells.labels import Label, folded, plain
from ..cells.numerals import decimal_mark, is_numeral
from ..cells.rows import Row, is_comment, is_nothing, label_of
from ..cells.units import check_bare, factor, measures, numerals_of, value_of
from ..draft import Draft
from ..options.hints import Hints
from .mounting import mounted_on
from .shapes import Changeovers, Entry, read_changeovers

Times = dict[tuple[str | None, str], Exact]  # by the labels before and after. None is the start
Key = Callable[[str], str]
_START = ("", "-", "0", "start", "first", "initial", "idle", "none", "begin", "empty", "clean")


def add_setups(drafts: list[Draft], rows: list[Row], hints: Hints, separator: str, title: str = "") -> None:
    """The drafts share the table, as the machines of one shop do, unless it has a column of machines."""
    names = [name for draft in drafts for name in draft.names]
    if not names:
        return
    families = [family for draft in drafts for family in draft.families or ()]
    comments = [
        row for row in rows if is_comment(cell := row.cells[0]) and cell[1:2] in ("", " ") and cell not in names
    ]
    if not (rows := [row for row in rows if row not in comments]):
        raise InputError("it holds no data")
    table = read_changeovers(rows, names, families, hints.group_by)
    targets = {folded(entry.after) for entry in table.entries} if table else set()
    if table is None or not targets & set(map(folded, names + families)):
        raise _unmatched(drafts[0], rows, hints)
    table.titles += [title, *(" ".join(map(str, row.cells)) for row in comments)]
    by_family = bool(targets & set(map(folded, families)))
    if by_family and "" in families:
        raise InputError(f"job {quoted(names[families.index('')])} has no family")
    # Letter case tells labels apart only where the table has times both ways between them.
    pairs = {(entry.before, entry.after) for entry in table.entries}
    key: Key = str if any(a != b and (b, a) in pairs and folded(a) == folded(b) for a, b in pairs) else folded
    known = set(map(key, families if by_family else names))
    notes = [f"took no setups from row {some(table.passed_over)}"] * bool(table.passed_over)
    notes += [f"ignored the setups' {some([quoted(cell) for cell in table.ignored])}"] * bool(table.ignored)
    mark = hints.decimal or decimal_mark(numerals_of(entry.cell for entry in table.entries), separator)
    label, unit = _unit(table, drafts[0], hints, notes)
    machines = {folded(entry.machine) for entry in table.entries} - {""}
    shared = [draft for draft in drafts if len(draft.machines) > 1]
    if len(machines) > 1 and hints.group_by is None and not shared:
        raise InputError(
            f"it has setups for {len(machines)} machines; give --machines, or --group-by with the jobs' machine column"
        )
    listed = {folded(name) for draft in drafts for name in (*draft.machines, draft.name)}
    for entry in table.entries if shared else ():
        if entry.machine and folded(entry.machine) not in listed:
            ours = some([quoted(name) for name in shared[0].machines])
            raise InputError(f"row {entry.row} names machine {quoted(entry.machine)}, but the machines are {ours}")
    for draft in drafts:
        said, found = list(notes), {}
        apart = len(draft.machines) > 1 and bool(machines - {folded(draft.name)} or set(hints.mounted) - {""})
        for position, name in enumerate(draft.machines if apart else [draft.name]):
            chosen = apart or hints.group_by
            own = [entry for entry in table.entries if not chosen or folded(entry.machine) in ("", folded(name))]
            times = _times(own, key, known, by_family, lambda cell: value_of(cell, "setup", label, unit, mark), said)
            try:
                if mounted := mounted_on(name if apart or draft.name else draft.machines[0], hints):
                    times = _mounted(times, key(mounted), mounted)
                found[position] = _arguments(draft, position if apart else None, times, key, known, by_family, said)
            except InputError as error:
                raise InputError(
                    f"for {quoted(name)}, " * bool((machines or hints.mounted) and chosen) + str(error)
                ) from None
        for name in ("setups", "first_setups") if apart else ():
            if each := {position: own[name] for position, own in found.items() if name in own}:
                found[0][name] = each
        draft.arguments |= found[0]
        draft.mounted = True
        draft.families = draft.families if by_family else None
        first = "" if "first_setups" in draft.arguments else "; the first job needs none"
        draft.notes += (f"read setups by {'family' if by_family else 'job'} from {table.form}{first}", *said)


def _unmatched(draft: Draft, rows: list[Row], hints: Hints) -> InputError:
    cells = {folded(cell) for row in rows for cell in row.cells}
    for heading, meaning, values in draft.columns:
        if (
            meaning in ("ignored", "name", "group")
            and set(map(folded, values)) <= cells
            and not all(map(is_numeral, values))
        ):
            return InputError(f"its labels are those of column {quoted(heading)}; give {hints.advise(family=heading)}")
    first = next((row for row in rows if len(row.cells) > 1), rows[0])
    return InputError(
        f"it names no job or family, such as {quoted((draft.families or draft.names or [''])[0])}, in its headers: "
        f"row {first.number} has {some([quoted(cell) for cell in first.cells])}. A list needs the headers from, to and "
        "time, and a matrix with no labels a row and a column for each job"
    )


def _unit(table: Changeovers, draft: Draft, hints: Hints, notes: list[str]) -> tuple[Label, int | None]:
    """The label that gives the table's unit, and the unit to convert to."""
    label, cells = table.label(), [entry.cell for entry in table.entries]
    own = {part.label.seconds or 0: part.label for cell in cells for part in measures(cell)}
    counts = any(is_numeral(cell) and str(cell).strip("0.,") for cell in cells)
    if not label.unit and len(own) > 1 and counts:
        raise InputError("its cells name different units, and some none; put theirs in the header")
    label = label if label.unit or not own else own[min(own)]
    units = {label.seconds or 0, *own} - {0}
    hints.check_units(units, "the setups")
    if hints.unit is None and (counts or units):
        check_bare(draft.named_units | {"the setups": {label.seconds} if label.seconds else set()})
    if draft.unit is None and label.unit:
        notes.append(
            f"warning: the setups are in {label.unit.word}, and the jobs' times, which name no unit, are taken to be "
            "so too; --unit overrides"
        )
    if (scale := factor("setup", label, draft.unit)) != 1:
        notes.append(f"converted the setups by the factor {scale}, to one unit of time")
    return label, draft.unit or label.seconds


def _times(
    entries: list[Entry], key: Key, known: set[str], by_family: bool, value: Callable[[object], Exact], notes: list[str]
) -> Times:
    times: Times = {}
    targets = {key(entry.after) for entry in entries}

    def place(label: str) -> str | None:
        """A family that no job has today may well be called 0."""
        absent = by_family and label == "0" and label in targets
        return None if key(label) not in known and plain(label) in _START and not absent else key(label)

    for number, before, after, cell, _ in entries:
        if is_nothing(cell):
            continue
        if (target := place(after)) in (None, place(before)):
            what = "the start" if target is None else "the same job or family"
            note = f"warning: the setups to {what} are ignored"
            notes += [note] * (note not in notes and bool(re.search("[1-9]", label_of(cell))))
            continue
        where = f"row {number}: the setup from {quoted(before)} to {quoted(after)}"
        try:
            if (time := value(cell)) < 0:
                raise ValueError("is negative")
        except ValueError as reason:
            raise InputError(f"{where}, {quoted(cell)}, {reason}") from None
        if times.setdefault((place(before), str(target)), time) != time:
            raise InputError(f"{where} has another time above")
    return times


def _mounted(times: Times, label: str, written: str) -> Times:
    """The first setups become those from a family, which no job need have today."""
    if not any(label in pair for pair in times):
        raise InputError(f"--mounted names {quoted(written)}, but it has no setups from that")
    firsts = {(None, after): time for (before, after), time in times.items() if before == label}
    return {pair: time for pair, time in times.items() if pair[0] is not None} | firsts | {(None, label): 0}


def _arguments(
    draft: Draft, machine: int | None, times: Times, key: Key, known: set[str], by_family: bool, notes: list[str]
) -> dict[str, Any]:
    """Of `Instance`. A machine's own table needs only the jobs that it can run."""
    if any(draft.arguments.get("setups") or ()):
        raise InputError(
            'the jobs have setup times of their own; add those to this table, and give --columns "setup=_"'
        )
    written = draft.families if by_family and draft.families is not None else draft.names
    each = list(map(key, written))
    spellings = dict(zip(each, written, strict=True))
    if not by_family and len(spellings) < len(each):
        raise InputError("it goes by the jobs' names, but some job is named more than once")
    if len(spellings) > MAX_FAMILIES:
        raise InputError(f"a setup matrix may have at most {MAX_FAMILIES:,} rows; group the jobs into families")
    sources: list[str | None] = [*spellings, *[None] * any(before is None for before, _ in times)]
    rows = draft.arguments["processing_times"]
    needed = {
        None,
        *(
            label
            for label, row in zip(each, rows, strict=True)
            if machine is None or not is_row(row) or row[machine] is not None
        ),
    }
    pairs = (pair for pair in product(sources, spellings) if pair[0] != pair[1] and needed.issuperset(pair))
    missing = next((pair for pair in pairs if pair not in times), None)
    befores, afters = ({pair[side] for pair in times} for side in (0, 1))
    for label in sorted((befores | afters) - {None, *known}, key=str):
        # A shop's whole table may list families that no job has today.
        if not (by_family and label in befores and label in afters) or (missing and missing[1] not in afters):
            raise InputError(f"it names {quoted(label)}, but no job has that {'family' if by_family else 'name'}")
        notes += {f"no job is of family {quoted(label)}"} - set(notes)
    if missing:
        before = "the start" if missing[0] is None else quoted(spellings[missing[0]])
        raise InputError(f"it has no setup from {before} to {quoted(spellings[missing[1]])}")
    matrix = [[times.get((before, after), 0) for after in spellings] for before in sources]
    found: dict[str, Any] = {"setups": matrix[: len(spellings)]}
    if len(matrix) > len(spellings):
        if any(draft.arguments.get("first_setups") or ()):
            raise InputError(
                'it has setups from the start, and so do the jobs; to use these, give --columns "first_setup=_"'
            )
        found["first_setups"] = matrix[-1]
    places = {label: index for index, label in enumerate(spellings)}
    return found | {"families": [places[label] for label in each] if by_family else None}
