"""Signals that ask the command to end. Each acts as Ctrl-C does, so what is finished gets saved."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_ENDING = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]
_saving = threading.Event()


@contextmanager
def _handling(number: int, handler: Callable[[int, Any], None], usual: object) -> Iterator[None]:
    """A signal that is ignored, as under nohup, or that another program handles, is left alone."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(number) != usual:
        yield
        return
    before = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, before)


@contextmanager
def ending_as_interrupted() -> Iterator[list[int]]:
    """Gives the list of the signals that came. A second one kills, but for SIGHUP: a terminal may send that twice.

    SIGBREAK is Ctrl-Break on Windows, and is listed as Ctrl-C.
    """
    received: list[int] = []

    def stop(number: int, _frame: object) -> None:
        name = signal.Signals(number).name
        if name != "SIGHUP":
            signal.signal(number, signal.SIG_DFL)
        received.append(signal.SIGINT if name == "SIGBREAK" else number)
        if len(received) == 1 and not _saving.is_set():
            raise KeyboardInterrupt

    with ExitStack() as stack:
        for number in _ENDING:
            stack.enter_context(_handling(number, stop, signal.SIG_DFL))
        yield received


@contextmanager
def saving() -> Iterator[None]:
    """The first signal of each kind does not cut this short."""

    def defer(number: int, _frame: object) -> None:
        signal.signal(number, signal.default_int_handler)

    _saving.set()
    try:
        with _handling(signal.SIGINT, defer, signal.default_int_handler):
            yield
    finally:
        _saving.clear()
