import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import revpca
from revpca import InputError, Kernel, ergodic
from revpca.certified.budgets import QUICK
from revpca.certified.check_kernel import check
from revpca.certified.coupling import CouplingSearch
from revpca.certified.ergodicity import ergodicity
from revpca.certified.rounding import as_rational
from revpca.models import model
from small_rings import binary, distance, ring_step

WEIGHT = Kernel.from_weight
LINE_LAW = binary(20, 70, 80, 30)  # Cond 2 for the uniform law, and no Markov law.
PROVED = {
    "theorem-8": model("example52"),
    "line-law": LINE_LAW,
    "markov-law": model("ising"),
    "dobrushin": binary(40, 50, 45, 60, 50, 55, 52, 65),
    "fourier": binary(10, 85, 12, 88, 86, 11, 89, 15),
    "coupling": binary(94, 62, 68, 89, 58, 77, 83, 23),
}


@pytest.mark.parametrize("method", PROVED)
def test_the_cheapest_method_answers(method):
    found = ergodic(PROVED[method])
    assert (found.verdict, found.method) == ("yes", method)
    assert (found.steps() is None) == (method == "markov-law")
    assert found.rests_on
    if method in ("dobrushin", "fourier", "coupling"):
        assert "is ergodic" in check(pickle.loads(pickle.dumps(found)).certificate)
    else:
        assert found.certificate is None


@pytest.mark.parametrize(
    "kernel",
    [
        model("percolation-game", e="1/1000"),
        model("stavskaya", q="2/3"),
        model("noisy-majority", e="1/6"),
        model("ising", beta="1/2", h="1/10"),
        WEIGHT("exp(d (a + c) + d/2 - d^2 + b d/3)", [-1, 0, 1]),
        WEIGHT("[d = 0] + sqrt(2) [d <= a + c]", 3),
        WEIGHT("3 + ((a d + b + 2 c) mod 4)", 4),
        binary(27, 84, 41, 6, 4, 2, 38, 93),  # Past the windows that HiGHS takes.
    ],
)
def test_coupling_takes_zeros_irrationals_and_more_letters(kernel):
    found = ergodic(kernel, "coupling")
    assert found.is_yes
    rounded = not all(x.is_Rational for x in kernel.entries)
    assert ("within" in check(found.certificate)) == rounded


def test_a_rounded_kernel_is_within_its_distance():
    kernel = WEIGHT("exp(d (a + b c)/3) + 2^(1/3) [d = 0] exp(-300 a)", 3)
    certificate = ergodic(kernel, "coupling").certificate
    for entry, true in zip(certificate["kernel"], kernel.entries, strict=True):
        error = Fraction(entry["T"]) - Fraction(str(true.evalf(60)))
        assert abs(error) < Fraction(certificate["distance"]) < Fraction(1, 10**20)


def test_dobrushin_serves_a_large_alphabet():
    assert ergodic(WEIGHT("20 + ((a d + b + c d^2) mod 3)", 9)).method == "dobrushin"
    found = ergodic(WEIGHT("1 + 9 [d = (a + b c) mod 9] + [d = 0]", 9))
    assert (found.verdict, found.reason) == ("unknown", "the alphabet is too large for a coupling")


NOT_ERGODIC = {
    "Stavskaya": model("stavskaya", q="18/25"),
    "site percolation": model("domany-kinzel", p="3/4", q="3/4"),
    "bond percolation": model("domany-kinzel", p="7/10", q="91/100"),
    "voter": binary(0, 50, 50, 100),
    "d = b": WEIGHT("[d = b]", 2),
    "d = 1 - b": WEIGHT("[d = 1 - b]", 2),
    "XOR": WEIGHT("[d = (a + c) mod 2]", 2),
    "NOR": WEIGHT("[d = (1-a)(1-c)]", 2),
    "two classes": WEIGHT("[d mod 2 = b mod 2] (1 + a + d)", 4),
}


@pytest.mark.parametrize("name", NOT_ERGODIC)
def test_never_a_false_yes(name):
    kernel = NOT_ERGODIC[name]
    expected = "unknown" if name == "Stavskaya" else "no"
    found = ergodicity(kernel, QUICK)
    assert found.verdict == expected
    assert (found.steps(), found.certificate) == (None, None)
    assert expected == "no" or "no coupling certificate" in found.tried[-1]
    for method in ("theorem-8", "line-law", "markov-law", "dobrushin", "fourier"):
        assert ergodic(kernel, method).verdict == "unknown"


@pytest.mark.parametrize("name", ["voter", "d = b", "d = 1 - b", "XOR"])
def test_no_coupling_where_the_factor_is_exactly_one(name):
    quick = replace(QUICK, primal_dual_work=1_000_000)
    assert CouplingSearch(as_rational(NOT_ERGODIC[name])).run(quick) is None


@pytest.mark.parametrize(
    "weight",
    [
        "[d = (1-a)(1-c)]",
        "[a + c > 0] [d = 0] x + [a c = 0] [d = 1] [a + c = 0] + [a != c] [d = 1]",
    ],
)
def test_a_pattern_of_period_two_is_a_no(weight):
    assert revpca.analyze(WEIGHT(weight, 2)).ergodic.verdict == "no"


def test_a_pattern_of_sets_is_a_no():
    """No cell is ever frozen, but the parity of its letter alternates."""
    found = ergodic(WEIGHT("[d mod 2 != b mod 2] (1 + a + c d)", 4), "frozen-pattern")
    assert found.verdict == "no"
    assert "1 or 3" in found.reason and "0 or 2" in found.reason


