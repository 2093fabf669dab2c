"""Kernels from a few numbers, and exact laws on small rings by enumeration. Shares no code."""

from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np

from brute_force import fractions
from revpca import Kernel
from revpca.rules.rule import Rule


def binary(*hundredths):
    """From P(d = 1) for abc = 000, ..., 111, or for ac = 00, ..., 11."""

    def entry(a, b, c, d):
        index = 4 * a + 2 * b + c if len(hundredths) == 8 else 2 * a + c
        return Fraction(hundredths[index]) / 100 if d else None

    return Kernel(entry, 2)


def _step_by(moves):
    """The step of a law, from each ring's images and their chances."""

    def step(law):
        after = defaultdict(Fraction)
        for ring, weight in law.items():
            for image, chance in moves[ring]:
                after[image] += weight * chance
        return after

    return step


def ring_step(kernel, width):
    """The step of a law on zigzags b0 a0 b1 a1 ..., whose a's are on the later line."""
    T, moves = fractions(kernel), {}
    for ring in product(range(kernel.n), repeat=2 * width):
        a, b = ring[1::2], ring[::2]
        faces = [(a[i], b[(i + 1) % width], a[(i + 1) % width]) for i in range(width)]
        moves[ring] = [
            (
                tuple(x for pair in zip(a, drawn, strict=True) for x in pair),
                prod(T[*face, d] for face, d in zip(faces, drawn, strict=True)),
            )
            for drawn in product(range(kernel.n), repeat=width)
        ]
    return _step_by(moves)


def distance(one, other, cells):
    """In total variation, on the first cells of the zigzag."""
    difference = defaultdict(Fraction)
    for sign, law in ((1, one), (-1, other)):
        for ring, weight in law.items():
            difference[ring[:cells]] += sign * weight
    return sum(map(abs, difference.values())) / 2


def binary_rule(*hundredths):
    """From P(d = 1) for the neighbourhoods 0...0, ..., 1...1."""
    k = len(hundredths).bit_length() - 1
    chances = dict(zip(product((0, 1), repeat=k), hundredths, strict=True))
    return Rule(lambda *x: Fraction(chances[x[:-1]]) / 100 if x[-1] else None, 2, k)


def rule_ring_step(rule, width):
    """The exact step of a law on a ring. The new cell i has the neighbours i, ..., i + k - 1."""
    k, letters = len(rule.neighbours), range(rule.n)
    T = dict(zip(product(letters, repeat=k + 1), map(Fraction, rule.entries), strict=True))
    rings = list(product(letters, repeat=width))
    moves = {
        ring: [
            (drawn, prod(T[*(ring * k)[i : i + k], d] for i, d in enumerate(drawn)))
            for drawn in rings
        ]
        for ring in rings
    }
    return _step_by(moves)


def rule_ring_probability(rule, width, word):
    """In floats, the stationary probability that a ring begins with the word. "*" is any letter."""
    k, n = len(rule.neighbours), rule.n
    T = np.array([float(x) for x in rule.entries]).reshape((n,) * (k + 1))
    rings = np.array(list(product(range(n), repeat=width)))
    matrix = np.ones((len(rings), len(rings)))
    for i in range(width):
        matrix *= T[tuple(rings[:, (i + j) % width] for j in range(k))][:, rings[:, i]]
    law = np.full(len(rings), 1 / len(rings))
    for _ in range(200):
        law = law @ matrix
    fits = [all(x in ("*", y) for x, y in zip(word, ring, strict=False)) for ring in rings.tolist()]
    return law[fits].sum()
