"""What a workbook says beyond its values, in each format."""

import io
import zipfile
from datetime import timedelta

import openpyxl
import pandas as pd
import polars as pl
import pytest
import xlwt

import twt_bnb as twt

SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
)


def xlsx(rows, formats=None, merged=(), hidden=None):
    """`rows` may be a dictionary by row number. `formats` are by column, and `merged` are rows and then columns."""
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row, column, value in cells_of(rows):
        cell = book.active.cell(row + 1, column + 1, value)
        cell.number_format = (formats or {}).get(column, "General")
    for top, bottom, first, last in merged:
        book.active.merge_cells(start_row=top + 1, end_row=bottom + 1, start_column=first + 1, end_column=last + 1)
    if hidden:
        book.create_sheet("old").sheet_state = "hidden"
        for row, column, value in cells_of(hidden):
            book["old"].cell(row + 1, column + 1, value)
    book.save(buffer)
    return buffer.getvalue()


def xls(rows, formats=None, merged=(), hidden=None):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("jobs", cell_overwrite_ok=True)
    for place in merged:
        sheet.merge(*place)
    for row, column, value in cells_of(rows):
        sheet.write(row, column, value, xlwt.easyxf(num_format_str=(formats or {}).get(column, "General")))
    if hidden:
        (old := book.add_sheet("old")).visibility = 1
        for row, column, value in cells_of(hidden):
            old.write(row, column, value)
    book.save(buffer)
    return buffer.getvalue()


def ods(rows, formats=None, merged=(), more=""):
    spans = {(top, first): (bottom - top + 1, last - first + 1) for top, bottom, first, last in merged}

    def cell(row, column, value):
        span = ' table:number-rows-spanned="{}" table:number-columns-spanned="{}"'.format(
            *spans.get((row, column), (1, 1))
        )
        if value is None:
            return "<table:covered-table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        unit = "" if isinstance(value, str) else (formats or {}).get(column, "").strip("0.").replace('"', "")
        return f"<table:table-cell office:value-type={kind}{span}><text:p>{value}{unit}</text:p></table:table-cell>"

    lines = ("".join(cell(row, *each) for each in enumerate(cells)) for row, cells in enumerate(rows))
    body = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines) + more
    body = f'<office:body><office:spreadsheet><table:table table:name="jobs">{body}</table:table></office:spreadsheet>'
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {SPACES}>{body}</office:body></office:document-content>"
        )
    return buffer.getvalue()


def cells_of(rows):
    numbered = rows.items() if isinstance(rows, dict) else enumerate(rows)
    return [(row, at, value) for row, cells in numbered for at, value in enumerate(cells) if value is not None]


each_format = pytest.mark.parametrize("book", [xlsx, xls, ods])
TABLE = [["job", "p", "due (h)", "release (h)"], ["A", 90, 2, 4], ["B", 30, 3, None], ["C", 45, 1, 0]]


@each_format
def test_a_merged_cell_holds_for_each_of_its_rows(write, book):
    assert twt.read(write(book(TABLE, merged=[(1, 2, 3, 3)]))).release_dates.tolist() == [4, 4, 0]
    tall = [["job", "p", "d", "remark"], ["A", 1, 2, "rush"], [None, None, None, "call first"], ["B", 3, 4]]
    assert twt.read(write(book(tall, merged=[(1, 2, at, at) for at in range(3)]))).names == ("A", "B")
    changes = [["from", "to", "time"], ["A", "B", 1], [None, "C", 2], ["*", "*", 3]]
    jobs = twt.read(write(book(TABLE)), setups=write(book(changes, merged=[(1, 2, 0, 0)]), "changes"))
    assert jobs.setups[0].tolist() == [0, 1, 2] and not jobs.first_setups.any()


@each_format
def test_a_unit_in_a_number_format_counts(write, book):
    assert twt.read(write(book(TABLE, {1: '0" min"'})), unit="hours").processing_times.tolist() == [1.5, 0.5, 0.75]
    goods = [["job", "p", "weight", "d"], ["A", 1, 250, 2]]
    assert twt.read(write(book(goods, {2: '0.0" kg"'}))).weights == [1]
    assert twt.read(write(book(goods, {2: '0.0" kg"'})), "w=weight").weights == [250]


@pytest.mark.parametrize("book", [xlsx, xls])
def test_a_hidden_sheet_gives_way(write, book):
    path = write(book(TABLE, hidden=TABLE[:2]))
    assert (len(twt.read(path)), len(twt.read(path, sheet="old"))) == (3, 1)


@pytest.mark.parametrize("heading", ["processing time (h)", "duration"])
def test_hours_that_are_shown_without_decimals_stay_hours(write, heading):
    rows = [["job", heading, "weight", "due"], ["A", 9.5, 0.25, 2], ["B", 2.25, 1, 3]]
    jobs = twt.read(write(xlsx(rows, {1: "0", 2: "0"})), unit="hours")
    assert (jobs.processing_times.tolist(), jobs.weights.tolist()) == ([9.5, 2.25], [0.25, 1])


@pytest.mark.parametrize("hours", [[3, 26], [13, 26]])
def test_durations_that_a_table_library_wrote_as_days(write, hours):
    table = {"job": ["A", "B"], "duration": [timedelta(hours=each) for each in hours], "weight": [1, 2], "due": [4, 5]}
    pl.DataFrame(table).write_excel(by_polars := write(b"", "polars.xlsx"))
    pd.DataFrame(table).to_excel(by_pandas := write(b"", "pandas.xlsx"), index=False)
    for path in by_polars, by_pandas:
        assert twt.read(path, unit="hours").ticks.tolist() == [hours, [1, 2], [4, 5]]


def moved(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(buffer := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return buffer.getvalue()


CELL = '<table:table-cell table:number-columns-repeated="{}" office:value-type="string">'
CELL += "<text:p>{}</text:p></table:table-cell>"
ROWS = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'


@pytest.mark.parametrize(
    "data",
    [
        xlsx(dict(enumerate(TABLE)) | {1_000_000: [None] * 25 + ["x"]}),
        moved(xlsx(dict(enumerate(TABLE)) | {8: ["x"]}), b'<c r="A9"', b"<c s='0' r='A900000000'"),
        xls(dict(enumerate(TABLE)) | {65_000: [None] * 255 + ["x"]}),
        ods(TABLE, more=ROWS.format(10**6, CELL.format(50, "x"))),
        ods(TABLE, more=ROWS.format(10**6, CELL.format(3, "x"))),
        ods(TABLE, more=ROWS.format(10**5, CELL.format(9, "x" * 9000))),
        ods(TABLE, more=ROWS.format(10**6, "<table:table-cell/>") + ROWS.format(1, CELL.format(999, "x"))),
        ods(TABLE, more=ROWS.format(1, CELL.format(1, '<text:s text:c="2000000000"/>'))),
    ],
    ids=len,
)
def test_a_small_file_for_a_huge_sheet_is_refused_before_it_is_loaded(write, data, monkeypatch):
    monkeypatch.setattr("twt_bnb.reading.workbooks.workbook.collect", None)
    with pytest.raises(twt.InputError, match="the limit"):
        twt.read(write(data))


def test_empty_repeats_and_a_huge_sheet_beside_the_jobs_do_no_harm(write):
    assert (
        len(
            twt.read(
                write(ods(TABLE, more=ROWS.format(10**6, '<table:table-cell table:number-columns-repeated="999"/>')))
            )
        )
        == 3
    )
    assert len(twt.read(write(xlsx(TABLE, hidden={1_000_000: [None] * 25 + ["x"]})))) == 3
