"""Lower bounds by prices on time."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .data import Array, Data, Guard, integers, need


def check_prices(data: Data, document: Mapping[str, Any], scale: int, guard: Guard) -> int:
    """Lemmas 1, 2 and 8: W(u), with each job's minimum taken over the ends where its priced cost bends."""
    width = integers([document.get("width")], "width", 1)[0]
    values = integers(document.get("prices"), "prices")
    jobs, setups = data.jobs, data.setup_ranges()
    lengths = [job.p + least for job, (least, _) in zip(jobs, setups, strict=True)]
    horizon = sum(job.p + most for job, (_, most) in zip(jobs, setups, strict=True))
    if data.idle:
        settled = (max(job.release + job.p, min(job.d, job.deadline) if job.e else 0) for job in jobs)
        horizon += max([0, *(end - length for end, length in zip(settled, lengths, strict=True))])
    need(len(values) == -(-horizon // width), "its prices do not cover the horizon")
    need(horizon == sum(lengths) or min(values) >= 0, "a price is negative, though time can go unused")
    guard(600 * len(values))
    largest = max([scale * (max(job.w, job.e, 1) * (horizon + abs(job.d) + 1) + job.fee) for job in jobs], default=0)
    largest += 2 * (horizon + width) * (max(map(abs, values), default=0) + 1)
    kind = np.int64 if largest < 2**63 else object  # Python's integers cannot overflow
    prices = np.array([*values, 0], dtype=kind)
    sums = (np.cumsum(prices) - prices) * width
    borders = np.arange(len(values), dtype=np.int64) * width

    def paid(times: Array) -> Any:  # U_t
        return sums[times // width] + (times % width).astype(kind) * prices[times // width]

    total = -int(paid(np.array([horizon]))[0])
    for job, length, first, last in zip(jobs, lengths, *_windows(data, lengths, horizon), strict=True):
        guard(0)
        # A job with no end left makes the instance infeasible, and then any bound holds.
        first = min(first, horizon)
        last = max(last, first)
        ends = np.clip(np.concatenate([borders, borders + length, [first, job.d, last]]), first, last)
        late = (ends - job.d).astype(kind)
        costs = job.w * np.maximum(late, 0) + job.e * np.maximum(-late, 0) + job.fee * (late > 0).astype(kind)
        total += int((scale * costs + paid(ends) - paid(ends - length)).min())
    return max(-(-total // scale), sum(job.cost(min(max(job.d, 0), horizon)) for job in jobs))


def _windows(data: Data, lengths: list[int], horizon: int) -> tuple[list[int], list[int]]:
    """Each job's first and last possible end. Any order of the pairs is sound, and theirs follows every chain."""
    firsts = [max(job.release + job.p, length) for job, length in zip(data.jobs, lengths, strict=True)]
    lasts = [min(job.deadline, horizon) for job in data.jobs]
    for before, after in data.pairs:
        firsts[after] = max(firsts[after], firsts[before] + lengths[after])
    for before, after in reversed(data.pairs):
        lasts[before] = min(lasts[before], lasts[after] - lengths[after])
    return firsts, lasts
