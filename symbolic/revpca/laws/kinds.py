"""The kinds of invariant law that the search can find, and the verdict that reports one.

A law here is that of two consecutive lines. Their cells alternate from left to right, and so form a
horizontal *zigzag*. Every kind has `rho`, the law of a single cell, and `frozen`, which is true if
the law has no randomness beyond the choice of a constant pattern.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from dataclasses import field as dataclass_field
from itertools import product
from typing import Any, NamedTuple, TypeAlias, TypeVar, cast

from sympy import Expr, S, Symbol

from revpca.errors import InputError, excerpt, repr_with_long_numbers
from revpca.exact.field import Field
from revpca.exact.matrices.linear import multiply, stationary_vector
from revpca.exact.verdicts import Verdict
from revpca.kernels.distributions import by_letter, distribution, in_order, unrounded_rows
from revpca.kernels.entries import natural_order, to_letter
from revpca.kernels.kernel import Kernel

ExactMatrix: TypeAlias = tuple[tuple[Expr, ...], ...]


class _Labels(NamedTuple):
    """The letters by which the user indexed a law.

    Those of a mapping are `binding`: they must be letters of the kernel. The index of a pandas
    object may instead be mere names for its rows.
    """

    letters: list[str]
    binding: bool


def _labels(*sources: object) -> _Labels | None:
    given = [(x, letters) for x in sources if (letters := by_letter(x)) is not None]
    binding = [letters for x, letters in given if isinstance(x, Mapping)]
    chosen = binding or [letters for _, letters in given[:1]]
    return _Labels(natural_order(x for y in chosen for x in y), bool(binding)) if given else None


@repr_with_long_numbers
@dataclass(frozen=True, init=False)
class ProductLaw:
    """A product law, or HZPM: all the cells of two consecutive lines are independent, with law p.

    Parameters
    ----------
    p : sequence or mapping
        The probability of each letter, in the alphabet's order or by letter. It is kept as a tuple
        of exact values.

    Raises
    ------
    InputError
        If p is not a probability vector.

    Examples
    --------
    >>> ProductLaw({1: 0.75, 0: 0.25})
    ProductLaw(p=(1/4, 3/4))
    """

    p: tuple[Expr, ...]

    def __init__(self, p: Iterable[object]) -> None:
        self.__dict__.update(p=distribution(p, positive=False), _labels=_labels(p))

    @property
    def rho(self) -> tuple[Expr, ...]:
        """The law of one cell, which is p."""
        return self.p

    @property
    def F(self) -> ExactMatrix:
        """The matrix F of this law as a Markov law: every row is p."""
        return (self.p,) * len(self.p)

    @property
    def B(self) -> ExactMatrix:
        """The matrix B of this law as a Markov law: every row is p."""
        return self.F

    @property
    def frozen(self) -> bool:
        """Whether all cells hold one letter."""
        return 1 in self.p


def _rows(matrix: Any, name: str) -> Any:
    """A mapping or a frame stays as it is; anything else becomes a list of rows."""
    if by_letter(matrix) is not None:
        return matrix
    return in_order(matrix.tolist() if hasattr(matrix, "tolist") else matrix, name)


def _ordered(values: Any, name: str, labels: _Labels | None) -> list[Any]:
    given = by_letter(values)
    if labels and given and not isinstance(values, Mapping) and given.keys() != {*labels.letters}:
        return list(given.values())
    return in_order(values, name, labels.letters if labels else None)


def _stochastic(rows: Any, name: str, labels: _Labels | None, n: int | None = None) -> ExactMatrix:
    if (
        isinstance(rows, Mapping)
        and labels
        and (missing := {*labels.letters} - {*map(to_letter, rows)})
    ):
        raise InputError(f"{name} has no row for the letter '{excerpt(min(missing))}'")
    listed = _ordered(rows, name, labels)
    if len(listed) < 2 or n not in (None, len(listed)):
        raise InputError(f"{name} has {len(listed)} rows, but needs one for each letter")
    names = [f"row {i} of {name}" for i in range(1, len(listed) + 1)]
    exact = unrounded_rows([_ordered(*pair, labels) for pair in zip(listed, names, strict=True)])
    return tuple(
        distribution(row, len(listed), name=label, positive=False)
        for row, label in zip(exact, names, strict=True)
    )


@repr_with_long_numbers
@dataclass(frozen=True, init=False)
class MarkovLaw:
    """A Markov law, or HZMC: read from left to right, the zigzag of two lines is a Markov chain.

    Parameters
    ----------
    F : matrix
        The transition matrix of a step up, from the earlier line to the later one. It is given by
        rows, in the alphabet's order or by letter, and is kept as a tuple of tuples.
    B : matrix
        The same for a step down. It must commute with F.
    rho : sequence or mapping, optional
        The law of one cell, which is stationary for F and B. It is computed if they have only one.

    Raises
    ------
    InputError
        If F and B are not stochastic or do not commute, or `rho` is needed or is not stationary.

    Examples
    --------
    >>> MarkovLaw(F={0: {1: 1}, 1: {0: 0.5, 1: 0.5}}, B=[[0, 1], ["1/2", "1/2"]]).rho
    (1/3, 2/3)
    """

    F: ExactMatrix
    B: ExactMatrix
    rho: tuple[Expr, ...]

    def __init__(
        self,
        F: Iterable[Iterable[object]],
        B: Iterable[Iterable[object]],
        rho: Iterable[object] | None = None,
    ) -> None:
        F, B = _rows(F, "F"), _rows(B, "B")
        labels = _labels(F, B, rho, *in_order(F, "F"), *in_order(B, "B"))
        forward = _stochastic(F, "F", labels)
        n = len(forward)
        backward = _stochastic(B, "B", labels, n)
        rho = None if rho is None else _ordered(rho, "rho", labels)
        given = () if rho is None else distribution(rho, n, name="rho", positive=False)
        field = Field.of(x for row in (*forward, *backward, given) for x in row)
        f, b = ([[field(x) for x in row] for row in matrix] for matrix in (forward, backward))
        mean = [[(f[i][j] + b[i][j]) / 2 for j in range(n)] for i in range(n)]
        weights = [field(x) for x in given] or stationary_vector(mean)
        if weights is None:
            raise InputError("F and B have several stationary laws; give rho")
        fb, bf = multiply(f, b), multiply(b, f)
        for i, j in product(range(n), repeat=2):
            if weights[i] and fb[i][j] != bf[i][j]:
                raise InputError(f"F and B must commute, but FB and BF differ in row {i + 1}")
        if not multiply([weights], f) == multiply([weights], b) == [weights]:
            raise InputError("rho must be stationary for both F and B")
        self.__dict__.update(
            F=forward, B=backward, rho=tuple(map(field.expression, weights)), _labels=labels
        )

    @property
    def frozen(self) -> bool:
        """Whether any one cell fixes all the others, so that the diagram is a constant pattern."""
        rows = zip(self.rho, self.F, self.B, strict=True)
        return all(1 in up and 1 in down for weight, up, down in rows if weight != 0)


ZigzagLaw: TypeAlias = ProductLaw | MarkovLaw
_Zigzag = TypeVar("_Zigzag", bound=ZigzagLaw)
_Value = TypeVar("_Value")


def on_more_letters(law: _Zigzag, places: Sequence[int], n: int) -> _Zigzag:
    """The same law on an alphabet of n letters, in which its own letters stand at `places`.

    The other letters never occur, so their rows of F and B are arbitrary.
    """

    def spread(values: Sequence[_Value], otherwise: _Value) -> list[_Value]:
        given = dict(zip(places, values, strict=True))
        return [given.get(place, otherwise) for place in range(n)]

    rho = spread(law.rho, S.Zero)
    if isinstance(law, ProductLaw):
        return cast(_Zigzag, ProductLaw(rho))
    F, B = (spread([spread(row, S.Zero) for row in rows], rho) for rows in (law.F, law.B))
    return cast(_Zigzag, MarkovLaw(F, B, rho))


def on_alphabet(law: ZigzagLaw, alphabet: Sequence[str]) -> ZigzagLaw:
    """Reorder a law that was given by letter into this alphabet's order. Others are unchanged."""
    labels: _Labels | None = vars(law).get("_labels")
    if labels is None or not (labels.binding or set(labels.letters) <= set(alphabet)):
        return law
    in_order(dict.fromkeys(labels.letters), "the law", alphabet)  # Refuses a stray letter.
    return on_more_letters(law, [*map(alphabet.index, labels.letters)], len(alphabet))


