"""The equations that tie a kernel to a law: Conds 1 to 8, and symmetry of the law of a diamond.

`EQUATIONS` writes out each Cond. A *diamond* is a cell d with its three parents a, b and c, and a
*slot* is one of those four places. A `Pairing` holds one kernel and one law, and decides the
equations for them.
"""

import dataclasses
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

from revpca.errors import InputError, excerpt
from revpca.exact.arithmetic import Element, total
from revpca.exact.field import Field
from revpca.exact.matrices.linear import Matrix
from revpca.exact.verdicts import Equation, Instance, Judge, Verdict, listed
from revpca.kernels import d4
from revpca.kernels.automaton import Table, once_per_kernel
from revpca.kernels.kernel import Kernel, require_kernel
from revpca.laws.kinds import MarkovLaw, ProductLaw, ZigzagLaw, on_alphabet
from revpca.laws.regions import region_under

EQUATIONS = {
    1: Equation("Cond 1", "sum_b p(b) T(a,b,c;d) = p(d)", "acd"),
    2: Equation("Cond 2", "sum_c p(c) T(a,b,c;d) = p(d)", "abd"),
    3: Equation("Cond 3", "sum_a p(a) T(a,b,c;d) = p(d)", "bcd"),
    4: Equation("Cond 4", "sum_b B(a;b) F(b;c) T(a,b,c;d) = F(a;d) B(d;c)", "acd"),
    5: Equation("Cond 5", "sum_c F(b;c) T(a,b,c;d) = F(a;d)", "abd"),
    6: Equation(
        "Cond 6",
        "sum_a B_h(b;a) T(a,b,c;d) = B_h(c;d)",
        "bcd",
        "B_h(b;a) = [rho(a) B(a;b)]/[rho(b)]",
    ),
    7: Equation("Cond 7", "sum_d F(a;d) T(d,a,b;c) = F(b;c)", "abc"),
    8: Equation("Cond 8", "sum_b B(a;b) T(d,a,b;c) = B(d;c)", "acd"),
}
ONLY_CANDIDATE = dataclasses.replace(
    EQUATIONS[4], note="for the only F and B, up to a rescaling, that T allows"
)
# Under a product law, Conds 4, 5 and 6 are Conds 1, 2 and 3.
_CONDITION_OF_SLOT = {"b": 1, "c": 2, "a": 3}


def condition_for_slot(slot: str, markov: bool) -> int | None:
    """The Cond under which the cell in this slot can be drawn from the other three."""
    return None if slot == "d" else _CONDITION_OF_SLOT[slot] + (3 if markov else 0)


def symmetry_equation(g: str, markov: bool = False) -> Equation:
    """The equation for g-reversibility."""
    a, b, c, d = d4.permute(g, d4.SLOTS)
    image = f"T({a},{b},{c};{d})"
    if markov:
        text = f"rho(a) B(a;b) F(b;c) T(a,b,c;d) = rho({a}) B({a};{b}) F({b};{c}) {image}"
    else:
        text = f"T(a,b,c;d) = {image}" if d == "d" else f"p({d}) T(a,b,c;d) = p(d) {image}"
    return Equation(f"{g}-symmetry", text, d4.SLOTS)


def turned_sides(
    T: Table, F: Matrix, B: Matrix, number: int, letters: Sequence[int]
) -> tuple[Element, Element]:
    """The two sides of Cond 7 or Cond 8, for an F and a B that need not be a law."""
    (x, y, z), S = letters, range(len(F))
    if number == 7:
        return total(F[x][d] * T[d, x, y, z] for d in S), F[y][z]
    return total(B[x][b] * T[z, x, b, y] for b in S), B[z][y]


def only_sufficient(found: Verdict) -> Verdict:
    """Turn a `conditional` verdict, which means "if and only if", into `unknown` with an "if".

    With zero entries, some conditions are sufficient but are not known to be necessary.
    """
    reason = f"yes if {listed(found.conditions)}; with zero entries that may not be necessary"
    return dataclasses.replace(found, verdict="unknown", reason=reason)


