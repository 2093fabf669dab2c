"""The commands about an invariant law: `conditions`, `invariant` and `marginal`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from revpca_reports.commands.options import (
    KernelArgument,
    KernelOptions,
    LawFile,
    LawOptions,
    Start,
)
from revpca_reports.commands.output import Output

if TYPE_CHECKING:
    from revpca import Kernel
    from revpca.laws.matrix_product import AnyLaw
    from revpca_reports.document import Document
    from revpca_reports.views.notation import Json


def _show(
    output: Output,
    views: "tuple[Document, Json]",
    kernel: "Kernel",
    result: object,
    law: "AnyLaw | None" = None,
) -> None:
    from revpca_reports.views.validity import with_validity

    document, data = views
    output.emit(
        lambda: with_validity(document, kernel, result, law),
        lambda: with_validity(data, kernel, result, law),
    )


def conditions(
    source: KernelArgument,
    *,
    given: LawOptions,
    reading: KernelOptions,
    output: Output,
) -> None:
    """Check Conds 1 to 3 for a given p, or 4 to 8 for F and B."""
    import revpca
    from revpca_reports.views.analysis.page import conditions_result

    law = given.read()
    if law is None:
        raise revpca.InputError("give --p, or --F and --B; `revpca analyze` finds them from T")
    kernel, numbers = reading.load(source, law), range(1, 4) if given.p else range(4, 9)
    verdicts = {n: revpca.check_condition(kernel, n, law) for n in numbers}
    _show(output, conditions_result(verdicts), kernel, verdicts, law)


def invariant(
    source: KernelArgument,
    law_file: LawFile = None,
    *,
    given: LawOptions,
    reading: KernelOptions,
    output: Output,
) -> None:
    """Decide whether a kernel keeps a given law."""
    import revpca
    from revpca_reports.commands.reading import load_with_law
    from revpca_reports.views.marginals import invariance_result

    kernel, law = load_with_law(source, reading, given, law_file)
    if law is None:
        raise revpca.InputError("give --law, --p, or --F and --B; `revpca analyze` looks for a law")
    found = revpca.check_invariance(kernel, law)
    _show(output, invariance_result(found, law), kernel, found, law)
    if not found.is_yes:
        raise Exit(1)


def _read_word(word: str, kernel: "Kernel", places: list[tuple[int, int]] | None) -> list[str]:
    from revpca import InputError
    from revpca_reports.commands.reading import read_word

    letters = read_word(word, kernel)
    if places is not None and not len(set(places)) == len(places) == len(letters):
        raise InputError(
            f"--word has {len(letters)} letters, so --cells needs as many different cells"
        )
    return letters


@contextmanager
def _pointing_to(hint: str, given: "AnyLaw | None") -> Iterator[None]:
    """Say what to run when there is no formula. A given law that fails is another matter."""
    from revpca import NoAnswerError

    try:
        yield
    except NoAnswerError as error:
        if given is not None:
            raise
        raise NoAnswerError(f"{error}. {hint}") from None


def marginal(
    source: KernelArgument,
    word: Annotated[
        str | None,
        Option(metavar="LETTERS", help="A horizontal zigzag, such as 0,1,0; * is any letter."),
    ] = None,
    start: Start = "earlier",
    line: Annotated[
        bool, Option("--line", help="Read --word along one line, not along a zigzag.")
    ] = False,
    cells: Annotated[
        str | None,
        Option(metavar="'X,T ...'", help="Any cells: their joint law, or with --word one value."),
    ] = None,
    ring: Annotated[
        int | None, Option(metavar="W", help="The stationary law on a ring of W cells per line.")
    ] = None,
    law_file: LawFile = None,
    *,
    given: LawOptions,
    reading: KernelOptions,
    output: Output,
) -> None:
    """Compute exact stationary probabilities."""
    import revpca
    from revpca.diagrams.diagram import default_law
    from revpca_reports.commands.reading import load_with_law, read_cells
    from revpca_reports.views import marginals
    from revpca_reports.views.notation import event

    own = law_file or given.read()
    if (ring is None) == (word is None and cells is None) or (ring is not None and own):
        raise revpca.InputError("give --word, --cells or both, or else --ring alone")
    if line and (word is None or cells is not None):
        raise revpca.InputError("--line goes with --word, and not with --cells or --ring")
    if start not in ("earlier", "later"):
        raise revpca.InputError("--start must be earlier or later")
    kernel, law = load_with_law(source, reading, given, law_file)
    if ring is not None:
        laws = revpca.ring_laws(kernel, ring)
        _show(output, marginals.ring_result(laws), kernel, laws)
        return
    places = read_cells(cells) if cells is not None else None
    letters = [] if word is None else _read_word(word, kernel, places)
    place = "line" if line else start
    hint = marginals.bounds_hint(kernel, letters if places is None else [], place)
    if word is None:
        with _pointing_to(hint, law):
            joint = revpca.joint_law(kernel, places or [], law)
        independent = joint.independence()
        views = marginals.with_note(marginals.joint_result(joint, independent), kernel, law, hint)
        _show(output, views, kernel, (joint, independent), joint.law)
        return
    with _pointing_to(hint, law):
        used = law or default_law(kernel)
        if places is None:
            value = revpca.marginal(kernel, letters, start, used, line=line)
            asked = event(letters, place)
        else:
            value = revpca.probability(kernel, dict(zip(places, letters, strict=True)), used)
            listed = " ".join(f"({x},{t})" for x, t in places)
            asked = f"P({','.join(letters)} at {listed})"
    views = marginals.probability_result(value, asked, used)
    _show(output, marginals.with_note(views, kernel, law, hint), kernel, value, used)


COMMANDS = (conditions, invariant, marginal)
