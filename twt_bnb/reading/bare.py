"""Files with no header: jobs in rows, or all times, then all weights, then all due dates."""

import re
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from ..errors import InputError, quoted
from ..exact import Exact
from ..instance import Instance
from ..limits import MAX_JOBS
from .headers import OTHER_PROBLEMS, ROLE_NAMES, role_of
from .hints import Hints
from .layout import no_header_error
from .numerals import decimal_mark, is_numeral, parse_number
from .order import FEWEST_JOBS, infer_order, is_numbering
from .rows import Row, is_comment, is_empty

_ANSWER = re.compile(r"\W*(opt|optimum|optimal|solution|answer|result|best)\b", re.IGNORECASE)
_ASK = 'give their order, as in --columns "p,w,d" or "p,d,w"'
WIDEST_ROW = 5  # more values to a line are a wrapped list, not one job


@dataclass
class Block:
    """The numbers under one title."""

    title: str
    rows: list[Row] = field(default_factory=list)
    names: list[str] = field(default_factory=list)


@dataclass
class Sample:
    """One instance's columns, before it is known which is which."""

    vectors: list[list[Exact]]
    lines: list[list[int]]  # where each value stands
    title: str = ""
    names: list[str] | None = None

    def floats(self) -> list[list[float]]:
        return [[float(value) for value in vector] for vector in self.vectors]


def read_bare(rows: list[Row], hints: Hints, separator: str = "") -> list[Instance]:
    if hints.headers:
        raise no_header_error(rows, hints)
    blocks = _blocks(rows, hints, separator)
    if not blocks:
        raise no_header_error(rows, hints) if rows else InputError("it holds no data")
    samples = [sample for block in blocks for sample in _counted_rows(block) or [None]]
    if all(samples):
        found, layout = [sample for sample in samples if sample], "a count, then a row for each job"
    elif len(blocks) > 1:
        raise InputError(
            f"row {blocks[1].rows[0].number} follows text, {quoted(blocks[1].title)}, that is neither a "
            "comment nor the title of a counted block; start comments with #, or add a header"
        )
    else:
        found, layout = _uncounted(blocks[0], hints)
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


def _by_rows(rows: list[Row], title: str, names: list[str]) -> Sample | None:
    width = len(rows[0].cells)
    if not 2 <= width <= WIDEST_ROW or any(len(row.cells) != width for row in rows):
        return None
    if len(names) not in (0, len(rows)):
        raise InputError(f"{quoted(names[0])} is not a number, and not every row starts with a job's name")
    vectors = [[row.cells[column] for row in rows] for column in range(width)]
    return Sample(vectors, [[row.number for row in rows]] * width, title, names or None)


def _counted_rows(block: Block) -> list[Sample] | None:
    """One or more of: a line with n, and perhaps the number of columns; then n rows."""
    samples, at = [], 0
    while at < len(block.rows):
        count, *rest = block.rows[at].cells
        if not isinstance(count, int) or not 0 < count < len(block.rows) - at:
            return None
        rows = block.rows[at + 1 : at + 1 + count]
        sample = _by_rows(rows, block.title, block.names)
        if sample is None or rest not in ([], [len(rows[0].cells)]) or len(rest) + 1 == len(rows[0].cells):
            return None
        samples.append(sample)
        at += count + 1
    return samples


