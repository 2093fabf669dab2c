"""The commands that print, analyse or reverse a kernel: `show`, `analyze`, `reverse`, `family`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from revpca_reports.commands.options import (
    KernelArgument,
    KernelOptions,
    LawOptions,
    OptionalKernel,
    Save,
    Size,
    Window,
)
from revpca_reports.commands.output import Output

if TYPE_CHECKING:
    from revpca import MarkovLaw, ParametricFamily, ProductLaw
    from revpca.kernels.automaton import Automaton
    from revpca_reports.document import Document

# Written out, because importing the library would make --help slow. A test compares the two.
FAMILIES = (
    "hzpm, quasi-r, quasi-r3, quasi-d4, v, r2, h, r2-v, r, rv, d4, r3v, r2-rv, h+quasi-r, "
    "h+quasi-r3, h+quasi-d4, v+quasi-d4, r2+quasi-d4, r2-v+quasi-d4"
)
_FAMILY_HELP = (
    f"One of {FAMILIES}. "
    "hzpm holds all the kernels that keep a product law. The others ask in addition for "
    "reversibility under some symmetries (see reverse --help; d4 is all eight), or with quasi- "
    "only for a reverse. NAME may also be a combination such as cond2+cond3, or hzmc for the "
    "kernels that keep the Markov law of --F and --B."
)
_DIRECTION_HELP = (
    "The symmetry that turns the space-time diagram. h reverses time and r2 is the half turn: "
    "their kernels draw b from the other three cells. The quarter turn r and the diagonal mirror "
    "r3v draw c; the opposite quarter turn r3 and the diagonal mirror rv draw a. v exchanges left "
    "and right, and id changes nothing."
)


def _solve(name: str, n: int | None, law: "ProductLaw | MarkovLaw | None") -> "ParametricFamily":
    import revpca

    if name.lower() == "hzmc" or isinstance(law, revpca.MarkovLaw):
        if name.lower() != "hzmc" or not isinstance(law, revpca.MarkovLaw):
            raise revpca.InputError("the family hzmc, and no other, takes --F and --B")
        if n not in (None, len(law.rho)):
            raise revpca.InputError(f"F and B have {len(law.rho)} rows, but n = {n}")
        return revpca.markov_family(law)
    if n is None:
        if law is None:
            raise revpca.InputError("give the number of letters with --n")
        n = len(law.p)
    return revpca.parametrize(name, n, law.p if law else None)


def emit_kernel(
    kernel: "Automaton",
    title: str,
    output: Output,
    save: Path | None,
    read_from: "Automaton | None" = None,
) -> None:
    """Print the entries, and save them. The notices are those of what the user typed, if any."""
    from revpca import write_kernel
    from revpca.files.json_format import kernel_document
    from revpca_reports.views.kernels import kernel_page
    from revpca_reports.views.notices import with_notices
    from revpca_reports.views.validity import with_validity

    if save:
        write_kernel(kernel, save)

    def page() -> "Document":
        document = with_validity(kernel_page(kernel, title), kernel)
        return document if read_from is None else with_notices(document, read_from)

    def data() -> dict[str, Any]:
        document = with_validity(kernel_document(kernel), kernel)
        return document if read_from is None else with_notices(document, read_from)

    output.emit(page, data)


def family(
    name: Annotated[
        str,
        Argument(metavar="NAME", help=_FAMILY_HELP),
    ],
    n: Size = None,
    *,
    given: LawOptions,
    where: Annotated[
        list[str] | None,
        Option(metavar="EQUATION", help="A linear equation, such as 'T(0,0,0;0) = 1/2'."),
    ] = None,
    seed: Annotated[
        int | None, Option("--random", "--seed", metavar="SEED", help="Draw one positive member.")
    ] = None,
    output: Output,
    save: Save = None,
) -> None:
    """Solve a family in closed form."""
    from revpca import write_kernel
    from revpca_reports.views.kernels import family_document, family_json
    from revpca_reports.views.naming import well_named

    solved = _solve(name, n, (replace(given, p=None) if given.p == "symbolic" else given).read())
    if where:
        solved = solved.where(where)
    if seed is not None:
        emit_kernel(solved.sample(seed), f"A member of {solved.name}, seed {seed}", output, save)
        return
    if save:
        write_kernel(solved.kernel, save)
    output.emit(lambda: well_named(family_document(solved)), lambda: family_json(solved))


def reverse(
    source: OptionalKernel = None,
    by: Annotated[str | None, Option(metavar="G", help=_DIRECTION_HELP)] = None,
    family: Annotated[
        str | None, Option(metavar="NAME", help="Reverse a whole family instead.")
    ] = None,
    n: Size = None,
    *,
    given: LawOptions,
    reading: KernelOptions,
    output: Output,
    save: Save = None,
) -> None:
    """Derive a reversed kernel, or the general formulas."""
    import revpca
    from revpca.kernels.d4 import element
    from revpca_reports.document import Document
    from revpca_reports.views import kernels
    from revpca_reports.views.validity import with_validity

    law = given.read()
    if source is None and family is None:
        if law or reading.settings or reading.assume or save or n:
            raise revpca.InputError("these options need a KERNEL or --family")
        directions = revpca.D4 if by is None else [element(by)]
        output.show(
            Document("Reverses", kernels.formula_blocks(directions)),
            kernels.formulas_json(directions),
        )
        return
    if by is None:
        raise revpca.InputError(f"say which reverse with --by: {', '.join(revpca.D4)}")
    if source is not None and family is None and n is None:
        kernel = reading.load(source, law)
    elif source is None and family is not None and not reading.settings:
        solved = _solve(family, n, law)
        # A combination without Cond 1 does not keep the product law; its own law is then sought.
        keeps_law = family.lower() == "hzmc" or "cond1" in revpca.get_family(family).conditions
        kernel, law = solved.kernel, solved.law if keeps_law else None
        kernel = kernel.assuming(reading.assume) if reading.assume else kernel
    else:
        raise revpca.InputError("give either a KERNEL (with --set), or --family (with --n)")
    found = revpca.reverse(kernel, by, law)
    if save:
        found.save(save)
    output.emit(
        lambda: with_validity(kernels.reverse_page(found), kernel, found, law),
        lambda: with_validity(kernels.reverse_json(found), kernel, found, law),
    )


def analyze(
    source: KernelArgument,
    verbose: Annotated[bool, Option("--verbose", "-v", help="Show the failing equations.")] = False,
    window: Window = 10,
    *,
    reading: KernelOptions,
    output: Output,
) -> None:
    """Find the invariant laws, symmetries and ergodicity of a kernel or a rule."""
    import revpca
    from revpca_reports.views.analysis.as_json import analysis_json
    from revpca_reports.views.analysis.page import analysis_document
    from revpca_reports.views.analysis.rule import rule_analysis_document, rule_analysis_json

    found = revpca.analyze(reading.load_any(source))
    if isinstance(found, revpca.Analysis):
        output.emit(
            lambda: analysis_document(found, verbose, window), lambda: analysis_json(found, window)
        )
    else:
        output.emit(
            lambda: rule_analysis_document(found, verbose, window),
            lambda: rule_analysis_json(found, window),
        )


def show(
    source: KernelArgument,
    *,
    reading: KernelOptions,
    output: Output,
    save: Save = None,
    grouped: Annotated[
        bool,
        Option(
            "--grouped",
            help="Write a rule on k neighbours as a kernel with memory one, whose letters are "
            "blocks of k - 1 cells.",
        ),
    ] = False,
) -> None:
    """Print a kernel or a rule as it was read, or convert it."""
    from revpca import InputError
    from revpca.rules.rule import Rule

    shown = typed = reading.read_any(source)
    if grouped:
        if not isinstance(typed, Rule):
            raise InputError(
                "--grouped is for a rule, which names its `neighbours`; this is a kernel"
            )
        shown = typed.grouped()
    title = shown.name or ("The rule" if isinstance(shown, Rule) else "The kernel")
    emit_kernel(shown, title, output, save, typed)


COMMANDS = (family, reverse, analyze, show)
