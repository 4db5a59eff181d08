"""Text files: finding the separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations, islice, pairwise

from ...errors import InputError
from ...model.limits import MAX_JOBS
from ..cells.headers import role_name, role_of
from ..cells.numerals import is_numeral
from ..cells.rows import Row, check_cells, collect, is_comment, uncommented
from ..draft import Draft
from ..options.hints import Hints
from ..tables.layout import HEADER_ROWS, is_header
from ..tables.table import has_header, read_tables

_KINDS = {
    "\t": "tab-separated text",
    ";": "semicolon-separated text",
    ",": "comma-separated text",
    "|": "bar-separated text",
    "  ": "aligned text",
    " ": "space-separated text",
}
_QUOTED = r'"[^"]*"'
MOST_LINES = 15 * MAX_JOBS
MOST_HEADER_WORDS = 16  # every way to join them is tried


def read(text: str, hints: Hints) -> list[Draft]:
    if re.search(r"^\s*(?:param|set)\b.*:=", text[:20_000], re.MULTILINE):
        raise InputError("it is AMPL data, which is not read; save its table of jobs as CSV")
    if text.count("\n") > MOST_LINES:
        raise InputError(f"it has more than {MOST_LINES:,} lines; the limit is {MAX_JOBS:,} jobs")
    lines = list(islice(io.StringIO(text), 2 * HEADER_ROWS))
    valued = [line for line in lines if re.search(r"\d", line)]
    # A title's punctuation is no separator: those that stand among the values come first.
    for separator, kind in sorted(_KINDS.items(), key=lambda item: not any(item[0] in line for line in valued)):
        try:
            head = _rows("".join(lines), separator)
        except InputError:
            continue
        if separator[0] == " " and _is_punctuated(lines, head, hints):
            continue
        if separator == " " and (joined := _with_joined_header(text, head, hints)):
            return read_tables(joined, hints, kind, separator)
        if has_header(head, hints) and _splits_evenly(head, separator):
            if len(re.findall(r"\d.*", text)) > 2 * MAX_JOBS:  # refused before the slow work of splitting
                raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
            return read_tables(_rows(text, separator), hints, kind, separator[0])
    from ..headerless.bare import read_bare

    separator = _bare_separator(lines)
    return read_bare(_rows(text, separator), hints, separator)


def _is_punctuated(lines: list[str], head: list[Row], hints: Hints) -> bool:
    """Whether what spaces make a header of has as many commas, or the like, as the row below it."""
    at = next((at for at, row in enumerate(head[:-1]) if is_header(row, hints)), None)
    if at is None:
        return False
    header, below = (re.sub(_QUOTED, "", lines[row.number - 1]) for row in head[at : at + 2])
    return len(head[at + 1].cells) != len(head[at].cells) and any(
        header.count(mark) == below.count(mark) > 1 for mark in "\t;,|"
    )


def _with_joined_header(text: str, head: list[Row], hints: Hints) -> list[Row]:
    """In a pasted table, spaces also part the words of one heading. Empty unless one way to join them is best."""
    for index, (row, below) in enumerate(pairwise(head)):
        words, width = row.cells, len(below.cells)
        if not 2 <= width < len(words) <= MOST_HEADER_WORDS or any(map(is_numeral, words)):
            continue
        ways: dict[int, list[list[str]]] = {}  # by how many roles they name
        for cuts in combinations(range(1, len(words)), width - 1) if any(map(is_numeral, below.cells)) else ():
            cells = [" ".join(words[start:end]) for start, end in pairwise((0, *cuts, len(words)))]
            if all(" " not in cell or role_of(cell) for cell in cells) and is_header(Row(0, cells), hints):
                ways.setdefault(len(set(map(role_name, cells)) - {""}), []).append(cells)
        best = [cells for cells in ways.get(max(ways, default=0), []) if not any(cell[0] in "([" for cell in cells)]
        if len(best) == 1:
            rows = _rows(text, " ")
            return [*rows[:index], Row(row.number, best[0]), *rows[index + 1 :]]
    return []


def split_evenly(text: str) -> tuple[list[Row], str]:
    """Rows, for a table whose header is not known, and their separator."""
    text = re.sub(r"(?im)^sep=.*", "", text.replace("\r\n", "\n").replace("\r", "\n"))
    lines = text.split("\n", HEADER_ROWS)
    sample = [re.sub(_QUOTED, "", line) for line in lines[:HEADER_ROWS] if line.strip() and not line.startswith("# ")]
    separator, best = " ", (0, 0)
    for each in "\t;,|":
        # A mark that stands inside cells comes less often than the separator, and in fewer rows equally often.
        counts = Counter(line.count(each) for line in sample if each in line)
        usual = max(counts.items(), key=lambda item: item[::-1], default=(0, 0))
        if 2 * counts.total() >= len(sample) and usual[0] > best[0] and usual[1] > best[1]:
            separator, best = each, usual
    return _rows(text, separator), separator


def split_by_header(text: str, headings: Callable[[list[Row]], int]) -> tuple[list[Row], str]:
    """Rows, and their separator: the one that gives them the most known headings. Spaces come last."""
    text = re.sub(r"(?im)^sep=.*", "", text.replace("\r\n", "\n").replace("\r", "\n"))
    head = "".join(islice(io.StringIO(text), HEADER_ROWS))

    def merit(separator: str) -> int:
        try:
            return headings(_rows(head, separator))
        except InputError:
            return 0

    separator = max("\t;,|", key=merit)
    separator = separator if merit(separator) else max("  ", " ", key=merit)
    return _rows(text, separator), separator[0]


def _splits_evenly(rows: list[Row], separator: str) -> bool:
    """Wide gaps separate columns only if the values have them too, and not the header alone."""
    return separator != "  " or len(rows[-1].cells) >= max(len(row.cells) for row in rows) - 1 > 0


def _rows(text: str, separator: str) -> list[Row]:
    odd = '"', f"{separator}\n", f"{separator} ", f" {separator}", " \n", "\n ", "\t" * (separator != "\t") or '"'
    if separator[0] == " " or not text.isascii() or any(mark in f"\n{text}\n" for mark in odd):
        return collect(_split(text, separator))
    check_cells(text.count(separator) + 2 * text.count("\n"))  # what follows is the same, and far quicker
    return [Row(number, line.split(separator)) for number, line in enumerate(text.split("\n"), 1) if line]


def _split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator.startswith(" "):
        for number, line in enumerate(text.split("\n"), 1):
            line = _uncommented(line.strip())
            if separator == "  ":
                yield number, re.split(r"\s{2,}|\t", line)
            elif '"' in line:
                yield number, [inner or bare for inner, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
            else:
                yield number, line.split()
        return
    lines = [_unquoted_comment(line) for line in io.StringIO(text)]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=False)
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))  # a list of predecessors can be long
    try:
        number = 1
        for cells in reader:
            if reader.line_num > number and any(cell.count("\n") and cell.count(separator) > 1 for cell in cells):
                raise InputError(f"row {number} opens a quotation that runs over the rows below it")
            yield number, uncommented(cells) if lines[number - 1][0] == '"' and any(cells[1:]) else cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} cannot be split: {error}") from None


def _uncommented(line: str) -> str:
    """A header may be written as a comment: "# p w d" has three columns."""
    if not is_comment(line):
        return line
    words = line.lstrip("#%/ ").replace(",", " ").split()
    return " ".join(words) if all(map(role_of, words)) and is_header(Row(0, words), Hints()) else line


def _unquoted_comment(line: str) -> str:
    return line.replace('"', "") if line.startswith("# ") else line


def _bare_separator(lines: list[str]) -> str:
    data = [line.partition("#")[0].strip() for line in lines if re.search(r"\d\W+\d", line.partition("#")[0])]
    for separator in ";|,":
        if data and 2 * sum(separator in line for line in data) > len(data):
            # "1,5 2 3" has a decimal comma; "1, 5, 2" does not.
            spaced = separator == "," and any(re.search(r"\d\s+[-\d]", line) for line in data)
            return " " if spaced else separator
    return " "
