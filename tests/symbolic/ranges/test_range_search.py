"""`ergodic_over` on known models, and against independent routes on random ones."""

import pickle
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Rational

from revpca import InputError, Kernel, Rule, ergodic, ergodic_over
from revpca.certified.ergodicity import by_theorems
from revpca.models import model
from revpca.ranges import refinement
from revpca.ranges.check_ranges import check
from revpca.ranges.couplings import Limits
from revpca.ranges.own_range import own_range
from small_rings import ring_step, rule_ring_step

e, p, q = sympy.symbols("e p q")
HALF = (0, "1/2")


@pytest.fixture
def small_effort(monkeypatch):
    width = Fraction(1, 12)
    effort = refinement.Effort(100_000, 80_000, Limits(130, 60_000), 4, width, width)
    monkeypatch.setattr(refinement, "EFFORTS", {1: effort, 2: effort})
    monkeypatch.setattr(refinement, "SMALL_EFFORT", effort)


def by_ones(*chances):
    """The kernel with memory one whose chance of a 1 depends on the number of 1s among a and c."""
    return Kernel(lambda a, b, c, d: chances[a + c] if d else None, 2)


def spans(found):
    return [
        f"{x.verdict} {'(['[x.includes_low]}{x.low}, {x.high}{')]'[x.includes_high]}"
        for x in found.intervals()
    ]


def test_the_percolation_game_is_ergodic_for_every_noise_and_not_without():
    found = ergodic_over(model("percolation-game"))
    assert spans(found) == ["no [0, 0]", "yes (0, 1)", "no [1, 1]"]
    assert found.is_yes and found.shares == {"yes": 1, "no": 0, "unknown": 0, "outside": 0}
    assert [x.excepted for x in found.pieces] == [({"e": 0}, {"e": 1})]
    assert pickle.loads(pickle.dumps(found)) == found


@pytest.mark.parametrize(
    "pca",
    [model("bond-game", q="p"), model("percolation-game-3"), model("eca2", e=None)],
    ids=lambda pca: pca.name,
)
def test_an_open_end_is_reached(pca):
    found = ergodic_over(pca, {pca.parameters[0]: HALF})
    assert spans(found) == ["no [0, 0]", "yes (0, 1/2]"]
    assert check(found.certificate)[0].endswith(f"0 < {pca.parameters[0]} <= 1/2.")


def test_the_site_game_leaves_out_the_origin_only():
    found = ergodic_over(model("site-game"), {"q": HALF, "p": HALF})
    assert found.is_yes and list(found.ranges) == ["q", "p"]
    assert [found.at(p=x, q=y) for x, y in product((0, "1e-50"), repeat=2)] == ["no", *["yes"] * 3]


def test_both_phases_of_stavskaya(small_effort):
    found = ergodic_over(model("stavskaya"))
    assert spans(found)[0].startswith("yes [0, ") and spans(found)[2] == "no [3/4, 1]"
    assert (found.verdict, found.at(q="0.6"), found.at(q="0.71")) == ("unknown", "yes", "unknown")
    assert any("Liggett" in step for step in found.rests_on)
    assert ergodic_over(model("stavskaya"), {"q": ("3/4", 1)}).verdict == "no"


def test_domany_kinzel_agrees_with_liggetts_curve_and_the_known_phases(small_effort):
    found = ergodic_over(model("domany-kinzel"))
    # Dobrushin's criterion alone gives 1/4, and Liggett's criterion at most 1/12.
    assert found.shares["yes"] > Rational(1, 4)
    assert Rational(1, 20) <= found.shares["no"] <= Rational(1, 12)
    assert sum(found.shares.values()) == 1
    for piece in (x for x in found.pieces if x.method == "liggett"):
        least = min(piece.ranges["p"][0], piece.ranges["q"][0])
        assert least > Rational(1, 2) and piece.ranges["q"][0] >= 4 * least * (1 - least)
    assert found.at(p="1/10", q=1) == "no"  # All 0 and all 1 both stay.
    for active in [("0.71", "0.71"), ("0.65", "0.8775"), ("0.82", 0)]:
        assert found.at(dict(zip("pq", active, strict=True))) != "yes"