class Pairing:
    """A kernel and a zigzag law, in one field. Letters are their positions in the alphabet."""

    def __init__(self, kernel: Kernel, law: ZigzagLaw) -> None:
        if len(law.rho) != kernel.n:
            raise InputError(f"the law has {len(law.rho)} letters, but the kernel has {kernel.n}")
        self.kernel, self.law = kernel, law
        self.markov = isinstance(law, MarkovLaw)
        values = [x for row in (*law.F, *law.B, law.rho) for x in row]
        self.field = field = Field.of([*kernel.field.generators, *values])
        self.T = kernel.table(field)
        self.F, self.B = ([[field(x) for x in row] for row in matrix] for matrix in (law.F, law.B))
        self.rho = [field(x) for x in law.rho]
        self.S = range(kernel.n)
        self.judge = Judge(field, kernel.alphabet, region_under(kernel, law))
        self._verdicts: dict[int | str, Verdict] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Pairing, (self.kernel, self.law)  # FLINT's polynomials do not pickle.

    def _backwards(self, matrix: Matrix) -> list[list[Element]]:
        rho = self.rho
        return [
            [rho[a] * matrix[a][b] / rho[b] if rho[b] else rho[a] for a in self.S] for b in self.S
        ]

    @cached_property
    def F_h(self) -> Matrix:
        return self._backwards(self.F)

    @cached_property
    def B_h(self) -> Matrix:
        return self._backwards(self.B)

    @cached_property
    def _paths(self) -> dict[tuple[int, ...], Element]:
        return {(a, b, c): self.B[a][b] * self.F[b][c] for a, b, c in product(self.S, repeat=3)}

    @cached_property
    def diamond(self) -> dict[tuple[int, ...], Element]:
        """The joint law of the four cells a, b, c, d."""
        below = {abc: self.rho[abc[0]] * weight for abc, weight in self._paths.items()}
        return {index: below[index[0], index[1], index[2]] * x for index, x in self.T.items()}

    def _sides(self, number: int, x: int, y: int, z: int) -> tuple[Element, Element] | None:
        """None where the letters that the equation conditions on never occur together."""
        T, F, B, rho, S = self.T, self.F, self.B, self.rho, self.S
        if number == 1 and rho[x] and rho[y]:
            return total(rho[b] * T[x, b, y, z] for b in S), rho[z]
        if number == 4 and rho[x]:
            return total(self._paths[x, b, y] * T[x, b, y, z] for b in S), F[x][z] * B[z][y]
        if number in (2, 5) and rho[x] and B[x][y]:
            return total(F[y][c] * T[x, y, c, z] for c in S), F[x][z]
        if number in (3, 6) and rho[x] and F[x][y]:
            return total(self.B_h[x][a] * T[a, x, y, z] for a in S), self.B_h[y][z]
        if number in (7, 8):
            return turned_sides(T, F, B, number, (x, y, z))
        return None

    def _instances(self, number: int) -> Iterator[Instance]:
        ranges: list[Sequence[int]] = [self.S] * 3
        if number in (2, 3) and not self.markov and self.kernel.memory == 1:  # Any b will do.
            ranges[3 - number] = [next(b for b in self.S if self.rho[b])]
        for letters in product(*ranges):
            if sides := self._sides(number, *letters):
                yield letters, *sides

    def condition(self, number: int) -> Verdict:
        if number not in self._verdicts:
            p = () if self.markov else self.law.rho
            self._verdicts[number] = self.judge.decide(
                EQUATIONS[number], self._instances(number), p
            )
        return self._verdicts[number]

    def always(self, *numbers: int) -> bool:
        """Whether these Conds hold for all parameters, which is cheaper than asking where."""
        for number in numbers:
            if number not in self._verdicts and all(x == y for _, x, y in self._instances(number)):
                self._verdicts[number] = Verdict("yes")
            if number not in self._verdicts or not self._verdicts[number].is_yes:
                return False
        return True

    def drawable(self, slot: str) -> Verdict:
        """Whether the Cond holds under which this slot's cell can be drawn from the other three."""
        number = condition_for_slot(slot, self.markov)
        return Verdict("yes") if number is None else self.condition(number)

    def _symmetry_instances(self, g: str) -> Iterator[Instance]:
        T, p = self.T, self.rho
        for index in T:
            image = d4.permute(g, index)
            if image == index:
                continue
            if self.markov:
                yield index, self.diamond[index], self.diamond[image]
            elif all(p[x] for x in index):
                weights = (1, 1) if g == "v" else (p[image[3]], p[index[3]])
                yield index, weights[0] * T[index], weights[1] * T[image]

    def symmetric(self, g: str) -> Verdict:
        """Whether g preserves the law of a diamond: under an invariant law, reversibility."""
        if g not in self._verdicts:
            equation = symmetry_equation(g, self.markov)
            self._verdicts[g] = self.judge.decide(equation, self._symmetry_instances(g))
        return self._verdicts[g]


@once_per_kernel
def paired(kernel: Kernel, law: ZigzagLaw) -> Pairing:
    """The `Pairing` of a kernel and a law. It is cached, so each Cond is decided only once."""
    return Pairing(kernel, law)


def check_condition(kernel: Kernel, number: int, law: ZigzagLaw) -> Verdict:
    """Decide whether a kernel and a law meet one of Conds 1 to 8.

    Conds 1, 2 and 3 say that the p-average of T(a,b,c;d) over b, c or a, respectively, is p(d).
    Cond 4 is sum_b B(a;b) F(b;c) T(a,b,c;d) = F(a;d) B(d;c). Conds 5 and 6 give a Markov law its
    sideways reverses, and Conds 7 and 8 say that T is such a reverse.

    Parameters
    ----------
    kernel : Kernel
        The kernel T.
    number : int
        The number of the Cond, from 1 to 8.
    law : ProductLaw or MarkovLaw
        The law. Conds 1 to 3 need a ProductLaw.

    Returns
    -------
    Verdict
        The witness of a `no` quotes the equation, and letters at which it fails.

    Raises
    ------
    InputError
        If there is no such Cond, the law is of the wrong kind or size, or the kernel is a Rule.

    Examples
    --------
    >>> from revpca.models import model
    >>> T, law = model("example52"), ProductLaw(["1/3", "2/3"])
    >>> [check_condition(T, number, law).verdict for number in (1, 2, 3)]
    ['yes', 'yes', 'no']
    """
    require_kernel(kernel, "a Cond")
    if number not in EQUATIONS:
        raise InputError(f"there is no Cond {excerpt(number)}; they run from 1 to 8")
    if not isinstance(law, ProductLaw if number <= 3 else ProductLaw | MarkovLaw):
        raise InputError(f"Cond {number} needs a {'ProductLaw' if number <= 3 else 'MarkovLaw'}")
    return Pairing(kernel, on_alphabet(law, kernel.alphabet)).condition(number)
