"""Wall time against a limit."""

import time


class Stopwatch:
    def __init__(self, limit: float | None) -> None:
        self._started = time.monotonic()
        self._limit = limit

    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def left(self, share: float = 1) -> float | None:
        """Seconds until that share of the limit has passed."""
        return None if self._limit is None else max(share * self._limit - self.elapsed(), 0)
