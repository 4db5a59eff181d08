"""Values and tables as text."""

import html
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ..errors import printable
from ..model.exact import spelled

HTML_ROWS = 100  # a notebook shows no more


def shown(value: object) -> str:
    """Exact where a decimal can be; a third has the digits of a float."""
    if isinstance(value, Fraction):
        text = spelled(value)
        return repr(float(value)) if "/" in text else text
    return printable(value) if isinstance(value, str) else "" if value is None else str(value)


def aligned(header: Sequence[str], rows: Iterable[Iterable[object]], with_text: bool = False) -> str:
    """The first column to the left, the others to the right; but for the last, if that is text."""
    cells = [[name.replace("_", " ") for name in header], *([shown(value) for value in row] for row in rows)]
    widths = [min(max(map(_width, column)), 40) for column in zip(*cells, strict=True)]
    widths[-1] *= not with_text
    return "\n".join(
        "  ".join(
            " " * (width - _width(cell)) + cell if column else cell + " " * (width - _width(cell))
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in cells
    )


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def html_table(lines: Sequence[str], columns: Mapping[str, Sequence[object]]) -> str:
    """Lines of text, then a table, for a notebook."""

    def escaped(value: object) -> str:
        # Notebooks typeset what stands between dollar signs, unless those are in elements of their own.
        return html.escape(shown(value)).replace("$", "<span>$</span>")

    rows = list(zip(*columns.values(), strict=True))
    head = "".join(f"<th>{escaped(name.replace('_', ' '))}</th>" for name in columns)
    body = "".join(f"<tr>{''.join(f'<td>{escaped(cell)}</td>' for cell in row)}</tr>" for row in rows[:HTML_ROWS])
    table = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>" if rows else ""
    more = f"<p>and {len(rows) - HTML_ROWS:,} more jobs</p>" * (len(rows) > HTML_ROWS)
    return "".join(f"<p>{escaped(line)}</p>" for line in lines) + table + more
