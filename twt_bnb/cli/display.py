"""Progress on standard error: live on a terminal, timed lines with --verbose, and otherwise nothing."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import MissingExtraError, require
from ..solving.result import Progress
from .streams import say, silence

QUIET_SECONDS = 0.3  # a quick solve shows nothing, and does not pay for importing rich
LINE_SECONDS = 1.0


class Display:
    def __init__(self, instances: int, verbose: bool) -> None:
        self.wanted = verbose or (sys.stderr is not None and sys.stderr.isatty())
        self._instances, self._verbose, self._finished = instances, verbose, 0
        self._started = time.monotonic()
        self._last_line = -LINE_SECONDS
        self._last_text = ""
        self._live: Any = None
        self._lock = threading.RLock()

    def update(self, progress: Progress) -> None:
        best, bound = (
            f"{cost:.15g}" if isinstance(cost, float) else cost for cost in (progress.objective, progress.lower_bound)
        )
        figures = (
            f"no schedule yet  bound {bound}" if best is None else f"best {best}  bound {bound}  gap {progress.gap:.3%}"
        )
        self.tell(f"{figures}  nodes {progress.nodes:,}", progress.seconds, not progress.gap)

    def tell(self, text: str, seconds: float, final: bool = False) -> None:
        with self._lock:
            elapsed = time.monotonic() - self._started
            if not self._verbose and elapsed >= QUIET_SECONDS:
                self._show(f"{seconds:.1f} s  {text}")
            elif self._verbose and (elapsed >= self._last_line + LINE_SECONDS or (final and text != self._last_text)):
                self._last_line, self._last_text = elapsed, text
                say(f"{elapsed:8.2f} s  {text}")

    @contextmanager
    def finishing_one(self) -> Iterator[None]:
        """Clears the live line while a result is printed."""
        with self._lock:
            self.close()
            self._finished += 1
            yield
            if (
                self.wanted
                and not self._verbose
                and self._finished < self._instances
                and (time.monotonic() - self._started >= QUIET_SECONDS)
            ):
                self._show(self._last_text)

    def close(self) -> None:
        if self._live is not None:
            with _terminal():
                self._live.stop()

    def _show(self, text: str) -> None:
        if self._live is None:
            try:
                rich = require("rich.progress", "progress", "Live progress")
            except MissingExtraError as error:
                say(f"note: {error}")
                self._verbose = True
                return
            spinner = rich.SpinnerColumn("line")  # in ASCII, which any console can show
            bar = [rich.BarColumn(16), rich.MofNCompleteColumn()] if self._instances > 1 else [spinner]
            self._live = rich.Progress(
                *bar,
                rich.TextColumn("{task.description}", markup=False),
                console=rich.Console(stderr=True),
                transient=True,
                auto_refresh=False,
                redirect_stdout=False,
            )
            self._live.add_task(text, total=self._instances)
        self._last_text = text
        with _terminal():
            self._live.start()
            self._live.update(self._live.task_ids[0], description=text, completed=self._finished, refresh=True)


@contextmanager
def _terminal() -> Iterator[None]:
    """The work goes on if it has gone."""
    try:
        yield
    except OSError:
        silence(sys.stderr)
