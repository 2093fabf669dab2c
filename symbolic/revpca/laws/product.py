"""Finding the product laws that a kernel keeps.

Cond 1 says that p is stationary for every *block* T(a,.,c;.), read as a matrix from b to d. With
positive rates, the stationary vector of one block is therefore the only candidate. With zero
entries, p may live on any set of letters that the kernel never leaves, and there may be many.
"""

import dataclasses
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from math import prod
from typing import Any

from flint import fmpq, nmod_mat
from sympy import Eq

from revpca.errors import excerpt
from revpca.exact.arithmetic import Element, as_fmpq, total
from revpca.exact.field import degree
from revpca.exact.matrices import modular
from revpca.exact.matrices.graphs import closed_classes_of
from revpca.exact.matrices.stationary import affordable_stationary_vector
from revpca.exact.verdicts import Judge, Verdict, Witness, law_letter, listed
from revpca.kernels.automaton import MAX_SUPPORTS, Table, closed_supports, once_per_kernel
from revpca.kernels.kernel import Kernel
from revpca.laws.conditions import EQUATIONS, paired
from revpca.laws.kinds import LawVerdict, ProductLaw

_MAX_DEGREE_OF_A_WITNESS = 150
_MAX_BITS_OF_A_WITNESS = 1000


def _block(T: Table, number: int, others: Sequence[int], x: int, d: int) -> Element:
    """The entry with x in the slot that this Cond averages over."""
    u, v = others
    return T[{1: (u, x, v, d), 2: (u, v, x, d), 3: (x, u, v, d)}[number]]


def _class_law(
    kernel: Kernel, number: int, letters: Sequence[int], pairs: Sequence[Sequence[int]]
) -> list[Element]:
    T, count = kernel.table(), len(kernel.field.variables)
    # One block gives the simplest candidate; the mean of all is irreducible when no block is.
    for chosen in (pairs[:1], pairs):
        block = [
            [total(_block(T, number, uv, x, d) for uv in chosen) / len(chosen) for d in letters]
            for x in letters
        ]
        if (vector := affordable_stationary_vector(block, count)) and all(vector):
            return vector
    raise AssertionError("an irreducible chain has one stationary law")


def _is_long(block: Sequence[Sequence[Element]]) -> bool:
    """Whether its stationary vector would be slow to find and too long to read."""
    if isinstance(block[0][0], fmpq):
        bits = sum(max(as_fmpq(x).height_bits() for x in row) for row in block)
        return bits > _MAX_BITS_OF_A_WITNESS
    return len(block) > 2 and sum(max(map(degree, x)) for x in block) > _MAX_DEGREE_OF_A_WITNESS


def _refuted_by_residues(kernel: Kernel, number: int) -> Witness | None:
    """Try to refute the Cond modulo a prime, for a kernel of long numbers with positive rates.

    The stationary vector of the first block is tried on a few others. As long as nothing that is
    divided by vanishes, the residues are those of the exact values, so a difference is a proof.
    """
    T, S, field = kernel.table(), range(kernel.n), kernel.field
    pairs = list(product(S, repeat=2))[: kernel.n + 2]
    blocks = {uv: [[_block(T, number, uv, x, d) for d in S] for x in S] for uv in pairs}
    if not (modular.has_residues(field.zero) and _is_long(blocks[0, 0])):
        return None
    root, *_ = next(modular.primes_with_roots(field.zero, 1))
    point, prime = modular.sample_point(0, len(field.variables)), root.modulus()

    def reduced(uv: tuple[int, ...]) -> Any:
        entries = dict(enumerate(x for row in blocks[uv] for x in row))
        return nmod_mat(len(S), len(S), [*modular.residues(entries, point, root).values()], prime)

    with suppress(ZeroDivisionError):
        first = reduced((0, 0))
        # The last balance follows from the others, and makes room for the sum of p.
        balances = [[first[x, d] - int(x == d) for x in S] for d in S[:-1]]
        system: Any = nmod_mat([*balances, [1] * len(S)], prime)
        p = system.solve(nmod_mat([[int(d == S[-1])] for d in S], prime)).transpose()
        for uv in pairs[1:]:
            image = p * reduced(uv)
            for d in (d for d in S if image[0, d] != p[0, d]):
                equation = dataclasses.replace(
                    EQUATIONS[number], note="for the only p that T allows"
                )
                judge = Judge(field, kernel.alphabet, kernel.region)
                return judge.modular_witness(equation, ((*uv, d), image[0, d], p[0, d]), prime)
    return None


