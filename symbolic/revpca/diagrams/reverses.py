"""The reverse of a kernel in each of the eight directions."""

import os
from dataclasses import dataclass
from itertools import product

from revpca.diagrams.diagram import Diagram, stationary_diagram
from revpca.errors import NoAnswerError, repr_with_long_numbers
from revpca.exact.verdicts import Verdict, listed
from revpca.files.kernel_files import write_kernel
from revpca.files.partial_kernels import write_partial_kernel
from revpca.kernels import d4
from revpca.kernels.kernel import Kernel, require_kernel, unchecked_kernel
from revpca.laws.conditions import EQUATIONS, condition_for_slot, only_sufficient
from revpca.laws.kinds import Law, LineLaw
from revpca.laws.rotated import step_matrices
from revpca.laws.search import best_law, find_product_law

_MARKOV_FACTORS = {
    "a": "B_h(b;a)/B_h(c;d) ",
    "b": "[B(a;b) F(b;c)]/[F(a;d) B(d;c)] ",
    "c": "F(b;c)/F(a;d) ",
    "d": "",
}


class NoReverseError(NoAnswerError):
    """The reverse does not exist, exists only under conditions, or is not known to exist.

    Parameters
    ----------
    message : str
        The cause, in one line.
    verdict : Verdict
        The equation that fails, and any conditions. It is kept as the attribute `verdict`.
    """

    def __init__(self, message: str, verdict: Verdict) -> None:
        super().__init__(message)
        self.verdict = verdict

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (str(self), self.verdict)


