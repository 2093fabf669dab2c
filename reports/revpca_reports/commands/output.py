"""How a command delivers its answer: as text, JSON or LaTeX, to stdout or to a file.

The progress bar of long commands is here too.
"""

import io
import json
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from revpca_reports.commands.options import AsJson

if TYPE_CHECKING:
    from revpca_reports.document import Document

_QUIET_SECONDS = 0.5


@dataclass(frozen=True)
class Output:
    """The options that choose a view and its destination."""

    as_json: AsJson = False
    as_latex: Annotated[
        bool, Option("--latex", help="Print LaTeX, to compile alone or to \\input.")
    ] = False
    path: Annotated[
        Path | None, Option("--out", metavar="FILE", help="Write the output to this file.")
    ] = None

    def __post_init__(self) -> None:
        if self.as_json and self.as_latex:
            from revpca import InputError

            raise InputError("choose one of --json and --latex")

    def emit(self, document: Callable[[], "Document"], data: Callable[[], dict[str, Any]]) -> None:
        """Both are given as functions, so that only the view asked for is built."""
        if self.as_json:
            text = json.dumps(data(), indent=1) + "\n"
        elif self.as_latex:
            from revpca_reports.render.latex import render_latex

            text = render_latex(document())
        else:
            from revpca_reports.render.terminal import render_terminal

            stream = () if self.path else (sys.stdout.isatty(), sys.stdout.encoding or "utf-8")
            text = render_terminal(document(), *stream)
        if self.path is None:
            if self.as_latex and isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(encoding="utf-8")  # TeX reads this, whatever the locale.
            sys.stdout.write(text)
        else:
            from revpca.files.writing import write_atomically

            write_atomically(self.path, text)

    def show(self, document: "Document", data: dict[str, Any]) -> None:
        self.emit(lambda: document, lambda: data)


def require_folder(folder: Path | None) -> None:
    """Before long work: refuse a folder that cannot be made."""
    from revpca import InputError

    places = (folder, *folder.parents) if folder else ()
    if blocked := next((path for path in places if path.is_file()), None):
        raise InputError(f"cannot write into {folder}: {blocked} is a file")


def require_file(path: Path | None) -> None:
    """Before long work: refuse a file that could not be written."""
    from revpca import InputError

    if path is not None and path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    require_folder(path.parent if path else None)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None] | None]:
    """A bar on stderr, if that is a terminal, once the work has proved long."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task, start = bar.add_task(label), time.monotonic()

    def update(done: int, total: int) -> None:
        bar.update(task, completed=done, total=total)
        if time.monotonic() - start > _QUIET_SECONDS and not bar.live.is_started:
            stack.enter_context(bar)

    with ExitStack() as stack:
        yield update
