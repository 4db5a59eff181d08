"""The shapes of a table of setup times: a list of from, to and time, or a matrix with or without labels."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...errors import InputError, quoted, some
from ..cells.headers import is_total, role_name, speaks_of_time, veto
from ..cells.labels import Label, folded, parse, plain
from ..cells.numerals import is_forbidden, is_numeral
from ..cells.rows import Row, is_empty, label_of
from ..cells.units import measures, titled
from ..tables.layout import HEADER_ROWS, is_unit_row

FROM, TO = "from", "to"
_SPELLINGS = {
    FROM: "from prev previous pred predecessor preceding before i source old current outgoing von",
    TO: "to next succ successor succeeding following after j target destination new incoming nach",
}
_DIRECTIONS = {word: way for way, words in _SPELLINGS.items() for word in words.split()}
_JOINED = re.compile(r"(from|prev|previous|to|next)(?:job|task|family|product|item|type|id)")
_DIRECTED = re.compile(r"([A-Za-z]{2,})[\s:_]+(\S.*)")
_AXES = re.compile(r"(?i)(?<![a-z])(?:(rows?|down)|columns?|cols?|across)(?![a-z])|(↓)|→")


@dataclass
class Entries:
    """Lists of one length, with an item for each cell that holds a time."""

    rows: list[int] = field(default_factory=list)
    befores: list[str] = field(default_factory=list)
    afters: list[str] = field(default_factory=list)
    cells: list[Any] = field(default_factory=list)
    machines: list[str] = field(default_factory=list)

    def add_row(self, number: int, label: str, others: list[str], cells: list[Any], machine: str, turned: bool) -> None:
        """Of a matrix."""
        self.rows += [number] * len(cells)
        self.befores += others if turned else [label] * len(cells)
        self.afters += [label] * len(cells) if turned else others
        self.cells += cells
        self.machines += [machine] * len(cells)


@dataclass
class Changeovers:
    entries: Entries
    form: str
    heading: object = ""  # of the times
    titles: list[str] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)
    ignored: list[object] = field(default_factory=list)  # headings

    def label(self) -> Label:
        """With the unit of the times. Refuses a table of anything else."""
        own = parse(self.heading)
        for text in [self.heading] if speaks_of_time(own) else [self.heading, *self.titles]:
            label = parse(text)
            why = veto("setup", label) * (label.firm or text is self.heading)
            if why or (_is_money(label) and not speaks_of_time(label)):
                raise InputError(f"{quoted(text)} gives no setup times, as {why or 'it is a cost'}")
        units = titled(self.titles)
        return own if own.unit else units.get("setup") or units.get("") or own


def read_changeovers(rows: list[Row], names: list[str], families: list[str], group: object) -> Changeovers | None:
    """None if it has none of their labels. `group` is the heading that the jobs were grouped by."""
    known = set(map(folded, names + families))
    rows, turned = _without_directions(rows, known)
    for index, row in enumerate(rows[:HEADER_ROWS]):
        directions = [None if is_numeral(cell) or folded(cell) in known else _direction(cell) for cell in row.cells]
        if {FROM, TO} <= set(directions) and len(row.cells) > 2 and not known & set(map(folded, row.cells)):
            return _above(_list(row, rows[index + 1 :], directions, known, group), rows[:index])
    if table := _bare_matrix(rows, names, set(map(folded, families)), known):
        return table
    for index, row in enumerate(rows[:HEADER_ROWS]):
        if known & set(map(folded, row.cells[1:])):
            body, last = rows[index:], len(row.cells) - (folded(row.cells[-1]) not in known)
            if folded(row.cells[0]) in known and sum(folded(each.at(last)) in known for each in body) > 1:
                body = [Row(each.number, [each.at(at) for at in (last, *range(last))]) for each in body]  # labels last
            return _above(_matrix(rows[:index], body[0], body[1:], known, group, turned), rows[:index])
    return None


def _without_directions(rows: list[Row], known: set[str]) -> tuple[list[Row], bool | None]:
    """A matrix's labels such as "from red" and "to white" lose that word. Also says whether its rows are "to"."""

    def split(cell: object) -> tuple[str, str] | None:
        found = _DIRECTED.fullmatch(cell) if isinstance(cell, str) and not cell.isdigit() else None
        way = found and _DIRECTIONS.get(found[1].lower())
        return (way, found[2]) if found and way and folded(cell) not in known else None

    def ways_of(cells: list[Any]) -> set[str]:
        return {each[0] for each in map(split, cells) if each and folded(each[1]) in known}

    def bare(cells: list[Any]) -> list[Any]:
        return [each[1] if (each := split(cell)) else cell for cell in cells]

    head = next((row for row in rows[:HEADER_ROWS] if not is_numeral(row.cells[-1]) and ways_of(row.cells[1:])), None)
    across = ways_of(head.cells) if head else set()
    down = ways_of([row.cells[0] for row in rows[: 10 * HEADER_ROWS] if row is not head])
    if len(across) > 1 or len(down) > 1 or (across and across == down):
        raise InputError(
            "its labels disagree on which way a change goes; write 'from' at the rows and 'to' at the columns"
        )
    if not (across or down):
        return rows, None
    rows = [Row(row.number, bare(row.cells) if row is head else bare(row.cells[:1]) + row.cells[1:]) for row in rows]
    return rows, down == {TO} or across == {FROM}


