"""Setup times from a table of changeovers, matched to the jobs by name or by family."""

import math
from typing import Any

import numpy as np

from ...errors import InputError, quoted, some
from ...model.formats import OWN_CORNER
from ...model.limits import MAX_FAMILIES
from ...model.machines import is_row
from ..cells.labels import Label, folded
from ..cells.numerals import decimal_mark, is_numeral
from ..cells.rows import Row, is_comment
from ..cells.units import check_bare, factor, is_count, measures, numerals_of, value_of
from ..draft import Draft
from ..options.hints import Hints
from .mounting import mounted_on
from .shapes import Entries, read_changeovers
from .times import MISSING, START, Key, Table, Times, is_wildcard

SHOWN_LABELS = 12  # of a table that `check` shows


class UnmatchedError(InputError):
    """The table names none of the jobs or their families."""


def add_setups(drafts: list[Draft], rows: list[Row], hints: Hints, separator: str, title: str, attribute: str) -> None:
    """The drafts share the table, as the machines of one shop do, unless it has a column of machines.

    Their families are the values of the attribute.
    """
    names = [name for draft in drafts for name in draft.names]
    if not names:
        return
    families = [family for draft in drafts for family in draft.families or ()]
    marked = {cell for cell in {row.cells[0] for row in rows} if is_comment(cell) and cell[1:2] in ("", " ")} - set(
        names
    )
    comments = [row for row in rows if row.cells[0] in marked]
    if not (rows := [row for row in rows if row not in comments] if comments else rows):
        raise InputError("it holds no data")
    shape = read_changeovers(rows, names, families, hints.group_by)
    table = Table(shape.entries if shape else Entries())
    targets, wild = set(map(folded, table.targets)), any(map(is_wildcard, table.labels))
    targets |= set(map(folded, table.labels)) if wild else set()
    if shape is None or not (wild or targets & set(map(folded, names + families))):
        raise _unmatched(drafts[0], rows, hints)
    if len(table.labels) == 1 and wild:
        shape.form = "one time for any change"
    shape.titles += [title, *(" ".join(map(str, row.cells)) for row in comments)]
    by_family = bool(targets & set(map(folded, families)) or (families and not targets & set(map(folded, names))))
    if by_family and "" in families:
        raise InputError(f"job {quoted(names[families.index('')])} has no {attribute}")
    key: Key = str if table.tells_case() else folded
    known = set(map(key, families if by_family else names))
    notes = [f"took no setups from row {some(shape.passed_over)}"] * bool(shape.passed_over)
    notes += [f"ignored the setups' {some([quoted(cell) for cell in shape.ignored])}"] * bool(shape.ignored)
    mark = hints.decimal or decimal_mark(numerals_of(table.cells), separator)
    label, unit = _unit(shape.label(), table.cells, drafts[0], hints, notes)
    machines = set(map(folded, table.machines)) - {""}
    shared = [draft for draft in drafts if len(draft.machines) > 1]
    if len(machines) > 1 and hints.group_by is None and not shared:
        raise InputError(
            f"it has setups for {len(machines)} machines; give --machines, or --group-by with the jobs' machine column"
        )
    listed = {folded(name) for draft in drafts for name in (*draft.machines, draft.name)}
    for machine in table.machines if shared else ():
        if machine and folded(machine) not in listed:
            row = shape.entries.rows[shape.entries.machines.index(machine)]
            ours = some([quoted(name) for name in shared[0].machines])
            raise InputError(f"row {row} names machine {quoted(machine)}, but the machines are {ours}")
    for draft in drafts:
        said, found = list(notes), {}
        apart = len(draft.machines) > 1 and bool(machines - {folded(draft.name)} or set(hints.mounted) - {""})
        for position, name in enumerate(draft.machines if apart else [draft.name]):
            chosen = apart or hints.group_by
            own = table.on(name if chosen else None)
            times = Times(
                table, own, key, known, by_family, lambda cell: value_of(cell, "setup", label, unit, mark), said
            )
            mounted = mounted_on(name if apart or draft.name else draft.machines[0], hints)
            try:
                found[position] = _arguments(
                    draft, position if apart else None, times, mounted, key, known, by_family, said
                )
            except InputError as error:
                raise InputError(
                    f"for {quoted(name)}, " * bool((machines or hints.mounted) and chosen) + str(error)
                ) from None
        draft.tables = draft.tables | _described(found, draft, f"changeovers by {attribute if by_family else 'job'}")
        for name in ("setups", "first_setups") if apart else ():
            if each := {position: own[name] for position, own in found.items() if name in own}:
                found[0][name] = each
        draft.arguments |= found[0]
        draft.mounted = True
        draft.families = draft.families if by_family else None
        first = "" if "first_setups" in draft.arguments else "; the first job needs none"
        draft.notes += (f"read setups by {attribute if by_family else 'job'} from {shape.form}{first}", *said)


