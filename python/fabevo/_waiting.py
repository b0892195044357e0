import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from . import _core

T = TypeVar("T")

# Signals this many seconds apart count as one: `timeout` signals a process and then its group.
SAME_SIGNAL_WITHIN = 0.5


def wait_for(future: Future[T], ignore_interrupts_until: float = 0) -> None:
    while not future.done():
        try:
            # A signal that another thread takes would not end a wait with no timeout.
            wait([future], timeout=0.05)
        except KeyboardInterrupt:
            if time.monotonic() >= ignore_interrupts_until:
                raise


def interruptibly(
    work: Callable[[_core.Flag], T], on_interrupt: Callable[[T], object] | None = None
) -> T:
    """Runs `work` on another thread, so that this one can take Ctrl-C and raise its flag.

    If the work still comes to a result after a Ctrl-C, `on_interrupt` gets it.
    """
    flag = _core.Flag()
    with ThreadPoolExecutor(1) as pool:
        future: Future[T] | None = None
        try:
            future = pool.submit(work, flag)
            wait_for(future)
        except KeyboardInterrupt:
            flag.set()
            if on_interrupt and future:
                wait_for(future, time.monotonic() + SAME_SIGNAL_WITHIN)
                if future.exception() is None:
                    on_interrupt(future.result())
            raise
        finally:
            flag.set()
    return future.result()
