"""Inputs stay whole, results get saved, and what is written reads back."""

import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import openpyxl
import pytest

import twt_bnb as twt
from twt_bnb.output.files import instance_bytes
from twt_bnb.parallel import dispatch

JOBS = "job,family,p,w,d\nA,x,2,1,3\nB,y,1,4,2\n"
CHANGES = "from,to,time\nx,y,1\ny,x,2\n"


@pytest.mark.parametrize("link", [None, os.link, pytest.param(os.symlink, marks=pytest.mark.posix)])
@pytest.mark.parametrize("victim", ["jobs.csv", "changes.csv"])
def test_no_output_replaces_an_input(cli, write, tmp_path, victim, link):
    jobs, changes, target = write(JOBS), write(CHANGES, "changes.csv"), tmp_path / victim
    if link:
        link(tmp_path / victim, target := tmp_path / "plan.csv")
    ran = cli("solve", jobs, "--setups", changes, "--output", target)
    assert ran.code == 2 and "would overwrite" in ran.err
    assert (jobs.read_text(), changes.read_text()) == (JOBS, CHANGES)


def test_nor_does_a_numbered_output(cli, write, tmp_path):
    path = write("job,p,d,machine\nA,1,1,x\nB,1,1,y\n", "proof-2.json")
    ran = cli("solve", path, "--group-by", "machine", "--certificate", tmp_path / "proof.json")
    assert ran.code == 2 and "would overwrite the input" in ran.err


def command(*arguments):
    return [sys.executable, "-m", "twt_bnb", "solve", *map(str, arguments)]


def test_nor_is_a_file_on_standard_input_replaced(write):
    with open(path := write(JOBS)) as file:
        assert subprocess.run(command("-", "--output", path), stdin=file, cwd=path.parent).returncode == 2
    assert path.read_text() == JOBS


def batch(write, *instances):
    return write(b"".join(instance_bytes(jobs, ".json") for jobs in instances), "batch.json")


@pytest.mark.posix
def test_a_hangup_saves_what_is_done(write, tmp_path):
    path = batch(write, twt.generate(5), twt.generate(3000))
    heed = {"preexec_fn": lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)}  # even if the tests run under nohup
    with subprocess.Popen(command(path, "-o", "plan.csv"), stdout=subprocess.PIPE, cwd=tmp_path, **heed) as process:
        assert b"optimal" in process.stdout.readline()
        process.send_signal(signal.SIGHUP)
        process.send_signal(signal.SIGHUP)
        assert process.wait(60) == 128 + signal.SIGHUP
    assert len(twt.read_all(tmp_path / "plan.csv")[0]) == 5


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
@pytest.mark.parametrize("fault", ["full", "closed pipe", "terminal gone"])
@pytest.mark.posix
def test_a_broken_stream_costs_no_file(write, tmp_path, stream, fault):
    if fault == "full":
        end = os.open("/dev/full", os.O_WRONLY)
    else:
        other, end = os.pipe() if fault == "closed pipe" else os.openpty()
        os.close(other)
    path = batch(write, twt.generate(5), twt.generate(6))
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: end}
    ran = subprocess.run(command(path, "-v", "-o", "plan.csv"), cwd=tmp_path, **streams)
    os.close(end)
    assert [len(jobs) for jobs in twt.read_all(tmp_path / "plan.csv")] == [5, 6]
    lost = stream == "stdout" and fault != "closed pipe"
    assert ran.returncode == 2 * lost and (not lost or b"cannot write to standard output" in ran.stderr)


def test_after_ctrl_c_a_slow_thread_is_waited_for(monkeypatch):
    def slow(jobs, **options):
        signal.raise_signal(signal.SIGINT)
        time.sleep(3 * dispatch.PARTING_SECONDS)
        return twt.solve(jobs)

    real, asked = dispatch.finished, threading.Event()
    monkeypatch.setattr(dispatch, "solve", lambda jobs, **options: asked.wait() and slow(jobs))
    monkeypatch.setattr(dispatch, "finished", lambda futures: asked.set() or real(futures))
    with ThreadPoolExecutor(1) as pool:
        assert twt.solve_many([twt.generate(5)], pool)[0].status == "optimal"


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_odd_names_and_long_cells_read_back(write, suffix):
    names = ["# 5", "// x", "_x0041_", *(f"{'a long name 😀 ' * 4}{k}" for k in range(900))]
    n = len(names)
    jobs = twt.Instance([1] * n, [1] * n, [5] * n, names, precedences=[(k, 0) for k in range(1, n)])
    assert twt.read(write(instance_bytes(jobs, suffix), "jobs" + suffix)) == jobs


def test_a_workbook_gets_dates_as_dates(cli, write, tmp_path):
    path = write("job,p (h),d\nA,2,2026-03-16 12:00\n")
    cli("solve", path, "--start", "2026-03-16 08:00 Europe/Berlin", "--output", tmp_path / "plan.xlsx")
    row = dict(zip(*openpyxl.load_workbook(tmp_path / "plan.xlsx").active.values, strict=True))
    assert (row["starts_at"], row["ends_at"]) == (datetime(2026, 3, 16, 8), datetime(2026, 3, 16, 10))
