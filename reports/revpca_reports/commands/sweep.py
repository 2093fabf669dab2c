"""The command `sweep`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from revpca_reports.commands.options import (
    AsJson,
    Jobs,
    KernelArgument,
    KernelOptions,
    Start,
)
from revpca_reports.commands.output import Output, progress_bar, require_folder


def sweep(
    source: KernelArgument,
    over: Annotated[
        list[str], Option(metavar="NAME=LOW..HIGH", help="A parameter's range; once or twice.")
    ],
    out: Annotated[
        Path | None, Option(metavar="FILE", help="A picture, .png or .svg, or a table, .csv.")
    ] = None,
    points: Annotated[
        int | None, Option(metavar="N", help="Values of each parameter; 41 for one, 21 for two.")
    ] = None,
    word: Annotated[
        str | None, Option(metavar="LETTERS", help="The zigzag to bound; by default one cell of 1.")
    ] = None,
    start: Start = "earlier",
    jobs: Jobs = None,
    *,
    reading: KernelOptions,
    as_json: AsJson = False,
) -> None:
    """Draw ergodicity and a density over one or two parameters."""
    import revpca
    from revpca.files.writing import write_atomically
    from revpca_reports.commands.reading import read_ranges, read_word
    from revpca_reports.views.certified.sweeps import sweep_json, sweep_page, sweep_table

    kind = out.suffix.lower()[1:] if out else None
    if kind not in ("png", "svg", "csv") and (out or not as_json):
        raise revpca.InputError("--out needs a name that ends in .png, .svg or .csv")
    if out and out.is_dir():
        raise revpca.InputError(f"cannot write {out}: it is a folder")
    require_folder(out.parent if out else None)
    kernel, ranges = reading.read(source), read_ranges(over)
    letters = None if word is None else read_word(word, kernel)
    with progress_bar("Points") as progress:
        found = revpca.sweep(kernel, ranges, points, letters, start, jobs=jobs, progress=progress)
    if out and kind == "csv":
        write_atomically(out, sweep_table(found))
    elif out and kind:
        from revpca_reports.phase_pictures import sweep_picture

        title = ", ".join([kernel.name, *(reading.settings or ())])
        write_atomically(out, sweep_picture(found, title, kind))
    Output(as_json).show(sweep_page(found, out), sweep_json(found, out))


COMMANDS = (sweep,)
