"""Wrappers for stdout and stderr, so that a failure to write cannot change the exit code.

In `revpca verify | head`, the pipe closes early. The command then goes on in silence, and its exit
code still gives the verdict.
"""

import io
import os
from typing import TextIO

from revpca_reports.render.control_characters import SPELL


def discard(stream: TextIO) -> None:
    """Send whatever is still written to the stream nowhere."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def forgiving(stream: TextIO | None, failure: type[OSError]) -> TextIO:
    """Wrap a stream so that it falls silent after an error of the type `failure`.

    A character that the stream's encoding lacks is spelled out, instead of raising an error.
    """

    class Forgiving(io.TextIOWrapper):
        def write(self, text: str) -> int:
            try:
                return super().write(text)
            except failure:
                discard(self)
                return len(text)

        def flush(self) -> None:
            try:
                super().flush()
            except failure:
                discard(self)

    if not isinstance(stream, io.TextIOWrapper):
        return stream or io.StringIO()  # It is None if the process was started without it.
    return Forgiving(
        stream.buffer,
        stream.encoding,
        SPELL,
        line_buffering=stream.line_buffering,
        write_through=stream.write_through,
    )
