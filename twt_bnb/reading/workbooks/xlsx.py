"""What an xlsx sheet says beyond its values: formulas, errors, hidden rows, and how numbers are shown."""

import html
import posixpath
import re
import zipfile
from datetime import timedelta
from itertools import takewhile

from ...errors import InputError, quoted
from ...model.limits import MAX_CELLS, MAX_UNPACKED_BYTES
from ...model.roles import ROLES, TIME_ROLES
from ..cells.headers import role_name
from ..cells.labels import parse
from ..cells.rows import Formula
from .grid import Grid, Range, add_unit, check_size, unit_in_format

_POLARS_FORMATS = {"#,##0;[Red]-#,##0", "#,##0.000;[Red]-#,##0.000", "yyyy-mm-dd hh:mm:ss", "yyyy-mm-dd;@"}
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


def part(archive: zipfile.ZipFile, name: str) -> bytes:
    return b"".join(archive.read(path) for path in archive.namelist() if posixpath.basename(path) == name)


def _span(source: bytes) -> int:
    """How many cells lie between A1 and the furthest ones that hold anything, where those could be too many."""
    place = rb"""\sr\s*=\s*["']%s["'][^>]*(?<!/)>"""
    columns = set(re.findall(place % rb"([J-Zj-z]|[A-Za-z]{2,20})\d+", source))
    width = max((_column(letters.decode().upper()) + 1 for letters in columns), default=9)
    digits = len(str(MAX_CELLS // width))
    heights = re.findall(place % (rb"[A-Za-z]+(\d{%d,})" % digits), source)
    if re.search(rb"<(?:\w+:)?c(?![^>]*\sr\s*=)[\s/>]", source):  # cells with no address follow each other
        rows = re.split(rb"<(?:\w+:)?row\b", source)
        width += max(len(re.findall(rb"<(?:\w+:)?c[\s/>]", row)) for row in rows)
        numbers = re.findall(rb"""<(?:\w+:)?row\s(?:[^>]*\s)?r\s*=\s*["'](\d+)""", source)
        heights += [b"%d" % (max((int(each[:30]) for each in numbers), default=0) + len(rows) - len(numbers))]
    return width * max((int(each[:30]) for each in heights), default=1)


class XlsxDetails:
    hides_errors = False

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, settings = archive, part(archive, "workbook.xml")
        targets = {tag["Id"]: tag["Target"] for tag in _tags(part(archive, "workbook.xml.rels"), "Relationship")}
        self.paths = {tag["name"]: posixpath.basename(targets[tag["id"]]) for tag in _tags(settings, "sheet")}
        # Libraries that write workbooks cannot calculate, so they ask the spreadsheet to.
        self.by_library = re.search(rb"fullCalcOnLoad=.(1|true)", settings) is not None
        self.manual = re.search(rb"calcMode=.manual|calcCompleted=.(0|false)", settings) is not None
        styles = part(archive, "styles.xml")
        codes = {"0": "General", "1": "0"} | {tag["numFmtId"]: tag["formatCode"] for tag in _tags(styles, "numFmt")}
        cell_styles = _tags(styles.partition(b"cellXfs")[2].partition(b"cellXfs")[0], "xf")
        self.formats = {str(at): codes.get(tag.get("numFmtId", "0"), "?") for at, tag in enumerate(cell_styles)}
        self.sources: dict[str, bytes] = {}

    def check(self, sheet: str) -> None:
        source = self.sources[sheet] = part(self.archive, self.paths[sheet])
        sizes = list(map(len, re.split(rb"</(?:\w+:)?si>", part(self.archive, "sharedStrings.xml"))))
        uses = (
            rb"""t=.s.[^>]*>\s*<(?:\w+:)?v>(\d{1,9})<"""
            if max(sizes) * source.count(b"v>") > MAX_UNPACKED_BYTES
            else None
        )
        shared = sum(sizes[at] for at in map(int, re.findall(uses, source)) if at < len(sizes)) if uses else 0
        check_size(sheet, _span(source), shared)

    def restore(self, sheet: str, grid: Grid, durations: bool, notes: list[str]) -> list[Range]:
        source = self.sources[sheet]
        for noun, tag in (("rows", b"row"), ("columns", b"col")):
            if b"hidden=" in source and re.search(rb"<(?:\w+:)?" + tag + rb" [^>]*hidden=.(?:1|true)", source):
                notes.append(f"sheet {quoted(sheet)} has hidden or filtered {noun}, and they were read too")
        units = {style: unit for style, code in self.formats.items() if (unit := unit_in_format(code))}
        by_polars = self.by_library and b"tablePart" in source and not _POLARS_FORMATS.isdisjoint(self.formats.values())
        durations &= by_polars or "0" in self.formats.values()
        if not (units or durations or re.search(rb"[<:]f[ >/]| t=.e\b", source)):
            return []
        formulas: dict[tuple[int, int], tuple[Formula, bytes | None]] = {}
        shown: dict[int, set[str]] = {}  # by column: the formats of its numbers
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
            elif value and cell.get("t", "n") == "n":
                shown.setdefault(column, set()).add("?" if formula else self.formats.get(cell.get("s", "0"), "?"))
                if unit := units.get(cell.get("s", "0"), ""):
                    add_unit(grid, row, column, unit)
        # Some libraries save a 0 for each formula, and no chain of calculations.
        blank = all(saved in (None, b"", b"0") for _, saved in formulas.values())
        trusted = not (self.by_library or (blank and not part(self.archive, "calcChain.xml")))
        if formulas and trusted and self.manual:
            notes.append("warning: it recalculates only on request, so its formulas' saved values may be old")
        for (row, column), (text, saved) in formulas.items():
            if saved is None or not trusted:
                _put(grid, row, column, text)
        # Both write a duration as a number of days. pandas shows no other number as "0", and Polars none as "General".
        for code in ("0", "General")[: 1 + by_polars] if durations else ():
            columns = [column for column, codes in shown.items() if codes == {code}]
            if code == "0" or all(_may_hold_times(_heading(grid, column)) for column in columns):
                for column in columns:
                    self.restore_durations(grid, column, code == "General", b"<cols" in source, notes)
        return []

    def restore_durations(self, grid: Grid, column: int, by_polars: bool, styled: bool, notes: list[str]) -> None:
        """People choose the format 0 too, but not for numbers that it would show as 0."""
        heading = _heading(grid, column)
        rows = [cells for cells in grid if column < len(cells) and type(cells[column]) in (int, float)]
        numbers = [cells[column] for cells in rows]
        if not (numbers and _may_hold_times(heading)):
            return
        vanishing = any(0 < number < 0.5 for number in numbers)
        endless = any(len(repr(number)) > 12 for number in numbers)  # as an hour is, in days
        by_pandas = self.by_library and not styled and (vanishing or endless)
        if (by_polars or by_pandas) and not parse(heading).unit and max(map(abs, numbers)) < 10**4:
            for cells in rows:
                cells[column] = timedelta(milliseconds=round(cells[column] * 86_400_000))
            writer = "Polars" if by_polars else "pandas"
            notes.append(f"read {quoted(heading)} as durations in days, as {writer} writes them; --no-dates overrides")
        elif vanishing or (self.by_library and not parse(heading).unit):
            notes.append(
                f"warning: {quoted(heading)} is read as plain numbers; if pandas wrote it from durations, "
                "they count days"
            )


def _heading(grid: Grid, column: int) -> str:
    """The last text above its first number."""
    cells = takewhile(lambda cell: isinstance(cell, str), (cells[column] for cells in grid if column < len(cells)))
    return str(["", *filter(None, cells)][-1])


def _may_hold_times(heading: str) -> bool:
    return role_name(heading) in TIME_ROLES or role_name(heading) not in ROLES


def _put(grid: Grid, row: int, column: int, value: str) -> None:
    grid.extend([] for _ in range(row + 1 - len(grid)))
    grid[row].extend([""] * (column + 1 - len(grid[row])))
    grid[row][column] = value