@pytest.mark.parametrize(
    "chances",
    [
        lambda x: (1 - x / 5, x / 5, x / 5),  # The game, which needs a coupling.
        lambda x: (x / 2, Rational(1, 2), 1 - x / 3),  # Dobrushin's criterion.
        lambda x: (x / 2, Rational(1, 2), 1 - x / 2),  # A theorem for all values.
    ],
)
def test_one_inner_point_that_is_not_ergodic_is_found(chances):
    found = ergodic_over(by_ones(*chances((3 * e - 1) ** 2)), {"e": (0, "2/3")})
    assert spans(found) == ["yes [0, 1/3)", "no [1/3, 1/3]", "yes (1/3, 2/3]"]
    assert found.verdict == "conditional" and found.shares["yes"] == 1


def test_an_irrational_inner_point_stays_undecided(small_effort):
    noise = (2 * e**2 - 1) ** 2 / 5
    found = ergodic_over(by_ones(1 - noise, noise, noise), {"e": (0, 1)})
    assert found.verdict == found.at(e="sqrt(2)/2") == "unknown"
    assert found.at(e="1/2") == found.at(e="9/10") == "yes"


def test_an_inner_line_that_is_not_ergodic_is_found(small_effort):
    noise = (2 * p - 1) ** 2 * (1 + q) / 4
    found = ergodic_over(by_ones(noise, Rational(1, 2), 1 - noise), {"p": (0, 1), "q": (0, 1)})
    assert found.verdict == "conditional"
    assert [found.at(p=x, q="1/3") for x in ("0.499", "1/2", "0.501")] == ["yes", "no", "yes"]


def test_values_that_give_no_pca_are_outside():
    found = ergodic_over(model("percolation-game"), {"e": ("1/2", "5/2")})
    assert spans(found) == ["yes [1/2, 1)", "no [1, 1]", "outside (1, 5/2]"]
    assert (found.verdict, found.shares["outside"]) == ("conditional", Rational(3, 4))


def test_a_strict_assumption_leaves_its_end_outside():
    found = ergodic_over(model("percolation-game").assuming("e > 0"), {"e": (-1, "1/2")})
    assert spans(found) == ["outside [-1, 0]", "yes (0, 1/2]"] and found.is_yes


def test_a_theorem_for_positive_rates_does_not_reach_the_edges():
    found = ergodic_over(model("eight-vertex"))
    (piece,) = found.pieces
    assert (piece.method, len(piece.excepted)) == ("theorem-8", 4)
    assert found.at(q=0, r="1/2") == found.at(q=1, r=1) == "no"


def test_entries_that_are_not_polynomials(small_effort):
    chance = 1 - sympy.exp(-e)
    found = ergodic_over(by_ones(0, chance, chance), {"e": (0, 2)})
    assert [found.at(e=x) for x in (0, "0.6", "1.3", "3/2")] == ["yes", "yes", "unknown", "no"]
    assert found.certificate["kernel"] is None and check(found.certificate)
    for piece in (x for x in found.certificate["pieces"] if "near" in x):
        listed = sympy.sympify(piece["near"]["kernel"][-1]["T"], {"e": e})
        low, high = map(Rational, piece["ranges"]["e"])
        errors = [abs((listed - chance).subs(e, low + (high - low) * i / 8)) for i in range(9)]
        assert max(errors) <= Rational(piece["near"]["distance"])


def test_a_pole_gives_no_pca(small_effort):
    found = ergodic_over(by_ones(1 / (4 * e), "1/2", "1/3"), {"e": (0, 1)})
    assert [found.at(e=x) for x in (0, "1/5", "1/2")] == ["outside", "outside", "yes"]


def test_the_answer_does_not_depend_on_the_processes(small_effort, monkeypatch):
    monkeypatch.setattr(refinement, "_WORK_FOR_A_WORKER", 0)
    reports, box = [], {"p": ("1/2", "0.7"), "q": (0, "0.4")}
    alone = ergodic_over(model("domany-kinzel"), box, jobs=1, progress=lambda *x: reports.append(x))
    assert ergodic_over(model("domany-kinzel"), box, jobs=2).certificate == alone.certificate
    assert reports == sorted(reports) and 0 < reports[-1][0] <= reports[-1][1]


def test_the_own_range():
    assert own_range(by_ones(0, p, p + q).assuming("q > 0")) == {"p": (0, 1), "q": (0, 1)}
    assert own_range(by_ones(0, 3 * p - 1, "1/2")) == {"p": (Rational(1, 3), Rational(2, 3))}
    assert own_range(by_ones(0, p, 2 * p**2)) == {"p": (0, Rational("0.708"))}
    assert own_range(model("potts")) is None


