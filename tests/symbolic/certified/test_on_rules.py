"""Ergodicity and bounds for rules, against small rings and against the grouped kernel."""

from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from revpca import bounds, ergodic
from revpca.certified.budgets import QUICK
from revpca.certified.check_kernel import check
from revpca.certified.ergodicity import ergodicity
from revpca.models import model
from revpca.rules.rule import Rule
from small_rings import binary, binary_rule, distance, rule_ring_probability, rule_ring_step

SKEW = binary_rule(20, 70, 35, 60, 45, 80, 25, 50)
LXR = ["l", "x", "r"]
PROVED = {
    "line-law": model("eca30", e="1/10"),
    "markov-law": Rule.from_weight("exp(beta d (l + x + r))", [-1, 1], LXR),
    "dobrushin": binary_rule(40, 50, 45, 60, 50, 55, 52, 65),
    "fourier": binary_rule(10, 85, 12, 88, 86, 11, 89, 15),
    "coupling": model("eca110", e="1/5"),
}


@pytest.mark.parametrize("method", PROVED)
def test_the_cheapest_method_answers(method):
    found = ergodic(PROVED[method])
    assert (found.verdict, found.method) == ("yes", method)
    if not method.endswith("law"):
        assert check(found.certificate).startswith("the listed rule is ergodic")


@pytest.mark.parametrize(
    ("rule", "verdict"),
    [
        (model("eca50", alpha="7/10"), "unknown"),
        (model("eca184"), "no"),
        (model("eca184", alpha="1/2"), "no"),
        (model("eca232"), "no"),
        (model("eca90"), "no"),
        (model("eca51"), "no"),
    ],
)
def test_never_a_false_yes(rule, verdict):
    assert ergodicity(rule, QUICK).verdict == verdict
    for method in ("theorem-8", "line-law", "markov-law", "dobrushin", "fourier"):
        assert ergodic(rule, method).verdict == "unknown"


def test_a_word_and_its_mirror_image_match_a_ring():
    found = {}
    for word in [(1, 1, 0, 1), (1, 0, 1, 1), (1, "*", 0)]:
        found[word] = result = bounds(SKEW, word, digits=5)
        assert result.reached and check(result.certificate)
        assert abs(rule_ring_probability(SKEW, 10, word) - result.low) < 1.5e-5
    assert abs(found[1, 1, 0, 1].low - found[1, 0, 1, 1].low) > 6e-5


@pytest.mark.parametrize(
    ("rule", "width"),
    [
        (Rule.from_weight("3 + [d = l] + 2 [d = (x + 2 r) mod 3] + sqrt(2) d", 3, LXR), 6),
        (Rule.from_weight("4 + d (u + 2 v w) + [d = z]", 2, ["u", "v", "w", "y", "z"]), 10),
        (Rule(lambda *x: Fraction(4 + x[0] + x[2] * x[6], 10) if x[-1] else None, 2, 7), 10),
    ],
)
def test_more_letters_and_more_neighbours(rule, width):
    found = bounds(rule, [1, 0], digits=3)
    assert found.reached and found.ergodic.is_yes and check(found.certificate)
    assert found.low - 1e-4 < rule_ring_probability(rule, width, [1, 0]) < found.high + 1e-4


@settings(max_examples=5)
@given(st.lists(st.integers(15, 85), min_size=8, max_size=8))
def test_the_grouped_kernel_has_the_same_probabilities(hundredths):
    rule = binary_rule(*hundredths)
    own = bounds(rule, [1, 1, 0, 1], digits=3)
    grouped = bounds(rule.grouped(), ["11", "01"], digits=3, line=True)
    assert own.reached and grouped.reached
    assert own.low <= grouped.high and grouped.low <= own.high


@pytest.mark.parametrize(
    "hundredths",
    [(10, 70, 40, 95), (90, 10, 10, 10), (20, 70, 80, 30), (0, 40, 50, 60), (100, 0, 0, 0)],
)
def test_two_neighbours_give_the_answers_of_the_kernel_with_memory_one(hundredths):
    rule, kernel = binary_rule(*hundredths), binary(*hundredths)
    one, other = ergodic(rule), ergodic(kernel)
    assert (one.verdict, one.method, one.steps()) == (other.verdict, other.method, other.steps())
    one, other = bounds(rule, [1, 1, 0], digits=2), bounds(kernel, [1, 1, 0], digits=2, line=True)
    assert (one.bounds, one.value) == (other.bounds, other.value)


@pytest.mark.parametrize(
    ("rule", "value"),
    [
        (model("eca30", e="1/10"), Fraction(1, 8)),
        (binary_rule(0, 30, 10, 40, 20, 45, 30, 50), 0),
        (Rule.from_weight("2^(d (l + x + r))", 2, LXR), None),
    ],
)
def test_an_exact_value_lies_within_the_bounds(rule, value):
    found = bounds(rule, [1, "*", 0, 1], digits=4)
    assert value is None or found.value == value
    assert found.low <= found.value.evalf(30) <= found.high and found.reached


def squared_bound(found, m, t):
    """The manual's bounds for three neighbours, squared to keep them rational. log 2 < 0.7."""
    if found.method == "line-law":
        return (m + 2 * t) * (1 - Fraction(found.epsilon)) ** t * Fraction(7, 20)
    factor = Fraction(found.factor)
    if found.method == "coupling":
        return ((m + 2 * t) * found.cells * factor**t / (1 - factor)) ** 2
    return (m**2 if found.method == "dobrushin" else 2**m) * factor ** (2 * t)


@pytest.mark.parametrize("method", ["line-law", "dobrushin", "fourier", "coupling"])
def test_each_rate_against_exact_distances_on_a_ring(method):
    rule = binary_rule(20, 70, 20, 70, 20, 70, 20, 70) if method != "line-law" else PROVED[method]
    found, step, m = ergodic(rule, method), rule_ring_step(rule, 4), 2
    steps = found.steps(m)
    assert squared_bound(found, m, steps) <= Fraction(101, 10**6)
    assert squared_bound(found, m, steps - 1) > Fraction(1, 10**4)
    laws = [{ring: Fraction(1)} for ring in list(product((0, 1), repeat=4))[::5]]
    for t in range(1, steps + 1):
        laws = [*map(step, laws)]
        worst = max(distance(*pair, m) for pair in combinations(laws, 2))
        # The entropy bound is on the distance to the limit; the others are between two starts.
        assert (worst / (2 if method == "line-law" else 1)) ** 2 <= squared_bound(found, m, t)
