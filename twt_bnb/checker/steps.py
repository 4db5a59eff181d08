"""Follows a proof's steps. They are only hints: poor ones make the check fail or run long, never accept a falsehood."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..errors import quoted
from ._compiled import Paths, Prices, Tree
from .changeovers import changeover_bound
from .data import Array, Data, Document, Guard, entry, integers, listed, need, positions
from .merging import merged
from .model import NEVER, Model
from .terms import PrecedenceTerms, terms_of
from .ticks import Buckets, Ticks
from .windows import Windows


def prices_of(model: Model, values: Any, width: Any, scale: Any) -> Prices:
    """Missing stretches at the start, which a prefix has passed, are free."""
    values, (width, scale) = integers(values, "prices"), integers([width, scale], "width and scale", 1)
    missing = -(-model.horizon // width) - len(values)
    need(0 <= missing < 10**6 and width < NEVER, "its prices do not cover the horizon")
    need(model.horizon == model.total or min(values, default=0) >= 0, "a price is negative, though time can go unused")
    return Prices(np.array([0] * missing + values + [0], dtype=np.int64), width, scale)


def price_bound(data: Data, document: Document, guard: Guard) -> int:
    model = Model(data, range(len(data.jobs)))
    prices = prices_of(model, document.get("prices"), document.get("width"), document.get("scale"))
    need(len(document["prices"]) * document["width"] >= model.horizon, "its prices do not cover the horizon")
    guard(64 * len(document["prices"]))
    # A job with no end left makes the instance infeasible, and then any bound holds.
    ends = np.maximum.accumulate(np.minimum(model.windows(), model.horizon), axis=1)
    bound = prices.bound(model, ends, NEVER, guard)
    if "period" in document:
        (period,) = integers([document["period"]], "period", 1)
        bound = max(bound, changeover_bound(model, ends, prices, period, guard))
    return model.offset + bound


def upgraded(data: Data, document: Document) -> Document:
    """Version 1 gives only multipliers, for the jobs with time and weight in a fixed order."""
    horizon = sum(job.p for job in data.jobs if job.w)
    keys = {at: (min(max(job.d, 0), horizon), job.p, -job.w) for at, job in enumerate(data.jobs) if job.p and job.w}
    vectors = listed(document, "multipliers")
    return {
        **document,
        "kept": sorted(keys, key=keys.__getitem__),
        "unit": math.gcd(*(time for key in keys.values() for time in key[:2])) or 1,
        "steps": [*(["multipliers", at] for at in range(len(vectors))), ["search", list(range(len(keys)))]],
    }


def check_steps(data: Data, document: Document, cost: int | None, guard: Guard, tell: Callable[[float], None]) -> None:
    """Raises unless no schedule costs less than `cost` or, with None, no schedule exists."""
    data = merged(data, listed(document, "merged")) if "merged" in document else data
    kept = positions(document.get("kept"), "kept", len(data.jobs))
    (origin,), (unit,) = integers([document.get("origin", 0)], "origin", 0), integers([document.get("unit")], "unit", 1)
    model = Model(data, kept, origin, unit, document.get("mirrored") is True)
    limit = model.ceiling() if cost is None else min((cost - model.offset - 1) // unit, model.ceiling())
    if limit < 0:
        return
    windows, paths, branches = Windows(model, limit, guard), None, []
    new_clock: Callable[[], Ticks] = partial(Ticks, windows)
    timed: tuple[int, list[Any]] = 1, []
    ordering: PrecedenceTerms | None = None
    exists = "a schedule exists" if cost is None else "a cheaper schedule exists"
    need(model.n, exists)
    windows.derive()
    steps = listed(document, "steps")
    for done, step in enumerate(steps):
        tell(done / len(steps))
        match step:
            case ["split", job, time]:
                (job,), (time,) = positions([job], "split", model.n), integers([time], "split", 0)
                branches.append(windows.ends.copy())
                branches[-1][job, 0] = max(branches[-1][job, 0], min(time, NEVER) + 1)
                windows.ends[job, 1] = min(windows.ends[job, 1], time)
            case ["resume", index]:
                need(windows.closed, "it leaves a branch before that is closed")
                windows.resume(branches.pop(positions([index], "resume", len(branches))[0]))
                paths = None
            case ["clock", tick, rates]:
                (tick,) = integers([tick], "tick", 1)
                new_clock, paths = partial(Ticks, windows, tick, integers(rates, "rates")), None
            case ["buckets", tick, span, rates]:
                tick, span = integers([tick, span], "tick and span", 1)
                new_clock, paths = partial(Buckets, windows, tick, span, integers(rates, "rates")), None
            case ["precedences", span, rows]:
                timed = integers([span], "span", 1)[0], listed({"precedences": rows}, "precedences")
                ordering = None
            case [str(), *_] if windows.closed:
                continue
            case ["prices", index]:
                _prices_at(model, document, index).bound(model, windows.ends, limit, guard)
            case ["changeovers", index, period]:
                prices, (period,) = _prices_at(model, document, index), integers([period], "period", 1)
                if changeover_bound(model, windows.ends, prices, period, guard) > limit:
                    windows.close()
            case ["multipliers", index]:
                clock = paths.clock if paths else new_clock()
                ordering = ordering if ordering and paths else PrecedenceTerms(clock, *timed)
                terms = terms_of(clock, ordering, document, index)
                paths = paths or Paths(windows, guard, clock)
                paths.remove(terms, ordering, document["scale"])
            case ["search", *given] if paths and len(given) in (1, 2):
                left = paths.find_penalties(*_tracked(paths.clock, *(given if len(given) == 2 else (1, given))))
                need(not (left and paths.finds_schedule()), exists)
                windows.close()
            case ["tree", nodes]:
                need(not _tree(windows, document, nodes).finds_schedule(), exists)
                windows.close()
            case _:
                need(False, f"its step {quoted(step)} is unknown, or out of place")
        windows.derive()
    need(windows.closed and all((ends[:, 0] > ends[:, 1]).any() for ends in branches), "its steps leave a gap")


def _tracked(clock: Ticks, span: Any, epochs: Any) -> tuple[Array, int]:
    model = clock.windows.model
    chosen = [positions(tracked, "search", model.n) for tracked in listed({"search": epochs}, "search")]
    need(len(set(map(len, chosen))) == 1, "each epoch of a search must track as many jobs")
    need(len(chosen) == 1 or (clock.rounds and not model.changes), "a search with setups or buckets has one epoch")
    return np.array(chosen, dtype=np.int64), integers([span], "span", 1)[0]


def _prices_at(model: Model, document: Document, index: Any) -> Prices:
    values = entry(document, "price_lists", index)
    return prices_of(model, values, document.get("width"), document.get("price_scale"))


def _tree(windows: Windows, document: Document, nodes: Any) -> Tree:
    model = windows.model
    hints: dict[tuple[int, int], list[tuple[int, int, int]]] = {}
    for node in listed({"tree": nodes}, "tree"):
        need(
            isinstance(node, list)
            and len(node) == 5
            and isinstance(node[0], str)
            and re.fullmatch("[0-9a-f]+", node[0]),
            "a node of its tree must hold a set in hexadecimal, and four numbers",
        )
        job, first, last, index = integers(node[1:], "tree", 0)
        need(job < model.n and index < 2**31, '"tree" is out of range')
        members = int(node[0], 16)
        hints.setdefault((members, int(model.family[job]) if members else 0), []).append((first, last, index))
    free = prices_of(model, [], max(model.horizon, 1), 1)
    return Tree(windows, windows.guard, hints, lambda index: free if index < 0 else _prices_at(model, document, index))
