"""The check that a kernel keeps a given law, and for which values of the parameters it does.

A law is kept if every word has the same probability before and after one step. For product and
Markov laws, words of three letters decide. For matrix-product laws, `word_search` finds finitely
many words that decide for all.
"""

import dataclasses
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

import sympy
from sympy import Expr

from revpca.errors import InputError, LimitError, NoAnswerError
from revpca.exact.arithmetic import Element, total
from revpca.exact.extensions import Algebraic
from revpca.exact.matrices.characteristic import simple_factors
from revpca.exact.matrices.linear import dot, eigenvectors, transpose
from revpca.exact.rational_functions import factorize, known_function
from revpca.exact.region import as_relation
from revpca.exact.solver import Constraint
from revpca.exact.verdicts import Equation, Verdict, Witness, listed
from revpca.kernels.automaton import named_symbols
from revpca.kernels.kernel import Kernel, require_kernel
from revpca.laws.conditions import Pairing
from revpca.laws.kinds import LineLaw, MarkovLaw, ProductLaw, on_alphabet
from revpca.laws.matrix_product import Automaton, MatrixProductLaw, Weights, on_a_line
from revpca.laws.word_search import Difference, Step

_MAX_CASES = 8
_SAMPLE_VALUES = ("2", "3", "1/2", "1/3", "1/5")


def _witness(weights: Weights | Pairing, outcome: Difference) -> Witness:
    word, before, after = outcome
    letters = {f"w{i}": weights.kernel.alphabet[x] for i, x in enumerate(word)}
    single = isinstance(weights, Weights) and weights.law.line
    place = "a line" if single else "a zigzag that starts on the earlier line"
    left, right = map(weights.field.expression, (before, after))
    equation = "P(w) before a step = P(w) after it"
    return Witness("Invariance", equation, letters, left, right, f"w is on {place}")


def _with_a_root(automaton: Automaton, factor: Sequence[Element]) -> Iterator[Element]:
    """The differences before and after a step, if the Perron root is a root of this factor.

    The root is adjoined formally, so we need not know which of the factor's roots it is.
    """
    zero, reduction = automaton.field.zero, [-x for x in factor[:-1]]

    def lift(*coordinates: Element) -> Element:
        if len(reduction) == 1:
            return coordinates[0] if len(coordinates) == 1 else reduction[0]
        return Algebraic([*coordinates, *[zero] * (len(reduction) - len(coordinates))], reduction)

    root, T = lift(zero, zero + 1), automaton.kernel.table(automaton.field)
    scales = [1 / root, lift(zero + 1)]
    layers = [
        [[[lift(x) * scale for x in row] for row in matrix] for matrix in layer]
        for layer, scale in zip(automaton.layers, scales, strict=False)
    ]
    transfer = [[*map(lift, row)] for row in automaton.transfer]
    [left], [right] = eigenvectors(transpose(transfer), root), eigenvectors(transfer, root)
    mass = 1 / dot(left, right)
    left = [x * mass for x in left]
    step = Step({index: lift(x) for index, x in T.items()}, layers, left, right)
    return (before - after for _, before, after in step.differences())


def _at(
    kernel: Kernel, law: MatrixProductLaw, values: dict[Expr, object]
) -> tuple[Kernel, MatrixProductLaw]:
    def own(parameters: Sequence[Expr]) -> dict[str, object]:
        return {x.name: y for x, y in values.items() if x.name in {s.name for s in parameters}}

    return kernel.subs(own(named_symbols(kernel))), law.subs(own(law.parameters))


def _suffice(kernel: Kernel, law: MatrixProductLaw, conditions: Sequence[Expr]) -> bool:
    """Try to prove that the law is kept wherever these expressions all vanish.

    Each is solved for a parameter in which it is linear. False means only that no proof was found.
    """
    if not (conditions := [x for x in map(sympy.cancel, conditions) if x != 0]):
        return check_invariance(kernel, law, conditions=False).is_yes
    region = kernel.region.narrowed(law.entries)
    for factor, _ in sympy.factor_list(sympy.numer(conditions[0]))[1]:
        if region.never_zero(factor):
            continue
        slopes = ((x, factor.diff(x)) for x in sorted(factor.free_symbols, key=str))
        linear = ((x, y) for x, y in slopes if not y.has(x) and region.never_zero(y))
        if (chosen := next(linear, None)) is None:
            return False
        value = {chosen[0]: sympy.cancel(chosen[0] - factor / chosen[1])}
        try:
            narrower = _at(kernel, law, value)
        except InputError:
            return False
        if not _suffice(*narrower, [x.xreplace(value) for x in conditions[1:]]):
            return False
    return True


def _failure_at_a_point(automaton: Automaton, hint: str) -> Verdict:
    """An `unknown` verdict, with sample values of the parameters at which the law fails, if any."""
    symbols = automaton.field.symbols
    points = (
        dict(zip(symbols, (_SAMPLE_VALUES[i:] + _SAMPLE_VALUES[:i]) * len(symbols), strict=False))
        for i in range(len(_SAMPLE_VALUES) if symbols else 0)
    )
    for point in points:
        with suppress(InputError):
            found = check_invariance(*_at(automaton.kernel, automaton.law, dict(point)))
            if found.verdict == "no":
                at = ", ".join(f"{symbol} = {value}" for symbol, value in point.items())
                reason = f"it fails at {at}, so it is not kept for all values{hint}"
                return Verdict("unknown", found.witness, reason=reason)
    return Verdict("unknown", reason=f"the law's Perron root has no closed form{hint}")


