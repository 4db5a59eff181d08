"""The public and generated instances of the richer problems."""

import itertools
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from common import DATA, GRID, table
from families import FAMILIES, member

import twt_bnb as twt

FILES = "earliness/*.dat", "idle/*.dat", "precedences/*.GSP", "hard/*.csv"
FILES += "setups/families/*/*/*", "setups/cicirello/*.instance", "setups/rubin/PROB*.TXT"


@dataclass
class Case:
    name: str
    jobs: twt.Instance
    value: int | None = None  # the listed one
    optimal: bool = False  # whether that is known to be the optimum


def numbers(text: str) -> list[int]:
    return [int(word) for word in re.findall(r"-?\d+", text)]


def columns(path: Path, width: int) -> list[list[int]]:
    return np.array(numbers(path.read_text())[1:]).reshape(-1, width).T.tolist()


def common_due_date(path: Path, k: int, h: float) -> twt.Instance:
    values = numbers(path.read_text())
    n = values[1]
    p, e, w = np.array(values[2 + (k - 1) * (3 * n + 1) :][: 3 * n]).reshape(-1, 3).T.tolist()
    return twt.Instance(p, w, [sum(p) * round(10 * h) // 10] * n, earliness_weights=e)


def rubin(path: Path) -> twt.Instance:
    values = numbers(path.read_text())
    n = values[0]
    p, d, first, *matrix = np.array(values[3 : 3 + n * (n + 3)]).reshape(-1, n).tolist()
    return twt.Instance(p, [1] * n, d, setups=matrix, first_setups=first)


def families(path: Path) -> twt.Instance:
    lists = {key: numbers(text) for key, text in re.findall(r"^([A-Za-z ]+): *(\[.*)", path.read_text(), re.MULTILINE)}
    p, setups = lists["Processing times"], lists["Setup times"]
    matrix = np.array(setups).reshape(round(len(setups) ** 0.5), -1)
    return twt.Instance(p, [1] * len(p), lists["Due dates"], setups=matrix, families=lists["Families"])


def precedences(path: Path) -> twt.Instance:
    (n,), w, p, d, r, deadlines, arcs = (
        numbers(text) for text in re.split(r"[A-Za-z][A-Za-z :]*", path.read_text())[1:8]
    )
    pairs = []
    for job in range(n):
        pairs += [(job, later - 1) for later in arcs[1 : 1 + arcs[0]] if later <= n]
        arcs = arcs[1 + arcs[0] :]
    return twt.Instance(p, w, d, release_dates=r, deadlines=deadlines, precedences=pairs)


def in_seconds(jobs: twt.Instance) -> twt.Instance:
    """A book in minutes, with each time of a job or a changeover measured to the second."""
    random = np.random.RandomState(len(jobs))

    def measured(minutes: np.ndarray) -> np.ndarray:
        return 60 * minutes + random.randint(-30, 30, minutes.shape) * (minutes > 0)

    setups = {"setups": jobs.setups, "first_setups": jobs.first_setups} if jobs.families else {}
    return twt.Instance(
        measured(jobs.processing_times),
        jobs.weights,
        60 * jobs.due_dates,
        release_dates=60 * jobs.release_dates,
        earliness_weights=jobs.earliness_weights,
        late_fees=jobs.late_fees,
        families=jobs.families,
        **{key: measured(times) for key, times in setups.items()},
    )


def plant_books(pattern: str) -> Iterator[Case]:
    """In seconds with ":seconds" in the pattern, and with a setup weight of 1 with ":weighted". And the small ones."""
    suffix = next((suffix for suffix in (":seconds", ":weighted") if suffix in pattern), "")
    for row in table("plant-values.tsv"):
        if row["file"].startswith("plant/") and re.search(pattern, name := row["file"] + suffix):
            yield Case(name, load(name), None if suffix else int(row["best"]), row["proved by"] == "a061e4c")
    for path in sorted(DATA.glob("few-late/*.json")):
        if re.search(pattern, name := f"few-late/{path.name}"):
            yield Case(name, load(name))
    small = DATA / "small-setups.jsonl"
    for number, line in enumerate(small.read_text().splitlines() if small.is_file() else (), 1):
        if re.search(pattern, name := f"small-setups:{number}"):
            row = json.loads(line)
            yield Case(name, twt.Instance(**row["instance"]), row["optimum"], True)


def parallel_machines(pattern: str) -> Iterator[Case]:
    """Identical machines: OR-Library's jobs, and Tanaka and Araki's. And the plant's books with no listed value."""
    rows = {row["name"]: row for row in table("parallel-optima.tsv")}
    for stem in [*rows, *sorted({path.stem for path in DATA.glob("parallel/wt*.txt")} - set(rows))]:
        if re.search(pattern, name := f"parallel/{stem}"):
            _, machines, *values = numbers((DATA / f"{name}.txt").read_text())
            p, d, w = np.array(values).reshape(-1, 3).T.tolist()
            jobs, row = twt.Instance(p, w, d, machines=machines), rows.get(stem)
            yield Case(name, jobs, row and int(row["best"]), bool(row) and row["proved"] == "yes")
    for row in table("tanaka-araki.tsv"):
        if re.search(pattern, name := f"tanaka-araki/{row['name']}"):
            p, d = numbers(row["p"]), numbers(row["d"])
            jobs = twt.Instance(p, [1] * len(p), d, machines=int(row["machines"]))
            yield Case(name, jobs, int(row["optimum"]) if row["optimum"] else None, bool(row["optimum"]))
    for path in sorted(DATA.glob("plant/*-[25]00-*-?.json")):
        if re.search(pattern, name := f"plant/{path.name}"):
            yield Case(name, load(name))


def load(name: str) -> twt.Instance:
    path = DATA / name.partition(":")[0]
    if name.startswith(("plant/", "few-late/", "works/")):
        jobs = twt.Instance(**json.loads(path.read_text()), setup_weight=int(name.endswith(":weighted")))
        return in_seconds(jobs) if name.endswith(":seconds") else jobs
    if name.startswith("idle/"):
        p, r, d, e, w = columns(path, 5)
        return twt.Instance(p, w, d, release_dates=r, earliness_weights=e)
    if name.startswith("earliness/"):
        p, d, e, w = columns(path, 4)
        return twt.Instance(p, w, d, earliness_weights=e, idle=False)
    if found := re.search(r":k=(\d+):h=(.*)", name):
        return common_due_date(path, int(found[1]), float(found[2]))
    reader = {"rubin": rubin, "families": families, "precedences": precedences}
    return next((read for key, read in reader.items() if key in name), twt.read)(path)


def generated() -> Iterator[tuple[str, dict[str, object]]]:
    """Names, and arguments of `twt.generate`."""
    for seed, (tf, rdd) in enumerate(GRID):
        grid = {"tf": tf, "rdd": rdd, "seed": seed}
        for fee in (10, 100):
            yield f"fees/{fee}-{seed}", {"n": 100, "max_weight": 0, "max_fee": fee, **grid}
        for slack in (0.1, 0.4):
            yield f"deadlines/{slack}-{seed}", {"n": 100, "deadline_slack": slack, **grid}
        for spread in (0.25, 0.5, 1):
            long = {"n": 30, "max_time": 10**6, "release_spread": spread, **grid}
            yield f"long/release-{spread}-{seed}", long
            yield f"long/early-{spread}-{seed}", long | {"max_earliness": 10}
            yield f"longer/release-{spread}-{seed}", long | {"n": 100}
        yield f"times/40-{seed}", {"n": 40, "max_time": 10**9, **grid}
        yield f"times/100-{seed}", {"n": 100, "max_time": 2000, **grid}
        yield f"mixed/setups-{seed}", {"n": 30, "release_spread": 0.5, "families": 5, "max_setup": 50, **grid}
    for seed, spread in enumerate((0.25, 0.5, 1)):
        yield f"large/release-{spread}", {"n": 2000, "release_spread": spread, "seed": seed}
    for seed, tf in enumerate((0.4, 0.6, 0.8)):
        yield f"large/families-{tf}", {"n": 500, "tf": tf, "families": 10, "max_setup": 50, "seed": seed}


def ordered() -> Iterator[Case]:
    """Every fifth of wt50 and wt100, with each pair of jobs in a random order made a precedence by chance."""
    for size in (50, 100):
        for number, jobs in list(enumerate(twt.read_all(DATA / "orlib" / f"wt{size}.txt"), 1))[::5]:
            for density in (0.005, 0.01, 0.02, 0.05, 0.1, 0.2):
                random = np.random.RandomState(number)
                pairs = random.permutation(size)[np.argwhere(np.triu(random.rand(size, size) < density, 1))]
                yield Case(f"ordered/wt{size}-{density}-{number}", twt.Instance(*jobs.ticks, precedences=pairs))


def cases(pattern: str) -> Iterator[Case]:
    """Those whose names a regular expression finds."""
    rows = {row["file"]: row for row in table("richer-optima.tsv")}
    for row in table("plant-values.tsv"):
        if row["file"].startswith("setups/"):
            rows[row["file"]] = {"value": row["best"], "status": "best known"}
    yield from plant_books(pattern)
    yield from parallel_machines(pattern)
    files = [path for kind in FILES for path in DATA.glob(kind)]
    for name in [*rows, *sorted({str(path.relative_to(DATA)) for path in files} - set(rows))]:
        if re.search(pattern, name):
            row = rows.get(name)
            yield Case(name, load(name), row and int(row["value"]), bool(row) and row["status"] == "optimal")
    for name, arguments in generated():
        if re.search(pattern, name):
            yield Case(name, twt.generate(**arguments))
    for family, cell in itertools.product(FAMILIES, range(len(GRID))):
        if re.search(pattern, f"grid/{family}/{cell}") and "grid" in pattern:
            yield Case(f"grid/{family}/{cell}", member(family, cell))
    if "ordered" in pattern:
        yield from (case for case in ordered() if re.search(pattern, case.name))
