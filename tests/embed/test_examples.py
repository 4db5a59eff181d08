"""The embedding examples, built and run against the installed package."""

import importlib
import itertools
import os
import random
import shutil
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import twt_bnb as twt

from helpers.oracle import awkward_rows, best_completion, cost_of, instance, optimum, rows_of, solved
from helpers.paths import EXAMPLES


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    return importlib.import_module


def cases(count):
    for seed in range(1, count):
        rows, draw = awkward_rows(seed, 8), random.Random(seed)
        if rows:
            yield rows, [draw.sample(range(len(rows)), draw.randint(0, len(rows))) for _ in range(10)]


def test_best_first_and_pybnb(example):
    for seed in range(25):
        jobs, best = solved(seed)
        assert (
            example("best_first").best_first(jobs)[0] == example("best_first").best_first(jobs, {0: set()})[0] == best
        )
        found = example("pybnb_problem").solve(jobs)
        assert (found.solution_status, found.objective) == ("optimal", best)


def test_best_first_on_the_network_bound_with_changeovers(example):
    for seed in range(6):
        jobs = twt.generate(12, seed=seed, families=3, max_setup=60)
        cost, sequence = example("best_first").best_first(jobs, {0: set()}, "network")  # with no first schedule
        assert cost == jobs.cost(sequence) == twt.solve(jobs).objective


def test_column_generation_reaches_the_network_bound(example):
    jobs = twt.generate(16, seed=1, machines=3)
    bound, network = example("column_generation").column_generation(jobs)[0], twt.Bounder(jobs, bound="network")
    assert network.bound() - 1 < bound <= twt.solve(jobs).objective + 1e-6


def test_precedence_constraints(example):
    for seed in range(10):
        jobs, before = twt.generate(7, seed=seed), {0: {5}, 2: {6, 1}, 4: {2}}
        allowed = [
            order
            for order in itertools.permutations(range(7))
            if all(order.index(i) < order.index(j) for j in before for i in before[j])
        ]
        cost, sequence = example("precedences").best_first(jobs, before)
        assert tuple(sequence) in allowed
        assert cost == min(cost_of(rows_of(jobs), order) for order in allowed)


@pytest.mark.parametrize("script", ["best_first", "precedences", "pybnb_problem"])
def test_scripts_print_a_cost_and_a_schedule(script):
    cost, sequence = subprocess.check_output([sys.executable, EXAMPLES / f"{script}.py"], text=True).split(" ", 1)
    assert float(cost) > 0
    assert sequence.count(",") > 10


@pytest.mark.posix
def test_cython_extension(tmp_path, monkeypatch):
    folder = shutil.copytree(EXAMPLES / "cython", tmp_path / "cython")
    command = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(command, cwd=folder, check=True, env=os.environ | {"CFLAGS": "-O0"})
    monkeypatch.syspath_prepend(folder)
    search_for = importlib.import_module("depth_first").Search
    for rows, prefixes in cases(40):
        search = search_for(instance(rows).ticks)
        assert search.solve() == optimum(rows)
        for prefix, warm in itertools.product(prefixes, (False, True)):
            assert cost_of(rows, prefix) <= search.bound(prefix, warm=warm) <= best_completion(rows, prefix)
    assert search.bound([99]) == -1
    with pytest.raises(twt.InputError, match="negative"):
        search_for(-twt.generate(3).ticks)


def build_host(source, program):
    """Returns the environment to run it in."""
    setting = sysconfig.get_config_var
    if not shutil.which("c++"):
        pytest.skip("there is no C++ compiler")
    folders = [setting("LIBDIR"), setting("LIBPL")]
    if not any(Path(folder).glob("libpython*") for folder in folders):
        pytest.skip("this Python has no library to embed")
    command = ["c++", "-std=c++17", "-pthread", source, "-o", program]
    command += [f"-I{twt.get_include()}", f"-I{sysconfig.get_path('include')}", f"-Wl,-rpath,{folders[0]}"]
    command += [*(f"-L{folder}" for folder in folders), f"-lpython{setting('LDVERSION')}"]
    subprocess.run([*command, *f"{setting('LIBS')} {setting('SYSLIBS')} -rdynamic".split()], check=True)
    return os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONHOME": sys.base_prefix}


@pytest.mark.posix
def test_an_error_can_be_read_on_a_foreign_thread(tmp_path):
    environment = build_host(Path(__file__).with_name("foreign_thread.cpp"), tmp_path / "host")
    ran = subprocess.run(tmp_path / "host", capture_output=True, text=True, env=environment, check=True, timeout=60)
    assert "n must be a whole number from 0" in ran.stderr


@pytest.mark.posix
def test_a_host_that_starts_python_itself(tmp_path):
    environment = build_host(Path(__file__).with_name("python_host.cpp"), tmp_path / "search")
    with subprocess.Popen(tmp_path / "search", stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment) as host:
        host.stdin.write(b"1 2 3 1\n")
        host.stdin.flush()
        assert host.stdout.readline() == b"3\n"
        host.send_signal(signal.SIGINT)
        assert host.wait(30) == -signal.SIGINT
    for rows, prefixes in cases(12):
        lines = [[len(rows)], *rows, *([len(prefix), *prefix] for prefix in prefixes)]
        text = "\n".join(" ".join(map(str, line)) for line in lines)
        best, *bounds = map(
            int, subprocess.check_output(tmp_path / "search", input=text, text=True, env=environment).split()
        )
        assert best == optimum(rows)
        for prefix, bound in zip(prefixes, bounds, strict=True):
            assert cost_of(rows, prefix) <= bound <= best_completion(rows, prefix)


@pytest.mark.posix
def test_several_machines_from_cython(tmp_path, monkeypatch):
    shutil.copy(Path(__file__).with_name("embed_machines.pyx"), tmp_path)
    command = [sys.executable, "-m", "Cython.Build.Cythonize", "-iq", "embed_machines.pyx"]
    subprocess.run(command, cwd=tmp_path, check=True, env=os.environ | {"CFLAGS": "-O0"})
    monkeypatch.syspath_prepend(tmp_path)
    bounds = importlib.import_module("embed_machines").bounds
    setups = {0: [[0] * 3] * 3, 1: [[2] * 3] * 3}
    bounder = twt.Bounder(twt.Instance([[4, 6], [2, None], [5, 3]], [1, 2, 3], [3, 1, 2], setups=setups))
    children = bounder.children([[], [2]])
    expected = [min(children.get((machine, job), -1), 2**63 - 1) for machine in (0, 1) for job in range(3)]
    assert bounds([-1, 2]) == (2, bounder.bound([[], [2]]), expected)
    assert [bounds(prefix)[1] for prefix in ([1, -1, 2, 0], [-1, 1], [-1, -1], [0, 0])] == [13, 2**63 - 1, -1, -1]
