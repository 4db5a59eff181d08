"""Files with no header: titles, comments and answers set aside, and each column given its role."""

import re
from dataclasses import replace
from itertools import chain
from typing import Any

from ...errors import InputError, quoted, some
from ...model.exact import Exact
from ...model.roles import DATE_ROLES, ROLES
from ..cells.dates import as_dates
from ..cells.headers import role_name
from ..cells.numerals import decimal_mark, is_numeral, parse_number
from ..cells.rows import Formula, Row, is_comment, is_empty, is_error, label_of
from ..draft import Draft, draft_of
from ..options.hints import Hints, Machines
from ..tables.doubts import repeated_names
from ..tables.layout import no_header_error
from ..tables.links import linked
from .order import infer_order, is_numbering
from .shapes import Sample, Section, ask_order, counted_rows, uncounted

_ANSWER = re.compile(r"\W*(opt|optimum|optimal|solution|answer|result|best)\b", re.IGNORECASE)


def read_bare(rows: list[Row], hints: Hints, separator: str = "") -> list[Draft]:
    """`separator` is that of a text file. Any but a space keeps a title in one cell."""
    if hints.headers or hints.group_by is not None:
        raise no_header_error(rows, hints)
    labels = [row.cells[0] for row in rows[:9] if role_name(row.cells[0]) not in ("", "name") and len(row.cells) > 2]
    if 2 * len(labels) > len(rows) > 1:
        lacking = "due date" if "p" in map(role_name, labels) else "processing time"
        raise InputError(f"its rows are headed {some([quoted(label) for label in labels])}, and none is the {lacking}")
    notes: list[str] = []
    if machines := _machines_counted(rows, hints):
        drafts = read_bare([Row(rows[0].number, rows[0].cells[:1]), *rows[1:]], hints, separator)
        return [replace(draft, arguments=draft.arguments | {"machines": machines}) for draft in drafts]
    sections = _sections(rows, hints, separator, notes)
    if not sections:
        raise no_header_error(rows, hints) if rows else InputError("it holds no data")
    counted = [counted_rows(section, hints) for section in sections]
    if all(counted):
        found, layout = list(chain.from_iterable(counted)), "a count, then a row for each job"
    elif len(sections) > 1:
        raise InputError(
            f"row {sections[1].rows[0].number} follows text, {quoted(sections[1].title)}, that is neither a "
            "comment nor the title of a counted block; start comments with #, or add a header"
        )
    else:
        found, layout = uncounted(sections[0], hints)
    sizes = {len(sample.vectors[0]) for sample in found}
    if hints.jobs and sizes != {hints.jobs}:
        raise InputError(f"it gives a count of {min(sizes - {hints.jobs})} jobs, but --jobs says {hints.jobs}")

    order, source = _order(found, hints, listed=layout.endswith("lists"))
    roles = ", ".join(ROLES[role].title if role in ROLES else "ignored" for role in order)
    what = f"{len(found)} instances" + (f" of {min(sizes)} jobs" if len(sizes) == 1 else "")
    note = f"read {what if len(found) > 1 else f'{min(sizes)} jobs'} as {layout}: {roles} ({source})"
    return [_draft(sample, order, [note, *notes], hints) for sample in found]


def _machines_counted(rows: list[Row], hints: Hints) -> Machines:
    """From a first row that counts the jobs and then the machines."""
    counts = [label_of(cell) for row in rows[:1] for cell in row.cells]
    if (
        hints.machines is None
        or len(counts) != 2
        or counts[0] != str(len(rows) - 1)
        or not re.fullmatch(r"[1-9]\d?\d?", counts[1])
    ):
        return None
    if min(len(row.cells) for row in rows[1:] or rows) < 3:
        return None
    return int(counts[1]) if hints.machines == "auto" else hints.machines


def _sections(rows: list[Row], hints: Hints, separator: str, notes: list[str]) -> list[Section]:
    mark = hints.decimal or decimal_mark((cell for row in rows for cell in row.cells), separator * (separator == ";"))
    indent = min((next(i for i, c in enumerate(row.cells) if not is_empty(c)) for row in rows), default=0)
    sections, passed_over, text = [Section("")], [], None
    for row in rows:
        cells = row.cells[indent:]
        cells = cells[: next((at for at, cell in enumerate(cells) if is_comment(cell)), None)]
        numeric = [is_numeral(cell) or is_error(cell) or isinstance(cell, Formula) for cell in cells]
        named = len(cells) > 2 and not numeric[0] and all(numeric[1:])
        if not cells:
            passed_over += [row.number] * any(map(is_numeral, row.cells))
            text = text if text and not is_comment(text.cells[0]) else Row(row.number, row.cells[indent:])
        elif not numeric[0] and (not named or _ANSWER.match(str(cells[0]))) and sum(numeric) < 2:
            _check_title(row, cells, hints, bool(sections[-1].rows) and not _ANSWER.match(sections[-1].title))
            sections.append(Section(" ".join(map(str, cells)).rstrip(":")))
            passed_over.append(row.number)
            text = Row(row.number, cells)
        else:
            if text and len(cells) > 1 and not _ANSWER.match(sections[-1].title):
                _check_not_header(text, len(cells), hints, separator, notes)
            text = text if text and len(cells) == 1 and len(text.cells) > 1 and separator != " " else None
            sections[-1].names += [str(cells[0])] * named
            values = [_number(row, indent + at, mark) for at in range(named, len(cells))]
            sections[-1].rows.append(Row(row.number, values))
    passed_over += [row.number for section in sections if _ANSWER.match(section.title) for row in section.rows]
    notes += [f"took no job from row {some(sorted(passed_over), 30)}"] * bool(passed_over)
    return [section for section in sections if section.rows and not _ANSWER.match(section.title)]


