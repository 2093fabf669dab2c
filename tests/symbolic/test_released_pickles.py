"""Results that a release pickled still load, and say what they would say today."""

import pickle
from pathlib import Path

import pytest

import revpca
from revpca.certified.check_kernel import check
from revpca.models import model

PICKLES = Path(__file__).parents[1] / "formats" / "pickles"


def loaded(name):
    return pickle.loads((PICKLES / f"{name}.pickle").read_bytes())


def test_a_kernel_and_its_law():
    kernel = loaded("kernel")
    assert kernel == model("ising")
    assert loaded("law") == revpca.invariant_law(kernel)
    assert loaded("families-of-laws").verdict == revpca.find_markov_law(model("rule54")).verdict


@pytest.mark.parametrize(
    ("name", "source", "by"), [("reverse", "example52", "r"), ("reverse-ising", "ising", "h")]
)
def test_a_reverse(name, source, by):
    old, new = loaded(name), revpca.reverse(model(source), by)
    assert (old.kernel, old.law) == (new.kernel, new.law)
    assert repr(old)


@pytest.mark.parametrize("suffix", ["", "-ising", "-frozen", "-rule54", "-example52", "-no-law"])
def test_an_analysis(suffix):
    old = loaded(f"analysis{suffix}")
    assert old.hzpm.verdict == revpca.find_product_law(old.kernel).verdict
    # Only the Ising PCA, which that release left open, has a verdict that it did not have then.
    then, today = old.ergodic.verdict, revpca.analyze(old.kernel).ergodic.verdict
    assert (then, today) == (("unknown", "yes") if suffix == "-ising" else (today, today))
    assert repr(old)


def test_answers_with_certificates():
    game = model("percolation-game", e="1/10")
    old, new = loaded("ergodicity"), revpca.ergodic(game)
    assert (old.method, old.factor, old.steps()) == (new.method, new.factor, new.steps())
    assert "is ergodic" in check(old.certificate)
    old, new = loaded("bounds"), revpca.bounds(game, [1, 0], digits=6)
    assert old.low <= new.high and new.low <= old.high
    assert check(old.certificate).startswith(f"{old.low} <= ")


def test_a_sweep():
    old, new = loaded("sweep"), revpca.sweep(model("stavskaya"), {"q": (0, "1/2")}, points=2)
    assert [(x.values, x.value) for x in old.points] == [(x.values, x.value) for x in new.points]
    assert repr(old)