@repr_with_long_numbers
@dataclass(frozen=True)
class RotatedLaw:
    """The law of two lines in the stationary diagram of another kernel, turned by a symmetry.

    It need not be Markov, yet all its marginals are finite sums.

    Attributes
    ----------
    source : Kernel
        The kernel whose diagram is turned.
    source_law : ProductLaw or MarkovLaw
        The invariant law of `source`.
    by : str
        The symmetry that turns the diagram, an element of `D4`.
    """

    source: Kernel
    source_law: ZigzagLaw
    by: str

    @property
    def rho(self) -> tuple[Expr, ...]:
        """The law of one cell."""
        return self.source_law.rho

    @property
    def frozen(self) -> bool:
        """Whether the diagram is a constant pattern."""
        return self.source_law.frozen


@repr_with_long_numbers
@dataclass(frozen=True)
class LineLaw:
    """A law for a kernel with memory one: each line is i.i.d., and the kernel draws the next.

    Attributes
    ----------
    p : tuple of Expr
        The probability of each letter, in the alphabet's order.
    """

    p: tuple[Expr, ...]

    @property
    def rho(self) -> tuple[Expr, ...]:
        """The law of one cell, which is p."""
        return self.p

    @property
    def frozen(self) -> bool:
        """Whether all cells hold one letter."""
        return 1 in self.p


