"""The ways to decide ergodicity that need no values for the parameters.

Each applies a theorem whose hypotheses are equations or signs, which are decided exactly. The
answer holds wherever the entries that are not identically 0 are positive. A method returns its
answer, or a clause that says why it has none.
"""

from collections.abc import Callable
from typing import TypeAlias

from sympy import Expr

from revpca.certified.answers import Ergodicity
from revpca.certified.lattices import lattice_of
from revpca.certified.mixing import least_ratio
from revpca.certified.patterns import Recurrence, lasting_difference
from revpca.errors import excerpt
from revpca.exact.verdicts import Verdict
from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import Kernel
from revpca.laws.conditions import paired
from revpca.laws.kinds import ProductLaw
from revpca.laws.on_a_line.chains import find_chain
from revpca.laws.on_a_line.iid import find_iid_law
from revpca.laws.regions import region_under
from revpca.laws.search import find_line_law, find_markov_law, find_product_law, has_several_laws
from revpca.rules.rule import Rule
from revpca.written_proofs import by_hand

Result: TypeAlias = Ergodicity | str

_ENTROPY_DECAYS = "the decay of relative entropy"
# The limits within which a rule with parameters is examined for a Markov law.
_MAX_PARAMETERS = 2
_MAX_BLOCKS_WITH_PARAMETERS = 4


def _as_kernel(pca: Automaton) -> Kernel | Rule:
    """A rule with two neighbours is examined as the kernel with memory one that it is."""
    assert isinstance(pca, Kernel | Rule)
    return pca.grouped() if isinstance(pca, Rule) and len(pca.neighbours) == 2 else pca


def _several_laws(pca: Automaton) -> Result:
    subject = _as_kernel(pca)
    if isinstance(subject, Kernel):
        several = has_several_laws(subject)
    else:
        found = find_iid_law(subject)
        several = found.is_yes and bool(found.other_laws)
    if not several:
        return "no two invariant laws are known"
    return Ergodicity("no", reason="there are several invariant laws", method="several-laws")


def _frozen_pattern(pca: Automaton) -> Result:
    if (found := lasting_difference(pca)) is None:
        return "no frozen pattern refutes it"

    def held(recurrence: Recurrence) -> str:
        return excerpt(" or ".join(recurrence.letters))

    def origin(recurrence: Recurrence) -> str:
        return f"the {lattice_of(pca).shape} that repeats {excerpt(','.join(recurrence.start))}"

    one, other = found
    second = "others" if one.start == other.start else f"from {origin(other)} some"
    reason = (
        f"a frozen pattern: from {origin(one)}, at ever later times some cells surely hold "
        f"{held(one)}, and {second} surely hold {held(other)}"
    )
    step = by_hand("that such a pattern refutes ergodicity", "Frozen patterns")
    return Ergodicity("no", reason=reason, method="frozen-pattern", rests_on=(step,))


def _product_law(pca: Automaton) -> Result:
    pca = _as_kernel(pca)
    if not isinstance(pca, Kernel):
        return "Theorem 8 is about kernels, not rules"
    if not pca.positive_rates:
        return "Theorem 8 needs positive rates"
    found = find_product_law(pca)
    if not (found.is_yes and isinstance(found.law, ProductLaw)):
        return "Theorem 8 needs an invariant HZPM"
    return Ergodicity(
        "yes",
        reason="Theorem 8: positive rates and an invariant HZPM",
        method="theorem-8",
        epsilon=least_ratio(pca, found.law.p, region_under(pca, found.law)),
        p=found.law.p,
        rests_on=(by_hand(_ENTROPY_DECAYS, "Ergodicity under a product law"),),
    )


def _iid_law(pca: Automaton) -> tuple[Expr, ...] | None:
    """The law of one cell, under an i.i.d. law that the PCA keeps on a line."""
    subject = _as_kernel(pca)
    if isinstance(subject, Kernel) and subject.memory != 1:
        return None
    found = find_line_law(subject) if isinstance(subject, Kernel) else find_iid_law(subject)
    return found.law.rho if found.is_yes and found.law else None


def _line_law(pca: Automaton) -> Result:
    if not pca.positive_rates or (p := _iid_law(pca)) is None:
        if isinstance(pca, Kernel):
            return "a line law needs memory one, positive rates and an invariant i.i.d. line"
        return "a line law needs positive rates and an invariant i.i.d. line"
    reason, region = "positive rates and an i.i.d. law on each line", pca.region
    if isinstance(pca, Kernel):
        pairing = paired(pca, ProductLaw(p))
        region = pairing.judge.region
        if numbers := [number for number in (2, 3) if pairing.condition(number).is_yes]:
            reason += f", by Cond {numbers[0]}"
    return Ergodicity(
        "yes",
        reason=reason,
        method="line-law",
        epsilon=least_ratio(pca, p, region),
        p=p,
        rests_on=(by_hand(_ENTROPY_DECAYS, "Ergodicity under a line law"),),
        _neighbours=len(pca.parents) if isinstance(pca, Rule) else 2,
    )


def _grouped_markov_law(rule: Rule) -> Verdict:
    """Whether the grouped kernel keeps a Markov law. It is `unknown` if that would take long."""
    blocks = rule.n ** (len(rule.neighbours) - 1)
    if 0 < len(rule.parameters) <= _MAX_PARAMETERS and blocks <= _MAX_BLOCKS_WITH_PARAMETERS:
        return find_markov_law(rule.grouped())
    return find_chain(rule)[0]


def _markov_law(pca: Automaton) -> Result:
    subject = _as_kernel(pca)
    if isinstance(subject, Kernel):
        found: Verdict | None = find_markov_law(subject) if pca.positive_rates else None
        failure, whose = "a Markov law needs positive rates and Cond 4", ""
    else:
        found = _grouped_markov_law(subject) if pca.positive_rates else None
        failure = "a Markov law needs positive rates and a small grouped kernel with Cond 4"
        whose = " of the grouped kernel"
    if found is None or not found.is_yes:
        return failure
    return Ergodicity(
        "yes",
        reason=f"positive rates and an invariant HZMC{whose}",
        poles=found.poles,
        method="markov-law",
        rests_on=(by_hand(_ENTROPY_DECAYS, "Ergodicity under a Markov law"),),
    )


THEOREMS: dict[str, Callable[[Automaton], Result]] = {
    "several-laws": _several_laws,
    "frozen-pattern": _frozen_pattern,
    "theorem-8": _product_law,
    "line-law": _line_law,
    "markov-law": _markov_law,
}
