"""Processing times that follow from a quantity: by a time for each piece, a cycle time and cavities, or a rate."""

import re
from fractions import Fraction
from typing import Any

from ...errors import InputError, quoted
from ..cells.headers import is_cycle, is_rate, loose_role
from ..cells.labels import PIECES, SIZE, parse
from ..options.hints import Hints

_PER_MANY = re.compile(r"(?i)(?:\bper|/) ?(\d[\d,. ]*)")
_SAME_UNITS = ("kg kgs kilo kilos kilogram kilograms", "t ton tons tonne tonnes", "g gram grams", "lb lbs")
_SAME_UNITS += ("m meter meters metre metres", "l liter liters litre litres", "ft feet", "pallet pallets")  # type: ignore[assignment]


def needs_quantity(heading: Any, columns: dict[str, int], hints: Hints) -> bool:
    """Whether the processing times, under this heading, are not yet those of whole jobs."""
    label = parse(heading)
    per_piece = label.per is not None and label.per.kind == PIECES
    # A cycle time that --columns names may be the job's own.
    return per_piece or "rate" in columns or (is_cycle(label) and "p" not in hints.headers)


def find_cavities(texts: list[Any], columns: dict[str, int], hints: Hints) -> None:
    """A time for each piece already allows for them."""
    if "qty" in columns and "cavities" not in hints.headers and is_cycle(parse(texts[columns["p"]])):
        per = parse(texts[columns["p"]]).per
        found = [at for at, text in enumerate(texts) if loose_role(text) == "cavities"]
        columns |= {"cavities": found[0]} if found and not (per and per.kind == PIECES) else {}
    if "cavities" in columns and ("qty" not in columns or "rate" in columns):
        raise InputError("cavities divide a quantity times a cycle time; name those columns too")


def check_same_goods(quantity: Any, time: Any) -> None:
    """The headings of the two columns must not count in different units, such as tonnes and kilograms."""
    label = parse(time)
    ours, theirs = parse(quantity).unit, label.unit if is_rate(label) else label.per
    if not (ours and theirs and {ours.kind, theirs.kind} <= {PIECES, SIZE}):
        return
    groups = [
        next((at for at, words in enumerate(_SAME_UNITS) if unit.word in words.split()), None)
        for unit in (ours, theirs)
    ]
    if groups[0] != groups[1] or (groups[0] is None and SIZE in (ours.kind, theirs.kind) and ours != theirs):
        raise InputError(
            f"{quoted(quantity)} counts {ours.word}, but {quoted(time)} {theirs.word}; use one unit in both"
        )


def job_times(columns: dict[str, list[Any]], heading: Any) -> list[Any]:
    """Takes the columns that they follow from. None stays, for a machine that cannot run the job."""
    counts = columns.pop("qty")
    if "rate" in columns:
        return [
            None if rate is None else Fraction(count) / rate
            for rate, count in zip(columns.pop("rate"), counts, strict=True)
        ]
    many = _PER_MANY.search(str(heading))
    pieces = int(re.sub(r"\D", "", many[1])) or 1 if many else 1
    cavities = columns.pop("cavities", [1] * len(counts))
    return [
        time and (time * count if (each or 1) * pieces == 1 else Fraction(time * count) / ((each or 1) * pieces))
        for time, count, each in zip(columns["p"], counts, cavities, strict=True)
    ]
