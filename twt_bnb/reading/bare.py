"""Files with no header: titles, comments and answers set aside, and each column given its role."""

import re
from itertools import chain
from typing import Any

from ..errors import InputError, quoted
from ..exact import Exact
from .draft import Draft
from .headers import OTHER_PROBLEMS, ROLE_NAMES, role_of
from .hints import Hints
from .layout import no_header_error
from .numerals import decimal_mark, is_numeral, parse_number
from .order import infer_order, is_numbering
from .rows import Row, is_comment, is_empty
from .shapes import ASK_ORDER, Block, Sample, counted_rows, uncounted

_ANSWER = re.compile(r"\W*(opt|optimum|optimal|solution|answer|result|best)\b", re.IGNORECASE)


def read_bare(rows: list[Row], hints: Hints, separator: str = "") -> list[Draft]:
    if hints.headers:
        raise no_header_error(rows, hints)
    blocks = _blocks(rows, hints, separator)
    if not blocks:
        raise no_header_error(rows, hints) if rows else InputError("it holds no data")
    counted = [counted_rows(block) for block in blocks]
    if all(counted):
        found, layout = list(chain.from_iterable(counted)), "a count, then a row for each job"
    elif len(blocks) > 1:
        raise InputError(
            f"row {blocks[1].rows[0].number} follows text, {quoted(blocks[1].title)}, that is neither a "
            "comment nor the title of a counted block; start comments with #, or add a header"
        )
    else:
        found, layout = uncounted(blocks[0], hints)
    sizes = {len(sample.vectors[0]) for sample in found}
    if hints.jobs and sizes != {hints.jobs}:
        raise InputError(f"it gives a count of {min(sizes - {hints.jobs})} jobs, but --jobs says {hints.jobs}")

    order, source = _order(found, hints, listed=layout.endswith("lists"))
    roles = ", ".join(ROLE_NAMES.get(role, "ignored") for role in order)
    what = f"{len(found)} instances" + (f" of {min(sizes)} jobs" if len(sizes) == 1 else "")
    note = f"read {what if len(found) > 1 else f'{min(sizes)} jobs'} as {layout}: {roles} ({source})"
    notes = (note,) if "w" in order else (note, "no weight column, so every job has weight 1")
    return [_instance(sample, order, notes) for sample in found]


def _blocks(rows: list[Row], hints: Hints, separator: str) -> list[Block]:
    mark = hints.decimal or decimal_mark((cell for row in rows for cell in row.cells), separator)
    indent = min((next(i for i, c in enumerate(row.cells) if not is_empty(c)) for row in rows), default=0)
    blocks = [Block("")]
    for row in rows:
        cells = row.cells[indent:]
        cells = cells[: next((at for at, cell in enumerate(cells) if is_comment(cell)), None)]
        numeric = [is_numeral(cell) for cell in cells]
        named = len(cells) > 2 and not numeric[0] and all(numeric[1:])
        if cells and not numeric[0] and (not named or _ANSWER.match(str(cells[0]))) and sum(numeric) < 2:
            _check_title(row, cells, hints, bool(blocks[-1].rows) and not _ANSWER.match(blocks[-1].title))
            blocks.append(Block(" ".join(map(str, cells)).rstrip(":")))
        elif cells:
            blocks[-1].names += [str(cells[0])] * named
            values = [_number(row, indent + at, mark) for at in range(named, len(cells))]
            blocks[-1].rows.append(Row(row.number, values))
    return [block for block in blocks if block.rows and not _ANSWER.match(block.title)]


def _check_title(row: Row, cells: list[Any], hints: Hints, after_data: bool) -> None:
    """Text is passed over only where it can be neither a header nor a damaged job."""
    roles = [(role_of(cell) or ("",))[0] for cell in cells]
    for role in set(roles) & set(OTHER_PROBLEMS):
        raise InputError(f"row {row.number} names {OTHER_PROBLEMS[role]}, which would make this another problem")
    if not hints.order and len(cells) > 1 and set(roles) & {"p", "w", "d", "priority"}:
        raise no_header_error([row], hints)
    if after_data and is_numeral(cells[-1]) and not re.match(r"(?i)\W*(inst|data|prob|test|opt)", str(cells[0])):
        raise InputError(f"row {row.number}, column 1: {quoted(cells[0])} is not a number")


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
    raise InputError(f"it has no header, and its numbers leave doubt as to which column is which; {ASK_ORDER}")


def _instance(sample: Sample, order: list[str], notes: tuple[str, ...]) -> Draft:
    columns = dict(zip(order, sample.vectors, strict=True))
    for at, role in enumerate(order):
        for value, line in zip(sample.vectors[at], sample.lines[at], strict=True) if role in "pw" else ():
            if value < 0:
                raise InputError(f"row {line}: the {ROLE_NAMES[role]} {float(value):g} is negative")
    weights = columns.get("w") or [1] * len(columns["p"])
    names: list[Any] | None = sample.names or columns.get("name")
    arguments = {"processing_times": columns["p"], "weights": weights, "due_dates": columns["d"], "names": names}
    return Draft(arguments, notes, sample.title)
