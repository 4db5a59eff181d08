"""Finding a table's header, and which column holds what."""

from dataclasses import dataclass, field

from ..errors import InputError, quoted
from .headers import OTHER_PROBLEMS, ROLE_NAMES, plain, role_of
from .hints import Hints
from .numerals import is_numeral
from .rows import Row, is_empty

HEADER_ROWS = 200  # how far down a header may stand


@dataclass
class Layout:
    header: Row
    columns: dict[str, int] = field(default_factory=dict)  # by role
    forbidden: dict[int, str] = field(default_factory=dict)  # columns that must hold only zeros, and why
    notes: list[str] = field(default_factory=list)


def find_header(rows: list[Row], hints: Hints) -> int | None:
    """The index of the first row that names both processing times and due dates."""
    for index, row in enumerate(rows[:HEADER_ROWS]):
        roles = {found[0] for cell in row.cells if (found := role_of(cell))}
        if hints.headers:
            present = {plain(cell) for cell in row.cells}
            roles |= {role for role, header in hints.headers.items() if plain(header) in present}
        if {"p", "d"} <= roles:
            return index
    return None


def transposed(rows: list[Row], hints: Hints) -> list[Row] | None:
    """The table turned over, if its headings run down a column. Its rows are then numbered by column."""
    if not 2 <= len(rows) <= HEADER_ROWS:
        return None
    for column in range(min(max(len(row.cells) for row in rows), 10)):
        if find_header([Row(0, [row.at(column) for row in rows])], hints) is not None:
            body = [row for row in rows if len(row.cells) > column + 1]
            width = max((len(row.cells) for row in body), default=0)
            turned = [Row(index + 1, [row.at(index) for row in body]) for index in range(column, width)]
            turned = [row for row in turned if not all(map(is_empty, row.cells))]
            return turned if find_header(turned, hints) == 0 else None
    return None


def layout_of(header: Row, hints: Hints) -> Layout:
    layout = Layout(header)
    cells = header.cells
    for role, wanted in hints.headers.items():
        matches = [index for index, cell in enumerate(cells) if plain(cell) == plain(wanted)]
        if len(matches) != 1:
            listed = ", ".join(quoted(cell) for cell in cells[:20])
            raise InputError(f"--columns names {quoted(wanted)}, which {len(matches)} of these match: {listed}")
        layout.columns[role] = matches[0]
    found = {index: role_of(cell) for index, cell in enumerate(cells) if index not in layout.columns.values()}
    for role in ROLE_NAMES:
        matches = [index for index, meaning in found.items() if meaning == (role, True)]
        matches = matches or [index for index, meaning in found.items() if meaning == (role, False)]
        if role in layout.columns or not matches:
            continue
        if len(matches) > 1 and role != "name":
            raise InputError(
                f"both {quoted(cells[matches[0]])} and {quoted(cells[matches[1]])} could be the "
                f'{ROLE_NAMES[role]}; choose with --columns "{role}=HEADER"'
            )
        layout.columns[role] = matches[0]
    if not {"p", "d"} <= set(layout.columns):
        raise InputError("--columns leaves no column for the processing time or the due date")
    _check_order(layout, hints)
    layout.forbidden = {
        index: OTHER_PROBLEMS[meaning[0]]
        for index, meaning in found.items()
        if meaning and meaning[0] in OTHER_PROBLEMS
    }
    if "w" not in layout.columns:
        for index, meaning in found.items():
            if meaning and meaning[0] == "priority" and not (hints.order and "w" not in hints.order):
                raise InputError(
                    f"column {quoted(cells[index])} is not taken as the weight, since 1 may mean most or least "
                    f'urgent. If larger means more urgent, give --columns "w=HEADER"; to weigh all jobs alike, '
                    f'give --columns "p,d"; otherwise add a weight column'
                )
        layout.notes.append("no weight column, so every job has weight 1")
    return layout


def _check_order(layout: Layout, hints: Hints) -> None:
    wanted = [role for role in hints.order if role in "pwd"]
    actual = sorted((role for role in layout.columns if role != "name"), key=layout.columns.__getitem__)
    if wanted and wanted != actual:
        raise InputError(
            f"--columns gives the order {','.join(wanted)}, but the header gives {','.join(actual)}; "
            'to overrule it, name headers, as in --columns "p=HEADER,w=HEADER,d=HEADER"'
        )


def no_header_error(rows: list[Row], hints: Hints) -> InputError:
    texts = (row for row in rows[:HEADER_ROWS] if len(row.cells) > 1 and not any(map(is_numeral, row.cells)))
    row = max(texts, key=lambda row: len(row.cells), default=None)
    seen = f" (row {row.number} has {', '.join(quoted(cell) for cell in row.cells[:12])})" if row else ""
    what = "the headers that --columns gives" if hints.headers else "both a processing time and a due date"
    return InputError(f'no row names {what}{seen}; name them, as in --columns "p=HEADER,w=HEADER,d=HEADER"')
