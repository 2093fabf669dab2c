"""Not ergodic, because activity survives beside an absorbing letter: Liggett's criterion.

Call a letter *absorbing* if the new cell surely holds it whenever all its parents do, and call a
cell with another letter *active*. Pick two of the parents. Suppose that the new cell is active with
probability at least p if one of the two is active, and at least q if both are, whatever the others
hold. The active cells then contain those of the Domany-Kinzel model with parameters p and q.
Liggett proved that this model survives if p > 1/2 and q >= 4 p (1 - p).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from revpca.written_proofs import by_hand

RESTS_ON = (
    "the survival of the Domany-Kinzel model, cited from Liggett, Ann. Appl. Probab. 5 (1995) "
    "613-636, Theorem 1, as known from its abstract and a quotation",
    by_hand("the step from that survival to a second stationary law", "Survival"),
)


@dataclass(frozen=True)
class Survival:
    """The PCA dominates the Domany-Kinzel model (p, q), through the parents at these positions."""

    parents: tuple[int, int]
    p: Fraction
    q: Fraction


def find_survival(
    least_activity: Mapping[tuple[int, ...], Fraction], absorbing: int
) -> Survival | None:
    """Find two parents that meet Liggett's criterion, if there are any.

    `least_activity` gives, for each word of parents, a lower bound on the probability that the new
    cell does not hold the letter `absorbing`. Bounds that hold on a whole range of parameters give
    the answer for that range. That the letter is indeed absorbing is for the caller to know.
    """
    for pair in combinations(range(len(next(iter(least_activity)))), 2):
        by_active_count: dict[int, list[Fraction]] = {0: [], 1: [], 2: []}
        for parents, chance in least_activity.items():
            by_active_count[sum(parents[place] != absorbing for place in pair)].append(chance)
        q = min(by_active_count[2])
        p = min(q, *by_active_count[1])  # The theorem is for p <= q, where the model is monotone.
        if p > Fraction(1, 2) and q >= 4 * p * (1 - p):
            return Survival(pair, p, q)
    return None