def _uncounted(block: Block, hints: Hints) -> tuple[list[Sample], str]:
    rows, width = block.rows, len(hints.order) or 3
    in_lines = len(rows) == 3 and len(rows[0].cells) > 3 and len(rows[0].cells) != len(hints.order)
    wrapped = len(rows[0].cells) == WIDEST_ROW and len(hints.order) != WIDEST_ROW
    sample = None if in_lines or wrapped else _by_rows(rows, "", block.names)
    if sample and hints.jobs in (None, len(rows)) and not (len(rows[0].cells) == 4 and len(hints.order) == 3 and not is_numbering(sample.floats()[0])):
        return [sample], "a row for each job"
    if block.names:
        raise InputError(f"{quoted(block.names[0])} is not a number, and the rows do not each hold one job")

    values = [value for row in rows for value in row.cells]
    lines = [row.number for row in rows for _ in row.cells]
    if len(values) > width * MAX_JOBS * 5:
        raise InputError(f"more than {width * MAX_JOBS * 5:,} values, which is the limit")

    def split(n: int, first: int = 0) -> list[Sample]:
        starts = [range(at, at + width * n, n) for at in range(first, len(values), width * n)]
        return [Sample([values[s : s + n] for s in each], [lines[s : s + n] for s in each]) for each in starts]

    counted = len(rows[0].cells) == 1 and isinstance(values[0], int) and values[0] > 0
    ends = set(accumulate(len(row.cells) for row in rows))
    if counted and len(values) == 1 + width * values[0]:
        if len(rows[1].cells) <= width != values[0] and len({len(row.cells) for row in rows[1:]}) > 1:
            raise _shape_error(rows, counted)
        return split(int(values[0]), 1), "a count, then lists"
    if len(values) % (width * (hints.jobs or 1)) or (counted and len(rows) > 1 and len(rows[1].cells) > 1):
        raise _shape_error(rows, counted, hints.jobs)
    if hints.jobs:
        return split(hints.jobs), "lists"
    total = len(values) // width
    if len(rows) == width and ends == {total * (line + 1) for line in range(width)}:
        return split(total), "lists"
    if len(rows) > 2 and 2 * sum(len(row.cells) == width for row in rows) > len(rows):
        raise _shape_error(rows, counted)

    # Only the true size keeps times, weights and due dates apart. Most files end a line with each list.
    sizes = [n for n in range(FEWEST_JOBS, total + 1) if total % n == 0]
    sizes = [n for n in sizes if ends.issuperset(range(n, len(values), n))] or sizes
    wanted = "".join(hints.order)
    fitting = []
    for n in sizes:
        order = infer_order([sample.floats() for sample in split(n)[: 1 + 5000 // n]])
        fitting += [n] if order and wanted in ("", order) else []
    if len(fitting) == 1 or (len(sizes) == 1 and wanted):
        return split((fitting or sizes)[0]), "lists"
    raise InputError(f"it has no header, and its numbers leave doubt; give --jobs N and {_ASK}")


def _shape_error(rows: list[Row], counted: bool, jobs: int | None = None) -> InputError:
    body = rows[counted:] or rows
    odd = next((row for row in body if len(row.cells) != len(body[0].cells)), None)
    if jobs:
        return InputError(f"its {sum(len(row.cells) for row in rows)} numbers do not fit --jobs {jobs}")
    if odd and len(body[0].cells) <= WIDEST_ROW:
        return InputError(
            f"row {odd.number} has {len(odd.cells)} values, but row {body[0].number} has {len(body[0].cells)}"
        )
    if counted:
        return InputError(f"row {rows[0].number} gives {rows[0].cells[0]} jobs, which the rest does not fit")
    return InputError(f"its numbers do not divide into times, weights and due dates; add a header, or {_ASK}")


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
    raise InputError(f"it has no header, and its numbers leave doubt as to which column is which; {_ASK}")


def _instance(sample: Sample, order: list[str], notes: tuple[str, ...]) -> Instance:
    columns = dict(zip(order, sample.vectors, strict=True))
    for at, role in enumerate(order):
        for value, line in zip(sample.vectors[at], sample.lines[at], strict=True) if role in "pw" else ():
            if value < 0:
                raise InputError(f"row {line}: the {ROLE_NAMES[role]} {float(value):g} is negative")
    weights = columns.get("w") or [1] * len(columns["p"])
    names: list[Any] | None = sample.names or columns.get("name")
    instance = Instance(columns["p"], weights, columns["d"], names, name=sample.title)
    instance.notes = notes
    return instance
