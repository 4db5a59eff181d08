"""Tables of setup times: a matrix, or a list of from, to and time, labelled by job or by family."""

import re
from fractions import Fraction
from itertools import product

from ..errors import InputError, quoted, some
from ..model.exact import Exact
from ..model.limits import MAX_FAMILIES
from .dates import duration_of
from .draft import Draft
from .headers import plain, unit_of
from .hints import Hints
from .numerals import decimal_mark, is_numeral, parse_number
from .rows import Row, is_comment, is_empty, label_of
from .values import is_nothing

Entry = tuple[int, str, str, object]  # its row, the labels before and after, and its cell
_START = ("", "-", "1", "0", "start", "first", "initial", "idle", "none", "begin")
_WORDS = {"from": r"from|prev|pred|before|i$", "to": r"to|next|succ|after|j$"}


def add_setups(drafts: list[Draft], rows: list[Row], hints: Hints, separator: str) -> None:
    """The drafts share the table, as the machines of one shop do."""
    rows = [row for row in rows if not (is_comment(row.cells[0]) and label_of(row.cells[0])[1:2] in ("", " "))]
    titles = next((index for index, row in enumerate(rows) if sum(not is_empty(cell) for cell in row.cells) > 1), 0)
    notes = [f"took no setups from row {some([row.number for row in rows[:titles]])}"] * bool(titles)
    indent = min(
        (next(at for at, cell in enumerate(row.cells) if not is_empty(cell)) for row in rows[titles:]), default=0
    )
    rows = [Row(row.number, row.cells[indent:]) for row in rows[titles:]]
    if not rows:
        raise InputError("it holds no data")
    names = [name for draft in drafts for name in draft.names]
    families = [family for draft in drafts for family in draft.families or ()]
    entries, heading, form = _entries(rows, names, {*names, *families})
    targets = {after for _, _, after, _ in entries}
    by_family = bool(families) and not (targets & set(names) and not targets & set(families))
    if by_family and "" in families:
        raise InputError(f"job {quoted(names[families.index('')])} has no family")
    times = _times(
        entries,
        targets | set(families if by_family else names),
        hints.decimal or decimal_mark((entry[3] for entry in entries), separator),
        drafts[0].unit,
        unit_of(heading),
        notes,
    )
    known = set(families if by_family else names)
    for label in sorted(({label for pair in times for label in pair} - {None}) - known, key=str):
        # A shop's whole table may list families that no job has today.
        if not (by_family and all((label, other) in times and (other, label) in times for other in known)):
            raise InputError(f"it names {quoted(label)}, but no job has that {'family' if by_family else 'name'}")
        notes.append(f"no job is of family {quoted(label)}")
    for draft in drafts:
        _apply(draft, times, by_family)
        first = "" if "first_setups" in draft.arguments else "; the first job needs none"
        draft.notes += (f"read setups by {'family' if by_family else 'job'} from {form}{first}", *notes)


def _entries(rows: list[Row], names: list[str], known: set[str]) -> tuple[list[Entry], object, str]:
    """Also the heading that may give their unit, and the table's form."""
    head = [label_of(cell) for cell in rows[0].cells]
    places = [
        next((at for at, cell in enumerate(head) if re.match(words, plain(cell)) and cell not in known), None)
        for words in _WORDS.values()
    ]
    if len(head) == 3 and None not in places and places[0] != places[1]:
        before, after = places[0] or 0, places[1] or 0
        time = 3 - before - after
        for row in rows:
            if len(row.cells) > 3:
                raise InputError(f"row {row.number} has {len(row.cells)} values, not from, to and time")
        return (
            [(row.number, label_of(row.at(before)), label_of(row.at(after)), row.at(time)) for row in rows[1:]],
            head[time],
            "a list",
        )
    n = len(names)
    if (
        len(rows) == n
        and all(len(row.cells) == n and all(map(is_numeral, row.cells)) for row in rows)
        and not set(head[1:]) <= known & {label_of(row.cells[0]) for row in rows[1:]}
    ):
        entries = [
            (row.number, before, *pair)
            for before, row in zip(names, rows, strict=True)
            for pair in zip(names, row.cells, strict=True)
        ]
        return entries, "", "a matrix with no labels, in the jobs' order, whose row is the job before"
    if max(len(row.cells) for row in rows) == len(head) + 1 and head[0] in known:
        head = ["", *head]  # it has no corner
    if not (set(head[1:]) & known and len(set(head[1:])) == len(head) - 1) or (
        len(head) == 3 and head[0] in known and is_numeral(head[2])
    ):
        raise InputError(
            f"its first row, {some([quoted(cell) for cell in head])}, must be the headers from, to and time; "
            "or else name each job or family once, above a row for each that starts with its name"
        )
    for row in rows[1:]:
        if len(row.cells) > len(head):
            raise InputError(f"row {row.number} has {len(row.cells)} values but the header has {len(head)}")
    entries = [
        (row.number, label_of(row.cells[0]), head[at], row.at(at)) for row in rows[1:] for at in range(1, len(head))
    ]
    if re.match(r"to.*from", plain(head[0])):
        return (
            [(number, before, after, cell) for number, after, before, cell in entries],
            head[0],
            "a matrix whose column is the one before",
        )
    return entries, head[0], "a matrix whose row is the one before"