@repr_with_long_numbers
@dataclass(frozen=True)
class Reverse:
    """The PCA that draws a kernel's stationary diagram, turned by a symmetry of the square.

    Attributes
    ----------
    by : str
        The symmetry, an element of `D4`.
    kernel : Kernel
        The reverse itself.
    law : Law or None
        Its invariant law. None only for id and v, which need no law, when none is known.
    undetermined_rows : tuple of tuple of str
        The rows (a, b, c) whose letters never occur together, so that the law says nothing of
        them. `kernel` has an arbitrary distribution there, and its name says so.
    """

    by: str
    kernel: Kernel
    law: Law | None
    undetermined_rows: tuple[tuple[str, ...], ...] = ()

    @property
    def determined_rows(self) -> tuple[tuple[str, ...], ...]:
        """The rows (a, b, c) that the law determines."""
        arbitrary = set(self.undetermined_rows)
        return tuple(abc for abc in product(self.kernel.alphabet, repeat=3) if abc not in arbitrary)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the reverse to a kernel file. Undetermined rows are left out.

        Parameters
        ----------
        path : str or path
            The file. Its suffix chooses the format, as in `write_kernel`.

        Raises
        ------
        InputError
            If the suffix is not known, or the file cannot be written.
        """
        if self.undetermined_rows:
            write_partial_kernel(self.kernel, self.determined_rows, path)
        else:
            write_kernel(self.kernel, path)


@repr_with_long_numbers
@dataclass(frozen=True)
class ReverseFormula:
    """The general reverse under a product or a Markov law, and when it exists.

    Attributes
    ----------
    by : str
        The symmetry, an element of `D4`.
    formula : str
        The entries of the reverse, in terms of T and the law.
    condition : str
        The name of the Cond under which the reverse exists. Empty if an invariant law is enough.
    equation : str
        The equation of that Cond, or empty.
    steps : (str, str)
        The names of the matrices that are the F and B of the reverse's law.
    """

    by: str
    formula: str
    condition: str
    equation: str
    steps: tuple[str, str]


def reverse_formula(by: str, *, markov: bool = False) -> ReverseFormula:
    """The reverse of any kernel by a symmetry g: T_g(g(a,b,c;d)) = p(x)/p(d) T(a,b,c;d).

    Here x is the cell that g moves to the top.

    Parameters
    ----------
    by : str
        The symmetry g, an element of `D4`.
    markov : bool
        Give the formula under a Markov law, in F and B, instead of a product law.

    Returns
    -------
    ReverseFormula
        The formula as text, and the condition under which it gives a kernel.

    Raises
    ------
    InputError
        If `by` is not in `D4`.

    Examples
    --------
    >>> found = reverse_formula("r")
    >>> found.formula, found.condition
    ('T_r(d,a,b;c) = p(c)/p(d) T(a,b,c;d)', 'Cond 2')
    """
    g = d4.element(by)
    a, b, c, top = d4.permute(g, d4.SLOTS)
    factor = _MARKOV_FACTORS[top] if markov or top == "d" else f"p({top})/p(d) "
    number = condition_for_slot(top, markov)
    name, text = (EQUATIONS[number].name, EQUATIONS[number].text) if number else ("", "")
    formula = f"T_{g}({a},{b},{c};{top}) = {factor}T(a,b,c;d)"
    return ReverseFormula(g, formula, name, text, step_matrices(g))


def reverse(kernel: Kernel, by: str, law: Law | None = None) -> Reverse:
    """The kernel T_g whose stationary space-time diagram is that of T, turned by g = `by`.

    Under a product law, T_g(g(a,b,c;d)) = p(x)/p(d) T(a,b,c;d), where x is the cell that g moves
    to the top; `reverse_formula` has the Markov case.

    Parameters
    ----------
    kernel : Kernel
        The PCA. It may have parameters.
    by : str
        The symmetry g, an element of `D4`.
    law : Law, optional
        An invariant law, which is checked. By default it is the one that `invariant_law` finds.

    Returns
    -------
    Reverse
        The kernel T_g, with its invariant law.

    Raises
    ------
    NoReverseError
        If there is no such kernel, or none is known. Its `verdict` has the failing equation.
    NoAnswerError
        If `law` is not invariant.
    InputError
        If `by` is not in `D4`, or a rule is given in place of a kernel.

    Examples
    --------
    >>> from revpca.models import model
    >>> T = model("example52")
    >>> turned = reverse(T, "r").kernel
    >>> turned[0, 1, 0, 0], reverse(turned, "r3").kernel == T
    (4/5, True)
    >>> reverse(T, "r3")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    revpca.diagrams.reverses.NoReverseError: there is no r3-reverse: Cond 3, ...
    """
    kernel, g = require_kernel(kernel, "a reverse"), d4.element(by)
    name = f"{g}-reverse of {kernel.name}" if kernel.name else f"{g}-reverse"
    try:
        diagram = stationary_diagram(kernel, law)
    except NoAnswerError as error:
        if law is not None and not isinstance(law, LineLaw):
            raise
        if d4.top_slot(g) != "d":
            raise _without_law(kernel, g, error) from None
        entries = (kernel[d4.permute(g, letters)] for letters, _ in kernel.items())
        return Reverse(
            g,
            unchecked_kernel(kernel.alphabet, entries, name, like=kernel),
            law or best_law(kernel),
        )
    found = diagram.quasi_reversible(g)
    if found.is_yes:
        return _turned(diagram, g, name)
    if found.verdict == "conditional" and kernel.positive_rates:
        message = f"there is no {g}-reverse unless {listed(found.conditions)}"
    elif found.verdict == "conditional":
        found = only_sufficient(found)
        message = f"no {g}-reverse is known unless {listed(found.conditions)}"
    elif found.verdict == "no" and kernel.positive_rates:
        message = f"there is no {g}-reverse"
    elif found.verdict == "no":
        message = f"no {g}-reverse is known (with zero entries its condition is only sufficient)"
    else:
        message = f"there is no {g}-reverse for all values of the parameters"
    raise NoReverseError(f"{message}: {found.witness}", found)


def _turned(diagram: Diagram, g: str, name: str) -> Reverse:
    alphabet = diagram.kernel.alphabet
    # The kernel and its mirror image are the reverses by id and v under every law.
    absent = [] if d4.top_slot(g) == "d" else diagram.rows_that_never_occur(g)
    if absent:
        rows = len(alphabet) ** 3
        name += f" ({rows - len(absent)} of {rows} rows determined)"
    undetermined = tuple(tuple(alphabet[x] for x in abc) for abc in absent)
    return Reverse(g, diagram.reverse_kernel(g, name), diagram.reverse_law(g), undetermined)


def _without_law(kernel: Kernel, g: str, error: NoAnswerError) -> NoReverseError:
    witness = find_product_law(kernel).witness
    message = f"no {g}-reverse is known, because {error}" + (f"; {witness}" if witness else "")
    return NoReverseError(message, Verdict("unknown", witness, reason=str(error)))
