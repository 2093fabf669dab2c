from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from brute_force import DIAMOND, is_invariant, turned_law, window_law
from revpca import (
    D4,
    InputError,
    Kernel,
    ProductLaw,
    analyze,
    find_product_law,
    invariant_law,
)
from revpca.models import model


def test_example_52():
    found = analyze(model("example52"))
    assert found.hzpm.law == ProductLaw(["1/3", "2/3"])
    assert found.quasi_reversible == ("id", "r", "r2", "h", "v", "r3v")
    assert (found.reversible, found.family) == (("id", "h"), "h+quasi-r")
    assert found.ergodic.is_yes
    assert "Theorem 24" in found.iid_lines["all"].reason


def test_eight_vertex_conditions():
    found = analyze(model("eight-vertex"))
    assert found.reversible == ("id", "r2", "h", "v")
    for verdict in (found.families["d4"], found.conditions[2], found.reversibility["r"]):
        assert list(map(str, verdict.conditions)) == ["Eq(q, r)"]


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from(["1/3", "2/3", "1/2"]), min_size=2, max_size=2),
    st.lists(st.sampled_from(["q", "1-q", "r", "1/3"]), min_size=8, max_size=8),
)
def test_conditions_agree_with_the_analysis_at_values(values, rates):
    kernel = Kernel(lambda a, b, c, d: rates[4 * a + 2 * b + c] if d else None, 2)
    at = dict(zip(kernel.parameters, map(sympy.Rational, values), strict=False))
    general, special = analyze(kernel), analyze(kernel.subs(at))
    pairs = [(general.hzpm, special.hzpm), (general.hzmc, special.hzmc)]
    pairs += [(general.families[name], special.families[name]) for name in general.families]
    for symbolic, exact in pairs:
        met = symbolic.verdict != "no" and all(c.subs(at) for c in symbolic.conditions)
        assert met == exact.is_yes


@settings(max_examples=60)
@given(st.lists(st.sampled_from([0, 1, 0.5]), min_size=8, max_size=8))
def test_zero_entries_against_brute_force(rates):
    kernel = Kernel(lambda a, b, c, d: rates[4 * a + 2 * b + c] if d else None, 2)
    hzpm = find_product_law(kernel)
    grid = [ProductLaw([sympy.Rational(i, 6), sympy.Rational(6 - i, 6)]) for i in range(7)]
    invariant = [law for law in grid if is_invariant(kernel, law)]
    assert hzpm.is_yes == bool(invariant)
    assert (hzpm.unique is False) == (len(invariant) > 1)
    if hzpm.is_random:
        found = analyze(kernel)
        assert is_invariant(kernel, found.law)
        diamond = window_law(kernel, found.law, DIAMOND)
        assert found.reversible == tuple(
            g for g in D4 if turned_law(kernel, found.law, g, DIAMOND) == diamond
        )


def test_one_law_of_several_is_never_passed_off_as_unique():
    frozen = Kernel(lambda a, b, c, d: int(b == d), 2)
    found = analyze(frozen)
    assert (found.hzpm.unique, found.hzmc.unique, found.ergodic.verdict) == (False, False, "no")
    with pytest.warns(UserWarning, match="several invariant laws"):
        invariant_law(frozen)


def test_the_witness_against_a_product_law_can_be_recomputed():
    T = model("example52-r")
    witness = find_product_law(T).witness
    a, c, d = (witness.letters[slot] for slot in "acd")
    p = [T[0, 1, 0, 0], T[0, 0, 0, 1]]
    assert witness.left == sum(p[b] * T[a, b, c, d] for b in (0, 1)) / sum(p) != witness.right


def test_past_the_markov_limit_the_rest_of_the_answer_stands():
    found = analyze(Kernel.from_weight("1 + [d = a] + [d = b]", 13))
    assert (found.hzpm.verdict, found.hzmc.verdict) == ("no", "unknown")
    assert "stops at" in found.hzmc.reason
    assert found.quasi_reversible == ("id", "v")


def test_a_verdict_is_not_a_bool():
    with pytest.raises(TypeError):
        bool(analyze(model("example52")).hzpm)


def test_entries_that_cannot_all_be_positive():
    rates = dict.fromkeys(product((0, 1), repeat=3), "q") | {(0, 0, 0): "q - 1"}
    with pytest.raises(InputError, match="no values"):
        analyze(Kernel({abc: [None, rate] for abc, rate in rates.items()}))
