"""Lemma 25: a job that costs nothing becomes part of its successor."""

from copy import copy
from graphlib import TopologicalSorter
from typing import Any

from .data import Data, need, positions
from .model import NEVER


def merged(data: Data, merges: list[Any]) -> Data:
    """An instance whose optimum is no dearer. Each merge is a job, and the successor that takes its time."""
    need(not (data.setups or any(job.e or job.release > 0 for job in data.jobs)), "its jobs cannot be merged")
    jobs = list(data.jobs)
    before, after = [set[int]() for _ in jobs], [set[int]() for _ in jobs]
    for first, second in data.pairs:
        before[second].add(first)
        after[first].add(second)
    for merge in merges:
        need(len(positions(merge, "merged", len(jobs))) == 2, '"merged" must list pairs of jobs')
        job, into = merge
        need(not (jobs[job].w or jobs[job].fee) and jobs[job].deadline == NEVER, "it merges a job that is not free")
        need(into in after[job] and after[job] - {into} <= after[into], "it merges a job past one of its successors")
        jobs[into], jobs[job] = jobs[into]._replace(p=jobs[into].p + jobs[job].p), jobs[job]._replace(p=0)
        for other in after[job]:
            before[other].remove(job)
        for other in before[job]:
            after[other].remove(job)
            after[other].add(into)
        before[into] |= before[job]
        before[job], after[job] = set(), set()
    data = copy(data)
    order = TopologicalSorter(dict(enumerate(before))).static_order()
    data.jobs, data.pairs = jobs, [(first, second) for second in order for first in sorted(before[second])]
    return data
