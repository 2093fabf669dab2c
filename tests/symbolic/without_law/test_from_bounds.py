"""What `analyze` says when it has no formula, against exact laws that it is not told of."""

from fractions import Fraction

import pytest

import revpca
from brute_force import DIAMOND, turned_law
from revpca import D4, Kernel, analyze
from revpca.certified.ergodicity import Ergodicity
from revpca.kernels.d4 import permute
from revpca.models import model
from revpca.without_law import from_bounds
from small_rings import binary

UNKNOWN = Ergodicity("unknown")


@pytest.mark.parametrize(
    "kernel",
    [
        binary(14, 79, 12, 47, 81, 31, 34, 28),
        binary(10, 70, 30, 95),
        binary(100, 79, 12, 0, 61, 31, 34, 28),
        Kernel.from_weight("1 + ((a + 2 b d + c d^2 + a c d) mod 4)", 3),
    ],
)
def test_a_generic_kernel_is_reversible_in_no_direction(kernel):
    found = analyze(kernel)
    assert found.law is None and found.ergodic.is_yes
    assert [found.reversibility[g].verdict for g in D4[1:]] == ["no"] * 7
    assert "under the stationary law" in found.reversibility["h"].reason
    lows, highs = zip(*found.densities.values(), strict=True)
    assert sum(lows) <= 1 <= sum(highs) < sum(lows) + Fraction(1, 100)


@pytest.mark.parametrize("family", ["hzpm", "h", "r2", "rv", "r", "d4"])
def test_faces_refute_exactly_the_symmetries_that_a_known_law_lacks(family):
    law = revpca.ProductLaw(["1/3", "2/3"])
    kernel = revpca.parametrize(family, 2, law.p).sample(seed=3)
    faces = turned_law(kernel, law, "id", DIAMOND)
    undecided = dict.fromkeys(D4, revpca.Verdict("unknown"))
    for g, found in from_bounds.by_faces(kernel, None, undecided, UNKNOWN).items():
        assert (found.verdict == "no") == any(faces[permute(g, x)] != faces[x] for x in faces)
        if found.verdict == "no":
            face, witness = tuple(map(int, found.witness.letters.values())), found.witness
            assert witness.left.inf <= faces[face] <= witness.left.sup
            assert witness.right.inf <= faces[permute(g, face)] <= witness.right.sup
            assert witness.left.is_disjoint(witness.right)
            assert "every shift-invariant stationary law" in found.reason


@pytest.mark.parametrize("n", [2, 3, 6, 9])
def test_densities_hold_those_of_a_known_law(n):
    p = [Fraction(2 * i, n * (n + 1)) for i in range(1, n + 1)]

    def entry(a, b, c, d):  # Keeps p, whatever a and c are.
        stay = Fraction(1 + (a + 2 * c) % 3, 10)
        return (1 - stay) * p[d] + stay * (d == b)

    found = from_bounds.densities(Kernel(entry, n), None, UNKNOWN).values()
    assert all(low <= x <= high < 1 for x, (low, high) in zip(p, found, strict=True))


def test_a_constant_law_is_never_refuted():
    found = analyze(binary(0, 80, 90, 85))
    assert {found.reversibility[g].verdict for g in D4[1:]} == {"unknown"}
    assert found.densities["1"][0] == 0 < found.densities["1"][1]
    assert analyze(model("stavskaya", q="1/2")).densities == {"0": (1, 1), "1": (0, 0)}


def test_there_are_no_densities_beside_a_random_law_or_parameters():
    assert analyze(model("example52")).densities is None
    assert analyze(model("percolation-game")).densities is None
