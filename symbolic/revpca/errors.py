"""The errors that revpca raises on purpose, and helpers that put any value safely into a message.

Each message is one line that names the cause. Exact values can have thousands of digits, more than
Python prints by default, so the functions that print them whole are here too.
"""

import sys
import threading
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Text = TypeVar("_Text")
_Class = TypeVar("_Class", bound=type)
_CAP = threading.RLock()


class RevpcaError(Exception):
    """The base class of all the errors that revpca raises on purpose."""


class InputError(RevpcaError, ValueError):
    """The input is malformed or contradicts itself. On the command line the exit code is 2."""


class LimitError(InputError):
    """The input is well formed, but past a stated limit."""


class SymbolicLimitError(LimitError):
    """A computation is too large, and may become feasible if parameters are given values.

    The message is the cause followed by that advice. A caller that knows that there are no
    parameters can show `cause` alone.
    """

    @property
    def cause(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        return f"{self.cause}; fix some parameters"


class NotInFieldError(InputError):
    """No exact field can hold a value, such as pi, 1/0 or the root of a square."""


class NoAnswerError(RevpcaError):
    """What was asked for does not exist, or no way to compute it is known."""


class located:
    """A context manager that says where an error is: in a file, a row or an entry.

    It puts `place`, unless that is empty, before the message of any InputError raised inside.
    """

    # Not a @contextmanager, which is several times slower to enter, and this runs per entry.
    def __init__(self, place: str) -> None:
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self.place and isinstance(error, InputError):
            message = error.cause if isinstance(error, SymbolicLimitError) else str(error)
            raise type(error)(f"{self.place}: {message}") from None


def with_long_numbers(show: Callable[_Arguments, _Text]) -> Callable[_Arguments, _Text]:
    """Decorate a function that makes text, so that it can print integers of any length.

    Python refuses to print over 4300 digits, and SymPy's printers have no way around that. The
    cap belongs to the calling program, so it is lifted only after it was hit, and only while the
    function runs a second time. The function must therefore have no side effect.
    """

    @wraps(show)
    def shown(*arguments: _Arguments.args, **named: _Arguments.kwargs) -> _Text:
        try:
            return show(*arguments, **named)
        except ValueError as error:
            if "set_int_max_str_digits" not in str(error):
                raise
        with _CAP:
            cap = sys.get_int_max_str_digits()
            sys.set_int_max_str_digits(0)
            try:
                return show(*arguments, **named)
            finally:
                sys.set_int_max_str_digits(cap)

    return shown


def repr_with_long_numbers(cls: _Class) -> _Class:
    """Decorate a dataclass so that its repr can print integers of any length.

    Results are exact, so they may hold a number that is past Python's cap of 4300 digits. Write
    this decorator above `@dataclass`, which generates the repr that it wraps.
    """
    cls.__repr__ = with_long_numbers(cls.__repr__)  # type: ignore[method-assign]
    return cls


@with_long_numbers
def full_text(value: object) -> str:
    """`str(value)`, however long its integers are."""
    return str(value)


@with_long_numbers
def full_repr(value: object) -> str:
    """`repr(value)`, however long its integers are."""
    return repr(value)


def excerpt(text: object, length: int = 60) -> str:
    """Users' text made fit for a one-line message: short, and without control characters."""
    shown = full_text(text)
    if len(shown) > length:
        shown = shown[: length - 3] + "..."
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown)
