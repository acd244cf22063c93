"""Lets Ctrl-C end a solve that never calls Python, and so never runs Python's signal handlers."""

import contextlib
import os
import signal
import threading
from typing import Callable, Iterator


@contextlib.contextmanager
def stopping_on_interrupt(request_stop: Callable[[], None]) -> Iterator[None]:
    """Python writes each signal's number to a pipe at once, and a thread reads them there.

    A program that has its own handler of Ctrl-C may not want the solve to end, and is left alone.
    """
    if (threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler):
        yield
        return
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    earlier = signal.set_wakeup_fd(writing, warn_on_full_buffer=False)

    def watch() -> None:
        with open(reading, "rb", buffering=0) as pipe:
            for number in iter(lambda: pipe.read(1), b""):
                if number[0] == signal.SIGINT:
                    request_stop()
                if earlier >= 0:  # an event loop waits for the signals too
                    with contextlib.suppress(OSError):
                        os.write(earlier, number)

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        watcher.start()
        yield
    finally:
        signal.set_wakeup_fd(earlier)
        os.close(writing)
        if watcher.is_alive():
            watcher.join()
