from fractions import Fraction
from math import prod

import pytest
from flint import arb, fmpq

from brute_force import ROOT, window_law
from mutants import paper_outcomes
from revpca import MarkovLaw, ProductLaw
from revpca.models import model
from revpca_proofs import Counterexample
from revpca_proofs.examiner.entropy import at_most, log, ring_step
from revpca_proofs.examiner.formula import evaluate
from revpca_proofs.examiner.windows import Process, project, words
from revpca_proofs.paper.ergodicity import require_entropy_decay
from revpca_proofs.paper.specimens import example_52, member


def test_the_step_falls_and_the_theorem_stands():
    outcomes = paper_outcomes()
    step = outcomes["theorem-8.step"]
    assert outcomes["theorem-8"].verdict == "holds"
    assert (step.verdict, step.claim.severity) == ("refuted", "proof")
    assert "32967/102400" in step.counterexample["cell"]
    assert step.counterexample["right"] == 0


def test_the_step_fails_at_k_1_too():
    """Sum over every history of the nine cells that lead to (2,4), from the definition."""
    T, p = example_52().T, example_52().rho
    chance = 0
    # The window holds the columns up to 2, so the cell (2,4) sees four of its cells.
    for w, x, y, z, left, middle, right, a, c in words((0, 1), 9):
        start = p[w] * p[x] * p[y] * p[z]
        line_2 = T[w, x, y, left] * T[y, z, 0, middle] * T[0, 0, 0, right]
        line_3 = T[left, y, middle, a] * T[middle, 0, right, c]
        chance += start * line_2 * line_3 * T[a, middle, c, 0]
    assert chance == fmpq(1253, 3840) != p[0]
    also = paper_outcomes()["theorem-8.step"].counterexample["also at k = 1"]
    assert f"right = 0, and the cell (2,4) is 0 with probability {chance}," in also
    for page in ("errata.md", "proofs/product-ergodicity.md"):
        assert str(chance) in (ROOT / "docs" / page).read_text("utf-8")


@pytest.mark.parametrize(("n", "k", "t"), [(2, 1, 1), (2, 0, 2), (3, 0, 1)])
def test_the_corrected_bound_holds_on_wider_windows_and_more_letters(n, k, t):
    """So much noise makes the bound smaller than 2, the largest distance."""
    plain = member("hzpm", n)
    S, p = plain.S, plain.rho
    T = {word: (x + 99 * p[word[3]]) / 100 for word, x in plain.T.items()}
    ring = {(0,) * (4 * k + 4 * t + 2): fmpq(1)}
    for step in range(2 * t):
        ring = ring_step(T, S, ring, step % 2)
    window = project(ring, range(4 * k + 1))
    distance = sum(abs(x - prod(p[y] for y in word)) for word, x in window.items())
    epsilon = min(x / p[word[3]] for word, x in T.items())
    scope = {"k": k, "t": t, "epsilon": epsilon, "m": min(p), "log": log, "one": fmpq(1)}
    bound = paper_outcomes()["theorem-8.step"].claim.correction.printed.split(" <= ")[1]
    assert 0 < distance**2 < evaluate(bound, scope) < 1


def test_the_inequalities_can_fail():
    with pytest.raises(Counterexample):
        require_entropy_decay(example_52(), fmpq(9, 10), 2)
    without_cond_1 = Process("", model("example52"), ProductLaw(["9/10", "1/10"]))
    with pytest.raises(Counterexample):
        require_entropy_decay(without_cond_1, fmpq(3, 10), 2)


def test_overlapping_balls_decide_nothing():
    with pytest.raises(ArithmeticError):
        at_most(arb(2).log(), arb(2).log())


def test_a_ring_that_holds_the_light_cone_has_the_law_of_the_line():
    start = MarkovLaw([["1/2", "1/2"], ["1/4", "3/4"]], [["1/2", "1/2"], ["1/4", "3/4"]])
    process = Process("", model("example52"), start)
    ring = process.law_at([(x, x % 2) for x in range(6)])
    for t in (0, 1):
        ring = ring_step(process.T, process.S, ring, t)
    found = project(ring, (2, 3))
    expected = dict.fromkeys(words((0, 1), 2), 0)
    for word, weight in window_law(process.kernel, start, [(0, 0), (2, 2), (3, 3)]).items():
        expected[word[1:]] += weight
    assert {word: Fraction(int(x.p), int(x.q)) for word, x in found.items()} == expected
