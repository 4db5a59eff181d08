"""What an xlsx sheet says beyond its values: formulas, errors, hidden rows, and how numbers are shown."""

import html
import posixpath
import re
import zipfile
from datetime import timedelta
from typing import Any

from ...errors import InputError, quoted
from ...model.limits import MAX_CELLS
from ..cells.rows import Formula

Grid = list[list[Any]]
_CELL = re.compile(rb"<(?:\w+:)?c( [^>]*[^/>])?>(.*?)</(?:\w+:)?c>", re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f(?:>|/| [^>]*>)([^<>]*)")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>]*)?>([^<]*)")


def _tags(source: bytes, name: str) -> list[dict[str, str]]:
    return [_attributes(found) for found in re.findall(rf"<(?:\w+:)?{name}\b([^>]*)>".encode(), source)]


def _attributes(text: bytes) -> dict[str, str]:
    found = re.findall(r"""(\w+)=(?:"([^"]*)"|'([^']*)')""", text.decode(errors="replace"))
    return {name: html.unescape(one or other) for name, one, other in found}


def _column(letters: str) -> int:
    return sum(26**power * (ord(letter) - 64) for power, letter in enumerate(reversed(letters))) - 1


class Parts:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, settings = archive, self.part(archive, "workbook.xml")
        targets = {tag["Id"]: tag["Target"] for tag in _tags(self.part(archive, "workbook.xml.rels"), "Relationship")}
        self.paths = {tag["name"]: posixpath.basename(targets[tag["id"]]) for tag in _tags(settings, "sheet")}
        # Libraries that write workbooks cannot calculate, so they ask the spreadsheet to.
        self.by_library = re.search(rb"fullCalcOnLoad=.(1|true)", settings) is not None
        self.manual = re.search(rb"calcMode=.manual|calcCompleted=.(0|false)", settings) is not None

    @staticmethod
    def part(archive: zipfile.ZipFile, name: str) -> bytes:
        return b"".join(archive.read(path) for path in archive.namelist() if posixpath.basename(path) == name)

    def source(self, sheet: str) -> bytes:
        """Refuses a sheet whose cells lie so far apart that its grid would fill the memory."""
        source = self.part(self.archive, self.paths[sheet])
        if wide := set(re.findall(rb'c r="([A-Z]{2,3})\d+"[^>/]*>', source)):
            height = max(map(int, re.findall(rb'c r="[A-Z]+(\d+)"[^>/]*>', source)))
            if height * max(_column(letters.decode()) for letters in wide) > 5 * MAX_CELLS:
                raise InputError(f"sheet {quoted(sheet)} spans more than {MAX_CELLS:,} cells, which is the limit")
        return source

    def restore(self, sheet: str, source: bytes, grid: Grid, durations: bool, notes: list[str]) -> None:
        """Put into the grid, which starts at A1, what its values alone would hide."""
        for noun, tag in (("rows", b"row"), ("columns", b"col")):
            if b"hidden=" in source and re.search(rb"<(?:\w+:)?" + tag + rb" [^>]*hidden=.(?:1|true)", source):
                notes.append(f"sheet {quoted(sheet)} has hidden or filtered {noun}, and they were read too")
        formats = self.part(self.archive, "styles.xml").partition(b"cellXfs")[2].partition(b"cellXfs")[0]
        whole = {str(index) for index, tag in enumerate(_tags(formats, "xf")) if tag.get("numFmtId") == "1"}
        if not ((whole and durations) or re.search(rb"[<:]f[ >/]| t=.e\b", source)):
            return
        formulas: dict[tuple[int, int], tuple[Formula, bytes | None]] = {}
        shown_whole: dict[int, bool] = {}  # by column: whether all its numbers are shown with no decimals
        for head, content in _CELL.findall(source):
            cell, formula, value = _attributes(head), _FORMULA.search(content), _VALUE.search(content)
            if not (place := re.fullmatch(r"([A-Z]{1,3})([1-9]\d{0,6})", cell.get("r", ""))):
                if formula or cell.get("t") == "e":
                    raise InputError("a formula or an error has no address; open the workbook and save it again")
                continue
            row, column = int(place[2]) - 1, _column(place[1])
            if formula:
                saved = value[1] if value and (value[1] or cell.get("t") == "str") else None
                formulas[row, column] = Formula("=" + html.unescape(formula[1].decode())), saved
            if cell.get("t") == "e" and value:
                _put(grid, row, column, value[1].decode())
            elif not formula and value and cell.get("t", "n") == "n":
                shown_whole[column] = shown_whole.get(column, True) and cell.get("s") in whole
        # Some libraries save a 0 for each formula, and no chain of calculations.
        blank = all(saved in (None, b"", b"0") for _, saved in formulas.values())
        trusted = not (self.by_library or (blank and not self.part(self.archive, "calcChain.xml")))
        if formulas and trusted and self.manual:
            notes.append("warning: it recalculates only on request, so its formulas' saved values may be old")
        for (row, column), (text, saved) in formulas.items():
            if saved is None or not trusted:
                _put(grid, row, column, text)
        for column in (column for column, shown in shown_whole.items() if shown and durations):
            self.restore_durations(grid, column, notes)

    def restore_durations(self, grid: Grid, column: int, notes: list[str]) -> None:
        """pandas writes a duration as a number of days, shown with no decimals. It shows no other number so."""
        numbers = [cells for cells in grid if column < len(cells) and type(cells[column]) in (int, float)]
        hidden = any(cells[column] % 1 for cells in numbers)
        if hidden and self.by_library and all(abs(cells[column]) < 10**4 for cells in numbers):
            for cells in numbers:
                cells[column] = timedelta(milliseconds=round(cells[column] * 86_400_000))
            notes.append(f"read column {column + 1} as durations in days, as pandas writes them; --no-dates overrides")
        elif self.by_library or (hidden and any(0 < cells[column] < 0.5 for cells in numbers)):
            notes.append(
                f"warning: column {column + 1} is read as plain numbers; if pandas wrote it from durations, "
                "they count days"
            )


def _put(grid: Grid, row: int, column: int, value: str) -> None:
    grid.extend([] for _ in range(row + 1 - len(grid)))
    grid[row].extend([""] * (column + 1 - len(grid[row])))
    grid[row][column] = value
