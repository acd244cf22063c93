"""The `keel` command of a wheel. This package also holds libkeel and the stand-in for Ipopt.

It is apart from the package `keel` so that the command does not wait for NumPy to load.
"""

import os
import signal
import sys


def main() -> None:
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # A shared OpenBLAS reads this before the program could set it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.execv(os.path.join(os.path.dirname(__file__), "keel"), sys.argv)
