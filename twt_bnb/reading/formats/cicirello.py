"""V. A. Cicirello's layout: labelled blocks, and setups as "i j s" with -1 for the start."""

import re

from ...errors import InputError, quoted
from ...model.exact import Exact
from ...model.limits import MAX_FAMILIES
from ..cells.numerals import parse_number
from ..draft import Draft, draft_of
from ..options.hints import Hints

_BLOCKS = {"Process Times": "p", "Weights": "w", "Duedates": "d", "Setup Times": "setup"}


def read(text: str, hints: Hints) -> list[Draft]:
    head, _, rest = text.partition("Begin Problem Specification")
    body, end, tail = rest.partition("End Problem Specification")
    lead, *parts = re.split(r"^([A-Za-z ]+):", body, flags=re.MULTILINE)
    if not end or lead.strip() or tail.strip() or sorted(parts[::2]) != sorted(_BLOCKS):
        raise InputError(f"Cicirello's layout has one specification, with the blocks {', '.join(_BLOCKS)}, and its end")
    columns = {
        _BLOCKS[title]: [_number(word, title) for word in block.split()]
        for title, block in zip(parts[::2], parts[1::2], strict=True)
    }
    triples, n = columns.pop("setup"), len(columns["p"])
    if (size := re.search(r"Problem Size: *(\S+)", head)) and size[1] != str(n):
        raise InputError(f"its size is {quoted(size[1])}, but it has {n} processing times")
    if len(triples) % 3 or n > MAX_FAMILIES:
        raise InputError(f"its setups must be rows of three numbers, for at most {MAX_FAMILIES:,} jobs")
    times: dict[tuple[Exact, Exact], Exact] = {}
    for before, after, time in zip(triples[::3], triples[1::3], triples[2::3], strict=True):
        if before not in range(-1, n) or after not in range(n) or times.setdefault((before, after), time) != time:
            raise InputError(f"the setup from {before} to {after} names no job, or is given twice")
    for pair in ((before, after) for before in range(-1, n) for after in range(n) if before != after):
        if pair not in times:
            raise InputError(f"it has no setup from {pair[0]} to {pair[1]}")
    first, *matrix = ([times.get((before, after), 0) for after in range(n)] for before in range(-1, n))
    return [
        draft_of(
            columns | {"setup": matrix, "first_setup": first}, [f"read {n} jobs and their setups in Cicirello's layout"]
        )
    ]


def _number(word: str, title: str) -> Exact:
    try:
        return parse_number(word, ".")
    except ValueError as reason:
        raise InputError(f"under {title}, {quoted(word)} {reason}") from None