@pytest.mark.parametrize(
    ("pca", "over", "message"),
    [
        (by_ones(e, p, q), None, "3 are free .* --set"),
        (by_ones(e, p, q), {"e": HALF}, "--set"),
        (model("domany-kinzel"), {"p": HALF}, "give q a value with --set"),
        (model("potts"), None, "no bounded range"),
        (model("example52"), None, "has none"),
        (model("stavskaya"), {"x": HALF}, "no parameter 'x'"),
        (model("stavskaya"), {"q": (1, 0)}, "smaller one first"),
        (model("stavskaya"), {"q": (0, "sqrt(2)/2")}, "rational"),
        (model("stavskaya"), {"q": "01"}, "two ends"),
        (model("stavskaya"), {"q": (2, 3)}, "no point inside"),
        (model("stavskaya"), [0, 1], "mapping"),
    ],
)
def test_bad_ranges(pca, over, message):
    with pytest.raises(InputError, match=message):
        ergodic_over(pca, over)


def random_family(random, shape):
    """Entries are often 0 or 1 at the ends, or in the middle, where the PCA may not be ergodic."""
    t = [e, e, e**2, 4 * e * (1 - e), (2 * e - 1) ** 2, p * e][: 6 if shape == "plane" else 5]
    common = random.choice(t)

    def chance():
        first, last = (Rational(random.choice([0, 0, 0, 10, 10, 2, 4, 5, 6]), 10) for _ in range(2))
        return first + (last - first) * (common if random.random() < 0.8 else random.choice(t))

    k = 2 if shape in ("line", "plane") else 3
    chances = {parents: chance() for parents in product((0, 1), repeat=k)}
    chances[(0,) * (k - 1) + (1,)] = e * p if shape == "plane" else e
    if shape == "rule":
        return Rule(lambda *x: chances[x[:-1]] if x[-1] else None, 2, 3)
    return Kernel(lambda a, b, c, d: chances[(a, c) if k == 2 else (a, b, c)] if d else None, 2)


def ring_forgets_its_start(pca, width):
    """Whether, after many steps, some state of the ring can be reached from every start."""
    is_rule = isinstance(pca, Rule)
    step = rule_ring_step(pca, width) if is_rule else ring_step(pca, width)
    states = list(product(range(pca.n), repeat=width if is_rule else 2 * width))
    reach = np.array([[law[x] > 0 for x in states] for law in (step({x: 1}) for x in states)])
    for _ in range(12):
        reach = reach.astype(int) @ reach > 0
    return reach.all(axis=0).any()


def test_the_rings_tell_a_pca_that_remembers():
    assert not ring_forgets_its_start(model("percolation-game", e=0), 2)
    assert not ring_forgets_its_start(model("eca204"), 3)
    assert ring_forgets_its_start(model("percolation-game", e="1/100"), 2)


@pytest.mark.parametrize("shape", ["line", "zigzag", "rule", "plane"])
def test_no_range_contradicts_its_points_or_the_small_rings(small_effort, shape):
    verdicts = []

    @settings(max_examples=2 if shape == "plane" else 5)
    @given(st.integers(0, 10**6))
    def agrees(seed):
        random = Random(seed)
        pca = random_family(random, shape)
        found = ergodic_over(pca, {x.name: (0, 1) for x in pca.parameters}, jobs=1)
        assert sum(found.shares.values()) == 1 and found.shares["outside"] == 0
        assert found.certificate is None or check(found.certificate)
        decided = [x for x in (*found.pieces, *found.ends) if x.verdict in ("yes", "no")]
        for piece in random.sample(decided, min(len(decided), 5)):
            inner = Rational(random.randint(1, 6), 7)
            axes = [{a, a + inner * (b - a), b} for a, b in piece.ranges.values()]
            points = [dict(zip(piece.ranges, x, strict=True)) for x in product(*map(sorted, axes))]
            for point in filter(piece.covers, points):
                at_point = pca.subs(point)
                assert found.at(point) == piece.verdict
                for other in (by_theorems(at_point), ergodic(at_point, "liggett")):
                    assert other.verdict in (piece.verdict, "unknown")
                if piece.verdict == "yes":  # Each of these proofs holds on a ring as well.
                    assert ring_forgets_its_start(at_point, 3 if shape == "rule" else 2)
                verdicts.append(piece.verdict)

    agrees()
    assert "yes" in verdicts and ("no" in verdicts or shape == "plane")