def _check_title(row: Row, cells: list[Any], hints: Hints, after_data: bool) -> None:
    """Text is passed over only where it can be neither a header nor a damaged job."""
    roles = [role_name(cell) for cell in cells]
    title = role_name(" ".join(str(cell) for cell in cells if not is_numeral(cell)))
    if title in ("r", "deadline", "e", "fee", "setup", "after", "before") or (after_data and "setup" in roles):
        raise InputError(
            f"row {row.number}, {quoted(' '.join(map(str, cells)))}, heads data that would change the problem; "
            "save the jobs as a table with a header, and any setup times as a file for --setups"
        )
    if not hints.order and len(cells) > 1 and set(roles) & {"p", "w", "d", "priority"}:
        raise no_header_error([row], hints)
    if after_data and is_numeral(cells[-1]) and not re.match(r"(?i)\W*(inst|data|prob|test|opt)", str(cells[0])):
        raise InputError(f"row {row.number}, column 1: {quoted(cells[0])} is not a number")


def _check_not_header(text: Row, width: int, hints: Hints, separator: str, notes: list[str]) -> None:
    """Words just above the values may be their header, in a language that is not known. No guess may overrule it."""
    commented = is_comment(text.cells[0])
    words = " ".join(map(str, text.cells)).lstrip("#%/ ").split() if commented and separator == " " else text.cells
    if hints.order or len(words) < 2 or (separator == " " and any(map(is_numeral, words))):
        return
    known = {"p", "d"} & {role_name(word) for word in words}
    if commented and known and len(words) == width:
        raise InputError(
            f"the comment in row {text.number} names the columns, but not all in known words; {ask_order(width)}"
        )
    if not commented and (separator != " " or len(words) >= width):
        raise no_header_error([text], hints)
    if len(words) >= width - (not commented):
        notes.append(f"warning: row {text.number}, {quoted(' '.join(map(str, words)))}, is not taken for a header")


def _number(row: Row, column: int, mark: str | None) -> Exact:
    try:
        return parse_number(row.cells[column], mark)
    except ValueError as reason:
        raise InputError(f"row {row.number}, column {column + 1}: {quoted(row.cells[column])} {reason}") from None


def _order(samples: list[Sample], hints: Hints, listed: bool) -> tuple[list[str], str]:
    """Each column's role, and where that knowledge came from."""
    width = len(samples[0].vectors)
    if any(len(sample.vectors) != width for sample in samples):
        raise InputError("its instances have different numbers of columns")
    given = [role for role in hints.order if role != "name" or samples[0].names is None]
    if len(given) == width:
        return given, "from --columns"
    floats = [sample.floats() for sample in samples]
    numbered = all(is_numbering(vectors[0]) for vectors in floats)
    if given and numbered and len(given) == width - 1:
        return ["name", *given], "from --columns"
    if given:
        raise InputError(f'it has {width} columns but --columns names {len(given)}; use "_" to skip one')
    order = None
    if not numbered or width == 4:
        order = infer_order([vectors[numbered:] for vectors in floats])
    if order:
        return ["name"] * numbered + list(order), "inferred; --columns overrides"
    if listed and hints.jobs:
        return list("pwd"), "OR-Library's order; --columns overrides"
    advice = ask_order(width, numbered and width > 3)
    raise InputError(f"it has no header, and its numbers leave doubt as to which column is which; {advice}")


def _draft(sample: Sample, order: list[str], notes: list[str], hints: Hints) -> Draft:
    columns: dict[str, list[Any]] = dict(zip(order, sample.vectors, strict=True))
    for at, role in enumerate(order):
        for value, line in zip(sample.vectors[at], sample.lines[at], strict=True):
            if value < 0 and role in ROLES and ROLES[role].argument and role not in DATE_ROLES:
                raise InputError(f"row {line}: the {ROLES[role].title} {float(value):g} is negative")
    if unread := columns.keys() & {key for key, role in ROLES.items() if not role.argument} - {
        "name",
        "family",
        "after",
    }:
        raise InputError(f"a column of {ROLES[min(unread)].title} needs a table with a header")
    if sample.names:
        columns["name"] = sample.names
    if "family" in columns:
        columns["family"] = [str(family) for family in columns["family"]]
    draft = draft_of(columns, notes)
    draft.name = sample.title
    draft.notes += tuple(repeated_names(draft.names))
    if "after" in columns:
        draft.arguments["precedences"] = linked(
            columns["after"], draft.names, True, lambda job: f"row {sample.lines[0][job]}"
        )
    if hints.dates and (found := as_dates(columns["d"])) and min(columns["d"]) > 2 * sum(columns["p"]):
        raise InputError(
            f"its due dates look like {found[0]}; add a header or, if they are counts of time, give --no-dates"
        )
    return draft
