"""The commands `table` and `orbits`, which count the dimensions of the families of kernels."""

from typing import Annotated

from typer import Argument, Exit, Option

from revpca_reports.commands.output import Output, progress_bar


def table(
    n: Annotated[
        str | None, Option("--n", metavar="RANGE", help="Alphabet sizes. [default: 2..6]")
    ] = None,
    p: Annotated[
        str | None,
        Option("--p", metavar="P", help="Where the rank is taken: 1/6,1/3,1/2, or symbolic."),
    ] = None,
    method: Annotated[
        list[str] | None, Option(metavar="NAME", help="rank, orbits or formula. [default: all]")
    ] = None,
    all_families: Annotated[bool, Option("--all-families", help="All 19 families.")] = False,
    markov: Annotated[
        bool, Option("--markov", help="Add the kernels that keep some Markov law.")
    ] = False,
    p_free: Annotated[bool, Option("--p-free", help="Let p vary too.")] = False,
    strict: Annotated[
        bool, Option("--strict", help="Exit 1 if a value differs from the paper.")
    ] = False,
    *,
    output: Output,
) -> None:
    """Recompute Table 1 by three exact methods."""
    import revpca_proofs
    from revpca.families.counting.methods import METHODS
    from revpca_reports.commands.reading import read_sizes, split_values
    from revpca_reports.views.dimensions import table_document, table_json

    point = p if p in (None, "symbolic") else split_values(p or "")
    if n is None:
        n = "2..6" if point is None else "2..3" if point == "symbolic" else str(len(point))
    sizes = read_sizes(n)
    with progress_bar("Dimensions") as progress:
        rows = revpca_proofs.table(
            sizes,
            p=point,
            methods=method or METHODS,
            all_families=all_families,
            p_free=p_free,
            progress=progress,
            markov=markov,
        )
    output.emit(
        lambda: table_document(rows, p_free, output.as_latex), lambda: table_json(rows, p_free)
    )
    if any(
        x.value is None or (strict and row.agrees(x) is False) for row in rows for x in row.values
    ):
        raise Exit(1)


def orbits(
    name: Annotated[str, Argument(metavar="FAMILY", help="A family's name, such as r or d4.")],
    n: Annotated[int, Option("--n", metavar="N", help="The number of letters.")] = 5,
    every: Annotated[bool, Option("--all", help="List every orbit, not one of each type.")] = False,
    *,
    output: Output,
) -> None:
    """List the orbits that count a family's free parameters."""
    import revpca
    from revpca_reports.views.dimensions import orbits_document, orbits_json

    family = revpca.get_family(name).name
    found = revpca.orbits(family, n)
    output.emit(
        lambda: orbits_document(family, n, found, every), lambda: orbits_json(family, n, found)
    )


COMMANDS = (table, orbits)
