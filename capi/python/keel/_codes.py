"""The constants of keel.h, and the exceptions that stand for some of them."""

import enum

OK = 0
ERROR_ARGUMENT = -1
ERROR_OPTION = -2
ERROR_UNSUPPORTED = -3
ERROR_STATE = -4
ERROR_MEMORY = -5
ERROR_INTERNAL = -6
UNDEFINED = 1
STOP = 2


class Status(enum.IntEnum):
    """How a solve ends."""

    SOLVED = 0
    ACCEPTABLE = 1
    INFEASIBLE = 2
    UNBOUNDED = 3
    ITERATION_LIMIT = 4
    TIME_LIMIT = 5
    STOPPED = 6
    EVALUATION_FAILED = 7
    STALLED = 8

    @property
    def success(self) -> bool:
        """Whether x is a solution. Test this and not the status itself: SOLVED is 0, so false."""
        return self in (Status.SOLVED, Status.ACCEPTABLE)


class Side(enum.IntFlag):
    """Which bounds of a variable or a constraint are meant."""

    LOWER_BOUND = 1
    UPPER_BOUND = 2


class Error(Exception):
    """A refused call. `code` is the KEEL_ERROR_ value."""

    def __init__(self, code: int, message: str) -> None:
        super().__init__(code, message)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[1])


class Undefined(Exception):
    """Raised by a callback, like a NaN in its result, to say "not at this x"."""
