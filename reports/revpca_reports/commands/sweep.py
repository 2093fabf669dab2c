"""The command `sweep`: answers on a grid of parameter values, as a picture, a table or JSON."""

from dataclasses import dataclass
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
from revpca_reports.commands.output import Output, progress_bar, require_file
from revpca_reports.commands.simulate import FromWord, read_initial


@dataclass(frozen=True)
class EstimateOptions:
    """What --estimate simulates at each point. An option that is not given is None."""

    width: Annotated[int | None, Option(metavar="W", help="Cells of an estimate's ring; 1000.")] = (
        None
    )
    steps: Annotated[int | None, Option(metavar="T", help="Steps of each run; 1000.")] = None
    runs: Annotated[int | None, Option(metavar="N", help="Independent runs; 16.")] = None
    burn_in: Annotated[
        int | None, Option(metavar="T", help="Steps that each run discards; a quarter of them.")
    ] = None
    seed: Annotated[
        int | None, Option(metavar="S", help="The same seed gives the same estimates.")
    ] = None


def sweep(
    source: KernelArgument,
    over: Annotated[
        list[str],
        Option(
            metavar="NAME=LOW..HIGH",
            help="A parameter's range, or its values as e=0.1,0.01; once or twice.",
        ),
    ],
    out: Annotated[
        Path | None, Option(metavar="FILE", help="A picture, .png or .svg, or a table, .csv.")
    ] = None,
    points: Annotated[
        int | None, Option(metavar="N", help="Values in each range; 41 for one, 21 for two.")
    ] = None,
    word: Annotated[
        str | None,
        Option(
            metavar="LETTERS",
            help="The zigzag to bound, or a word on a rule's line; * is any letter. "
            "By default one cell of 1.",
        ),
    ] = None,
    start: Start = "earlier",
    line: Annotated[
        bool, Option("--line", help="Read --word along one line, not along a zigzag.")
    ] = False,
    estimate: Annotated[
        bool, Option("--estimate", help="Add estimates by simulation, which are not proved.")
    ] = False,
    from_word: FromWord = None,
    *,
    simulating: EstimateOptions,
    jobs: Jobs = None,
    reading: KernelOptions,
    as_json: AsJson = False,
) -> None:
    """Draw ergodicity and a density over one or two parameters."""
    import revpca
    from revpca.files.writing import write_atomically
    from revpca_reports.commands.reading import read_ranges, read_word
    from revpca_reports.views.certified.sweeps import sweep_json, sweep_page, sweep_table
    from revpca_reports.views.notices import with_notices

    kind = out.suffix.lower()[1:] if out else None
    if kind not in ("png", "svg", "csv") and (out or not as_json):
        raise revpca.InputError("--out needs a name that ends in .png, .svg or .csv")
    require_file(out)
    chosen = {name: value for name, value in vars(simulating).items() if value is not None}
    if (chosen or from_word is not None) and not estimate:
        raise revpca.InputError(
            "--from, --width, --steps, --runs, --burn-in and --seed go with --estimate"
        )
    # The library would take a bare list of two values for the ends of a range.
    ranges = {
        name: {"values": given} if isinstance(given, list) else given
        for name, given in read_ranges(over).items()
    }
    automaton = reading.read_any(source, free=ranges)
    letters = None if word is None else read_word(word, automaton)
    with progress_bar("Points") as progress:
        found = revpca.sweep(
            automaton,
            ranges,
            points,
            letters,
            start,
            line=line,
            estimate=estimate,
            initial=read_initial(from_word, automaton),
            jobs=jobs,
            progress=progress,
            **chosen,
        )
    if out and kind == "csv":
        write_atomically(out, sweep_table(found))
    elif out and kind:
        from revpca_reports.phase_pictures import sweep_picture

        write_atomically(out, sweep_picture(found, reading.title(automaton), kind))
    page, data = sweep_page(found, out), sweep_json(found, out)
    Output(as_json).show(with_notices(page, automaton), with_notices(data, automaton))


COMMANDS = (sweep,)
