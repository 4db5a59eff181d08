"""The C library, built against as any other is, and run with nothing in the environment."""

import ctypes
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

import twt_bnb as twt

from helpers.oracle import awkward_rows, optimum
from helpers.paths import EXAMPLES

TOOLS = {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])}
SHARED = Path(sysconfig.get_config_var("LIBDIR") or "").glob("libpython3.*.[sd][oy]*")
needs_host = pytest.mark.skipif(not any(SHARED), reason="this Python has no shared library")


def program(name):
    return shutil.which(name, path=TOOLS["PATH"]) or pytest.skip(f"there is no {name}")


@pytest.mark.posix
@needs_host
def test_the_example_builds_with_cmake_and_runs_on_two_threads(tmp_path):
    cmake, environment = program("cmake"), os.environ | TOOLS | {"CXX": program("c++")}
    configure = [cmake, "-GNinja", "-S", EXAMPLES / "cpp", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={twt.get_prefix()}"]
    for command in configure, [cmake, "--build", tmp_path]:
        subprocess.run(command, check=True, env=environment, timeout=300)
    for rows in (awkward_rows(seed, 8) for seed in range(6)):
        text = "\n".join(" ".join(map(str, line)) for line in [[len(rows)], *rows])
        found = subprocess.check_output(tmp_path / "search", input=text, text=True, env={}, timeout=60)
        assert found.split() == [str(optimum(rows))] * 2


@pytest.mark.posix
@needs_host
def test_the_whole_model_from_plain_c_by_pkg_config(tmp_path):
    search = {"PKG_CONFIG_PATH": str(Path(twt.get_prefix(), "lib", "pkgconfig"))}
    flags = subprocess.check_output([program("pkg-config"), "--cflags", "--libs", "twt_bnb"], env=search, text=True)
    command = [program("cc"), "-std=c99", "-Wall", "-Werror", Path(__file__).with_name("whole_model.c")]
    subprocess.run([*command, "-o", tmp_path / "host", *shlex.split(flags)], check=True)
    run = [tmp_path / "host", tmp_path / "node é.json"]
    lines = subprocess.check_output(run, text=True, env={"LANG": "C.UTF-8"}, timeout=120).splitlines()

    arguments = {"families": [0, 0, 1, 1], "setups": [[0, 2], [None, 0]], "setup_weight": 3, "frozen": [[], [0]]}
    arguments |= {"processing_times": [[3, 4], [2, None], [5, 3], [4, 4]], "breaks": {1: [(4, 6)]}}
    free = twt.Instance(weights=[1, 2, 3, 4], due_dates=[3, 1, 6, 5], **arguments)
    links = {"precedences": [(1, 2)], "lags": [2], "tools": [None, 0, None, 0]}
    jobs, prefix = twt.Instance(weights=[1, 2, 3, 4], due_dates=[3, 1, 6, 5], **arguments, **links), [[1], [0]]
    best, bound, network = twt.solve(jobs), twt.Bounder(jobs).bound(prefix), twt.Bounder(free, bound="network")
    children = network.children(prefix)
    path = twt.Pricer(free).paths([0, 30, 50, 40], [None, (4, 99), None, (0, 10)])[0]
    expected = [
        ["solved", 0, best.objective, best.objective, best.sequence[3], best.machine[2], best.start_times[3]],
        ["ends", *best.completion_times],
        ["linked", 0, bound],
        ["certified", 0],
        ["network", 1, network.bound(prefix)],
        ["children", *(children.get(divmod(at, 4), -1) for at in range(8))],
        ["after", twt.Bounder(free).bound_remaining([2, 3], [2, 9], last=[1, None])],
        ["prices", 0, *[twt.Bounder(free).bound(prefix)] * 2],
        ["twice a job is out of range, or named twice"],
        ["paths", 2],
        ["path", len(path.jobs), path.jobs[0], path.ends[0], path.cost, int(path.reduced_cost)],
        ["refused 1 -6 weights[2] = -1 is negative"],
        ["untouched", 1, 1, 1],
    ]
    assert lines == [" ".join(map(str, line)) for line in expected]
    assert twt.verify(jobs, run[1], prefix=prefix) >= bound > 0
    lost = subprocess.run(run, text=True, env={"TWT_BNB_PYTHON": "/no/python"}, capture_output=True, timeout=60)
    assert (lost.returncode, lost.stdout) == (1, "failure -7 TWT_BNB_PYTHON names no file: /no/python\n")


def test_the_library_uses_the_python_that_a_process_runs_already():
    library = ctypes.CDLL(str(next(Path(twt.get_prefix(), "lib").glob("libtwt_bnb.*[bol]"))))
    error = ctypes.create_string_buffer(512)
    assert library.twt_solve(None, None, error, error) == -6
    assert error.raw[4:].startswith(b"the model is NULL\0")
