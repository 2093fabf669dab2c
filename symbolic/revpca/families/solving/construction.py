"""Closed forms for the families with a product law, and for the kernels that keep a Markov law."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from math import prod

import sympy
from sympy import Symbol

from revpca.errors import InputError, LimitError
from revpca.exact.arithmetic import ONE, Element
from revpca.exact.field import Field
from revpca.exact.matrices.elimination import Row
from revpca.families.counting.orbits import Index, orbits
from revpca.families.definitions import AVERAGED_SLOT, Family, get_family
from revpca.families.solving.forms import CONSTANT, Forms, combine
from revpca.families.solving.parametric import ParametricFamily
from revpca.kernels import d4
from revpca.kernels.distributions import distribution, symbolic_distribution, whole_number
from revpca.kernels.kernel import entry_symbol
from revpca.laws.kinds import MarkovLaw, ProductLaw

MAX_N = 12


def _parameter(family: Family, representative: Index, n: int) -> Symbol:
    if n > 2:
        return entry_symbol("t", representative, n)
    # For two letters, averaged slots can only hold 0 and need no index: q_ac, q_a or q_0.
    free = [
        x for x, slot in zip(representative, d4.SLOTS, strict=True) if slot not in family.averaged
    ]
    return entry_symbol("q", free or [0], n)


def _by_inclusion_exclusion(
    family: Family, p: Sequence[Element], column_of: dict[Index, int], free: Sequence[Index]
) -> list[Row]:
    """Write every entry of T as an affine form in the free entries, for any alphabet.

    The quantity p(a) p(b) p(c) (T(a,b,c;d) - p(d)) is constant on orbits, and sums to 0 over each
    averaged slot. So its value with the last letter s in such a slot is minus the sum of its values
    at the other letters.
    """
    s = len(p) - 1
    averaged = [i for i, slot in enumerate(d4.SLOTS) if slot in family.averaged]

    @cache
    def coefficient(count: int, above: Index, below: Index) -> Element:
        return count * prod((p[x] for x in above), start=ONE) / prod(p[x] for x in below)

    @cache
    def constant(d: int, traded: int) -> Element:
        return p[d] * (1 - ((p[s] - 1) / p[s]) ** traded)

    weights = [tuple(sorted(index[:3])) for index in free]
    forms = []
    for index in product(range(s + 1), repeat=4):
        traded = [i for i in averaged if index[i] == s]
        fills = product(*(range(s) if i in traded else [x] for i, x in enumerate(index)))
        sign, below = (-1) ** len(traded), tuple(sorted(index[:3]))
        form = {
            column: coefficient(sign * count, weights[column], below)
            for column, count in Counter(column_of[fill] for fill in fills).items()
        }
        if offset := constant(index[3], len(traded)):
            form[CONSTANT] = offset
        forms.append(form)
    return forms


def _by_sympy(
    family: Family, field: Field, p: Sequence[Element], free: Sequence[Index]
) -> list[Row]:
    """For two letters the system is small, and SymPy solves it as it stands."""
    T = {index: sympy.Dummy() for index in product((0, 1), repeat=4)}
    weight = [field.expression(x) for x in p]
    equations = [T[*abc, 0] + T[*abc, 1] - 1 for abc in product((0, 1), repeat=3)]
    for index in T:
        for slot in (d4.SLOTS.index(AVERAGED_SLOT[name]) for name in family.conditions):
            average = sum(weight[x] * T[*index[:slot], x, *index[slot + 1 :]] for x in (0, 1))
            equations.append(average - weight[index[3]])
        for image in (d4.permute(g, index) for g in family.generators):
            equations.append(weight[image[3]] * T[index] - weight[index[3]] * T[image])
    chosen = [T[index] for index in free]
    others = [unknown for unknown in T.values() if unknown not in chosen]
    [solution] = sympy.linsolve(equations, others)
    values = dict(zip(others, solution, strict=True))
    forms = []
    for unknown in T.values():
        value = values.get(unknown, unknown)
        form = {column: field(value.diff(symbol)) for column, symbol in enumerate(chosen)}
        forms.append(combine((1, form | {CONSTANT: field(value.subs(dict.fromkeys(chosen, 0)))})))
    return forms


def _check_size(n: int) -> int:
    if whole_number(n, "n", 2) > MAX_N:
        raise LimitError(f"closed forms are written out up to n = {MAX_N}")
    return n


def parametrize(
    family: Family | str, n: int, p: Iterable[object] | None = None
) -> ParametricFamily:
    """Solve a family's linear equations: give all its kernels in closed form.

    Parameters
    ----------
    family : Family or str
        The family or its name, which may be a combination such as "cond2+cond3".
    n : int
        The size of the alphabet, whose letters are 0, ..., n - 1.
    p : iterable, optional
        The positive law p. It is symbolic if left out.

    Returns
    -------
    ParametricFamily
        The general member. Each free parameter is the entry that its name indexes.

    Raises
    ------
    InputError
        If the family, n or p is not valid, or p uses the name of one of the parameters.
    LimitError
        If n is above 12.

    Examples
    --------
    >>> solved = parametrize("quasi-r", 2, ["1/3", "2/3"])
    >>> solved.parameters, solved.kernel[0, 1, 1, 0]
    ((q_0, q_1), q_0/4 + 1/4)
    """
    family, n = get_family(family), _check_size(n)
    law = ProductLaw(symbolic_distribution(n) if p is None else distribution(p, n))
    field = Field.of(law.p)
    weights = [field(x) for x in law.p]
    found = orbits(family, n)
    free = [orbit.representative for orbit in found]
    parameters = {column: _parameter(family, index, n) for column, index in enumerate(free)}
    if clash := {x.name for x in parameters.values()} & {x.name for x in field.symbols}:
        raise InputError(f"p uses the name {clash.pop()}, which is one of the family's parameters")
    if n == 2 and field.generators == field.symbols:
        entries = _by_sympy(family, field, weights, free)
    else:
        column_of = {member: i for i, orbit in enumerate(found) for member in orbit.members}
        entries = _by_inclusion_exclusion(family, weights, column_of, free)
    distinct = [
        position
        for position, index in enumerate(product(range(n), repeat=4))
        if all(index <= d4.permute(g, index) for g in family.group)
    ]
    centre = {column: weights[index[3]] for column, index in enumerate(free)}
    return ParametricFamily(family.name, law, Forms(field, parameters, entries, centre, distinct))


def markov_family(law: MarkovLaw) -> ParametricFamily:
    """Give, in closed form, all the kernels that keep a Markov law.

    They are the solutions T of Cond 4, sum_b B(a;b) F(b;c) T(a,b,c;d) = F(a;d) B(d;c).

    Parameters
    ----------
    law : MarkovLaw
        A law with positive F and B.

    Returns
    -------
    ParametricFamily
        The general member.

    Raises
    ------
    InputError
        If F or B has a zero entry.
    LimitError
        If the law has more than 12 letters.

    Examples
    --------
    >>> F = [["1/2", "1/2"], ["1/4", "3/4"]]
    >>> markov_family(MarkovLaw(F, F)).dimension
    4
    """
    n = _check_size(len(law.rho))
    field = Field.of(x for row in (*law.F, *law.B) for x in row)
    F, B = ([[field(x) for x in row] for row in matrix] for matrix in (law.F, law.B))
    if not all(all(row) for row in (*F, *B)):
        raise InputError("F and B must be positive: no kernel with positive rates keeps a zero")
    S, s = range(n), n - 1
    free = list(product(S, range(s), S, range(s)))
    one = {CONSTANT: field.one}
    T: dict[Index, Row] = {index: {column: field.one} for column, index in enumerate(free)}
    centre = {}
    for column, (a, _, c, d) in enumerate(free):
        centre[column] = F[a][d] * B[d][c] / sum(F[a][x] * B[x][c] for x in S)
    for a, c, d in product(S, S, range(s)):
        last = B[a][s] * F[s][c]
        T[a, s, c, d] = combine(
            (F[a][d] * B[d][c] / last, one),
            *((-B[a][b] * F[b][c] / last, T[a, b, c, d]) for b in range(s)),
        )
    for abc in product(S, repeat=3):
        T[*abc, s] = combine((1, one), *((-1, T[*abc, d]) for d in range(s)))
    parameters = {column: entry_symbol("t", index, n) for column, index in enumerate(free)}
    entries = [T[index] for index in sorted(T)]
    return ParametricFamily("hzmc", law, Forms(field, parameters, entries, centre, range(n**4)))
