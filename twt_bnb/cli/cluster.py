"""A Dask cluster for the command: connect, and say what keeps it from solving."""

import logging
import pkgutil
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from .. import __version__
from ..errors import InputError, described, quoted, require, some
from .streams import say

CONNECT_SECONDS = 10
LOOK_SECONDS = 0.5
LEAST_WAIT = 3  # seconds without a worker, however short the time limit
PROBE = pkgutil.resolve_name, "twt_bnb:__version__"  # it must load where the package is missing


@contextmanager
def connected(address: str, time_limit: float | None) -> Iterator[Any]:
    """A client, which is closed if the cluster turns out to be of no use. That fails the tasks that are left."""
    distributed = require("distributed", "cluster", "--scheduler")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")
            client = distributed.Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler {quoted(address)}: {error}") from None
    except Exception as error:
        raise InputError(_unreadable(error)) from None
    watch, over = Watch(client, time_limit), threading.Event()
    disabled = logging.root.manager.disable
    logging.disable()  # Dask logs a traceback for each fault that is reported here in a line
    try:
        if fault := watch.inspect_scheduler() or watch.inspect_workers():
            raise InputError(fault)
        threading.Thread(target=watch.run, args=(over,), daemon=True).start()
        yield client
    finally:
        over.set()
        with suppress(Exception):
            client.close()
        logging.disable(disabled)


def _unreadable(error: Exception) -> str:
    return f"cannot talk to the scheduler ({described(error)}); it may run another version of Dask or Python than this"


class Watch:
    def __init__(self, client: Any, time_limit: float | None) -> None:
        self.client, self.time_limit = client, time_limit
        self.known: set[str] = set()
        self.empty_since: float | None = None

    def inspect_scheduler(self) -> str | None:
        try:
            versions = self.client.get_versions()
            theirs = [versions["scheduler"], *versions["workers"].values()]
            for name in "distributed", "python":
                ours = versions["client"]["packages"][name]
                if others := {each["packages"].get(name) for each in theirs} - {ours}:
                    say(f"warning: this has {name} {ours} but the cluster has {some(sorted(map(str, others)))}")
            release = self.client.run_on_scheduler(*PROBE)
        except ImportError as error:
            release = error
        except Exception as error:
            return _unreadable(error)
        return _fault("the scheduler", release)

    def inspect_workers(self) -> str | None:
        try:
            workers = set(self.client.nthreads())
            new = (
                self.client.run(*PROBE, workers=list(workers - self.known), on_error="return")
                if workers - self.known
                else {}
            )
        except Exception as error:
            return f"lost the scheduler: {described(error)}"
        self.known |= workers
        if workers:
            self.empty_since = None
        elif self.empty_since is None:
            self.empty_since = time.monotonic()
            say("note: the scheduler has no workers; waiting for one")
        elif self.time_limit is not None and time.monotonic() - self.empty_since > max(self.time_limit, LEAST_WAIT):
            return "no worker joined the scheduler within the time limit"
        # A worker that has just died is Dask's to replace.
        faults = (
            _fault(f"the worker {name}", release) for name, release in new.items() if not isinstance(release, OSError)
        )
        return next(filter(None, faults), None)

    def run(self, over: threading.Event) -> None:
        while not over.wait(LOOK_SECONDS):
            if (fault := self.inspect_workers()) and not over.is_set():
                say(f"error: {fault}")
                with suppress(Exception):
                    self.client.close()
                return


def _fault(who: str, release: object) -> str | None:
    if isinstance(release, Exception):
        return f"{who} cannot load twt_bnb ({described(release)}); install release {__version__} there"
    if release != __version__:
        say(f"warning: {who} has twt_bnb {release}, and this is {__version__}")
    return None
