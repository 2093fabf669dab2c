"""The errors that revpca raises on purpose. Each message is one line that names the cause."""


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


def excerpt(text: object, length: int = 60) -> str:
    """Users' text made fit for a one-line message: short, and without control characters."""
    shown = str(text)
    if len(shown) > length:
        shown = shown[: length - 3] + "..."
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown)
