"""The laws that a rule keeps, against a sum over all the parents of a word."""

from itertools import product
from math import prod

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Eq, Rational, Symbol

from revpca import Kernel, find_line_law
from revpca.exact.field import is_zero
from revpca.laws.on_a_line.chains import find_chain
from revpca.laws.on_a_line.iid import find_iid_law
from revpca.models import model
from revpca.rules.rule import Rule


def keeps(rule, probability, longest=4):
    """Whether one step leaves the probability of each short word as it is."""
    k, T = len(rule.neighbours), dict(rule.items())
    for length in range(1, longest + 1):
        parents = {x: probability(x) for x in product(rule.alphabet, repeat=length + k - 1)}
        for word in product(rule.alphabet, repeat=length):
            after = sum(
                mass * prod(T[*x[i : i + k], d] for i, d in enumerate(word))
                for x, mass in parents.items()
            )
            if not is_zero(after - probability(word)):
                return False
    return True


def iid(rule, p):
    return lambda word: prod(p[rule.index(x)] for x in word)


def test_without_noise_the_uniform_law_is_kept_by_the_thirty_surjective_rules():
    found = {number: find_iid_law(model(f"eca{number}")) for number in range(256)}
    uniform = {x for x, y in found.items() if y.is_yes and y.law.p[0] == Rational(1, 2)}

    def is_permutive(number, bit):
        return all(number >> i & 1 != number >> (i ^ bit) & 1 for i in range(8))

    permutive = {x for x in range(256) if is_permutive(x, 1) or is_permutive(x, 4)}
    assert uniform == permutive | {51, 204}
    assert len(uniform) == 30
    assert {verdict.verdict for verdict in found.values()} == {"yes", "no"}


@pytest.mark.parametrize(
    ("rule", "p"),
    [
        (Rule.from_probability("1/3 + (l - 1/3) (x + 2 r)/9"), ("2/3", "1/3")),
        (Rule.from_probability("1/3 + (r - 1/3) (x + 2 l)/9"), ("2/3", "1/3")),
        (Rule.from_probability("1/10 + 3 x/10"), ("6/7", "1/7")),
        (Rule.from_probability("1/5 + (x - 1/5) (1 + r)/4"), ("4/5", "1/5")),
        (Rule.from_probability("1/sqrt(5) + (l - 1/sqrt(5)) r/3"), ("1-1/sqrt(5)", "1/sqrt(5)")),
        (Rule.from_probability("u + v x"), ("1 - u/(1 - v)", "u/(1 - v)")),
        (Rule.from_weight("(d + 1) + 6 [d = x]", 3), ("1/6", "1/3", "1/2")),
    ],
)
def test_laws_that_are_not_uniform(rule, p):
    found = find_iid_law(rule)
    assert found.is_random
    assert all(is_zero(x - sympy.sympify(y)) for x, y in zip(found.law.p, p, strict=True))
    assert keeps(rule, iid(rule, found.law.p), 2)


@given(st.lists(st.sampled_from([0, 1, 2, 3, 4]), min_size=8, max_size=8))
def test_on_two_letters_the_verdict_is_that_of_the_short_words(quarters):
    rule = Rule.from_probability(lambda a, b, c: Rational(quarters[4 * a + 2 * b + c], 4))
    found = find_iid_law(rule)
    assert found.verdict in ("yes", "no")
    if found.is_yes:
        assert keeps(rule, iid(rule, found.law.p), 3)
    if not found.is_random:
        grid = ((1 - x, x) for x in (Rational(i, 12) for i in range(1, 12)))
        assert not any(keeps(rule, iid(rule, p)) for p in grid)


def test_keeping_the_density_is_not_enough():
    traffic = find_iid_law(model("eca184", e="1/10"))  # P(1) = 1/2 is kept, by symmetry.
    assert traffic.verdict == "no"
    assert len(traffic.witness.letters["w"].split(",")) > 1
    frozen = find_iid_law(model("eca184"))
    assert [law.p for law in (frozen.law, *frozen.other_laws)] == [(1, 0), (0, 1)]


def test_free_noise():
    assert find_iid_law(model("eca106", e=None)).is_random
    found = find_iid_law(model("eca110", e=None))
    assert (found.verdict, found.conditions) == ("conditional", (Eq(Symbol("e"), Rational(1, 2)),))


def test_with_two_free_parameters_the_conditions_are_sufficient():
    [condition] = find_iid_law(model("eca30", alpha=None, e=None)).conditions
    alpha, e = sympy.symbols("alpha e")
    assert sympy.cancel(condition.lhs / ((alpha - 1) * (2 * e - 1))).is_number


def test_irrational_entries_three_letters_and_seven_neighbours():
    assert find_iid_law(Rule.from_probability("sqrt(2)/10 + 0.3 l x + 0.1 r")).verdict == "no"
    assert find_iid_law(Rule.from_weight("1 + d l + 2 [d = x] r", 3)).verdict == "no"
    assert find_iid_law(Rule.from_probability("0.1 + 0.8 xor(x2, x4 x5)", 2, 7)).is_random
    assert find_iid_law(Rule.from_probability("0.1 + 0.8 x2 x7", 2, 7)).verdict == "no"


@pytest.mark.parametrize("formula", ["1/3 + (a - 1/3) c/2", "0.1 + 0.3 a + 0.2 a c", "q a c"])
def test_two_neighbours_answer_as_the_kernel_with_memory_one(formula):
    ours = find_iid_law(Rule.from_probability(formula, 2, "a c"))
    theirs = find_line_law(Kernel.from_probability(formula))
    assert (ours.verdict, ours.law) == (theirs.verdict, theirs.law)


@pytest.mark.parametrize(
    "rule",
    [
        Rule.from_weight("2^(d (l + 2 r)) 3^d", 2),
        Rule.from_weight("2^(d (l + x + r))", 2),
        Rule.from_weight("2^([d = l] + [d = r]) (1 + [d = 0])", 3, 2),
    ],
)
def test_a_markov_chain_is_kept(rule):
    verdict, chain = find_chain(rule)
    assert verdict.is_yes
    length = len(rule.neighbours) - 1

    def probability(word):
        if len(word) < length:
            return sum(probability((*word, x)) for x in rule.alphabet)
        steps = range(len(word) - length)
        return chain.blocks[word[:length]] * prod(
            chain.transitions[word[i : i + length]][rule.index(word[i + length])] for i in steps
        )

    assert keeps(rule, probability, 3 if rule.n == 2 else 2)
    assert all(
        is_zero(probability((x,)) - y) for x, y in zip(rule.alphabet, chain.rho, strict=True)
    )
    assert not keeps(rule, iid(rule, chain.rho), 3)


def test_no_chain_is_claimed_without_one():
    assert find_chain(model("eca110", e="1/10"))[0].verdict == "no"
    assert find_chain(model("eca110", e=None))[0].verdict == "unknown"
    assert find_chain(model("eca50", alpha="7/10"))[1] is None
