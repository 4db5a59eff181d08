"""How a headerless file's numbers divide into instances and columns."""

from dataclasses import dataclass, field
from itertools import accumulate

from ...errors import InputError, quoted
from ...model.exact import Exact
from ...model.limits import MAX_JOBS
from ..cells.rows import Row
from ..options.hints import Hints
from .order import FEWEST_JOBS, infer_order, is_numbering

_USUAL_ORDERS = {2: "p,d", 3: "p,w,d", 4: "p,d,e,w", 5: "p,r,d,e,w"}
WIDEST_ROW = 5  # more values to a line are a wrapped list, not one job


def ask_order(width: int = 3, numbered: bool = False) -> str:
    usual = ["_"] * numbered + _USUAL_ORDERS[max(min(width - numbered, 5), 2)].split(",")
    return f'give their order, as in --columns "{",".join((usual + ["_"] * width)[: max(width, 2)])}"'


@dataclass
class Section:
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


def _by_rows(rows: list[Row], title: str, names: list[str], hints: Hints) -> Sample | None:
    width = len(rows[0].cells)
    if not 2 <= width <= max(WIDEST_ROW, len(hints.order)) or any(len(row.cells) != width for row in rows):
        return None
    if len(names) not in (0, len(rows)):
        raise InputError(f"{quoted(names[0])} is not a number, and not every row starts with a job's name")
    vectors = [[row.cells[column] for row in rows] for column in range(width)]
    return Sample(vectors, [[row.number for row in rows]] * width, title, names or None)


def counted_rows(section: Section, hints: Hints) -> list[Sample]:
    """One or more of: a line with n, and perhaps the number of columns; then n rows. A lone count may come last."""
    samples, at, lines = [], 0, section.rows
    if len(section.names) == len(lines):
        return []
    if len(lines) > 2 and lines[-1].cells == [len(lines) - 1] and len(lines[0].cells) > 1:
        lines = lines[-1:] + lines[:-1]
    while at < len(lines):
        count, *rest = lines[at].cells
        if not isinstance(count, int) or not 0 < count < len(lines) - at:
            return []
        rows = lines[at + 1 : at + 1 + count]
        if rest not in ([], [len(rows[0].cells)]) or len(rest) + 1 == len(rows[0].cells):
            return []
        if (sample := _by_rows(rows, section.title, section.names, hints)) is None:
            return []
        samples.append(sample)
        at += count + 1
    return samples


def uncounted(section: Section, hints: Hints) -> tuple[list[Sample], str]:
    rows = section.rows
    sample = _by_rows(rows, "", section.names, hints)
    if sample and hints.jobs in (None, len(rows)):
        # Lines of four or five values are a wrapped list, unless they are numbered or --columns fits them.
        width = len(sample.vectors)
        if width <= 3 or width == len(hints.order) or is_numbering(sample.floats()[0]):
            return [sample], "a row for each job"
    if section.names:
        raise InputError(f"{quoted(section.names[0])} is not a number, and the rows do not each hold one job")
    return _lists(rows, hints)


def _lists(rows: list[Row], hints: Hints) -> tuple[list[Sample], str]:
    width = len(hints.order) or 3
    values = [value for row in rows for value in row.cells]
    lines = [row.number for row in rows for _ in row.cells]
    if len(values) > width * MAX_JOBS * 5:
        raise InputError(f"more than {width * MAX_JOBS * 5:,} values, which is the limit")

    def split(n: int, first: int = 0) -> list[Sample]:
        starts = [range(at, at + width * n, n) for at in range(first, len(values), width * n)]
        return [Sample([values[s : s + n] for s in each], [lines[s : s + n] for s in each]) for each in starts]

    counted = len(rows[0].cells) == 1 and isinstance(values[0], int) and values[0] > 0
    ends = set(accumulate(len(row.cells) for row in rows))
    size = rows[0].cells[0]
    if isinstance(size, int) and size > 1 and len(rows) > 2 and all(len(row.cells) == size for row in rows[1:]):
        if len(rows) - 1 - size in (2, 3, 4, 5):
            raise InputError(
                f"its last {size} rows look like a matrix of setup times. Save the jobs as a table with a header, and "
                "the matrix as a file of its own for --setups"
            )
        if counted and not hints.order and len(rows) == 3:
            width = 2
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
    raise InputError(f"it has no header, and its numbers leave doubt; give --jobs N and {ask_order()}")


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
    return InputError(f"its numbers do not divide into times, weights and due dates; add a header, or {ask_order()}")
