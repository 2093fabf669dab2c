"""Two letters with zero entries, against words enumerated from the definition of the PCA."""

from functools import cache
from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from brute_force import keeps_words, word_law
from revpca import (
    Kernel,
    MarkovLaw,
    RotatedLaw,
    find_line_law,
    find_markov_law,
    find_product_law,
    marginal,
)
from revpca.laws.search import best_law
from revpca.models import model

R = sympy.Rational
STEPS = [R(i, 4) for i in range(5)]


def binary(rates):
    return Kernel(lambda a, b, c, d: rates[4 * a + 2 * b + c] if d else None, 2)


def flips(u, v):
    return [[1 - u, u], [v, 1 - v]]


GRID = [
    MarkovLaw(flips(u, v), flips(x, y))
    for u, v, x, y in product(STEPS, repeat=4)
    if u * y == v * x and (u or x) and (v or y)
]


@cache
def words_of(law):
    """A Markov law gives its words the same probabilities under every kernel."""
    return cache(word_law(binary([0] * 8), law))


def at(family, values):
    return MarkovLaw(*(sympy.Matrix(m).subs(values) for m in (family.law.F, family.law.B)))


def members(family):
    for point in product([R(1, 5), R(1, 2), 1, 3], repeat=len(family.parameters)):
        values = dict(zip(family.parameters, point, strict=True))
        if all(condition.subs(values) for condition in family.conditions):
            yield at(family, values)


def holds(family, law):
    pairs = zip((*family.law.F, *family.law.B), (*law.F, *law.B), strict=True)
    equations = [x[0] - y[0] for x, y in pairs if x[0] != y[0]]
    if any(x.is_number for x in equations):
        return False
    solutions = sympy.solve(equations, family.parameters, dict=True)
    return any(
        all(c.subs(x) for c in family.conditions) and at(family, x) == law for x in solutions
    )


def probabilities(kernel, law):
    if isinstance(law, RotatedLaw):
        return cache(lambda word: marginal(kernel, word, law=law))
    return words_of(law) if isinstance(law, MarkovLaw) else cache(word_law(kernel, law))


@pytest.mark.parametrize("start", range(0, 256, 32))
def test_every_deterministic_rule(start):
    for number in range(start, start + 32):
        kernel = binary([number >> i & 1 for i in range(8)])
        best, hzmc = best_law(kernel), find_markov_law(kernel)
        verdicts = [find_product_law(kernel), hzmc]
        verdicts += [find_line_law(kernel)] if kernel.memory == 1 else []
        assert {x.verdict for x in verdicts} <= {"yes", "no"}
        laws = {best, *(y for x in verdicts for y in (x.law, *x.other_laws))}
        laws |= {law for family in hzmc.families for law in list(members(family))[:2]}
        for law in laws - {None}:
            assert keeps_words(kernel, probabilities(kernel, law), 5), (number, law)
        if any(law and not law.frozen for law in laws):
            assert not best.frozen


@settings(max_examples=60)
@given(st.lists(st.sampled_from([0, 1, 0, 1, "1/2", "1/4"]), min_size=8, max_size=8))
def test_no_law_is_missed_and_none_is_false(rates):
    kernel = binary(rates)
    found = find_markov_law(kernel)
    laws = [MarkovLaw(x.F, x.B, x.rho) for x in (found.law, *found.other_laws) if x]
    for law in GRID:
        if keeps_words(kernel, words_of(law), 3):
            assert law in laws or any(holds(family, law) for family in found.families), law
    for law in (law for family in found.families for law in members(family)):
        assert keeps_words(kernel, words_of(law), 3)


def test_rule_150_keeps_every_symmetric_pair(cli):
    text = 'alphabet = [0, 1]\nweight = "[d = (a + b + c) mod 2]"'
    family = cli("analyze", "-", "--json", stdin=text).json["hzmc"]["families"][0]
    assert (family["F"], family["B"]) == tuple([[f"1 - {x}", x], [x, f"1 - {x}"]] for x in "uv")
    assert (family["parameters"], family["frozen"]) == (["u", "v"], False)


def test_a_familys_parameters_are_not_the_kernels():
    [family] = find_markov_law(binary([0, "u", 1, "u", "u", 0, "u", 1])).families[:1]
    assert "u" not in map(str, family.parameters)


def test_a_constant_is_called_frozen_and_has_no_symmetries(cli):
    found = cli("analyze", "stavskaya", "--json").json
    assert (found["law"]["frozen"], found["hzpm"]["frozen"]) == (True, True)
    assert (found["reversible"], found["family"]) == (["id", "v"], None)
    assert True not in (found["hzpm"]["unique"], found["hzmc"]["unique"])
    assert "No random law was found; others may exist" in cli("analyze", "stavskaya").out
    with pytest.warns(UserWarning, match="frozen"):
        assert marginal(model("stavskaya"), [1]) == 0


def test_a_perron_vector_that_vanishes_for_one_sign_of_a_parameter():
    kernel = binary(["r", "sqrt(2) q/2"] * 4)
    values = {"q": sympy.sqrt(2) / 3, "r": sympy.Rational(1, 5)}
    law = find_markov_law(kernel).law
    F, B = (sympy.Matrix(rows).subs(values).applyfunc(sympy.simplify) for rows in (law.F, law.B))
    assert keeps_words(kernel.subs(values), words_of(MarkovLaw(F, B)), 3)
