"""Numbers as people write them: decimal commas, grouped digits, exponents."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from ...model.exact import Exact, denoised, exact
from .rows import Formula

_NUMERAL = re.compile(r"[-+]?(?:\d[\d.,' ]{0,60}|[.,]\d{1,60})(?:[eE][-+]?\d{1,3})?", re.ASCII)
_FORMS = {
    mark: re.compile(rf"[-+]?(?:\d*|[1-9]\d{{0,2}}(?:[{other}' ]\d{{3}})+)(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?", re.ASCII)
    for mark, other in (".,", ",.")
}
_FORBIDDEN = ("x", "never", "inf", "infinity", "forbidden", "not allowed", "impossible", "\u221e", "\u00d7", "\u2717")


def is_forbidden(cell: object) -> bool:
    """Whether it stands for a changeover that must not be made."""
    return cell.casefold() in _FORBIDDEN if isinstance(cell, str) else isinstance(cell, float) and cell == math.inf


def tidy(text: str) -> str:
    if text.isascii():
        return text.strip()
    # Superscripts and the like would turn into digits, so they are left for the numeral to fail on.
    text = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text[:200])
    return text.translate({0x2212: "-", 0x2013: "-", 0x2019: "'", 0x200B: None, 0xFEFF: None}).strip()


def is_numeral(cell: object) -> bool:
    if isinstance(cell, str):
        return (cell.isdigit() and cell.isascii() and len(cell) < 60) or _NUMERAL.fullmatch(tidy(cell)) is not None
    return hasattr(cell, "as_integer_ratio") and not isinstance(cell, bool)


def decimal_mark(cells: Iterable[object], separator: str) -> str | None:
    """The decimal mark that the numbers show, or that the separator makes usual. None if in doubt."""
    comma_seen = False
    for cell in cells:
        if isinstance(cell, str) and not cell.isdigit() and is_numeral(cell):
            marks = [mark for mark, form in _FORMS.items() if form.fullmatch(tidy(cell))]
            if len(marks) == 1:
                return marks[0]
            comma_seen |= "," in cell
    return None if comma_seen or separator in (";", "\t") else "."


def parse_number(cell: object, mark: str | None) -> Exact:
    """Raises ValueError with the reason where the cell holds no number, or could hold either of two."""
    if cell is None or cell == "":
        raise ValueError("is empty")
    if isinstance(cell, Formula):
        raise ValueError(
            "is a formula that was never calculated; open the workbook in a spreadsheet, recalculate and save"
        )
    if not isinstance(cell, str):
        return exact(cell)
    if cell.isascii() and cell.isdigit() and len(cell) < 40:
        return int(cell)
    text = tidy(cell)
    if not _NUMERAL.fullmatch(text) or not any(form.fullmatch(text) for form in _FORMS.values()):
        raise ValueError("is not a number")
    if mark is None and ("." in text or "," in text):
        raise ValueError('could have a decimal mark or a thousands separator; give --decimal "." or ","')
    mark = mark or "."
    if not _FORMS[mark].fullmatch(text):
        raise ValueError(f'does not fit the decimal mark "{mark}" of the other numbers')
    decimal = Decimal(re.sub(rf"[^-+\deE{mark}]", "", text).replace(",", "."))
    value = exact(decimal)
    return value if isinstance(value, int) else denoised(decimal)