def _described(found: dict[int, dict[str, Any]], draft: Draft, heading: str) -> dict[str, list[dict[str, Any]]]:
    """The first rows and columns of each machine's matrix, or of the one that they share."""
    families = found[0]["families"]
    labels = list(dict(zip(families, draft.families or (), strict=True)).values()) if families else draft.names
    labels, shared = labels[:SHOWN_LABELS], all(own["setups"] == found[0]["setups"] for own in found.values())
    tables: dict[str, list[dict[str, Any]]] = {}
    for position, own in found.items():
        where = f" on {draft.machines[position]}" * (len(found) > 1)
        rows = [] if shared and position else list(zip(labels, own["setups"], strict=False))
        rows += [(f"start{where}", own["first_setups"])] if "first_setups" in own else []
        tables.setdefault(heading + where * (not shared), []).extend(
            {OWN_CORNER: label} | {to: "X" if time == math.inf else time for to, time in zip(labels, row, strict=False)}
            for label, row in rows
        )
    return tables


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
    return UnmatchedError(
        f"it names no job or family, such as {quoted((draft.families or draft.names or [''])[0])}, in its headers: "
        f"row {first.number} has {some([quoted(cell) for cell in first.cells])}. A list needs the headers from, to and "
        "time, and a matrix with no labels a row and a column for each job"
    )


def _unit(label: Label, cells: list[Any], draft: Draft, hints: Hints, notes: list[str]) -> tuple[Label, int | None]:
    """The label that gives the table's unit, and the unit to convert to."""
    own = {part.label.seconds or 0: part.label for cell in cells for part in measures(cell)}
    counts = any(map(is_count, cells))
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


def _arguments(
    draft: Draft,
    machine: int | None,
    times: Times,
    mounted: str | None,
    key: Key,
    known: set[str],
    by_family: bool,
    notes: list[str],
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
    labels, rows = list(spellings), draft.arguments["processing_times"]
    able = {
        label
        for label, row in zip(each, rows, strict=True)
        if machine is None or not is_row(row) or row[machine] is not None
    }
    targets = list(map(times.place, labels))
    starts = [_mounted(times, key(mounted), mounted, known, notes)] if mounted else [START] * (START in times.befores)
    found_at, doubtful = times.between(targets + starts, targets)
    needed = np.outer([label in able for label in labels] + [True] * len(starts), [label in able for label in labels])
    same = np.eye(len(needed), len(labels), dtype=bool)
    same[len(labels) :] = [label == key(mounted) for label in labels] if mounted else False
    missing = np.argwhere(needed & ~same & (found_at == MISSING))[:1].tolist()
    _check_labels(times, known, by_family, bool(missing) and targets[missing[0][1]] not in times.afters, notes)
    sources = [*map(quoted, spellings.values()), "the start"]
    for before, after in missing:
        raise InputError(f"it has no setup from {sources[before]} to {sources[after]}")
    for before, after in np.argwhere(needed & ~same & doubtful)[:1].tolist():
        raise InputError(
            f"it has one time from {sources[before]} to any, and another from any to {sources[after]}; "
            "add a row for that pair"
        )
    matrix = np.array(times.values, dtype=object)[np.where(same | (found_at == MISSING), 0, found_at)].tolist()
    found: dict[str, Any] = {"setups": matrix[: len(spellings)]}
    if len(matrix) > len(spellings):
        if any(draft.arguments.get("first_setups") or ()):
            raise InputError(
                'it has setups from the start, and so do the jobs; to use these, give --columns "first_setup=_"'
            )
        found["first_setups"] = matrix[-1]
    places = {label: index for index, label in enumerate(spellings)}
    return found | {"families": [places[label] for label in each] if by_family else None}


def _mounted(times: Times, label: str, written: str, known: set[str], notes: list[str]) -> int:
    """The first setups are those from a family, which no job need have today."""
    if times.place(label) not in times.befores | times.afters:
        if not times.has_wildcard:
            raise InputError(f"--mounted names {quoted(written)}, but it has no setups from that")
        notes += [f"warning: nothing else names {quoted(written)}, so it gets the times for any"] * (label not in known)
    return times.place(label)


def _check_labels(times: Times, known: set[str], by_family: bool, lacks_one: bool, notes: list[str]) -> None:
    """A shop's whole table may list families that no job has today. But a label may also be misspelt."""
    for label, place in sorted(times.places.items()):
        sides = (place in times.befores) + (place in times.afters)
        if label in known or not sides:
            continue
        if not (by_family and (sides == 2 or times.has_wildcard)) or lacks_one:
            raise InputError(f"it names {quoted(label)}, but no job has that {'family' if by_family else 'name'}")
        notes += {"warning: " * times.has_wildcard + f"no job is of family {quoted(label)}"} - set(notes)
