"""Exact stationary probabilities of finitely many cells.

A cell is (x, t) with x + t even: column x at time t.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import prod
from operator import index

from sympy import Expr, Integer

from revpca.diagrams.diagram import Diagram, may_have_other_laws, stationary_source
from revpca.diagrams.frontier import sum_window
from revpca.errors import InputError, LimitError, repr_with_long_numbers
from revpca.exact.arithmetic import ONE
from revpca.exact.verdicts import Equation, Verdict
from revpca.kernels import d4
from revpca.kernels.d4 import Cell
from revpca.kernels.kernel import Kernel, require_kernel
from revpca.kernels.words import checked_word
from revpca.laws.conditions import Pairing
from revpca.laws.matrix_product import AnyLaw, Weights

MAX_OUTCOMES = 100_000


@repr_with_long_numbers
@dataclass(frozen=True)
class JointLaw:
    """The stationary probability of every word on some cells. Read one as `joint[word]`.

    Attributes
    ----------
    cells : tuple of (int, int)
        The cells (x, t), in the order of a word's letters.
    probabilities : mapping
        From each word to its exact probability.
    law : Law or MatrixProductLaw
        The invariant law under which they were computed.
    """

    cells: tuple[Cell, ...]
    probabilities: Mapping[tuple[str, ...], Expr]
    law: AnyLaw
    _pairing: Pairing | Weights = field(repr=False, compare=False)

    @property
    def one_law_only(self) -> bool:
        """Whether the kernel may have other invariant laws, which would give other values."""
        return may_have_other_laws(self._pairing.kernel)

    def __getitem__(self, word: Iterable[object]) -> Expr:
        kernel = self._pairing.kernel
        return self.probabilities[tuple(kernel.alphabet[kernel.index(x)] for x in word)]

    def independence(self) -> Verdict:
        """Decide whether the cells are mutually independent.

        Returns
        -------
        Verdict
            Whether each word's probability is the product of its letters' probabilities.
        """
        pairing = self._pairing
        names = [f"x_{i}" for i in range(1, len(self.cells) + 1)]
        text = f"P({','.join(names)}) = {' '.join(f'P({name})' for name in names)}"
        words = product(pairing.S, repeat=len(self.cells))
        instances = (
            (word, pairing.field(value), prod((pairing.rho[x] for x in word), start=ONE))
            for word, value in zip(words, self.probabilities.values(), strict=True)
        )
        return pairing.judge.decide(Equation("Independence", text, names), instances)


def _checked_cells(cells: Iterable[Cell]) -> tuple[Cell, ...]:
    try:
        checked = tuple((index(x), index(t)) for x, t in cells)
    except (TypeError, ValueError):
        raise InputError("a cell is a pair (x, t) of whole numbers") from None
    if not checked:
        raise InputError("give at least one cell")
    for x, t in checked:
        if (x + t) % 2:
            raise InputError(f"({x},{t}) is not a cell of the lattice: x + t must be even")
    if len(set(checked)) < len(checked):
        raise InputError("a cell is listed twice")
    return checked


def _in_source(
    kernel: Kernel, cells: Sequence[Cell], law: AnyLaw | None
) -> tuple[Pairing | Weights, list[Cell], AnyLaw]:
    """The diagram's source, the places of the cells in it before it was turned, and the law."""
    source, law = stationary_source(kernel, law)
    if not isinstance(source, Diagram):
        return source, list(cells), law
    return source.source, [d4.move(d4.inverse(source.turn), cell) for cell in cells], law