def _without_closed_form(automaton: Automaton, conditions: bool) -> Verdict:
    """Decide invariance when the law's Perron root has no formula in the parameters.

    If the differences vanish for every root that might be the Perron root, the law is kept for
    almost all values, and so for all, since probabilities are continuous on the region.
    """
    if automaton.field.degree > 1:
        raise LimitError("with both radicals and parameters, the law needs values")
    factors = simple_factors(automaton.transfer)
    residuals = [x for factor in factors for x in islice(_with_a_root(automaton, factor), 3)]
    if not residuals:
        return Verdict("yes")
    if not conditions:
        return Verdict("unknown")
    parts = [y for x in residuals for y in (x.coordinates if isinstance(x, Algebraic) else [x])]
    hint = "; give the parameters values"
    # Where the differences vanish or degenerate, the law may be kept: try the simplest such places.
    sides = (y for x in map(known_function, parts) if x for y in (x.numerator, x.denominator))
    simple = (x for side in sides for x, _ in factorize(side)[1] if len(x) <= 3)
    cases = list(dict.fromkeys(map(automaton.field.expanded, simple)))[:_MAX_CASES]
    kept = [
        as_relation(Constraint(x, "=="))
        for x in cases
        if not automaton.region.never_zero(x) and _suffice(automaton.kernel, automaton.law, [x])
    ]
    if kept:
        hint = f"; it is kept if {' or '.join(listed([x]) for x in kept)}"
    return _failure_at_a_point(automaton, hint)


def _decide(automaton: Automaton, conditions: bool) -> Verdict:
    try:
        weights = Weights(automaton)
    except NoAnswerError:
        return _without_closed_form(automaton, conditions)
    differences = Step(weights.T, weights.layers, weights.left[0], weights.right[0]).differences()
    if (first := next(differences, None)) is None:
        return Verdict("yes")
    if not (weights.field.symbols and conditions):
        return Verdict("unknown" if weights.field.symbols else "no", _witness(weights, first))
    sides = [((), before, after) for _, before, after in (first, *differences)]
    found = weights.judge.decide(Equation("", "", ""), sides)
    found = dataclasses.replace(found, witness=_witness(weights, first))
    # At special values, other words may be needed for a basis. So these are only necessary.
    equations = [x.lhs - x.rhs for x in found.conditions]
    if found.verdict == "conditional" and not _suffice(automaton.kernel, automaton.law, equations):
        reason = f"it is kept only if {listed(found.conditions)}; give the parameters values"
        return Verdict("unknown", found.witness, reason=reason)
    return found


def check_invariance(
    kernel: Kernel,
    law: MatrixProductLaw | ProductLaw | MarkovLaw | LineLaw,
    *,
    conditions: bool = True,
) -> Verdict:
    """Decide whether one step of the PCA keeps the probability that a law gives to every word.

    Parameters
    ----------
    kernel : Kernel
        The kernel of the PCA.
    law : MatrixProductLaw, ProductLaw, MarkovLaw or LineLaw
        The law to check.
    conditions : bool, default True
        Whether to look for the parameter values at which the law is kept. If False, a
        matrix-product or line law that is not kept for all values gives `unknown`.

    Returns
    -------
    Verdict
        The witness of a `no` is a shortest word whose probability changes. Its left side is the
        probability before the step, and its right side that after it.

    Raises
    ------
    InputError
        If the law is of another kind, its letters are not the kernel's, or the kernel is a Rule.
    LimitError
        If the law is too large to check.

    Examples
    --------
    >>> from revpca.models import model
    >>> found = check_invariance(model("example52"), ProductLaw(["1/2", "1/2"])).witness
    >>> "".join(found.letters.values()), found.left, found.right
    ('00', 1/4, 23/128)
    """
    require_kernel(kernel, "the check of a law")
    if isinstance(law, ProductLaw | MarkovLaw):
        return _zigzag(Pairing(kernel, on_alphabet(law, kernel.alphabet)))
    if isinstance(law, LineLaw):
        law = on_a_line(law, kernel.alphabet)
    if not isinstance(law, MatrixProductLaw):
        raise InputError("the law must be a MatrixProductLaw, a ProductLaw or a MarkovLaw")
    return _decide(Automaton(kernel, law), conditions)


def _zigzag(pairing: Pairing) -> Verdict:
    """Decide invariance of a product or Markov law by Cond 4, and give a word as the witness."""
    rho, F, B, S = pairing.rho, pairing.F, pairing.B, pairing.S
    outcomes: list[Difference] = []
    for a, d in product(S, repeat=2):
        after = [total(pairing.diamond[a, b, c, d] for b in S) for c in S]
        outcomes.append(((a, d), rho[a] * F[a][d], total(after)))
        outcomes += [((a, d, c), rho[a] * F[a][d] * B[d][c], after[c]) for c in S]
    differences = sorted((x for x in outcomes if x[1] != x[2]), key=lambda x: len(x[0]))
    found = pairing.condition(4)
    if not differences:
        return found
    return dataclasses.replace(found, witness=_witness(pairing, differences[0]))
