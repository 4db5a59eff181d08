"""Dask clusters on loopback: healthy ones, and each way in which one can fail."""

import contextlib
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import dask
import pytest
from distributed import Client, LocalCluster, cfexecutor

import twt_bnb as twt
from twt_bnb.cli import cluster as cli_cluster
from twt_bnb.cli.plans import Plans
from twt_bnb.runtime.memory import default_memory

from helpers.batches import BATCH, HARD, Watched, expected, objectives


def local_cluster(workers, threads=1, **settings):
    addresses = {"dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=threads,
        host="127.0.0.1",
        scheduler_kwargs=scheduler,
        **addresses,
        **settings,
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as cluster, Client(cluster) as client:
        yield client


@pytest.mark.parametrize("kill", [False, True])
@pytest.mark.parametrize("kind", ["batch", "split"])
def test_dask_cluster(client, kind, kill, request):
    client.wait_for_workers(2, timeout=60)
    victim, killed = min(client.run(os.getpid).values()), []

    def hook(count):
        if kill and count == 6:
            os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))
            killed.append(victim)

    executor = Watched(client.get_executor(pure=False), hook)
    if kind == "batch":
        assert objectives(twt.solve_many(BATCH, executor)) == expected()
    else:
        request.getfixturevalue("eager")
        assert objectives([twt.solve(HARD, executor=executor)]) == [twt.solve(HARD).objective]
    assert executor.count > 6
    assert bool(killed) == kill


def test_an_instance_that_kills_its_worker_fails_alone():
    def solve_or_die(jobs, **options):
        return os._exit(1) if jobs.name == "fatal" else twt.solve(jobs, **options)

    class Fatal:
        def submit(self, _solve, jobs, **options):
            return executor.submit(solve_or_die, jobs, **options)

    batch = [twt.Instance([1], [1], [0], name=name) for name in ("fatal", "a", "b", "c")]
    settings = {"distributed.scheduler.allowed-failures": 0, "distributed.scheduler.worker-saturation": "inf"}
    with dask.config.set(settings), local_cluster(1) as cluster, Client(cluster) as client:
        executor = client.get_executor(pure=False)
        assert [result.status for result in twt.solve_many(batch, Fatal())] == ["failed"] + ["optimal"] * 3


def test_the_command_line_uses_a_scheduler(client, cli, write):
    path = write("p,w,d\n3,1,2\n2,5,2\n")
    assert cli("solve", path, "--scheduler", client.scheduler.address, "--json").objects[0]["objective"] == 3


@pytest.fixture
def many(write, eager):
    """Four instances, of which a split search needs the workers for each."""
    rows = [f"{machine},{p},{w},{d}\n" for machine in "abcd" for p, w, d in HARD.ticks.T.tolist()]
    return write("machine,p,w,d\n" + "".join(rows)), "--group-by", "machine"


def test_a_batch_ends_if_the_scheduler_goes_while_a_result_is_fetched(client, monkeypatch):
    with Client(client.scheduler.address, set_as_default=False) as own:

        async def lose_it(*_, **__):
            await own._close()

        monkeypatch.setattr(cfexecutor, "_cascade_future", lose_it)
        (result,) = twt.solve_many([twt.generate(5)], executor=own)
    assert result.status == "failed"


@pytest.mark.parametrize("split", [[], ["--split"]])
def test_what_was_finished_is_written_when_the_scheduler_dies(cli, many, tmp_path, monkeypatch, split):
    with local_cluster(1) as cluster:
        printing = Plans.print

        def close_and_print(*arguments):
            with contextlib.suppress(Exception):
                cluster.close()
            printing(*arguments)

        monkeypatch.setattr(Plans, "print", close_and_print)
        run = cli("solve", *many, *split, "--scheduler", cluster.scheduler_address, "-o", tmp_path / "out.json")
    written = json.dumps(json.loads((tmp_path / "out.json").read_text())).count('"status": "optimal"')
    errors = [line for line in run.err.splitlines() if line.startswith("error:")]
    assert written == 4 if split else written >= 1
    assert len(errors) <= 3
    assert all(line.rpartition(": ")[2].strip() for line in errors)


@pytest.mark.posix
def test_a_scheduler_that_is_killed_gets_a_line_and_no_traceback(write):
    serve = "import distributed as d; c = d.LocalCluster(n_workers=0, dashboard_address=None)"
    serve += "; print(c.scheduler_address); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-uc", serve], **pipes) as scheduler:
        flags = "solve", write("p,w,d\n3,1,2\n"), "--scheduler", scheduler.stdout.readline().strip()
        with subprocess.Popen([Path(sys.executable).with_name("twt-bnb"), *flags], **pipes) as command:
            assert any("no workers" in line for line in command.stderr)
            scheduler.kill()
            said = command.stderr.read()
    assert command.returncode == 2 and "error: " in said and "Traceback" not in said


def test_a_scheduler_with_no_workers_is_reported(cli, many, monkeypatch):
    monkeypatch.setattr(cli_cluster, "LEAST_WAIT", 0)
    with local_cluster(0) as cluster:
        run = cli("solve", *many, "--scheduler", cluster.scheduler_address, "--time-limit", "0.1")
    assert run.code == 2
    assert "has no workers; waiting" in run.err
    assert "no worker joined" in run.err


def test_a_worker_without_the_package_is_reported(cli, many):
    def forget():
        sys.modules["twt_bnb"] = None

    with local_cluster(1) as cluster, Client(cluster) as client:
        client.run(forget)
        run = cli("solve", *many, "--scheduler", cluster.scheduler_address)
    assert run.code == 2
    assert "cannot load twt_bnb" in run.err


def test_other_versions_of_dask_are_reported(client, cli, many, monkeypatch):
    versions = client.get_versions()
    versions["scheduler"]["packages"]["distributed"] = "2001.1.0"

    def refuse(*_):
        raise TypeError("unexpected keyword")

    monkeypatch.setattr(Client, "get_versions", lambda _: versions)
    monkeypatch.setattr(Client, "run_on_scheduler", refuse)
    run = cli("solve", *many, "--scheduler", client.scheduler.address)
    assert run.code == 2
    assert "the cluster has 2001.1.0" in run.err
    assert "another version of Dask" in run.err


def test_a_small_worker_still_gives_a_schedule():
    with local_cluster(1, 2, memory_limit=200_000_000) as cluster, Client(cluster) as client:
        (worker,) = client.run(os.getpid).values()
        assert client.submit(default_memory).result() < 70_000_000
        (result,) = twt.solve_many([twt.generate(1000, tf=0.8)], client, time_limit=2)
        assert len(result.sequence) == 1000
        assert list(client.run(os.getpid).values()) == [worker]
