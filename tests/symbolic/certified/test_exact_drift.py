"""The three routes to a drift (floats, 64-bit integers, the checker) against its definition."""

from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from revpca import Kernel, LimitError, bounds, ergodic
from revpca.certified import check_kernel
from revpca.certified.exact_drift import MAX_WEIGHT, Tables, enclose_drift
from revpca.certified.floats.window import Window, as_array
from revpca.certified.lattices import ZIGZAG, line
from revpca.rules.rule import Rule

WINDOWS = [
    (2, ZIGZAG, 5),
    (3, ZIGZAG, 3),
    (6, ZIGZAG, 3),
    (2, line(2), 4),
    (3, line(2), 3),
    (2, line(3), 5),
    (3, line(3), 4),
    (2, line(5), 6),
    (4, line(4), 4),
]
randoms = st.integers().map(Random)


def random_rows(random, n, parents):
    rows = {}
    for word in product(range(n), repeat=parents):
        weights = [random.randint(0, 5) for _ in range(n)]
        weights[random.randrange(n)] += 1
        rows[word] = [Fraction(x, sum(weights)) for x in weights]
    return rows


def by_definition(rows, n, lattice, cells, g, h):
    def first(table, word):
        return table[word[: len(min(table))]]

    def last(table, word):
        return table[word[-len(min(table)) :]]

    k, is_zigzag = lattice.parents, lattice == ZIGZAG
    for W in product(range(n), repeat=cells):
        faces = [W[i : i + k] for i in range(0, cells - k + 1, 2 if is_zigzag else 1)]
        exact = first(h, W) - last(h, W) - first(g[0], W) - (last(g[1], W) if is_zigzag else 0)
        for drawn in product(range(n), repeat=len(faces)):
            chance = prod(rows[face][d] for face, d in zip(faces, drawn, strict=True))
            if is_zigzag:
                after = tuple(drawn[i // 2] if i % 2 else x for i, x in enumerate(W))
                exact += chance * (first(g[1], after) + last(g[0], after))
            else:
                exact += chance * g[0][drawn]
        yield exact


@pytest.mark.parametrize(("n", "lattice", "cells"), WINDOWS)
@settings(max_examples=4)
@given(random=randoms, largest=st.sampled_from([10**6, MAX_WEIGHT]))
def test_the_drift_is_that_of_the_definition(n, lattice, cells, random, largest):
    def table(length):
        choices = [-largest, largest, *(random.randint(-largest, largest) for _ in range(4))]
        return {word: random.choice(choices) for word in product(range(n), repeat=length)}

    rows = random_rows(random, n, lattice.parents)
    g = [table(lattice.g_cells(cells)) for _ in range(lattice.stride)]
    h = table(lattice.h_cells(cells))
    exact = list(by_definition(rows, n, lattice, cells, g, h))
    g, h = [list(x.values()) for x in g], list(h.values())

    stated = check_kernel.Window(lattice.shape, cells, g, h, rows)
    theirs, their_margin = check_kernel.drift(stated, rows, Fraction(0))
    ours, margin = enclose_drift(
        rows, Tables(lattice, cells, np.array(g), np.array(h)), Fraction(0)
    )
    assert their_margin <= 2 * cells and margin <= cells * (3 * n + 4)
    for true, their, our in zip(exact, theirs, ours.tolist(), strict=True):
        assert our - margin <= their - their_margin <= true <= their + their_margin <= our + margin

    window = Window(as_array(rows), lattice, cells)
    weights = np.array([x for part in [*g, h] for x in part], float)
    in_floats = weights @ window.matrix()
    assert np.allclose(in_floats, np.array(exact, float), rtol=0, atol=largest * 1e-12)
    measure = np.array([random.random() for _ in exact])
    assert np.allclose(np.subtract(*window.weight_totals(measure)), window.matrix() @ measure)


def test_the_margin_covers_another_kernel():
    listed = {word: [Fraction(1), Fraction(0)] for word in product((0, 1), repeat=2)}
    other = {word: [Fraction(9, 10), Fraction(1, 10)] for word in listed}
    g = [dict(zip(listed, [0, 1000, 1000, 1000], strict=True))]
    exact = by_definition(other, 2, line(2), 3, g, dict.fromkeys(listed, 0))
    tables = Tables(line(2), 3, np.array([[0, 1000, 1000, 1000]]), np.zeros(4, np.int64))
    values, margin = enclose_drift(listed, tables, Fraction(1, 10))
    assert all(0.8 * margin < true - x <= margin for true, x in zip(exact, values, strict=True))


def test_weights_that_could_overflow_are_refused():
    rows = random_rows(Random(0), 2, 2)
    tables = Tables(line(2), 2, np.array([[0, MAX_WEIGHT + 1]]), np.zeros(2, np.int64))
    with pytest.raises(LimitError):
        enclose_drift(rows, tables, Fraction(0))


@settings(max_examples=15)
@given(randoms)
def test_the_checker_accepts_all_that_revpca_claims(random):
    n, k = random.choice([(2, 2), (2, 3), (2, 4), (3, 2), (3, 3)])
    extra = random.choice([0, 0, "sqrt(2)"])
    rows = {
        word: [f"({x} + {extra}/9 + 1/4)/(1 + {n} ({extra}/9 + 1/4))" for x in row]
        for word, row in random_rows(random, n, k).items()
    }
    kind = random.choice(["rule", "kernel"] if k < 4 else ["rule"])
    if kind == "rule":
        pca = Rule(rows, n, k)
    else:
        pca = Kernel(lambda a, b, c, d: rows[(a, b, c) if k == 3 else (a, c)][d], n)

    word = [random.choice([*range(n), "*"]) for _ in range(random.randint(1, 3))]
    start, along_line = random.choice(["earlier", "later"]), random.random() < 0.4
    found = bounds(pca, word, start, digits=2, line=along_line)
    assert check_kernel.check(found.certificate).startswith(f"{found.low} <= ")
    if n == 2 and (proved := ergodic(pca, "coupling")).is_yes:
        factor = check_kernel.check(proved.certificate).removesuffix(")").split()[-1]
        assert Fraction(factor) <= proved.factor < 1
