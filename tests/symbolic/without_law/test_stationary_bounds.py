import pickle
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import revpca
from brute_force import commuting_law, normalized, turned_law, window_law
from revpca import InputError, Kernel, LimitError, bounds
from revpca.certified.check_kernel import check
from revpca.models import model
from small_rings import binary

weights = st.integers(1, 4)
seeds = st.integers(0, 1000)
starts = st.sampled_from(["earlier", "later"])


def words(n):
    return st.lists(st.integers(0, n - 1), min_size=1, max_size=3)


def zigzag(word, start):
    return [(x, x % 2) for x, _ in enumerate(word, start == "later")]


def assert_holds(kernel, word, start, value):
    found = bounds(kernel, word, start, digits=2)
    assert found.low <= value <= found.high
    assert found.value == value
    assert check(found.certificate).startswith(f"{found.low} <= ")


@given(st.lists(weights, min_size=2, max_size=3), seeds, starts, st.data())
def test_under_a_product_law(p, seed, start, data):
    law = revpca.ProductLaw(normalized(p))
    kernel = revpca.parametrize("hzpm", len(p), law.p).sample(seed)
    word = tuple(data.draw(words(len(p))))
    assert_holds(kernel, word, start, window_law(kernel, law, zigzag(word, start))[word])


@given(
    st.lists(st.lists(weights, min_size=2, max_size=2), min_size=2, max_size=2),
    seeds,
    starts,
    words(2),
)
def test_under_a_markov_law(rows, seed, start, word):
    law = commuting_law(rows)
    kernel = revpca.markov_family(law).sample(seed)
    cells = [(x, t + 2) for x, t in zigzag(word, start)] + [(0, 0)]
    joint = window_law(kernel, law, cells)
    assert_holds(kernel, word, start, sum(p for x, p in joint.items() if [*x[:-1]] == word))


@given(seeds, starts, words(2))
def test_under_a_rotated_law(seed, start, word):
    law = revpca.ProductLaw(["1/3", "2/3"])
    source = revpca.parametrize("quasi-r", 2, law.p).sample(seed)
    value = turned_law(source, law, "r", zigzag(word, start))[tuple(word)]
    assert_holds(revpca.reverse(source, "r").kernel, word, start, value)


@pytest.mark.parametrize("start", ["earlier", "later"])
@pytest.mark.parametrize("word", [[1], [1, -1], [-1, 1, 1], [1, 1, -1, 1]])
def test_an_irrational_kernel_with_memory_one(word, start):
    kernel = Kernel.from_weight("exp(d (a/2 + c/4 + 1/5))", [-1, 1])
    found = bounds(kernel, word, start, digits=7)
    assert found.reached
    assert found.low < revpca.marginal(kernel, word, start).evalf(30) < found.high


@pytest.mark.parametrize("start", ["earlier", "later"])
@pytest.mark.parametrize("kernel", [binary(14, 79, 12, 47, 81, 31, 34, 28), binary(10, 70, 0, 90)])
def test_the_words_of_one_length_sum_to_one(kernel, start):
    found = [bounds(kernel, word, start, digits=3) for word in product((0, 1), repeat=3)]
    assert all(x.reached for x in found)
    assert sum(x.low for x in found) <= 1 <= sum(x.high for x in found)


@pytest.mark.parametrize(
    ("kernel", "digits", "low", "high"),
    [
        (binary(94, 62, 68, 89, 58, 77, 83, 23), 4, "0.6496006", "0.6496008"),
        (binary(10, 70, 40, 90), 9, "0.594494", "0.594499"),
        (Kernel.from_weight("exp(d (a+c) + d/2 - d^2)", [-1, 0, 1]), 5, "0.618565", "0.618575"),
    ],
)
def test_reference_values(kernel, digits, low, high):
    found = pickle.loads(pickle.dumps(bounds(kernel, [1], digits=digits)))
    assert found.reached and found.ergodic.is_yes
    assert found.low < Fraction(high) and found.high > Fraction(low)


def test_several_laws_are_spanned():
    found = bounds(model("stavskaya", q="4/5"), [1])
    assert (found.low, found.reached, found.value) == (0, False, None)
    run = revpca.simulate(model("stavskaya", q="4/5"), 2000, 400, seed=1, uniform=True, ring=True)
    assert run.cells[200:].mean() - 0.01 < found.high <= Fraction("0.7268")
    assert bounds(binary(0, 50, 50, 100), [1]).bounds == (0, 1)


def test_a_frozen_law_that_is_the_only_one():
    found = bounds(model("stavskaya", q="1/2"), [1])
    assert (found.low, found.value, found.reached) == (0, 0, True)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((model("stavskaya"), [1]), InputError, "give q with --set"),
        ((model("example52"), []), InputError, "one letter or more"),
        ((model("example52"), 1), InputError, "a sequence"),
        ((model("example52"), [2]), InputError, "not in the alphabet"),
        ((model("example52"), [1], "now"), InputError, "earlier or later"),
        ((model("example52"), [1], "later", -1), InputError, "at least 0"),
        ((model("example52"), [1], "later", 10**9), LimitError, "digits"),
        ((model("example52"), [1] * 22), LimitError, "shorter word"),
        ((model("example52"), [1] * 10**4), LimitError, "shorter word"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        bounds(*arguments)


@pytest.mark.parametrize("digits", [11, 13, 100])
def test_large_weights_and_many_digits_do_not_overflow(digits):
    found = bounds(Kernel.from_weight("20000 [d=b] + 1", 2), [1], digits=digits)
    assert found.low <= Fraction(1, 2) <= found.high < found.low + Fraction(1, 10**6)
    assert check(found.certificate)


@pytest.mark.parametrize("word", [(1, 1), (1, "*", 0), ("*", 0, 1), ("*",)])
def test_a_line_of_a_kernel_with_memory_two(word):
    law = commuting_law([[1, 3], [2, 1]])
    kernel = revpca.markov_family(law).sample(seed=5)
    joint = window_law(kernel, law, [(2 * x, 2) for x in range(len(word))] + [(0, 0)])
    fitting = (x for x in joint if all(y in ("*", z) for y, z in zip(word, x, strict=False)))
    value = sum(joint[x] for x in fitting)
    found = bounds(kernel, word, digits=3, line=True)
    assert found.low <= value <= found.high and found.value == value and found.reached
    assert "cells of a line" in check(found.certificate)


@pytest.mark.parametrize("start", ["earlier", "later"])
def test_a_wildcard_stands_for_the_sum_over_its_letters(start):
    kernel = binary(10, 70, 40, 90)
    parts = [bounds(kernel, [1, x, 0, 1], start, 6) for x in (0, 1)]
    whole = bounds(kernel, [1, "*", 0, 1], start, 6)
    assert whole.reached and check(whole.certificate)
    assert sum(x.low for x in parts) <= whole.high and whole.low <= sum(x.high for x in parts)


def test_a_star_that_is_a_letter_is_no_wildcard():
    kernel = Kernel(lambda a, b, c, d: "1/3" if d == "*" else None, ["o", "*"])
    assert bounds(kernel, ["*"]).value == Fraction(1, 3)
