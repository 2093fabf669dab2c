"""The command `models`, and one for each application: vertex, animals, tasep, eden, density."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from revpca_reports.commands.kernels import emit_kernel
from revpca_reports.commands.options import (
    AsJson,
    Assume,
    Picture,
    Save,
    Seconds,
    Seed,
    Settings,
    Steps,
    Width,
)
from revpca_reports.commands.output import Output


def models(as_json: AsJson = False) -> None:
    """List the built-in models."""
    from revpca_reports.views.models import catalogue_result

    Output(as_json).show(*catalogue_result())


def vertex(
    weights: Annotated[
        str, Argument(metavar="A,B,C,D", help="The four weights, with a + c = b + d.")
    ],
    transverse: Annotated[
        bool, Option("--transverse", help="The PCA that runs sideways; needs a + d = b + c.")
    ] = False,
    *,
    output: Output,
    save: Save = None,
) -> None:
    """Build the 8-vertex PCA from vertex weights."""
    from revpca import InputError
    from revpca.models import eight_vertex_from_weights
    from revpca_reports.commands.reading import split_values

    if len(values := split_values(weights)) != 4:
        raise InputError(f"give four weights a,b,c,d, not {len(values)}")
    kernel = eight_vertex_from_weights(*values, transverse=transverse)
    emit_kernel(kernel, kernel.name, output, save)


def animals(
    lattice: Annotated[str, Argument(metavar="LATTICE", help="square or triangular.")] = "square",
    area: Annotated[int, Option(metavar="N", help="The largest area.")] = 8,
    *,
    output: Output,
) -> None:
    """Count directed animals, by enumeration and by the gas."""
    from revpca_reports.views.models import animals_result

    document, data = animals_result(lattice, area)
    output.show(document, data)
    if not data["agrees"]:
        raise Exit(1)


def tasep(
    moving: Annotated[
        str,
        Option(
            metavar="EXPR", help="T(0,k,k+1;1): the jump when the particle ahead has just moved."
        ),
    ],
    stopped: Annotated[
        str | None,
        Option(metavar="EXPR", help="T(0,k+1,k+1;1): when it has not. [default: the same]"),
    ] = None,
    q1: Annotated[str, Option("--q1", metavar="EXPR", help="The mean speed q(1).")] = "q1",
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Plot flow against density: .png or .svg.")
    ] = None,
    seed: Seed = 0,
    seconds: Seconds = 20,
    *,
    output: Output,
) -> None:
    """Solve and simulate the TASEP of order two."""
    from revpca.files.writing import write_atomically
    from revpca.models import Tasep
    from revpca_reports.views.models import tasep_result

    model = Tasep(moving, stopped)
    document, data = tasep_result(model, model.gap_law(q1, seconds=seconds))
    if plot:
        from revpca_reports.pictures import flow_picture, picture_format

        kind, measured = picture_format(plot), model.flow_diagram(seed=seed)
        write_atomically(plot, flow_picture(model, measured, kind))
        data["simulation"] = [{"density": x, "flow": y} for x, y in measured]
    output.show(document, data)


def eden(
    out: Picture,
    edge_law: Annotated[
        str, Option(metavar="NAME", help="exponential, uniform, geometric or bernoulli.")
    ] = "exponential",
    width: Width = 100,
    steps: Steps = 160,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Simulate first-passage growth (the Eden model)."""
    from revpca.files.writing import write_atomically
    from revpca.models import first_passage
    from revpca_reports.document import Document
    from revpca_reports.pictures import growth_picture, picture_format

    kind, growth = picture_format(out), first_passage(width, steps, seed, edge_law)
    write_atomically(out, growth_picture(growth, f"{edge_law} edges", kind))
    note = "This is a simulation; the paper has no theorem for this model."
    data = {"out": str(out), "mean_time_on_last_line": float(growth.times[-1].mean()), "note": note}
    Output(as_json).show(Document(f"Wrote {out}. {note}", []), data)


def density(
    t: Annotated[
        str,
        Argument(
            metavar="DENSITY", help="An expression in a, b, c, d; or gaussian, or multilinear."
        ),
    ],
    p: Annotated[
        str | None, Option("--p", metavar="EXPR", help="The candidate invariant density, in x.")
    ] = None,
    space: Annotated[
        str | None,
        Option(metavar="SET", help="reals (default), integers, 0..1, 0..oo, 'integers 0..oo'."),
    ] = None,
    by: Annotated[
        str | None, Option(metavar="G", help="Also give the density of this reverse.")
    ] = None,
    settings: Settings = None,
    assume: Assume = None,
    seconds: Seconds = 20,
    *,
    output: Output,
) -> None:
    """Check Conds 17 to 19 for a kernel with a density."""
    from revpca import InputError
    from revpca.kernels.d4 import element
    from revpca.models import DensityKernel
    from revpca_reports.commands.reading import read_settings
    from revpca_reports.views.models import density_result

    directions = [element(by)] if by else []
    if p is not None:
        kernel = DensityKernel(t, p, space or "reals", read_settings(settings), assume or ())
    elif t.isalpha() and not (space or settings or assume):
        kernel = DensityKernel.example(t)
    else:
        raise InputError("give the candidate invariant density with --p, as an expression in x")
    check = kernel.check(seconds)
    output.show(*density_result(kernel, check, [(g, kernel.reverse(g, check)) for g in directions]))


COMMANDS = (models, vertex, animals, tasep, eden, density)