def _times(
    entries: list[Entry], labels: set[str], mark: str | None, unit: int | None, own: int | None, notes: list[str]
) -> dict[tuple[str | None, str], Exact]:
    """By the labels before and after. None is the start."""
    times: dict[tuple[str | None, str], Exact] = {}
    factor = Fraction(own, unit) if own and unit else 1
    notes += [f"converted the setups by the factor {factor}, to one unit of time"] * (factor != 1)
    diagonal = False
    for number, before, after, cell in entries:
        diagonal |= before == after and is_numeral(cell) and bool(re.search("[1-9]", str(cell)))
        if before == after or is_nothing(cell):
            continue
        where = f"row {number}: the setup from {quoted(before)} to {quoted(after)}"
        try:
            if (span := duration_of(cell)) is None:
                time = parse_number(cell, mark) * factor
            elif unit is None:
                raise ValueError("is a duration; say what to count it in, as with --unit hours")
            else:
                time = Fraction(round(span.total_seconds() * 10**6), unit * 10**6)
            if time < 0:
                raise ValueError("is negative")
        except ValueError as reason:
            raise InputError(f"{where}, {quoted(cell)}, {reason}") from None
        starts = before not in labels and plain(before) in _START and before != "1"
        if times.setdefault((None if starts else before, after), time) != time:
            raise InputError(f"{where} has another time above")
    notes += ["warning: the setups from a job or family to itself are ignored"] * diagonal
    return times


def _apply(draft: Draft, times: dict[tuple[str | None, str], Exact], by_family: bool) -> None:
    if any(draft.arguments.get("setups") or ()):
        raise InputError(
            'the jobs have setup times of their own; add those to this table, and give --columns "setup=_"'
        )
    each = draft.families if by_family and draft.families is not None else draft.names
    labels = list(dict.fromkeys(each))
    if not by_family and len(labels) < len(each):
        raise InputError("it goes by the jobs' names, but some job is named more than once")
    if len(labels) > MAX_FAMILIES:
        raise InputError(f"a setup matrix may have at most {MAX_FAMILIES:,} rows; group the jobs into families")
    sources: list[str | None] = [*labels, *[None] * any(before is None for before, _ in times)]
    for before, after in product(sources, labels):
        if before != after and (before, after) not in times:
            raise InputError(
                f"it has no setup from {'the start' if before is None else quoted(before)} to {quoted(after)}"
            )
    matrix = [[times.get((before, after), 0) for after in labels] for before in sources]
    draft.arguments["setups"] = matrix[: len(labels)]
    if len(matrix) > len(labels):
        if any(draft.arguments.get("first_setups") or ()):
            raise InputError(
                'it has setups from the start, and so do the jobs; to use these, give --columns "first_setup=_"'
            )
        draft.arguments["first_setups"] = matrix[-1]
    places = {label: index for index, label in enumerate(labels)}
    draft.arguments["families"], draft.families = [places[label] for label in each] if by_family else None, None
