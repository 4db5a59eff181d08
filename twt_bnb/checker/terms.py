"""What multipliers add to the costs of nodes, once it is sure that they are valid and that no path can overflow."""

from typing import Any

import numpy as np

from .data import Array, Document, entry, integers, listed, need, positions
from .ticks import Ticks

LARGEST_PATH = 2**57  # so that sums of a few labels stay below NEVER


class PrecedenceTerms:
    """Lemma 26. By job, then for its end and its start, then by period: a sum of functions there, and its slope."""

    def __init__(self, clock: Ticks, span: int, rows: list[Any]) -> None:
        n, periods = clock.windows.model.n, clock.horizon // span + 1 if rows else 0
        need(not rows or (clock.rounds and span < LARGEST_PATH), "its precedences have no periods on this clock")
        clock.windows.guard(clock.windows.used + 64 * n * periods)
        self.span, self.sizes, slopes = span, [0] * n, np.zeros((n, 2, periods), np.int64)
        for row in rows:
            need(len(integers(row, "precedences", 0)) > 3, "a row of precedences must hold at least four numbers")
            (i, j), first, values = positions(row[:2], "precedences", n), row[2], row[3:]
            need(clock.windows.given[i, j], "a pair with multipliers is not a precedence")
            need(first + len(values) <= periods, "a precedence has multipliers past the horizon")
            for side, job in enumerate((i, j)):
                self.sizes[job] += span * sum(values)
                need(self.sizes[job] < LARGEST_PATH, "its numbers are too large")
                slopes[job, side, first : first + len(values)] += np.array(values, np.int64)
        self.lines = np.stack([span * (slopes.cumsum(axis=2) - slopes), slopes], axis=3) if rows else slopes


def terms_of(clock: Ticks, ordering: PrecedenceTerms, document: Document, index: Any) -> Array:
    """Lemma 9. By job: its multiplier, the slope added to its cost, and what a schedule gets back for both."""
    model = clock.windows.model
    (scale,) = integers([document.get("scale")], "scale", 1)
    vector = integers(entry(document, "multipliers", index), "multipliers")
    pairs = [positions(pair, "tilts", model.n) for pair in listed({"tilts": [], **document}, "tilts")]
    need(len(vector) == model.n + len(pairs), f"each vector of multipliers must have {model.n + len(pairs)} entries")
    lengths, terms = model.jobs[:-1, 0].tolist(), [[value, 0, value] for value in vector[: model.n]]
    for pair, value in zip(pairs, vector[model.n :], strict=True):
        need(
            len(pair) == 2 and clock.windows.given[tuple(pair)] and value >= 0, 'a pair in "tilts" is not a precedence'
        )
        terms[pair[0]][1] += value
        terms[pair[1]][1] -= value
        terms[pair[1]][2] += value * lengths[pair[1]]
    need(min(lengths) > 0, "a job that takes no time is no step of a path")
    dearest = np.maximum(model.costs(0), model.costs(model.horizon)).tolist()
    steepest = max(
        (scale * max(cost, 1) + abs(value) + abs(slope) * model.horizon + abs(credit) + size) // length + 1
        for cost, (value, slope, credit), size, length in zip(
            dearest, terms, ordering.sizes, clock.lengths[:-1].tolist(), strict=True
        )
    )
    need(
        steepest * clock.horizon + clock.charges < LARGEST_PATH and model.n * clock.horizon < 2**31,
        "its numbers are too large",
    )
    return np.array(terms, dtype=np.int64)
