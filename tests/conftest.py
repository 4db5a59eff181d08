import csv
import json
import os
import signal
from functools import partial
from pathlib import Path

import pytest

from twt_bnb._core import kernels
from twt_bnb.cli import main
from twt_bnb.parallel import split
from twt_bnb.solving import solver

DATA = Path(os.environ.get("TWT_BNB_DATA") or Path(__file__).parents[2] / "shared" / "data")

# Background jobs start with Ctrl-C ignored, and the tests that send it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_runtest_setup(item):
    if os.name != "posix" and item.get_closest_marker("posix"):
        pytest.skip("needs the signals, terminals or tools of POSIX")


@pytest.fixture(params=kernels.available())
def kernel_set(request):
    before = kernels.current()
    kernels.use(request.param)
    yield request.param
    kernels.use(before)


@pytest.fixture
def eager(monkeypatch):
    """Every solve branches where it could search, and a split search hands each branch over at once."""
    monkeypatch.setattr(solver, "Options", partial(solver.Options, search="branching"))
    monkeypatch.setattr(split, "SPLIT_AFTER", 0)
    monkeypatch.setattr(split, "TASK_EFFORT", 0)


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        pytest.skip(f"the public instances are not in {DATA}; TWT_BNB_DATA names their folder")
    return DATA


@pytest.fixture(scope="session")
def listed(data):
    def rows(name):
        with open(data / name, encoding="utf-8") as file:
            return list(csv.DictReader(file, delimiter="\t"))

    return rows


@pytest.fixture
def write(tmp_path):
    def write(content, name="jobs.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


class Ran:
    def __init__(self, code, out, err):
        self.code, self.out, self.err = code, out, err

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Ran(code, *capsys.readouterr())

    return run
