"""Instances and executors for batches and split searches."""

import multiprocessing
from concurrent.futures import Executor
from functools import cache

import twt_bnb as twt

from helpers.oracle import hard_instance

BATCH = [twt.generate(80, seed=seed) for seed in range(10)]


HARD = hard_instance(44, 3)


SPAWN = multiprocessing.get_context("spawn")


def objectives(results):
    assert {result.status for result in results} == {"optimal"}
    return [result.objective for result in results]


@cache
def expected():
    return objectives([twt.solve(jobs) for jobs in BATCH])


class Watched(Executor):
    """Calls `hook` with the number of each task just after it is submitted."""

    def __init__(self, inner, hook=lambda count: None):
        self.inner, self.hook, self.count = inner, hook, 0

    def submit(self, function, /, *arguments, **options):
        future = self.inner.submit(function, *arguments, **options)
        self.count += 1
        self.hook(self.count)
        return future
