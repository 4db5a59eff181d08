"""How much memory a solve may take, unless it is told."""

import contextlib
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from .._core.runtime import installed_memory

MOST = 4 * 10**9
WORKER_SHARE = 0.7  # of a Dask worker's limit; it pauses at 0.8, and is killed at 0.95
LEAST = 10**7  # a worker that is all but full can still find a schedule


def default_memory(solves: int = 1) -> int:
    """For each of so many at once: 4 GB, or a share of half of what the process may have, if that is less."""
    memory = min(MOST, _available() // 2 // solves)
    with contextlib.suppress(KeyError, ValueError):  # Dask is not loaded, or this is not one of its tasks
        worker = sys.modules["distributed"].get_worker()
        if limit := worker.memory_manager.memory_limit:
            spare = int(WORKER_SHARE * limit) - _resident_at_first_solve()
            memory = min(memory, max(spare // worker.state.nthreads, LEAST))
    return memory


@cache
def _available() -> int:
    return min([installed_memory(), *group_limits(Path("/"))])


def group_limits(root: Path) -> Iterator[int]:
    """Those of the process's control groups and of all above them, as a container, systemd or Slurm sets them."""
    lines = ["0::/", "0:memory:/"]
    with contextlib.suppress(OSError):
        lines += (root / "proc/self/cgroup").read_text(errors="surrogateescape").splitlines()
    for _, controllers, name in (line.split(":", 2) for line in lines):
        if controllers and "memory" not in controllers.split(","):
            continue
        group, files = (
            Path(name.lstrip("/")),
            ["memory.limit_in_bytes"] if controllers else ["memory.max", "memory.high"],
        )
        for path in (folder / file for folder in (group, *group.parents) for file in files):
            with contextlib.suppress(OSError, ValueError):
                yield int((root / "sys/fs/cgroup" / ("memory" if controllers else "") / path).read_text())


@cache
def _resident_at_first_solve() -> int:
    return int(sys.modules["psutil"].Process().memory_info().rss)  # Dask has loaded it