@given(st.lists(st.sampled_from([0, 0, 30, 100, 100]), min_size=8, max_size=8))
def test_a_frozen_pattern_shows_in_the_supports_on_rings(hundredths):
    kernel = binary(*hundredths)
    if ergodic(kernel, "frozen-pattern").verdict == "no":
        assert all(not ergodic(kernel, x).is_yes for x in ("dobrushin", "fourier"))
        sure = set()
        for width in range(1, 6):
            step = ring_step(binary(*[50 if 0 < x < 100 else x for x in hundredths]), width)
            for ring in product((0, 1), repeat=2 * width):
                law = {ring: 1}
                for _ in range(12):
                    law = dict.fromkeys((x for x, p in step(law).items() if p), 1)
                columns = (set(column) for column in zip(*law, strict=True))
                sure |= {min(column) for column in columns if len(column) == 1}
                if len(sure) == 2:
                    return
        pytest.fail("no ring keeps a difference")


def test_parameters_point_to_set():
    found = ergodic(model("percolation-game"))
    assert found.verdict == "unknown" and "--set" in found.reason
    assert ergodic(model("noisy-majority")).method == "markov-law"
    in_parameters = Kernel(lambda a, b, c, d: (("u", "v"), ("1-u", "1-v"))[a][c] if d else None, 2)
    assert ergodic(in_parameters).method == "line-law"


def stated_bound(found, k, t):
    """The manual's bounds, squared to keep them rational. log 2 < 0.7."""
    if found.method == "line-law":
        return (k + 2 * t) * (1 - Fraction(found.epsilon)) ** (t // 2) * Fraction(7, 20)
    factor = Fraction(found.factor)
    if found.method == "coupling":
        return ((k + 2 * t) * found.cells * factor ** (t - 1) / (1 - factor)) ** 2
    return (k**2 if found.method == "dobrushin" else 2**k) * factor ** (t // 2 * 2)


@pytest.mark.parametrize(
    ("kernel", "method"),
    [
        (LINE_LAW, "line-law"),
        (PROVED["dobrushin"], "dobrushin"),
        (binary(10, 10, 90, 90, 10, 10, 90, 90), "dobrushin"),  # The rate is attained.
        (binary(10, 10, 90, 90, 10, 10, 90, 90), "fourier"),
        (PROVED["fourier"], "fourier"),
        (PROVED["dobrushin"], "coupling"),
        (binary(20, 20, 70, 70, 20, 20, 70, 70), "coupling"),
        (binary(0, 30, 30, 30), "coupling"),
    ],
)
def test_each_rate_against_exact_distances_on_a_ring(kernel, method):
    found, step, k = ergodic(kernel, method), ring_step(kernel, 2), 2
    steps = found.steps(k)
    assert stated_bound(found, k, steps) <= Fraction(101, 10**6)
    assert stated_bound(found, k, steps - 2) > Fraction(1, 10**4)
    laws = [
        {ring: Fraction(1)} for ring in [(0, 0, 0, 0), (1, 1, 1, 1), (0, 1, 1, 0), (1, 0, 0, 0)]
    ]
    for t in range(1, steps + 1):
        laws = [*map(step, laws)]
        worst = max(distance(*pair, k) for pair in combinations(laws, 2))
        # The entropy bound is on the distance to the limit; the others are between two starts.
        assert (worst / (2 if method == "line-law" else 1)) ** 2 <= stated_bound(found, k, t)


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="no method 'magic'"):
        ergodic(model("ising"), "magic")


@pytest.mark.parametrize("method", ["fourier", "theorem-8", "line-law"])
def test_a_kernel_that_ignores_its_parents_needs_two_steps(method):
    assert ergodic(WEIGHT("1", 2), method).steps() == 2


@pytest.mark.parametrize("tolerance", ["17/20", "99/100"])
def test_a_line_law_has_no_bound_before_the_first_step(tolerance):
    """A start may put 1 beside 0, which a stationary zigzag of this kernel rarely does."""
    kernel = WEIGHT("98 [d=a] + 1", 2)
    steps, step = ergodic(kernel, "line-law").steps(2, tolerance), ring_step(kernel, 2)
    stationary = step(dict.fromkeys(product((0, 1), repeat=4), Fraction(1, 16)))
    laws = [{ring: Fraction(1)} for ring in product((0, 1), repeat=4)]
    assert max(distance(law, stationary, 2) for law in laws) == Fraction(199, 200)
    assert steps > 0
    for _ in range(min(steps, 12)):  # The worst distance never grows, so this is no weaker.
        laws = [*map(step, laws)]
    assert max(distance(law, stationary, 2) for law in laws) <= Fraction(tolerance)


def test_a_quick_search_does_not_say_that_a_window_has_no_certificate():
    found = ergodicity(model("stavskaya", q="7/10"), QUICK)
    assert found.reason == "no coupling certificate was found in a quick search"


@pytest.mark.parametrize(
    ("pca", "cells"),
    [
        (model("eca13", e="1/10"), 7),
        (model("eca11", e="1/10"), 8),
        (model("stavskaya", q="17/25"), 8),
        (binary(27, 84, 41, 6, 4, 2, 38, 93), 7),
    ],
)
def test_the_iteration_proves_what_is_past_the_programmes(pca, cells):
    found = ergodicity(pca, QUICK)
    assert (found.method, found.cells) == ("coupling", cells)
    assert "is ergodic" in check(found.certificate)


def test_primal_dual_steps_agree_with_the_programme():
    search = CouplingSearch(as_rational(PROVED["coupling"]))
    by_programme = search.run(QUICK)
    by_steps = search.run(replace(QUICK, coupling_rows=100, coupling_words=0))
    assert by_programme.window["cells"] == by_steps.window["cells"] == 5
    assert by_programme.factor <= by_steps.factor < 1
