"""The errors that revpca raises on purpose. Each message is one line that names the cause."""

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
    """Base of all errors raised on purpose."""


class InputError(RevpcaError, ValueError):
    """The input is malformed or contradicts itself."""


class LimitError(InputError):
    """The input is well formed, but past a stated limit."""


class NoAnswerError(RevpcaError):
    """What was asked for does not exist, or no way to compute it is known."""


class located:
    """Put `place`, unless it is empty, before the message of an InputError raised inside."""

    # Not a @contextmanager, which is several times slower to enter, and this runs per entry.
    def __init__(self, place: str) -> None:
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if self.place and isinstance(error, InputError):
            raise type(error)(f"{self.place}: {error}") from None


def with_long_numbers(show: Callable[_Arguments, _Text]) -> Callable[_Arguments, _Text]:
    """For a function that makes text and has no other effect: let it print numbers of any length.

    Python refuses to print over 4300 digits, and SymPy's printers have no way around that. The
    cap is the caller's, so it is lifted only after it was hit, and only for that one call.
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
    return str(value)


@with_long_numbers
def full_repr(value: object) -> str:
    return repr(value)


def excerpt(text: object, length: int = 60) -> str:
    """Users' text made fit for a one-line message: short, and without control characters."""
    shown = full_text(text)
    if len(shown) > length:
        shown = shown[: length - 3] + "..."
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown)
