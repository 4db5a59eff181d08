"""What an ods workbook says beyond its values. A few bytes can stand for millions of cells, so it is sized first."""

import html
import re
from dataclasses import dataclass, field

from ...errors import InputError
from ...model.limits import MAX_JOBS
from .grid import Grid, Range, add_unit, check_size, unit_in_text

_PART = re.compile(
    rb"<table:(table|table-row)(\s[^>]*)?>|<table:(?:covered-)?table-cell((?:\s[^>]*?)?)(?:/>|>(.*?)</table:(?:covered-)?table-cell>)",
    re.DOTALL,
)
_SHOWN = re.compile(rb"<text:p>[-\d.,' ]+([^<\d]+)</text:p>")


def _count(attributes: bytes | None, name: bytes) -> int:
    found = attributes and name in attributes and re.search(name + rb"\s*=\s*.\+?(\d+)", attributes)
    return int(found[1][:30]) if found else 1


@dataclass
class _Sheet:
    name: str
    height: int = 0
    width: int = 0
    merged: list[Range] = field(default_factory=list)
    units: list[tuple[range, range, str]] = field(default_factory=list)


class OdsDetails:
    def __init__(self, content: bytes) -> None:
        """The library loads all sheets at once, so they share the limits."""
        self.hides_errors, self.sheets = b"table:formula=" in content, dict[str, _Sheet]()
        sheet, row, rows, column, cells, repeats = _Sheet(""), 0, 0, 0, 0, 0
        characters = sum(int(count[:30]) for count in re.findall(rb"text:c\s*=\s*.(\d+)", content))
        for kind, attributes, own, text in (found.groups() for found in _PART.finditer(content)):
            if kind == b"table":
                name = re.search(rb"""table:name=(?:"([^"]*)"|'([^']*)')""", attributes or b"")
                cells += sheet.height * sheet.width
                sheet, row, rows = _Sheet(html.unescape((name[1] or name[2] or b"").decode() if name else "")), 0, 0
                self.sheets[sheet.name] = sheet
                continue
            if kind:
                row, rows, column = row + rows, _count(attributes, b"number-rows-repeated"), 0
                continue
            first, column = column, column + _count(own, b"number-columns-repeated")
            if not (text or b"value" in own or b"formula" in own):
                continue
            repeats += (rows - 1) * (sheet.height <= row)
            sheet.height, sheet.width = row + rows, max(sheet.width, column)
            characters += rows * (column - first) * (len(text or b"") + len(own) * (b"string-value" in own))
            check_size(sheet.name, cells + sheet.height * sheet.width, characters)
            if repeats > MAX_JOBS:
                raise InputError(f"more than {MAX_JOBS:,} jobs, which is the limit")
            if b"-spanned" in own:
                last = row + _count(own, b"number-rows-spanned") - 1, first + _count(own, b"number-columns-spanned") - 1
                sheet.merged.append(((row, first), last))
            if b'"string"' not in own and (shown := _SHOWN.search(text or b"")):
                unit = unit_in_text(html.unescape(shown[1].decode(errors="replace")))
                sheet.units += [(range(row, row + rows), range(first, column), unit)] * bool(unit)

    def check(self, sheet: str) -> None:
        """All were, at the start."""

    def restore(self, sheet: str, grid: Grid, durations: bool, notes: list[str]) -> list[Range]:
        found = self.sheets.get(sheet, _Sheet(sheet))
        for rows, columns, unit in found.units:
            for row in rows:
                for column in columns:
                    add_unit(grid, row, column, unit)
        return found.merged
