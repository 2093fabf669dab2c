import pytest

import revpca
from revpca import (
    InputError,
    Kernel,
    LineLaw,
    NoReverseError,
    ProductLaw,
    RotatedLaw,
    analyze,
    reverse,
    simulate,
)
from revpca.errors import LimitError, NotInFieldError, SymbolicLimitError, located
from revpca.laws import search
from revpca.models import model

ZERO, ONE, FAIR, BIASED = map(ProductLaw, ([1, 0], [0, 1], ["1/2", "1/2"], ["1/3", "2/3"]))


@pytest.mark.parametrize(
    ("lists", "expected"),
    [([[ZERO], [], [ONE, FAIR], [BIASED]], FAIR), ([[], [ONE], [ZERO]], ONE), ([[], []], None)],
)
def test_the_first_random_law_is_picked_or_else_the_first(lists, expected):
    finders = tuple(lambda _, laws=laws: laws for laws in lists)
    assert search.best_law(model("example52"), finders) == expected


def test_no_finder_runs_once_a_random_law_is_known(monkeypatch):
    for name in ("decide_markov_law", "find_rotated_law", "decide_rotated_law", "decide_line_law"):
        monkeypatch.setattr(search, name, lambda _, name=name: pytest.fail(f"{name} ran"))
    found = analyze(model("example52"))
    assert (found.law, found.rotated) == (BIASED, None)


@pytest.mark.filterwarnings("ignore:the kernel has")
def test_a_picture_starts_from_a_line_only_with_zero_entries():
    xor = Kernel.from_weight("[d = (a + c) mod 2]", 2)
    noisy = Kernel.from_weight("1 + [d = (a + c) mod 2]", 2)
    assert type(search.best_law(xor)) is type(search.best_law(noisy)) is RotatedLaw
    assert [type(simulate(T, 4, 4).law) for T in (xor, noisy)] == [LineLaw, RotatedLaw]


@pytest.mark.filterwarnings("ignore:the kernel has")
def test_with_zero_entries_a_condition_for_a_reverse_is_only_sufficient():
    rates = [1, 0, 0, 1, "q", "r", "1 - q", "1 - r"]
    kernel = Kernel(lambda a, b, c, d: rates[4 * a + 2 * b + c] if d else None, 2)
    found = analyze(kernel).quasi_reversibility["r"]
    assert (found.verdict, str(found.conditions)) == ("unknown", "(Eq(q + r, 1),)")
    assert analyze(kernel.subs(r="1 - q")).quasi_reversibility["r"].is_yes
    with pytest.raises(NoReverseError, match="no r-reverse is known unless"):
        reverse(kernel, "r")


def raising(error):
    def decide(kernel):
        with located("row 1"):
            raise error

    return decide


@pytest.mark.parametrize(
    ("name", "error", "reason"),
    [
        ("example52", SymbolicLimitError("too long"), "row 1: too long"),
        ("ising", SymbolicLimitError("too long"), "row 1: too long; fix some parameters"),
        ("ising", LimitError("too long"), "row 1: too long"),
        (
            "ising",
            NotInFieldError("1/0"),
            "a candidate cannot be written in these parameters (row 1: 1/0); give them values",
        ),
    ],
)
def test_a_limit_of_the_exact_methods_is_unknown_with_its_cause(name, error, reason):
    found = search.within_limits(raising(error), model(name))
    assert (found.verdict, found.reason) == ("unknown", reason)


@pytest.mark.parametrize(
    ("name", "error"), [("ising", InputError("wrong")), ("example52", NotInFieldError("wrong"))]
)
def test_any_other_error_is_not_hidden_as_unknown(name, error):
    with pytest.raises(InputError, match="wrong"):
        search.within_limits(raising(error), model(name))


@pytest.mark.parametrize(
    "ask",
    [
        revpca.find_line_law,
        revpca.find_product_law,
        revpca.find_markov_law,
        revpca.invariant_law,
        lambda rule: revpca.check_condition(rule, 1, FAIR),
        lambda rule: revpca.check_invariance(rule, FAIR),
        lambda rule: revpca.ring_laws(rule, 2),
    ],
)
def test_a_rule_is_refused_with_the_way_to_a_kernel(ask):
    with pytest.raises(InputError, match="--grouped"):
        ask(model("eca110", e="1/10"))


def test_a_rule_has_a_region_of_validity_too():
    rule = revpca.Rule(lambda left, right, d: "q" if d else None, 2, ["l", "r"])
    [q] = rule.parameters
    assert set(revpca.valid_if(rule, q)) == {q > 0, q < 1}