Law: TypeAlias = ProductLaw | MarkovLaw | RotatedLaw | LineLaw


@dataclass(frozen=True)
class MarkovFamily:
    """Markov laws, one for each value of `parameters` that meets the `conditions`.

    `example` is one of them.
    """

    law: MarkovLaw
    parameters: tuple[Symbol, ...]
    conditions: tuple[Expr, ...]
    example: MarkovLaw


@repr_with_long_numbers
@dataclass(frozen=True)
class LawVerdict(Verdict):
    """A `Verdict` on whether a kernel keeps a law of some kind, with the laws that were found.

    Attributes
    ----------
    law : Law or None
        One such law, which is invariant under the `conditions` if there are any. With parameters,
        a Markov law may exist and have no closed form; it is then None, and `unscaled` is given.
    unique : bool or None
        Whether it is the only law of that kind, or None if that is not established.
    other_laws : tuple of Law
        Further laws of that kind.
    families : tuple of MarkovFamily
        The continuous families of Markov laws, which need zero entries.
    unscaled : tuple of matrices
        F and B up to a rescaling, when they have no closed form.
    """

    law: Law | None = None
    unique: bool | None = None
    other_laws: tuple[Law, ...] = ()
    families: tuple[MarkovFamily, ...] = dataclass_field(default=(), kw_only=True, repr=False)
    unscaled: tuple[ExactMatrix, ...] = dataclass_field(default=(), kw_only=True, repr=False)

    @property
    def is_random(self) -> bool:
        """Whether the verdict is `yes`, with a law that is not frozen."""
        return self.is_yes and not (self.law and self.law.frozen)


def matrix_entries(law: Law) -> list[Expr]:
    """All the probabilities that the law is written in."""
    if isinstance(law, LineLaw):
        return list(law.p)
    zigzag = law.source_law if isinstance(law, RotatedLaw) else law
    return [x for row in (*zigzag.F, *zigzag.B, zigzag.rho) for x in row]


def simplest(law: ZigzagLaw) -> ZigzagLaw:
    """The law as a ProductLaw if all the rows of F and B are equal, and otherwise unchanged."""
    return ProductLaw(law.rho) if all(row == law.rho for row in (*law.F, *law.B)) else law
