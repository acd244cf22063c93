"""Keeps Python's exceptions, Ctrl-C among them, from crossing the C library."""

import contextlib
import signal
import threading
from typing import Any, Callable, Iterator, Optional

from ._codes import OK, STOP, UNDEFINED, Undefined


class Guard:
    """Holds the first exception of a solve. After it, only callbacks marked `always` run."""

    def __init__(self) -> None:
        self._exception: Optional[BaseException] = None
        self._thread = threading.local()  # `catching`: this thread is inside a callback's `try`

    def wrap(self, body: Callable[..., Optional[int]], always: bool) -> Callable[..., int]:
        """A C callback; its last argument, `user`, is dropped."""

        def guarded(*arguments: Any) -> int:
            if self._exception is not None and not always:
                return STOP
            try:
                try:
                    self._thread.catching = True
                    return body(*arguments[:-1]) or OK
                finally:
                    self._thread.catching = False
            except Undefined:
                return UNDEFINED
            except BaseException as exception:
                self._exception = self._exception or exception
                return STOP

        return guarded

    @contextlib.contextmanager
    def solving(self, request_stop: Callable[[], None]) -> Iterator[None]:
        """Raises the held exception on the way out.

        Python would raise Ctrl-C's exception as the next callback is entered, ahead of its `try`,
        where ctypes discards it. So the handler is wrapped while the solve runs. It calls
        `request_stop`, so that the solver does not take Ctrl-C for the wish of a callback.
        """
        handler = signal.getsignal(signal.SIGINT)
        wrapped = callable(handler) and threading.current_thread() is threading.main_thread()

        def on_interrupt(number: int, frame: Any) -> None:
            try:
                if callable(handler):
                    handler(number, frame)
            except BaseException as exception:
                request_stop()
                if getattr(self._thread, "catching", False):
                    raise
                self._exception = self._exception or exception

        if wrapped:
            signal.signal(signal.SIGINT, on_interrupt)
        try:
            yield
        finally:
            if wrapped:
                signal.signal(signal.SIGINT, handler)
        exception, self._exception = self._exception, None
        if exception is not None:
            raise exception
