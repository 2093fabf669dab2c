"""The command `simulate`."""

from typing import Annotated

from typer import Option

from revpca_reports.commands.options import (
    AsJson,
    KernelArgument,
    KernelOptions,
    LawFile,
    LawOptions,
    Picture,
    Seed,
    Steps,
    Width,
)
from revpca_reports.commands.output import Output


def simulate(
    source: KernelArgument,
    out: Picture,
    width: Width = 100,
    steps: Steps = 100,
    seed: Seed = 0,
    ring: Annotated[bool, Option("--ring", help="Wrap the line around.")] = False,
    uniform: Annotated[
        bool, Option("--uniform", help="Start from uniform letters, not from an invariant law.")
    ] = False,
    law_file: LawFile = None,
    *,
    given: LawOptions,
    reading: KernelOptions,
    as_json: AsJson = False,
) -> None:
    """Draw a seeded space-time diagram."""
    import revpca
    from revpca.files.writing import write_atomically
    from revpca_reports.commands.reading import load_with_law
    from revpca_reports.document import Document
    from revpca_reports.pictures import picture_format, space_time_picture
    from revpca_reports.views.laws import law_json, law_name

    kind = picture_format(out)
    kernel, law = load_with_law(source, reading, given, law_file)
    run = revpca.simulate(kernel, width, steps, seed, law=law, ring=ring, uniform=uniform)
    write_atomically(
        out, space_time_picture([(", ".join([kernel.name, *(reading.settings or ())]), run)], kind)
    )
    if run.law is None:
        start = "uniform letters" if uniform else "uniform letters: no invariant law is known"
    else:
        start = f"its {law_name(run.law)}" + ("; try --uniform" if run.law.frozen else "")
    data = {"out": str(out), "width": width, "steps": steps, "seed": seed}
    document = Document(f"Wrote {out}, started from {start}.", [])
    Output(as_json).show(document, data | {"law": law_json(run.law) if run.law else None})


COMMANDS = (simulate,)
