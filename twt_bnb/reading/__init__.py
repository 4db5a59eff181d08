"""Users' files and tables, read into drafts of instances. Each format has a small reader of its own."""

import re
from typing import Any

from .draft import Draft
from .hints import Columns, Hints
from .source import decode

# JSON may follow comment lines or a Markdown fence. "[Week 12]" is a title, not a list.
_JSON_START = re.compile(r"\s*(?:(?:```|//|#)[^\n]*\n\s*){0,50}(?=\{|\[\s*[][{])")


def read_frame(frame: Any, columns: Columns | None = None, **options: Any) -> Draft:
    from .structured import frame_rows
    from .table import read_table

    return read_table(frame_rows(frame), Hints.parse(columns, **options), "a data frame")


def read_bytes(data: bytes, hints: Hints) -> list[Draft]:
    if data.startswith(b"PK\x03\x04"):
        from .workbook import read_workbook

        return read_workbook(data, hints)
    text, notes = decode(data, hints.encoding)
    if opening := _JSON_START.match(text):
        from .structured import read_json

        drafts = read_json(text[opening.end() :].rstrip().removesuffix("```"), hints)
    else:
        from .text import read_text

        drafts = read_text(text, hints)
    for draft in drafts:
        draft.notes += notes
    return drafts
