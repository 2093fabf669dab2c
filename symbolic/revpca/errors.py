"""The errors that revpca raises on purpose. Each message is one line that names the cause."""

from collections.abc import Iterator
from contextlib import contextmanager


class RevpcaError(Exception):
    """Base of all errors raised on purpose."""


class InputError(RevpcaError, ValueError):
    """The input is malformed or contradicts itself."""


class LimitError(InputError):
    """The input is well formed, but past a stated limit."""


class NoAnswerError(RevpcaError):
    """What was asked for does not exist, or no way to compute it is known."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place`, unless it is empty, before the message of an InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}" if place else str(error)) from None


def excerpt(text: object, length: int = 60) -> str:
    """Users' text made fit for a one-line message: short, and without control characters."""
    shown = str(text)
    if len(shown) > length:
        shown = shown[: length - 3] + "..."
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown)