def _above(table: Changeovers, titles: list[Row]) -> Changeovers:
    table.titles += [" ".join(map(str, row.cells)).strip() for row in titles]
    table.passed_over[:0] = [row.number for row in titles]
    return table


def _is_money(label: Label) -> bool:
    return label.has("cost costs price prices kosten")


def _direction(cell: object) -> str | None:
    """As in "From", "to family" or "Material from"; but not in "Time to change"."""
    label = parse(cell)
    words = [joined[1] if (joined := _JOINED.fullmatch(word)) else word for word in label.words or label.remarks]
    found = {_DIRECTIONS[word] for word in words[:1] + words[-1:] + list(label.remarks) if word in _DIRECTIONS}
    return found.pop() if len(found) == 1 and not label.has("time times duration") else None


def _is_machine(heading: object, group: object) -> bool:
    return role_name(heading) == "machine" or (group is not None and plain(heading) == plain(group))


def _list(head: Row, rows: list[Row], directions: list[str | None], known: set[str], group: object) -> Changeovers:
    texts = head.cells
    if rows and is_unit_row(rows[0]) and not known & set(map(folded, rows[0].cells)):
        texts, rows = [f"{cell} ({rows[0].at(at)})" for at, cell in enumerate(texts)], rows[1:]

    rows = [row.filled() if row.merged else row for row in rows]

    def known_in(column: int) -> int:
        return sum(folded(row.at(column)) in known for row in rows[:HEADER_ROWS])

    before, after = (max((at for at, each in enumerate(directions) if each == way), key=known_in) for way in (FROM, TO))
    machine = next((at for at, cell in enumerate(head.cells) if _is_machine(cell, group)), None)
    others = [at for at, cell in enumerate(head.cells) if at not in (before, after, machine) and not is_empty(cell)]
    timed = [at for at in others if speaks_of_time(parse(texts[at])) and not veto("setup", parse(texts[at]))]
    named = [at for at in others if role_name(texts[at]) == "setup"]
    numeric = [at for at in others if any(is_numeral(row.at(at)) or measures(row.at(at)) for row in rows)]
    if len(times := named or timed or numeric or others) != 1:
        raise InputError(
            f"{len(times)} of its columns, {some([quoted(head.at(at)) for at in times])}, could be the time; "
            "call the right one 'setup time'"
        )
    table = Changeovers(Entries(), "a list", texts[times[0]], ignored=[head.at(at) for at in others if at != times[0]])
    kept, width, plainly = (
        [],
        len(head.cells),
        {name for name in {row.at(before) for row in rows} if folded(name) in known},
    )
    for row in rows:
        if len(row.cells) == width and row.cells[before] in plainly and row.cells[after] in plainly:
            kept.append(row)
            continue
        ends, filled = (row.at(before), row.at(after)), sum(not is_empty(cell) for cell in row.cells)
        if row.cells == head.cells or filled == 1 or _is_total(ends, known) or all(map(is_empty, ends)):
            table.passed_over.append(row.number)
        elif len(row.cells) > len(head.cells):
            raise InputError(f"row {row.number} has {len(row.cells)} values but the header has {len(head.cells)}")
        else:
            kept.append(Row(row.number, [row.at(at) for at in range(width)]))

    def labels(column: int | None) -> list[str]:
        cells = [""] * len(kept) if column is None else [row.cells[column] for row in kept]
        return cells if set(map(type, cells)) == {str} else list(map(label_of, cells))

    numbers, cells = [row.number for row in kept], [row.cells[times[0]] for row in kept]
    table.entries = Entries(numbers, labels(before), labels(after), cells, labels(machine))
    return table


def _is_total(cells: Iterable[object], known: set[str]) -> bool:
    return any(is_total(cell) and folded(cell) not in known for cell in cells)


def _bare_matrix(rows: list[Row], names: list[str], families: set[str], known: set[str]) -> Changeovers | None:
    """A square of numbers in the jobs' order, perhaps with one more row for the start."""

    def are_times(row: Row) -> bool:
        return all(is_numeral(cell) or (is_forbidden(cell) and folded(cell) not in known) for cell in row.cells)

    n, first = len(names), next((at for at, row in enumerate(rows) if are_times(row)), len(rows))
    body = rows[first:]
    if len(body) - n not in (0, 1) or not all(len(row.cells) == n and are_times(row) for row in body):
        return None
    head = set(map(folded, body[0].cells[1:]))
    numbered = len(head) == n - 1 and bool(families) and families <= head <= {folded(row.cells[0]) for row in body[1:]}
    if numbered or (first and known & set(map(folded, rows[first - 1].cells[1:]))):
        return None
    zeros = [all(not re.search("[1-9]", str(row.cells[at])) for at, row in enumerate(body[top:][:n])) for top in (0, 1)]
    befores, form = names, "a matrix with no labels, in the jobs' order, whose row is the job before"
    if [label_of(cell) for cell in body[0].cells] == names and len(body) > n:
        body = body[1:]
    elif len(body) > n:
        befores, which = ([*names, ""], "last") if zeros == [True, False] else (["", *names], "first")
        form += f"; its {which} row is from the start"
    entries = Entries()
    for before, row in zip(befores, body, strict=True):
        entries.add_row(row.number, before, names, row.cells, "", False)
    return _above(Changeovers(entries, form), rows[:first])


