from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

from . import _core

T = TypeVar("T")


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
            # A signal that another thread takes would not end a wait with no timeout.
            while not wait([future], timeout=0.05).done:
                pass
        except KeyboardInterrupt:
            flag.set()
            if on_interrupt and future and future.exception() is None:
                on_interrupt(future.result())
            raise
        finally:
            flag.set()
    return future.result()
