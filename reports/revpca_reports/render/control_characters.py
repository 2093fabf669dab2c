"""Imports nothing, so that the command line can use it at start-up."""


def harmless(text: str) -> str:
    """Control characters as escapes, so that users' text cannot drive the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
