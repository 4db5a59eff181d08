"""The public instances, their optima, and timing."""

import csv
import os
import platform
import re
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import TypeVar

import twt_bnb as twt

T = TypeVar("T")
DATA = Path(os.environ.get("TWT_BNB_DATA") or Path(__file__).resolve().parents[2] / "shared" / "data")
GRID = [(tf, rdd) for rdd in (0.2, 0.4, 0.6, 0.8, 1.0) for tf in (0.2, 0.4, 0.6, 0.8, 1.0)]
SETS_HELP = 'such as "wt100", "wt200/5" for every fifth, or "wt_100_prime:1,13,23"'


@cache
def table(name: str) -> list[dict[str, str]]:
    """Listed values. A copy of the data need not have them."""
    if not (DATA / name).is_file():
        print(f"no values to compare with: {DATA / name} is missing; TWT_BNB_DATA names the folder", file=sys.stderr)
        return []
    with open(DATA / name) as file:
        return list(csv.DictReader(file, delimiter="\t"))


@cache
def _library(name: str) -> list[twt.Instance]:
    return twt.read_all(DATA / "orlib" / f"{name}.txt")


def instances(selection: str) -> Iterator[tuple[int, twt.Instance, int | None]]:
    """Each chosen instance, with its number and its optimum, if that is listed."""
    name, mark, rest = [*re.split("([/:])", selection), "/", "1"][:3]
    optima = {int(row["number"]): int(row["optimum"]) for row in table("optima.tsv") if row["set"] == name}
    files = [*DATA.glob(f"tanaka/{name}_*.dat"), *DATA.glob(f"geiger/{name}_[0-9]*.txt")]
    in_one_file = range(1, len(_library(name)) + 1) if (DATA / "orlib" / f"{name}.txt").is_file() else ()
    optima = dict.fromkeys([*in_one_file, *(int(path.stem.rpartition("_")[2]) for path in files)]) | optima
    if not optima:
        print(f"skipped: {DATA} has no set named {name}")
        sys.exit(2 if DATA.is_dir() else 0)
    for number in sorted(optima)[:: int(rest)] if mark == "/" else map(int, rest.split(",")):
        if name in ("wt40", "wt50", "wt100"):
            jobs = _library(name)[number - 1]
        elif name.startswith("wt_"):
            jobs = twt.read(DATA / "geiger" / f"{name}_{number}.txt")
        else:
            jobs = twt.read(DATA / "tanaka" / f"{name}_{number:03}.dat")
        yield number, jobs, optima[number]


def timed(action: Callable[[], T], clock: Callable[[], float] = time.process_time) -> tuple[T, float]:
    started = clock()
    return action(), clock() - started


def announce() -> None:
    """Name the machine, and warm up so that no timing includes an import."""
    kernels = twt.solve(twt.generate(20)).stats.kernels
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    print(f"{model[1] if model else platform.machine()}, {kernels} kernels", flush=True)