def joint_law(kernel: Kernel, cells: Iterable[Cell], law: AnyLaw | None = None) -> JointLaw:
    """The joint law of the cells (x, t) in the stationary space-time diagram.

    Parameters
    ----------
    kernel : Kernel
        The PCA. It may have parameters.
    cells : iterable of (int, int)
        Different cells (x, t), each with x + t even.
    law : Law or MatrixProductLaw, optional
        An invariant law, which is checked. By default it is the one that `invariant_law` finds.

    Returns
    -------
    JointLaw
        The exact probability of every word on these cells.

    Raises
    ------
    InputError
        If a cell is listed twice, or is not on the lattice.
    NoAnswerError
        If no invariant law is known, or the given one is not invariant.
    LimitError
        If the cells are too many or too far apart for an exact sum.

    Examples
    --------
    >>> from revpca.models import model
    >>> joint = joint_law(model("eight-vertex"), [(0, 0), (0, 2)])
    >>> joint.independence().conditions
    (Eq(q, r),)
    """
    kernel = require_kernel(kernel, "an exact joint law")
    checked = _checked_cells(cells)
    if kernel.n ** min(len(checked), 99) > MAX_OUTCOMES:
        raise LimitError(
            f"a joint law is listed for at most {MAX_OUTCOMES} words; take fewer cells"
        )
    source, places, law = _in_source(kernel, checked, law)
    sums = sum_window(source, places, {})
    probabilities = {
        tuple(kernel.alphabet[x] for x in word): source.field.expression(sums.get(word, 0))
        for word in product(source.S, repeat=len(checked))
    }
    return JointLaw(checked, probabilities, law, source)


def probability(kernel: Kernel, letters: Mapping[Cell, object], law: AnyLaw | None = None) -> Expr:
    """P(each cell (x, t) holds its letter), in the stationary space-time diagram.

    Parameters
    ----------
    kernel : Kernel
        The PCA. It may have parameters.
    letters : mapping
        From cells (x, t), with x + t even, to their letters. `*` stands for any letter.
    law : Law or MatrixProductLaw, optional
        An invariant law, which is checked. By default it is the one that `invariant_law` finds.

    Returns
    -------
    sympy.Expr
        The exact probability.

    Raises
    ------
    InputError
        If a cell is not on the lattice, or a letter is not in the alphabet.
    NoAnswerError
        If no invariant law is known, or the given one is not invariant.
    LimitError
        If the cells are too many or too far apart for an exact sum.

    Examples
    --------
    >>> from revpca.models import model
    >>> probability(model("example52"), {(0, 0): 1, (0, 4): 1})
    4/9
    """
    kernel = require_kernel(kernel, "an exact probability")
    cells, word = _checked_cells(letters), checked_word(kernel, letters.values())
    return _probability(kernel, cells, word.letters, law)


def _probability(
    kernel: Kernel, cells: Sequence[Cell], letters: Sequence[int | None], law: AnyLaw | None
) -> Expr:
    """`letters` are positions in the alphabet, with None for any letter."""
    source, places, _ = _in_source(kernel, cells, law)
    fixed = {cell: x for cell, x in zip(places, letters, strict=True) if x is not None}
    if not fixed:
        return Integer(1)
    return source.field.expression(sum_window(source, [], fixed).get((), 0))


def marginal(
    kernel: Kernel,
    word: Sequence[object],
    start: str = "earlier",
    law: AnyLaw | None = None,
    *,
    line: bool = False,
) -> Expr:
    """The stationary probability that some consecutive cells hold a word.

    By default the cells follow the horizontal zigzag (0,0), (1,1), (2,0), ..., which alternates
    between two consecutive lines.

    Parameters
    ----------
    kernel : Kernel
        The PCA. It may have parameters.
    word : sequence
        The letters. `*` stands for any letter, unless it is itself a letter.
    start : {"earlier", "later"}
        The line that holds the zigzag's first cell. With "later" that cell is (1,1).
    law : Law or MatrixProductLaw, optional
        An invariant law, which is checked. By default it is the one that `invariant_law` finds.
    line : bool
        Take the cells (0,0), (2,0), (4,0), ... of one line instead of a zigzag.

    Returns
    -------
    sympy.Expr
        The exact probability.

    Raises
    ------
    InputError
        If the word is empty, or has a letter that is not in the alphabet.
    NoAnswerError
        If no invariant law is known, or the given one is not invariant.
    LimitError
        If the cells are too many or too far apart for an exact sum.

    Examples
    --------
    >>> from revpca.models import model
    >>> T = model("example52-r")
    >>> marginal(T, [0, 0, 0]), marginal(T, [0, 0, 0], start="later")
    (47/540, 1/27)
    >>> marginal(T, [0, 0], line=True) == marginal(T, [0, "*", 0])
    True
    """
    kernel = require_kernel(kernel, "an exact marginal")
    zigzag = checked_word(kernel, word, start, line).as_zigzag()
    first = int(zigzag.start == "later")
    cells = [(x, x % 2) for x in range(first, first + len(zigzag.letters))]
    return _probability(kernel, cells, zigzag.letters, law)
