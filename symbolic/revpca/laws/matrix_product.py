"""Matrix-product laws, in which the probability of a word is a product of one matrix a letter.

These are the most general laws that revpca can check. They are the laws of hidden Markov chains,
and the rows of the matrices are the hidden *states*.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import sympy
from sympy import Expr, Symbol

from revpca.errors import (
    InputError,
    LimitError,
    NoAnswerError,
    excerpt,
    located,
    repr_with_long_numbers,
)
from revpca.exact.arithmetic import Element, total
from revpca.exact.field import Field, is_zero, sign_of
from revpca.exact.matrices.graphs import closed_classes_of
from revpca.exact.matrices.linear import Matrix, dot, multiply
from revpca.exact.region import Region
from revpca.exact.symbols import identity
from revpca.exact.verdicts import Judge
from revpca.kernels.distributions import by_letter, in_order
from revpca.kernels.entries import has_parameter_under_root
from revpca.kernels.kernel import Kernel
from revpca.laws.kinds import ExactMatrix, Law, LineLaw
from revpca.laws.markov.perron import moved, perron
from revpca.notation.parser import replace, substitution, to_exact

Matrices: TypeAlias = Mapping[str, ExactMatrix]
MAX_STATES = 32


def _matrix(rows: Any) -> ExactMatrix:
    listed = in_order(rows.tolist() if hasattr(rows, "tolist") else rows, "it")
    if len(listed) > MAX_STATES:
        raise LimitError(f"it has more than {MAX_STATES} rows")
    matrix = []
    for i, row in enumerate(listed, 1):
        if isinstance(rows, str) or isinstance(row, str):
            raise InputError("it must be a list of rows, as [[1, 0], [0, 1]]")
        with located(f"row {i}"):
            matrix.append(tuple(map(to_exact, in_order(row, "it")[: MAX_STATES + 1])))
            if len(matrix[-1]) > MAX_STATES:
                raise LimitError(f"it has more than {MAX_STATES} entries")
            if len(matrix[-1]) != len(matrix[0]):
                raise InputError(
                    f"it has {len(matrix[-1])} entries, but row 1 has {len(matrix[0])}"
                )
            for value in matrix[-1]:
                if has_parameter_under_root(value):
                    raise InputError(f"{excerpt(value)} has a parameter under a root")
                if sign_of(value) == -1 or Region([value]).conflict():
                    raise InputError(f"the entry {excerpt(value)} is negative")
            matrix[-1] = tuple(sympy.S.Zero if is_zero(x) else x for x in matrix[-1])
    if not (matrix and matrix[0]):
        raise InputError("it is empty")
    return tuple(matrix)


def _shape(matrix: ExactMatrix) -> tuple[int, int]:
    return len(matrix), len(matrix[0])


def _matrices(
    given: object, table: str, shape: tuple[int, int] | None, places: Mapping[tuple[str, str], str]
) -> Matrices:
    if not (by := by_letter(given)):
        raise InputError(f"'{table}' must give a matrix for each letter")
    found = {}
    for letter, rows in by.items():
        name = f"the {table} matrix of '{excerpt(letter)}'"
        with located(places.get((table, letter), "")), located(name):
            found[letter] = _matrix(rows)
            size = _shape(found[letter])
            shape = shape or ((size[0], size[0]) if table == "line" else size)
            if size != shape:
                raise InputError("it is {} by {}, but must be {} by {}".format(*size, *shape))
    return found


def _check_irreducible(tables: Sequence[Matrices], names: str) -> None:
    steps = [
        {
            (i, j)
            for m in table.values()
            for i, row in enumerate(m)
            for j, x in enumerate(row)
            if x != 0
        }
        for table in tables
    ]
    edges = {(i, k) for i, j in steps[0] for m, k in steps[1] if j == m} if steps[1:] else steps[0]
    states = range(len(next(iter(tables[0].values()))))
    closed = closed_classes_of([*edges, *((i, i) for i in states)])[0]
    if len(closed) < len(states) or not edges:
        other = min(set(states) - set(closed), default=0)
        raise InputError(
            f"{names} is reducible: state {closed[0] + 1} does not lead to state {other + 1}, "
            "so it defines no single law"
        )


@repr_with_long_numbers
@dataclass(frozen=True, init=False, eq=False)
class MatrixProductLaw:
    """A law that gives the zigzag word w0 w1 w2 ... a weight l E[w0] L[w1] E[w2] ... r.

    Here l and r are the left and right Perron vectors of (sum of E)(sum of L), which must be
    irreducible. The weights are then normalised to probabilities.

    Parameters
    ----------
    earlier : mapping, optional
        E: a non-negative matrix for each letter, used for the cells of the earlier line.
    later : mapping, optional
        L: the same for the later line.
    line : mapping, optional
        In place of those two, the matrices of a single line, for a kernel with memory one.

    Raises
    ------
    InputError
        If the shapes do not fit, an entry is negative, or the sum is reducible.
    LimitError
        If a matrix has more than 32 rows or columns.

    Examples
    --------
    >>> MatrixProductLaw(line={0: [["x"]], 1: [[1]]}).parameters
    (x,)
    """

    earlier: Matrices
    later: Matrices
    line: Matrices

    def __init__(
        self,
        earlier: Mapping[Any, Any] | None = None,
        later: Mapping[Any, Any] | None = None,
        *,
        line: Mapping[Any, Any] | None = None,
    ) -> None:
        self.__dict__.update(vars(checked_law(earlier, later, line, {})))

    @property
    def tables(self) -> dict[str, Matrices]:
        """The matrices by letter, under the names "earlier" and "later", or under "line"."""
        return {"line": self.line} if self.line else {"earlier": self.earlier, "later": self.later}

    @property
    def entries(self) -> list[Expr]:
        """All the entries of all the matrices."""
        matrices = (matrix for table in self.tables.values() for matrix in table.values())
        return [x for matrix in matrices for row in matrix for x in row]

    @property
    def parameters(self) -> tuple[Symbol, ...]:
        """The symbols in the entries, in a fixed order."""
        return tuple(sorted({s for x in self.entries for s in x.free_symbols}, key=identity))

    @property
    def frozen(self) -> bool:
        """Whether each line uses one letter only, or each state has only one way to go on."""
        tables = self.tables.values()
        letters = (
            [s for s, m in x.items() if any(y != 0 for row in m for y in row)] for x in tables
        )
        states = (rows for table in tables for rows in zip(*table.values(), strict=True))
        moves = (sum(x != 0 for row in rows for x in row) for rows in states)
        return all(len(used) == 1 for used in letters) or max(moves) == 1

    def subs(self, values: Mapping[Any, object]) -> "MatrixProductLaw":
        """Give values to some parameters.

        Parameters
        ----------
        values : mapping
            A value for each of some parameters, by name or by symbol.

        Returns
        -------
        MatrixProductLaw
            The law at those values.

        Raises
        ------
        InputError
            If there is no such parameter, or the values do not give a law.
        """
        known = substitution(values, set(self.parameters))
        return MatrixProductLaw(
            **{
                name: {s: [[replace(x, known) for x in row] for row in m] for s, m in table.items()}
                for name, table in self.tables.items()
            }
        )


AnyLaw: TypeAlias = Law | MatrixProductLaw


def checked_law(
    earlier: object, later: object, line: object, places: Mapping[tuple[str, str], str]
) -> MatrixProductLaw:
    """Check the tables and build their law. `places` says where each matrix is, for messages."""
    law = object.__new__(MatrixProductLaw)
    if (earlier is None, later is None) != (line is not None,) * 2:
        raise InputError("a law has the tables 'earlier' and 'later', or else 'line' alone")
    if line is not None:
        law.__dict__.update(earlier={}, later={}, line=_matrices(line, "line", None, places))
        _check_irreducible([law.line], "the sum of the matrices")
    else:
        first = _matrices(earlier, "earlier", None, places)
        rows, columns = _shape(next(iter(first.values())))
        second = _matrices(later, "later", (columns, rows), places)
        law.__dict__.update(earlier=first, later=second, line={})
        _check_irreducible([first, second], "(sum of earlier)(sum of later)")
    if conflict := Region(law.entries).conflict():
        raise InputError(
            f"no values make {excerpt(conflict.value)} positive with the other entries"
        )
    return law


def on_a_line(law: LineLaw, alphabet: Sequence[str]) -> MatrixProductLaw:
    """An i.i.d. law of a line as a matrix-product law, whose matrices are 1 by 1."""
    built = object.__new__(MatrixProductLaw)
    line = {s: ((x,),) for s, x in zip(alphabet, law.p, strict=True)}
    built.__dict__.update(earlier={}, later={}, line=line)
    return built


class Automaton:
    """A kernel and a matrix-product law in one field. Letters are their positions.

    `layers` are E and L, or the one table of a single line, by letter. `transfer` is the product of
    their sums.
    """

    def __init__(self, kernel: Kernel, law: MatrixProductLaw) -> None:
        if law.line and kernel.memory != 1:
            raise InputError("the kernel has memory two, so a law needs 'earlier' and 'later'")
        self.kernel, self.law, self.S = kernel, law, range(kernel.n)
        self.field = field = Field.of([*kernel.field.generators, *law.entries])
        self.region = kernel.region.narrowed(law.entries)
        if law.parameters and self.region.conflict():
            raise InputError("no values of the parameters suit both the kernel and the law")
        self.layers: list[list[Matrix]] = []
        for name, table in law.tables.items():
            with located(f"the law's table '{name}'"):
                given = {
                    kernel.index(s): [[*map(field, row)] for row in m] for s, m in table.items()
                }
                if missing := [kernel.alphabet[s] for s in self.S if s not in given]:
                    raise InputError(f"it has no matrix for the letter '{missing[0]}'")
            self.layers.append([given[s] for s in self.S])
        sums = [*map(summed, self.layers)]
        self.transfer = multiply(*sums) if sums[1:] else sums[0]


def summed(matrices: Sequence[Matrix]) -> list[list[Element]]:
    return [[*map(total, zip(*rows, strict=True))] for rows in zip(*matrices, strict=True)]


class Weights:
    """The law, normalised: a word's probability is `left` times its matrices times `right`.

    `layers` alternate from the earlier line, and each has its own end vectors.
    """

    def __init__(self, automaton: Automaton) -> None:
        self.kernel, self.law, self.S = automaton.kernel, automaton.law, automaton.S
        found = perron(automaton.transfer, automaton.field, automaton.region)
        if found is None:
            raise NoAnswerError(
                "the law's probabilities have no closed form; give the parameters values"
            )
        self.field = field = found.field
        self.T = self.kernel.table(field)
        self.judge = Judge(field, self.kernel.alphabet, automaton.region)
        first, *others = ([moved(m, automaton.field, field) for m in x] for x in automaton.layers)
        scale = 1 / found.value
        self.layers: list[list[Matrix]] = [[[[x * scale for x in row] for row in m] for m in first]]
        self.layers += [list(layer) for layer in others]
        self.left, self.right = [list(found.left_vector())], [list(found.vector)]
        if others:
            self.left += multiply(self.left, summed(self.layers[0]))
            self.right.append([dot(row, found.vector) for row in summed(self.layers[1])])

    def __reduce__(self) -> tuple[object, ...]:
        return _weights, (self.kernel, self.law)

    @cached_property
    def rho(self) -> list[Element]:
        after = self.right[1 % len(self.layers)]
        return [dot(multiply(self.left[:1], m)[0], after) for m in self.layers[0]]


def _weights(kernel: Kernel, law: MatrixProductLaw) -> Weights:
    return Weights(Automaton(kernel, law))
