"""How soon limits and Ctrl-C take effect, how reading scales, and how fast the command starts."""

import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from functools import partial
from pathlib import Path

from common import announce, timed

import twt_bnb as twt
from twt_bnb.model.limits import MAX_FILE_BYTES
from twt_bnb.output.files import instance_bytes

CASES = {
    "300 jobs": (twt.generate(300, 0.8, 0.6, 1), (0.05, 0.2, 0.5)),
    "1,000 long jobs": (twt.generate(1000, 0.6, 0.6, max_time=1000), (0.3, 1, 3, 6)),
    "10,000 jobs": (twt.generate(10_000), (0, 0.3, 1, 3)),
    "10,000 jobs with earliness": (twt.generate(10_000, release_spread=0.5, max_earliness=5), (0, 0.3, 2)),
    "3,000 jobs with precedences": (twt.generate(3000, precedence_density=0.001), (0, 0.3, 2)),
    "200 jobs with setups": (twt.generate(200, max_setup=50), (0, 0.3, 2)),
    "200,000 jobs on 10 machines": (twt.generate(200_000, machines=10), (1, 3)),
    "10,000 jobs on 100 machines, 100 frozen": (
        twt.Instance(*twt.generate(10_000, machines=100).ticks, machines=100, frozen=[[at] for at in range(100)]),
        (1, 3),
    ),
}


def wall(action: partial[object]) -> float:
    return timed(action, time.perf_counter)[1]


def stopping() -> None:
    for label, (jobs, limits) in CASES.items():
        late = max(wall(partial(twt.solve, jobs, limit)) - limit for limit in limits)
        others = [partial(twt.solve, jobs, 1, certify=True), partial(twt.lower_bound, jobs, time_limit=1)]
        print(f"{label}: time limit overrun {late:.3f} s; certify or bound {max(map(wall, others)) - 1:.3f} s")
    for label in list(CASES)[1:]:
        jobs, limits = CASES[label]
        timer = threading.Timer(limits[-1], os.kill, (os.getpid(), signal.SIGINT))
        timer.start()
        late = wall(partial(twt.solve, jobs)) - limits[-1]
        timer.cancel()
        print(f"{label}: Ctrl-C to result {late:.3f} s" if late > 0 else f"{label}: solved before Ctrl-C")


def memory() -> None:
    program = """
import resource, twt_bnb as twt
jobs = twt.generate(500, 0.8, 0.8)
twt.solve(twt.generate(9))
def peak(): return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
before = peak()
result = twt.solve(jobs, 6, memory_limit=200e6)
print(f"memory limit 200 MB: the process grew by {(peak() - before) / 1e3:.0f} MB; gap {result.gap:.2%}")
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def reading(folder: Path) -> None:
    for suffix in (".csv", ".json", ".xlsx"):
        seconds = []
        for n in (10_000, 100_000):
            path = folder / f"{n}{suffix}"
            path.write_bytes(instance_bytes(twt.generate(n), suffix))
            seconds.append(wall(partial(twt.read, path)))
        print(f"read {suffix}: 10,000 rows {seconds[0]:.2f} s, 100,000 rows {seconds[1]:.2f} s", flush=True)

    labels = [f"F{at}" for at in range(1000)]
    rows = [
        ["from \\ to", *labels],
        *([label, *(str(at % 997) for at in range(row, row + 1000))] for row, label in enumerate(labels)),
    ]
    (folder / "changes.csv").write_text("".join(",".join(row) + "\n" for row in rows))
    (folder / "jobs.csv").write_text("family,p,d\n" + "".join(f"{label},1,1\n" for label in labels))
    action = partial(twt.read, folder / "jobs.csv", setups=folder / "changes.csv")
    print(f"read the changeovers of 1,000 families: {wall(action):.2f} s")

    def refused(path: Path) -> None:
        try:
            twt.read(path)
        except twt.InputError as error:
            print(str(error).rpartition(": ")[2], end=": ")

    for data in (b"p,d\n" + b"1,1\n" * 1_000_000, bytes(MAX_FILE_BYTES + 1)):
        (folder / "large").write_bytes(data)
        print(f"{wall(partial(refused, folder / 'large')):.2f} s")


def start_up() -> None:
    example = Path(__file__).parents[1] / "examples" / "workshop.csv"
    commands = [sys.executable, "-c", "import numpy"], [sys.executable, "-m", "twt_bnb", "solve", example]
    runs = [
        [wall(partial(subprocess.run, command, capture_output=True, check=True)) for command in commands]
        for _ in range(10)
    ]
    bare, ours = map(min, zip(*runs, strict=True))
    print(f"importing NumPy {bare:.3f} s; solving a small CSV {ours - bare:.3f} s more")


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs start with it ignored
    announce()
    start_up()
    stopping()
    memory()
    with tempfile.TemporaryDirectory() as scratch:
        reading(Path(scratch))
