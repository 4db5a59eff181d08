"""What an xls workbook says beyond its values. xlrd keeps only the cells that there are, so it can size a sheet."""

import io

from ...errors import require
from .grid import Grid, Range, add_unit, check_size, unit_in_format


class XlsDetails:
    hides_errors = True

    def __init__(self, data: bytes) -> None:
        """The library loads all sheets at once, so they share the limits."""
        xlrd = require("xlrd", "xlsx", "Reading an xls workbook")
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        codes = (book.format_map.get(style.format_key) for style in book.xf_list)
        units = [unit_in_format(code.format_str or "") if code else "" for code in codes]
        self.units: dict[str, list[tuple[int, int, str]]] = {}
        cells = characters = 0
        for sheet in book.sheets():
            filled = [
                (row, column, value)
                for row in range(sheet.nrows)
                for column, value in enumerate(sheet.row_values(row))
                if value != ""
            ]
            cells += (filled[-1][0] + 1) * (max(column for _, column, _ in filled) + 1) if filled else 0
            characters += sum(len(value) for _, _, value in filled if isinstance(value, str))
            check_size(sheet.name, cells, characters)
            shown = ((row, column, units[sheet.cell_xf_index(row, column)]) for row, column, _ in filled)
            self.units[sheet.name] = [each for each in shown if each[2]] if any(units) else []

    def check(self, sheet: str) -> None:
        """All were, at the start."""

    def restore(self, sheet: str, grid: Grid, durations: bool, notes: list[str]) -> list[Range]:
        for row, column, unit in self.units.get(sheet, ()):
            add_unit(grid, row, column, unit)
        return []