@once_per_kernel
def on_support(kernel: Kernel, support: frozenset[int], number: int = 1) -> LawVerdict | None:
    """Whether Cond 1, 2 or 3 holds for a p with this support. None if it plainly cannot."""
    has_one_candidate = kernel.positive_rates and not kernel.field.symbols
    if has_one_candidate and (witness := _refuted_by_residues(kernel, number)):
        return LawVerdict("no", witness)
    T, pairs = kernel.table(), list(product(sorted(support), repeat=2))
    moves = ((x, d) for x, d in pairs if any(_block(T, number, uv, x, d) for uv in pairs))
    classes = closed_classes_of(moves)
    if sum(map(len, classes)) < len(support):
        return None
    p = [kernel.field.zero] * kernel.n
    for letters in classes:
        for letter, weight in zip(letters, _class_law(kernel, number, letters, pairs), strict=True):
            p[letter] = weight / len(classes)
    law = ProductLaw(map(kernel.field.expression, p))
    found = paired(kernel, law).condition(number)
    # With several classes, every mixture of their laws will do if this one does.
    return LawVerdict(**vars(found), law=law, unique=len(classes) == 1)


def either(options: list[LawVerdict]) -> LawVerdict:
    """The verdict that at least one of several conditional verdicts holds.

    One of several systems holds iff every product of one equation from each vanishes.
    """
    if len(options) == 1:
        return options[0]
    if prod(len(option.conditions) for option in options) > 100:
        return LawVerdict("unknown", reason="too many cases; fix some parameters")
    products = dict.fromkeys(
        Eq(prod(c.lhs - c.rhs for c in set(choice)), 0, evaluate=False)
        for choice in product(*(option.conditions for option in options))
    )
    return LawVerdict("conditional", options[0].witness, tuple(products))


def with_exceptions(found: LawVerdict, preferred: Sequence[LawVerdict]) -> LawVerdict:
    """Say at which values of the parameters a law with more letters takes this one's place."""
    options = [option for option in preferred if option.verdict == "conditional"]
    if not options:
        return found
    where = ", or ".join(dict.fromkeys(listed(option.conditions) for option in options))
    poles = tuple(option.conditions[0].lhs - option.conditions[0].rhs for option in options)
    reason = f"there is one with more letters iff {where}"
    return dataclasses.replace(found, reason=reason, poles=poles)


def decide_product_law(kernel: Kernel) -> LawVerdict:
    """Decide whether some HZPM is invariant. Of several, `law` is one with the most letters."""
    supports, complete = closed_supports(kernel)
    tried = [found for s in supports if (found := on_support(kernel, s)) is not None]
    outcomes = {
        v: [found for found in tried if found.verdict == v] for v in {f.verdict for f in tried}
    }
    if "yes" in outcomes:
        first, *others = outcomes["yes"]
        settled = complete and set(outcomes) <= {"yes", "no"}
        unique = False if others or not first.unique else True if settled else None
        laws = tuple(dict.fromkeys(o.law for o in others if o.law and o.law != first.law))
        # Of a constant picture, "the only product law" would suggest far more than it says.
        unique = None if unique and not first.is_random else unique
        found = LawVerdict("yes", law=first.law, unique=unique, other_laws=laws)
        return with_exceptions(found, tried[: tried.index(first)])
    if not complete:
        return LawVerdict("unknown", reason=f"more than {MAX_SUPPORTS} sets of letters are closed")
    if "unknown" in outcomes:
        return dataclasses.replace(outcomes["unknown"][0], law=None, unique=None)
    if "conditional" in outcomes:
        return dataclasses.replace(either(outcomes["conditional"]), unique=None)
    failed = outcomes["no"][0]
    reason = failed.reason or "the only candidate for p" + (
        " fails" if len(tried) == 1 else " on each closed set of letters fails"
    )
    return LawVerdict("no", failed.witness, reason=reason)


def find_average(kernel: Kernel, number: int) -> Verdict:
    """Whether Cond 2 or Cond 3 holds for some positive p."""
    found = on_support(kernel, frozenset(range(kernel.n)), number)
    if found is None:
        return Verdict("unknown", reason="with these zero entries, T singles out no positive p")
    p = law_letter(symbol.name for symbol in kernel.parameters)
    reason = (
        f"with {p} = {excerpt(found.law.rho, 200)}" if found.law and found.is_yes else found.reason
    )
    return Verdict(found.verdict, found.witness, found.conditions, reason, poles=found.poles)
