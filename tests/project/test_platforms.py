"""What differs between operating systems and processors."""

import json
import os
import platform
import random
import re
import subprocess
import sys
from pathlib import Path

import pytest

import twt_bnb as twt
from twt_bnb._core import kernels, runtime
from twt_bnb.cli import solve as solve_command
from twt_bnb.solving.trail import proof_of

from helpers.claims import claim, false_claims
from helpers.paths import ROOT
from helpers.unaided import FEEBLE, unaided

EXAMPLE = ROOT / "examples" / "workshop.csv"
COMMAND = [sys.executable, "-m", "twt_bnb"]
on_windows = pytest.mark.skipif(sys.platform != "win32", reason="only Windows does this")


def test_only_the_platform_layer_includes_a_systems_header():
    standard = {"float.h", "math.h", "stdbool.h", "stddef.h", "stdint.h", "stdlib.h", "string.h"}
    standard |= {"immintrin.h", "arm_neon.h", "Python.h"}
    sources = [path for top in ("src", "twt_bnb") for path in ROOT.glob(f"{top}/**/*.*") if path.suffix != ".pyc"]
    excepted = {ROOT / "src" / name for name in ("runtime/platform.c", "library/find.c", "library/start.c")}
    for path in set(sources) - excepted:
        text = path.read_text(encoding="utf-8")
        assert set(re.findall(r'(?:#include |extern from ")<(.*)>', text)) <= standard, path
        assert not re.search(r"from posix\b", text), path


def test_every_array_of_the_checker_is_given_a_type():
    """NumPy's default integer has 32 bits on Windows before NumPy 2."""
    calls = 0
    for path in ROOT.glob("twt_bnb/checker/**/*.py*"):
        text = "" if path.suffix == ".pyc" else path.read_text(encoding="utf-8")
        for call in re.finditer(r"np\.(arange|array|asarray|empty|eye|fromiter|full|ones|zeros)\(", text):
            end = call.end()
            while text.count("(", call.start(), end) > text.count(")", call.start(), end):
                end += 1
            assert re.search(r'[ =](np\.u?int\d+|bool|"O")\)$', text[call.start() : end]), text[call.start() : end]
            calls += 1
    assert calls > 40


@pytest.mark.parametrize("features", [{}, {"max_setup": 10**8, "families": 3}])
def test_the_checker_tells_true_from_false_past_32_bits(features):
    clocks = 0
    for seed in range(12):
        jobs = twt.generate(11, 0.6, 0.6, seed, max_time=10**9, **features)
        outcome = unaided(jobs, "network", FEEBLE, tick=10**7, trail=2)
        proof, best = proof_of(outcome.evidence), outcome.sequence
        assert twt.verify(jobs, claim(jobs, best, proof)) == outcome.cost > 2**32
        clocks += any(step[0] in ("clock", "buckets") for step in proof["steps"])
        for order in false_claims(jobs, outcome.cost, random.Random(seed)):
            with pytest.raises(twt.CertificateError):
                twt.verify(jobs, claim(jobs, order, proof))
    assert clocks > 3


def test_all_kernels_count_as_the_portable_ones(kernel_set):
    assert ("neon" in kernels.available()) == (platform.machine().lower() in ("aarch64", "arm64"))
    books = [{}, {"release_spread": 0.5}, {"max_setup": 30}, {"max_setup": 30, "families": 3}, {"machines": 2}]

    def counts():
        results = [twt.solve(twt.generate(22, seed=1, **book), bound="network") for book in books]
        return [(each.objective, each.sequence, each.stats.nodes, each.stats.iterations) for each in results]

    ours = counts()
    kernels.use("portable")
    assert counts() == ours


def test_the_size_of_memory_is_known():
    assert 10**8 < runtime.installed_memory() < 10**15


