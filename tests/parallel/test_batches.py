"""Batches, on threads and processes."""

import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

import twt_bnb as twt
from twt_bnb.runtime.memory import group_limits

from helpers.batches import BATCH, SPAWN, Watched, expected, objectives


def test_batches_on_any_executor():
    assert objectives(twt.solve_many(BATCH)) == expected()
    for pool in (ThreadPoolExecutor(2), ProcessPoolExecutor(2, SPAWN)):
        with pool:
            assert objectives(twt.solve_many(BATCH, executor=pool)) == expected()


def test_one_failure_does_not_lose_the_others():
    with ThreadPoolExecutor(2) as pool:
        for executor in (None, pool):
            first, failed, last = twt.solve_many([BATCH[0], "no instance", BATCH[1]], executor)
            assert objectives([first, last]) == expected()[:2]
            assert (failed.status, type(failed.error)) == ("failed", twt.InputError)


def test_a_broken_process_pool_loses_nothing():
    with ProcessPoolExecutor(1, SPAWN) as pool:
        pool.submit(os._exit, 1)
        assert objectives(twt.solve_many(BATCH[:3], pool)) == expected()[:3]


@pytest.mark.parametrize("threads", [0, 1])
def test_ctrl_c_keeps_what_was_finished(threads):
    def interrupt(index, result):
        if index == 0:
            signal.raise_signal(signal.SIGINT)

    with ThreadPoolExecutor(1) as pool:
        first, *rest = twt.solve_many(
            [BATCH[0], *[twt.generate(2000)] * 2], pool if threads else None, on_result=interrupt
        )
    assert first.objective == expected()[0]
    assert isinstance(rest[1].error, KeyboardInterrupt)


def test_a_shutdown_from_another_thread_ends_a_batch():
    pool, gate = ThreadPoolExecutor(1), threading.Event()

    def shut_down(count):
        if count == 4:
            threading.Thread(target=lambda: (pool.shutdown(wait=False, cancel_futures=True), gate.set())).start()

    first, *rest = twt.solve_many(BATCH[:4], Watched(pool, shut_down), callback=lambda _: not gate.wait())
    assert first.status in ("optimal", "failed")
    assert all("shut down" in str(failure.error) for failure in rest)


def test_ctrl_c_leaves_no_solve_queued_on_a_process_pool(monkeypatch):
    with ProcessPoolExecutor(1, SPAWN) as pool:
        watched = Watched(SimpleNamespace(submit=pool.submit))
        monkeypatch.setattr(pool, "submit", watched.submit)
        results = twt.solve_many(BATCH, pool, on_result=lambda *_: signal.raise_signal(signal.SIGINT))
    assert (watched.count, results[0].status, results[1].status) == (1, "optimal", "failed")


def test_a_retry_starts_its_process_as_the_pool_does(monkeypatch):
    with ProcessPoolExecutor(1, SPAWN) as pool:
        pool.submit(os._exit, 1).exception()
        monkeypatch.setattr(os, "fork", None, raising=False)
        assert twt.solve_many(BATCH[:1], pool)[0].status == "optimal"


@pytest.mark.parametrize(
    ("groups", "files"),
    [
        ("0::/slurm/job_7/step_0", {"slurm/job_7/memory.max": "500", "slurm/job_7/step_0/memory.max": "max"}),
        ("0::/user.slice/run.scope", {"memory.max": "900", "user.slice/run.scope/memory.high": "500"}),
        ("5:cpu:/a\n4:memory:/job", {"memory/job/memory.limit_in_bytes": "500", "memory/a/memory.limit_in_bytes": "1"}),
        ("0::/seen/from/outside", {"memory.max": "500"}),
    ],
)
def test_the_memory_limit_of_any_control_group_above_the_process_counts(tmp_path, groups, files):
    for name, text in {"../../../proc/self/cgroup": groups, **files}.items():
        path = Path(os.path.normpath(tmp_path / "sys/fs/cgroup" / name))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text + "\n")
    assert min(group_limits(tmp_path)) == 500
