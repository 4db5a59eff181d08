"""Text files: finding the separator."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from ..errors import InputError
from ..model.limits import MAX_JOBS
from .draft import Draft
from .headers import role_of
from .hints import Hints
from .layout import HEADER_ROWS
from .rows import Row, collect, is_comment
from .table import has_header, read_tables

_KINDS = {
    "\t": "tab-separated text",
    ";": "semicolon-separated text",
    ",": "comma-separated text",
    "|": "bar-separated text",
    "  ": "aligned text",
    " ": "space-separated text",
}
MOST_LINES = 15 * MAX_JOBS


def read(text: str, hints: Hints) -> list[Draft]:
    if re.search(r"^\s*(?:param|set)\b.*:=", text[:20_000], re.MULTILINE):
        raise InputError("it is AMPL data, which is not read; save its table of jobs as CSV")
    if text.count("\n") > MOST_LINES:
        raise InputError(f"it has more than {MOST_LINES:,} lines; the limit is {MAX_JOBS:,} jobs")
    lines = list(islice(io.StringIO(text), 2 * HEADER_ROWS))
    for separator, kind in _KINDS.items():
        try:
            head = _rows("".join(lines), separator)
        except InputError:
            continue
        if has_header(head, hints) and _splits_evenly(head, separator):
            if len(re.findall(r"\d.*", text)) > 2 * MAX_JOBS:  # refused before the slow work of splitting
                raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
            return read_tables(_rows(text, separator), hints, kind, separator[0])
    from .bare import read_bare

    separator = _bare_separator(lines)
    return read_bare(_rows(text, separator), hints, separator)


def split_evenly(text: str) -> tuple[list[Row], str]:
    """Rows, for a table whose header is not known, and their separator."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    lines = ["" if line.lower().startswith("sep=") else line for line in lines]
    sample = [line for line in lines[:HEADER_ROWS] if line.strip() and not line.startswith("# ")]
    separator = next((each for each in "\t;,|" if 2 * sum(each in line for line in sample) > len(sample)), " ")
    return _rows("\n".join(lines), separator), separator


def _splits_evenly(rows: list[Row], separator: str) -> bool:
    """Wide gaps separate columns only if the values have them too, and not the header alone."""
    return separator != "  " or len(rows[-1].cells) >= max(len(row.cells) for row in rows) - 1 > 0


def _rows(text: str, separator: str) -> list[Row]:
    return collect(_split(text, separator))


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
    reader = csv.reader(
        map(_unquoted_comment, io.StringIO(text)), delimiter=separator, skipinitialspace=True, strict=False
    )
    try:
        number = 1
        for cells in reader:
            if reader.line_num > number and any(cell.count("\n") and cell.count(separator) > 1 for cell in cells):
                raise InputError(f"row {number} opens a quotation that runs over the rows below it")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} cannot be split: {error}") from None


def _uncommented(line: str) -> str:
    """A header may be written as a comment: "# p w d" has three columns."""
    if not is_comment(line):
        return line
    words = line.lstrip("#%/ ").replace(",", " ").split()
    is_header = all(map(role_of, words)) and has_header([Row(0, words)], Hints())
    return " ".join(words) if is_header else line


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