def test_absolute_paths_and_a_time_zone(cli, tmp_path):
    """On Windows they have a drive letter, and the zone comes from the tzdata package."""
    book, changes = ROOT / "examples" / "order_book.csv", ROOT / "examples" / "paint_changes.csv"
    flags, plan = tmp_path / "flags.txt", tmp_path / "plan é.csv"
    flags.write_text(f'--setups "{changes}"\r\n--start "2026-03-16 08:00 Europe/Berlin"\r\n', encoding="utf-8")
    assert cli("solve", book, "--flags", flags, "--output", plan).code == 0
    assert "+01:00" in plan.read_text(encoding="utf-8-sig")
    ran = cli("solve", book, "--flags", flags, "--initial", plan, "--output", tmp_path / "next.xlsx")
    assert ran.code == 0 and "optimal" in ran.out


@pytest.mark.parametrize("encoding", ["cp437", "cp1252", "cp932"])
def test_a_console_that_is_not_utf_8_loses_no_name(write, tmp_path, encoding):
    names = ["Łódź", "注文", "Größe 😀"]
    path = write("job,p,d\n" + "".join(f"{name},1,1\n" for name in names), "zamówienia.csv")
    command = [*COMMAND, "solve", path, "-o", tmp_path / "plan.csv"]
    ran = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": encoding}, cwd=tmp_path)
    assert ran.returncode == 0 and "\\u0141" in ran.stdout.decode(encoding)
    assert sorted(twt.read(tmp_path / "plan.csv").names) == sorted(names)


def test_a_reader_that_leaves_is_no_fault(tmp_path):
    other, end = os.pipe()
    os.close(other)
    ran = subprocess.run([*COMMAND, "solve", EXAMPLE, "-o", "plan.csv"], stdout=end, cwd=tmp_path)
    os.close(end)
    assert ran.returncode == 0 and (tmp_path / "plan.csv").exists()


@on_windows
@pytest.mark.parametrize("key", ["CTRL_C_EVENT", "CTRL_BREAK_EVENT"])
def test_ctrl_c_and_ctrl_break_save_the_best_so_far(tmp_path, key):
    """The command gets a console of its own, so the key reaches nothing else."""
    program = f"""
import ctypes, os, signal, sys
from twt_bnb.cli import display, main
ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
def press(*_):
    display.Display.tell = lambda *_: None
    try:
        os.kill(0, signal.{key})
    except OSError:  # Wine's console cannot send Ctrl-Break
        signal.raise_signal(signal.SIGBREAK)
display.Display.tell = press
main(["generate", "3000", "-o", "jobs.csv"])
sys.exit(main(["solve", "jobs.csv", "--verbose", "--time-limit", "60", "-o", "plan.json"]))
"""
    hidden = subprocess.CREATE_NO_WINDOW
    ran = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, creationflags=hidden, capture_output=True)
    assert ran.returncode == 130, ran.stderr
    assert json.loads((tmp_path / "plan.json").read_bytes())["stop_reason"] == "interrupted"


@on_windows
def test_a_target_that_is_open_is_found_before_the_solve(cli, write):
    with open(target := write("old", "plan.xlsx")):
        ran = cli("solve", EXAMPLE, "--output", target)
    assert (ran.code, ran.out, target.read_bytes()) == (2, "", b"old") and "has it open" in ran.err


def test_a_target_that_is_locked_later_is_saved_under_another_name(cli, write, tmp_path, monkeypatch):
    target, taken, held, replace = write("old", "plan.csv"), write("older", "plan (2).csv"), [], Path.replace

    def refuse(path, to):
        if to.name == target.name:
            raise PermissionError
        return replace(path, to)

    def solve_and_lock(instances, *_, **options):
        held.append(open(target))  # noqa: SIM115
        if sys.platform != "win32":
            monkeypatch.setattr(Path, "replace", refuse)
        return [twt.solve(jobs) for jobs in instances]

    monkeypatch.setattr(solve_command, "solve_many", solve_and_lock)
    ran = cli("solve", EXAMPLE, "--output", target, "--output", tmp_path / "plan.json")
    held[0].close()
    assert ran.code == 2 and "saved beside it, as 'plan (3).csv'" in ran.err
    assert (target.read_bytes(), taken.read_bytes()) == (b"old", b"older")
    assert len(twt.read(tmp_path / "plan (3).csv")) == len(twt.read(EXAMPLE))
    assert sorted(os.listdir(tmp_path)) == ["plan (2).csv", "plan (3).csv", "plan.csv", "plan.json"]
