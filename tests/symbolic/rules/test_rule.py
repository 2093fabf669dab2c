"""Rules from Python. The rules are not symmetric, so that a mirror mistake shows."""

import pickle
from itertools import product
from math import prod

import numpy as np
import pytest
import sympy
from sympy import Rational

from revpca import InputError, Kernel, LimitError
from revpca.models import model
from revpca.rules.rule import Rule

# Rule 110, as Wolfram's pictures show it.
RULE_110 = {"111": 0, "110": 1, "101": 1, "100": 0, "011": 1, "010": 1, "001": 1, "000": 0}
NOISY_110 = {tuple(map(int, x)): Rational(1 + 8 * bit, 10) for x, bit in RULE_110.items()}
ROWS = [[1 - NOISY_110[x], NOISY_110[x]] for x in product((0, 1), repeat=3)]


def with_an_option(left, own, right, unused=None):
    return {1: NOISY_110[left, own, right]}


@pytest.mark.parametrize(
    "build",
    [
        lambda: model("eca110", e=0.1),
        lambda: model("eca110", e=None).subs(e="1/10"),
        lambda: Rule.from_probability("0.1 + 0.8 wolfram(110)"),
        lambda: Rule.from_probability("0.9 - 0.8 (p q r + (1-q)(1-r))", 2, "p, q, r"),
        lambda: Rule.from_probability("0.1 + 0.8 xor(x + r - x r, l x r)"),
        lambda: Rule.from_probability("0.1 + 0.8 wolfram(124, r, x, l)"),
        lambda: Rule.from_probability(lambda *cells: NOISY_110[cells]),
        lambda: Rule.from_weight("9^[d = wolfram(110)]", 2),
        lambda: Rule.from_weight(lambda a, b, c, d: 9 if d == RULE_110[f"{a}{b}{c}"] else 1, 2),
        lambda: Rule({(*x, 1): value for x, value in NOISY_110.items()}),
        lambda: Rule(lambda left, own, right, d: NOISY_110[left, own, right] if d else None, 2),
        lambda: Rule(with_an_option, 2),
        lambda: Rule(np.array(ROWS, float)),
        lambda: Rule(np.array(ROWS, float).reshape(2, 2, 2, 2)),
        lambda: pickle.loads(pickle.dumps(model("eca110", e=0.1))),
    ],
)
def test_every_way_in_gives_the_same_rule(build):
    rule = build()
    assert isinstance(rule, Rule)
    assert {x: rule[*x, 1] for x in NOISY_110} == NOISY_110


def test_a_frame_is_read_by_the_names_of_its_columns():
    pandas = pytest.importorskip("pandas")
    lines = [(r, left, x, float(p)) for (left, x, r), p in NOISY_110.items()]
    frame = pandas.DataFrame(lines, columns=["right", "left", "centre", "P(d=1)"])
    names = ["left", "centre", "right"]
    assert Rule(frame, neighbours=names) == Rule(frame.set_index(names), 2, names)
    assert Rule(frame, neighbours=names) == model("eca110", e=0.1)
    with pytest.warns(UserWarning, match="two steps back.*neighbours"):
        Kernel(frame.set_index(names))


def test_the_numbering_is_that_of_cellpylib():
    cellpylib = pytest.importorskip("cellpylib")
    for number in range(256):
        built_in, typed = model(f"eca{number}"), Rule.from_probability(f"wolfram({number})")
        for cells in product((0, 1), repeat=3):
            theirs = int(cellpylib.nks_rule(np.array(cells), number))
            assert built_in[*cells, theirs] == typed[*cells, theirs] == 1


def test_wolfram_gives_a_letter_of_any_two():
    for letters, (zero, one) in (([1, -1], (-1, 1)), (["dead", "alive"], ("dead", "alive"))):
        rule = Rule.from_weight("[d = wolfram(110)]", letters)
        assert rule[zero, zero, one, one] == rule[one, zero, zero, zero] == 1


def test_an_elementary_rule_is_followed_first_and_flipped_afterwards():
    alpha, e = sympy.symbols("alpha e")
    free = model("eca110", alpha=None, e=None)
    assert sympy.expand(free[0, 0, 1, 1] - (alpha * (1 - e) + (1 - alpha) * e)) == 0
    assert model("eca110", alpha="1/3")[1, 1, 1, 1] == Rational(2, 3)
    assert model("eca204", alpha="1/3") == model("eca204")  # Here alpha is in no entry.
    with pytest.raises(InputError, match="alpha"):
        model("eca110", alpha="1.05", e="0.2")  # The entries would be positive.
    with pytest.raises(InputError, match="no parameter 'beta'"):
        model("eca110", beta=None)


