"""Estimates against exact values, certified bounds and the exact law of a small ring."""

from itertools import product
from statistics import fmean, stdev

import numpy as np
import pytest

import revpca
from revpca import InputError, LimitError, ProductLaw
from revpca.models import model
from revpca.rules.rule import Rule
from revpca.without_law.estimates import estimate
from small_rings import binary

pytestmark = pytest.mark.filterwarnings("error")
SMALL = {"width": 1000, "steps": 400}


def assert_near(found, low, high=None):
    """Within four standard errors, which must be small enough for that to mean something."""
    margin = 4 * found.standard_error
    assert 0 < margin < 0.005
    assert float(low) - margin < found.estimate < float(low if high is None else high) + margin


@pytest.mark.parametrize(
    ("word", "where"),
    [
        ("000", {"start": "earlier"}),
        ("000", {"start": "later"}),
        ("1011", {"start": "earlier"}),
        ("1011", {"start": "later"}),
        ("0*01", {"start": "later"}),
        ("0*10", {"line": True}),
    ],
)
def test_a_kernel_against_its_exact_marginals(word, where):
    kernel = model("example52-r")
    found = estimate(kernel, word, **where, **SMALL)
    assert_near(found, revpca.marginal(kernel, word, **where))


def test_a_zigzag_and_its_mirror_image_against_certified_bounds():
    kernel = binary(10, 85, 20, 60)
    proved = [revpca.bounds(kernel, [1, 1], start) for start in ("earlier", "later")]
    assert abs(proved[0].low - proved[1].low) > 0.05
    for bounds in proved:
        assert_near(estimate(kernel, [1, 1], bounds.start, **SMALL), *bounds.bounds)


def ring_law(ones, neighbours, width):
    """The stationary law of a binary rule on a ring, from its transition matrix."""
    rings = [*product((0, 1), repeat=width)]
    matrix = np.ones((len(rings), len(rings)))
    for cell in range(width):
        new = np.array([ring[cell] for ring in rings])
        for row, ring in zip(matrix, rings, strict=True):
            one = ones[tuple(ring[(cell + i) % width] for i in range(neighbours))]
            row *= np.where(new, one, 1 - one)
    return dict(zip(rings, np.linalg.matrix_power(matrix, 256)[0], strict=True))


@pytest.mark.parametrize(("neighbours", "seed"), [(3, 5), (4, 1)])
def test_an_asymmetric_rule_against_the_law_of_a_small_ring(neighbours, seed):
    chances = np.random.default_rng(seed).choice([0.05, 0.3, 0.95], 2**neighbours).tolist()
    ones = dict(zip(product((0, 1), repeat=neighbours), chances, strict=True))
    rule = Rule(lambda *face: ones[face[:-1]] if face[-1] else None, 2, neighbours)
    law = ring_law(ones, neighbours, 7)
    words = [(1, 1, 0, 1, 0), (0, 1, 0, 1, 1)]
    exact = [sum(chance for ring, chance in law.items() if ring[:5] == word) for word in words]
    for word, value in zip(words, exact, strict=True):
        found = estimate(rule, word, width=7, steps=1000, runs=200)
        assert found.start == "line"
        assert_near(found, value)
        assert abs(exact[0] - exact[1]) > 10 * found.standard_error  # A mirror mistake would show.


@pytest.mark.parametrize("word", ["1101", "1011", "1*1"])
def test_a_rule_against_certified_bounds(word):
    rule = model("eca110", e="1/5")
    proved = revpca.bounds(rule, word, digits=3)
    assert proved.reached
    assert_near(estimate(rule, word, **SMALL), *proved.bounds)


@pytest.mark.parametrize(
    ("automaton", "density"),
    [(model("eca50", alpha="0.7"), 0.333), (model("domany-kinzel", p="0.7", q="0.91"), 0.761)],
)
def test_the_active_phase_is_found_by_default(automaton, density):
    found = estimate(automaton, [1], width=2000, steps=1000)
    assert found.estimate == pytest.approx(density, abs=0.003)
    assert (found.drifting, found.absorbed_runs, found.warnings) == (False, 0, ())


def test_the_standard_error_is_the_spread_over_seeds():
    """Cells are slow to change, so counting them as independent would give a far smaller one."""
    sticky = Rule(lambda left, x, right, d: ("1/20", "19/20")[x] if d else None, 2)
    found = [estimate(sticky, [1], width=50, steps=200, burn_in=80, seed=s) for s in range(40)]
    spread = stdev(x.estimate for x in found)
    assert fmean(x.standard_error for x in found) == pytest.approx(spread, rel=0.3)
    assert estimate(sticky, [1], width=50, steps=200, burn_in=80, seed=3) == found[3]


def test_drift_at_the_threshold():
    with pytest.warns(UserWarning, match="still drifting"):
        assert estimate(model("stavskaya", q="0.7055"), [1], steps=600).drifting


def test_the_burn_in_is_discarded():
    decay = Rule(lambda left, x, right, d: (0, "9/10")[x] if d else None, 2)
    with pytest.warns(UserWarning, match="still drifting"):
        found = estimate(decay, [1], initial=[1], steps=30, burn_in=10)
    assert_near(found, fmean(0.9**t for t in range(10, 30)))


def test_a_pca_that_is_periodic_in_time_is_averaged_and_is_not_drifting():
    with pytest.warns(UserWarning, match="same frequency") as caught:
        found = estimate(model("eca51"), [1], initial=[1], width=10, steps=40)
    assert (found.estimate, found.drifting, len(caught)) == (0.5, False, 1)


def test_runs_that_fall_into_the_absorbing_state():
    with pytest.warns(UserWarning, match="16 of 16 runs fell into the absorbing state all 0"):
        found = estimate(model("stavskaya", q="0.4"), [1], **SMALL)
    assert (found.estimate, found.absorbed_runs) == (0, 16)
    with pytest.warns(UserWarning) as caught:
        found = estimate(model("stavskaya", q="0.75"), [1], initial="single", runs=50, **SMALL)
    assert 0 < found.absorbed_runs < 50 and found.drifting and len(caught) == 2


def test_the_start_decides_where_the_density_is_kept():
    traffic = model("eca184", alpha=1)
    with pytest.warns(UserWarning, match="same frequency"):
        found = estimate(traffic, [1], initial=[1, 0, 0], width=100, steps=20)
    assert (found.width, found.initial) == (102, ("1", "0", "0"))
    assert found.estimate == pytest.approx(1 / 3)
    still = revpca.Kernel(lambda a, b, c, d: int(d == b), 2)
    assert_near(estimate(still, [1], law=ProductLaw(["4/5", "1/5"]), width=9000, steps=12), 1 / 5)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"runs": 2}, InputError, "runs"),
        ({"steps": 100, "burn_in": 99}, InputError, "exceed the burn-in"),
        ({"width": 1, "line": True}, InputError, "does not fit"),
        ({"initial": [2]}, InputError, "not in the alphabet"),
        ({"initial": []}, InputError, "one letter or more"),
        ({"seed": -1}, InputError, "seed"),
        ({"width": 10**9}, LimitError, "at most"),
        ({"width": 10**6, "steps": 10**6}, LimitError, "at most"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        estimate(model("example52"), [1, 1], **arguments)
