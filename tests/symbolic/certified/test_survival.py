from fractions import Fraction
from itertools import pairwise, product
from math import prod

import pytest
from hypothesis import given
from hypothesis import strategies as st

from revpca import Kernel, ergodic, simulate
from revpca.models import model
from small_rings import binary, binary_rule


def on_three_letters(a, b, c, d):
    """The absorbing letter is 2, and the activity passes through a and b, on different lines."""
    active = [Fraction(0), Fraction(7, 10), Fraction(9, 10)][(a != 2) + (b != 2)]
    return [active * (1 + c) / 4, active * (3 - c) / 4, 1 - active][d]


SURVIVING = {
    "site percolation": model("stavskaya", q="3/4"),
    "bond percolation": model("domany-kinzel", p="2/3", q="8/9"),
    "p above q": model("domany-kinzel", p="9/10", q="3/4"),
    "an irrational value": model("stavskaya", q="sqrt(3/5)"),
    "the letters exchanged": binary(20, 20, 20, 100),
    "two lines": Kernel(on_three_letters, 3),
    "the outer neighbours": binary_rule(0, 80, 10, 80, 75, 90, 85, 80),
}


@pytest.mark.parametrize("name", SURVIVING)
def test_a_no_shows_in_a_simulation(name):
    pca = SURVIVING[name]
    found = ergodic(pca, "liggett")
    assert (found.verdict, found.method) == ("no", "liggett") and "Liggett" in found.rests_on[0]
    absorbing = pca.index(found.reason.split()[-1])
    run = simulate(pca, 500, 500, seed=1, ring=True, uniform=True)
    assert (run.cells[-1] != absorbing).mean() > 0.4


@pytest.mark.parametrize(
    "pca",
    [
        model("stavskaya", q="3/4 - 10^-30"),
        model("stavskaya", q="3/4 - sqrt(2)/10^30"),
        model("domany-kinzel", p="1/2", q=1),
        model("domany-kinzel", p="2/3", q="8/9 - 10^-30"),
        model("domany-kinzel", p=1, q="7/10"),
        Kernel.from_weight("[a + c > 0] (1 + 9 d) + [a + c = 0] exp(-200 d)", 2),
        binary_rule(0, 80, 80, 80, 0, 80, 40, 80),
    ],
)
def test_just_outside_the_criterion_nothing_is_claimed(pca):
    assert ergodic(pca, "liggett").verdict == "unknown"


@given(st.integers(51, 100), st.integers(0, 49))
def test_the_duality_in_the_written_proof(hundredths, more):
    """Three steps from all cells active, against three steps from one, both by enumeration."""
    p, q = Fraction(hundredths, 100), Fraction(min(hundredths + more, 100), 100)

    def step(law):
        after = {}
        for cells, weight in law.items():
            chances = [[0, p, q][x + y] for x, y in pairwise(cells)]
            for drawn in product((0, 1), repeat=len(chances)):
                chance = prod(x if d else 1 - x for x, d in zip(chances, drawn, strict=True))
                after[drawn] = after.get(drawn, 0) + weight * chance
        return after

    from_all, from_one = {(1, 1, 1, 1): 1}, {(1,): 1}
    for _ in range(3):
        from_all = step(from_all)
        from_one = step({(0, *cells, 0): weight for cells, weight in from_one.items()})
    s = (2 * p - q) / p**2
    assert 0 < s < 2
    assert 1 - s * from_all[1,] == sum(x * (1 - s) ** sum(cells) for cells, x in from_one.items())