def test_the_percolation_games():
    p, q = Rational(1, 5), Rational(1, 7)
    # A player loses if each edge is a trap, or is open and leads to a site where the other wins.
    edge_is_bad = {0: p + (1 - p - q), 1: p}
    game = model("bond-game", p=p, q=q)
    for a, c in product((0, 1), repeat=2):
        assert game[a, 0, c, 1] == edge_is_bad[a] * edge_is_bad[c]
    assert model("bond-game", q="p").parameters == (sympy.Symbol("p"),)
    assert model("site-game", p="e", q="e") == model("percolation-game")
    assert model("site-game", p=p, q=q).entries[1:4:2] == (1 - p, q)
    assert model("percolation-game-3", e=0.1) == model("eca1", e=0.1)


@pytest.mark.parametrize(("n", "k"), [(2, 2), (2, 3), (3, 3), (2, 4)])
def test_the_grouped_kernel_draws_each_cell_of_the_new_block(n, k):
    rule = Rule.from_weight(lambda *x: 1 + sum(i * y for i, y in enumerate(x)) * (x[-1] + 1), n, k)
    grouped = rule.grouped()
    assert grouped.memory == 1
    for (a, _, c, d), value in grouped.items():
        assert value == prod(rule[*(a + c)[i : i + k], d[i]] for i in range(k - 1))


def test_blocks_keep_parameters_and_get_distinct_names():
    rule = Rule.from_weight("1 + q [d = l]", ["1", "11"], assume="q > 2")
    assert rule.grouped().alphabet == ("1_1", "1_11", "11_1", "11_11")
    assert rule.grouped().assumptions == rule.assumptions != ()


def test_a_rule_is_no_kernel_even_with_the_same_table():
    assert Rule.from_probability("wolfram(54)") != Kernel.from_probability("wolfram(54, a, b, c)")
    assert Rule.from_probability("l r", 2, 2).grouped() == Kernel.from_probability("a c")


def test_indices_and_irrational_entries():
    rule = Rule.from_probability("p_{left + right}/sqrt(2)", 2, ["left", "own", "right"])
    assert rule[1, 0, 1, 1] == sympy.Symbol("p_2") / sympy.sqrt(2)
    assert Rule.from_probability("q_{lr}")[0, 0, 1, 1] == sympy.Symbol("q_01")


def never(*letters):
    raise AssertionError("the size is checked before any entry is computed")


@pytest.mark.parametrize(
    ("build", "error", "cause"),
    [
        (lambda: Rule(never, 2, 8), LimitError, "at most 7 neighbours, because"),
        (lambda: Rule(never, 11, 3), LimitError, "1331 neighbourhoods.*because"),
        (lambda: Rule.from_weight(never, 4, 6), LimitError, "4096 neighbourhoods"),
        (lambda: Rule.from_probability("x4", 2, 7).grouped(), LimitError, "64 letters"),
        (lambda: Rule(never, 2, ["x"]), InputError, "at least 2 neighbours"),
        (lambda: Rule(never, 2, ["x", "X"]), InputError, "two neighbours are called"),
        (lambda: Rule(never, 2, [-1, 0, 1]), InputError, "cannot name a neighbour"),
        (lambda: Rule(lambda a, b, c: 0.5, 2), InputError, "from_probability"),
        (lambda: Rule(lambda a, b: 0.5, 2), InputError, "must take the letters l, x, r and d"),
        (lambda: Rule.from_probability(lambda a, b: 0), InputError, "a function of l, x, r"),
        (lambda: Rule.from_probability("x", 3), InputError, "needs two letters"),
        (lambda: Rule.from_probability("wolfram(256)"), InputError, "from 0 to 255"),
        (lambda: Rule.from_probability("wolfram(30)", 2, 5), InputError, "there are 5"),
        (lambda: Rule.from_weight("[d = wolfram(30)]", 3), InputError, "needs two letters"),
        (lambda: Rule.from_probability("lx"), InputError, "write l x for a product"),
        (lambda: model("eca30")[0, 1, 1], InputError, "l, x, r, d"),
    ],
)
def test_bad_rules_are_refused_with_the_cause(build, error, cause):
    with pytest.raises(error, match=cause):
        build()
