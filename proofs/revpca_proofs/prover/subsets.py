"""The search for a proof from fewer hypotheses, when the search with all of them is stuck.

A hypothesis that is not needed can lead the search astray: peeling commits to the first equation
that fits, and combining spends its budget on all of them. So the search is run again on subsets,
so that adding a hypothesis does not lose a proof.
"""

from collections.abc import Callable, Sequence
from itertools import combinations, islice

from revpca import InputError
from revpca_proofs.prover.derivation import LONG_SEARCH, QUICK_SEARCH, Certificate
from revpca_proofs.prover.refuting.counterexamples import Failure

# How far each round searches, and on how many subsets. The last is as thorough as a first search,
# and covers every subset when at most three hypotheses can be spared.
_ROUNDS = ((QUICK_SEARCH, 128), (LONG_SEARCH, 7))


def proof_from_fewer(
    hypotheses: Sequence[str],
    search: Callable[[tuple[str, ...], int], Certificate | None],
    refute: Callable[[tuple[str, ...]], Failure | None],
) -> Certificate | None:
    """The first proof from a proper subset, smallest first.

    A hypothesis without which `refute` finds a counterexample is in every subset that is tried.
    """

    def is_needed(hypothesis: str) -> bool:
        try:
            return refute(tuple(x for x in hypotheses if x != hypothesis)) is not None
        except InputError:  # Without T > 0, a formula that divides by T means nothing.
            return True

    optional = [x for x in hypotheses if not is_needed(x)]
    for limit, count in _ROUNDS:
        choices = (kept for size in range(len(optional)) for kept in combinations(optional, size))
        for kept in islice(choices, count):
            subset = tuple(x for x in hypotheses if x in kept or x not in optional)
            if certificate := search(subset, limit):
                return certificate
    return None