def _matrix(
    above: list[Row], head: Row, rows: list[Row], known: set[str], group: object, turned: bool | None
) -> Changeovers:
    cells = head.cells
    first = next(at for at, cell in enumerate(cells) if folded(cell) in known)
    counts = [sum(folded(row.at(at)) in known for row in rows[:HEADER_ROWS]) for at in range(first + 1)]
    side = counts.index(max(counts[:first] if any(counts[:first]) else counts))  # the column of the rows' labels
    if side == first and max((len(row.cells) for row in rows), default=0) == len(cells) + 1:
        cells = [*cells[:side], "", *cells[side:]]  # it has no corner
    columns = [at for at in range(side + 1, len(cells)) if not _is_total([cells[at]], known)]
    headless = (
        len(cells) == 3 and (is_numeral(cells[2]) or is_forbidden(cells[2])) and folded(cells[2]) not in known
    )  # a list's first entry
    if headless or not any(counts) or len({label_of(cells[at]) for at in columns}) < len(columns):
        raise InputError(
            f"row {head.number}, {some([quoted(cell) for cell in head.cells])}, must be the headers from, to and time; "
            "or else name each job or family once, above a row for each that starts with its name"
        )
    machine = next((at for at in range(side) if _is_machine(cells[at], group)), None)
    turned = _rows_are_next(above, cells[: side + 1], rows, known) if turned is None else turned
    table = Changeovers(Entries(), f"a matrix whose {'column' if turned else 'row'} is the one before", cells[side])
    table.titles += map(str, cells[:side])
    for at in columns[:]:  # of remarks
        if folded(cells[at]) not in known and not any(re.match(r"\W?\d", str(row.at(at))) for row in rows):
            table.ignored.append(cells[columns.pop(columns.index(at))])
    on, labels = "", [label_of(cells[at]) for at in columns]
    for row in rows:
        if row.cells == head.cells or _is_total(row.cells[: side + 1], known) or len(row.cells) <= side + 1:
            table.passed_over += [row.number] * (folded(row.at(side)) not in known)
            table.titles += map(str, row.cells[-1:] * (len(row.cells) <= side + 1))
            continue
        if len(row.cells) > len(cells):
            raise InputError(f"row {row.number} has {len(row.cells)} values but the header has {len(cells)}")
        on = "" if machine is None else label_of(row.at(machine)) or on
        padded = row.filled().cells + [""] * len(cells)
        table.entries.add_row(row.number, label_of(row.at(side)), labels, [padded[at] for at in columns], on, turned)
    return table


def _rows_are_next(above: list[Row], corner: list[object], rows: list[Row], known: set[str]) -> bool:
    """Whether the labels say that a row is the one changed to. Without any, it is the one changed from."""
    side, said = len(corner) - 1, set()  # what the rows are
    other = {FROM: TO, TO: FROM}
    for text in [*corner, *(" ".join(map(str, row.cells)) for row in above)]:
        ways = [word for word in re.findall(r"[a-z]+", str(text).lower()) if word in (FROM, TO)]
        axes = [any(found) for found in _AXES.findall(str(text))]
        if axes and len(axes) <= len(ways) <= len(axes) + ("→" not in str(text)):
            said |= {way if down else other[way] for way, down in zip(ways[-len(axes) :], axes, strict=True)}
    if not said:
        over = [cell for row in above[-2:] for cell in row.cells[side + 1 :]]
        beside = [cell for row in rows for cell in row.cells[: side + (len(row.cells) == side + 1)]]
        said = {other[way] for way in map(_direction, over) if way}
        said |= {way for cell in beside if folded(cell) not in known and (way := _direction(cell))}
        halves = re.split(r"[/\\|>→\n]|\s-\s", str(corner[-1]), maxsplit=1)
        words = [_DIRECTIONS.get(word) for word in parse(corner[-1]).words + parse(corner[-1]).remarks]
        if len(halves) == 2 and {FROM, TO} <= set(words):
            words = [_DIRECTIONS.get(word) for word in re.findall(r"[a-z]+", halves[0].lower())]
            said |= set([way for way in words if way][-1:])
        elif words[-2:] in ([FROM, TO], [TO, FROM]):
            said.add(str(words[-2]))
        elif (
            not said
            and TO in map(_direction, [*corner, *(row.at(side) for row in above[-1:])])
            and FROM not in map(_direction, corner)
        ):
            raise InputError("'To' could head its rows or its columns; write 'from \\ to' or 'to \\ from' there")
    if len(said) > 1:
        raise InputError("its From and To disagree; write 'from \\ to' in its corner if the row is the one before")
    return said == {TO}
