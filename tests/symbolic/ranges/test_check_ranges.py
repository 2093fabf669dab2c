"""The standalone checker: what it confirms, what it refuses, and its drift against a direct sum."""

import ast
import copy
import json
import subprocess
import sys
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from revpca import Kernel, ergodic_over
from revpca.models import model
from revpca.ranges import check_ranges
from revpca.ranges.check_ranges import NotProved, check

HALF = ("0", "1/2")


@cache
def _certificates():
    weighted = Kernel.from_weight("exp(t d (3 a + 1)) + [d = 0] c", 2)
    found = {
        "game": lambda: ergodic_over(model("percolation-game"), {"e": HALF}),
        "site": lambda: ergodic_over(model("site-game"), {"p": HALF, "q": HALF}),
        "dobrushin": lambda: ergodic_over(model("stavskaya"), {"q": HALF}, "dobrushin"),
        "fourier": lambda: ergodic_over(model("eca90", e=None), {"e": HALF}, "fourier"),
        "theorem": lambda: ergodic_over(model("noisy-sum")),
        "near": lambda: ergodic_over(weighted, {"t": HALF}, "coupling"),
    }
    return {name: cache(search) for name, search in found.items()}


def certificate(name):
    return copy.deepcopy(_certificates()[name]().certificate)


def run_alone(tmp_path, text):
    (file := tmp_path / "ranges.json").write_text(text)
    command = [sys.executable, "-I", "-S", check_ranges.__file__, file]
    return subprocess.run(command, capture_output=True, text=True)


def test_it_runs_without_revpca_and_names_the_open_end(tmp_path):
    done = run_alone(tmp_path, json.dumps(certificate("game")))
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.splitlines() == [
        "Proved: the listed kernel is ergodic for 0 < e <= 1/2.",
        "Not checked: not ergodic for e = 0. "
        "This rests on a theorem (frozen-pattern) and has no certificate.",
    ]


def test_it_imports_only_the_standard_library():
    nodes = ast.walk(ast.parse(Path(check_ranges.__file__).read_bytes()))
    imports = [x for x in nodes if isinstance(x, ast.Import | ast.ImportFrom)]
    names = {getattr(x, "module", None) or x.names[0].name for x in imports}
    assert "fractions" in names and names <= sys.stdlib_module_names


@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("site", "0 <= p <= 1/2, 0 <= q <= 1/2, but not at (p = 0, q = 0)."),
        ("dobrushin", "0 <= q < 1/2."),
        ("fourier", "0 < e <= 1/2."),
    ],
)
def test_the_statement_has_the_ends_that_were_proved(name, start):
    assert check(certificate(name))[0] == f"Proved: the listed kernel is ergodic for {start}"


def test_a_theorem_is_never_reported_as_proved():
    lines = check(certificate("theorem"))
    assert not any(line.startswith("Proved") for line in lines)
    assert "0 < q < 1. This rests on a theorem (theorem-8)" in lines[0]
    assert "nothing was confirmed" in lines[-1]


def test_a_piece_with_a_distance_does_not_speak_of_the_listed_kernel():
    assert all(line.startswith("Proved: each kernel within") for line in check(certificate("near")))


def test_intervals_are_joined_only_across_a_point_that_is_covered():
    document = certificate("dobrushin")
    whole = document["pieces"][0]
    left = whole | {"ranges": {"q": ["0", "1/4"]}, "except": [{"q": "1/4"}]}
    right = whole | {"ranges": {"q": ["1/4", "0.4"]}, "except": []}
    assert check(document | {"pieces": [right, left]})[0].endswith("for 0 <= q <= 0.4.")
    lines = check(document | {"pieces": [left, right | {"except": [{"q": "1/4"}]}]})
    assert [line.split(" for ")[1] for line in lines] == ["0 <= q < 1/4.", "1/4 < q <= 0.4."]


def test_overlapping_boxes_get_no_total_area():
    document = certificate("site")
    assert "These boxes do not overlap, and their area is 1/4." in check(document)
    document["pieces"].append(document["pieces"][0])
    assert not any("area" in line for line in check(document))


def changed(document, path, value):
    *way, last = path
    place = document
    for key in way:
        place = place[key]
    place[last] = value
    return document


PIECE, WINDOW = ("pieces", 0), ("pieces", 0, "window")
FAULTS = {
    "a wider box": ("dobrushin", (*PIECE, "ranges", "q"), ["-1/9", "1/2"], "negative entry"),
    "a box past the criterion": (
        "dobrushin",
        PIECE,
        {"ranges": {"q": ["0", "0.51"]}, "except": [], "verdict": "yes", "method": "dobrushin"},
        "positive coefficient",
    ),
    "a wider box for a coupling": ("game", (*PIECE, "ranges", "e"), ["0", "1"], "stay reversed"),
    "an open end claimed as closed": ("game", (*PIECE, "except"), [], "not left out"),
    "the other end left out": ("game", (*PIECE, "except"), [{"e": "1/2"}], "not left out"),
    "the origin claimed": ("site", (*PIECE, "except"), [{"p": "1/2"}], "not left out"),
    "an end of Dobrushin's range": ("dobrushin", (*PIECE, "except"), [], "not left out"),
    "an end of Fourier's range": ("fourier", (*PIECE, "except"), [], "not left out"),
    "another criterion": ("fourier", (*PIECE, "method"), "dobrushin", "positive coefficient"),
    "an inner point left out": ("game", (*PIECE, "except"), [{"e": "1/4"}], "corners and sides"),
    "everything left out": ("game", (*PIECE, "except"), [{}], "its whole box"),
    "ends in the wrong order": ("game", (*PIECE, "ranges", "e"), ["1/2", "0"], "smaller end"),
    "a float for an end": ("game", (*PIECE, "ranges", "e"), [0.0, 0.5], "rational number"),
    "a row that does not sum to 1": ("game", ("kernel", 0, "T"), "1/2*e", "sum to 1"),
    "code for an entry": ("game", ("kernel", 0, "T"), "__import__('os')", "rational number"),
    "a huge power": ("game", ("kernel", 0, "T"), "e^999999999", "a power must be"),
    "an entry listed twice": ("game", ("kernel", 0, "d"), "1", "twice"),
    "no kernel": ("game", ("kernel",), None, "no kernel"),
    "no piece": ("game", ("pieces",), [], "no piece"),
    "an unknown key": ("game", (*PIECE, "note"), "", "unknown key"),
    "a no by a coupling": ("game", (*PIECE, "verdict"), "no", "no such method"),
    "a yes by a frozen pattern": ("game", ("pieces", 1, "verdict"), "yes", "no such method"),
    "the wrong order of the copies": ("game", (*WINDOW, "copies"), "ordered", "stay ordered"),
    "a table for another window": ("game", (*WINDOW, "cells"), 9, "wrong length"),
    "a truth value for a size": ("game", (*WINDOW, "cells"), True, "whole number"),
    "a weight where copies agree": ("game", (*WINDOW, "h", 0, 0), 1, "copies agree"),
    "a negative weight": ("game", (*WINDOW, "g", 0, 1, 0), -1, "negative coefficient"),
    "a float for a weight": ("game", (*WINDOW, "g", 0, 1, 0), 1.0, "not an integer"),
    "a larger distance": ("near", (*PIECE, "near", "distance"), "1/2", "positive coefficient"),
    "a negative distance": ("near", (*PIECE, "near", "distance"), "-1", "negative"),
    "a name with an escape": ("game", ("parameters",), ["e\x1b[2J"], "plain name"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_changed_certificate_is_refused(fault):
    name, path, value, reason = FAULTS[fault]
    with pytest.raises(NotProved, match=reason):
        check(changed(certificate(name), path, value))


def with_chances_of_one(document, chances):
    """Each chance is a pair of polynomials, for d = 0 and d = 1."""
    for entry, text in zip(document["kernel"], (x for row in chances for x in row), strict=True):
        entry["T"] = text
    return document


def test_the_tables_do_not_pass_for_another_kernel():
    # Without noise where the parents are 1, the game is another PCA, with the same order.
    other = [("1/100*e", "1 - 1/100*e"), ("1", "0"), ("1", "0"), ("1", "0")]
    with pytest.raises(NotProved, match="positive coefficient"):
        check(with_chances_of_one(certificate("game"), other))


def test_a_negative_control_entry_is_refused_though_the_entries_are_probabilities():
    square = ("8*q - 16*q^2", "1 - 8*q + 16*q^2")  # (1 - 4 q)^2 has the control values 1, -1, 1.
    with pytest.raises(NotProved, match="control kernel has a negative entry"):
        check(with_chances_of_one(certificate("dobrushin"), [square] * 4))


@pytest.mark.parametrize(
    "text",
    ["", "[]", "{}", "null", "[" * 100_000, "1" * 9_000, '{"pieces": [], "pieces": []}'],
    ids=lambda text: text[:12] or "empty",
)
def test_a_file_that_is_no_certificate_gets_one_line_and_exit_1(tmp_path, text):
    done = run_alone(tmp_path, text)
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith("Not proved: ") and done.stdout.count("\n") == 1


def test_a_repeated_key_cannot_hide_a_claim(tmp_path):
    text = json.dumps(certificate("game")).replace('"except"', '"except": [], "except"', 1)
    assert "same key twice" in run_alone(tmp_path, text).stdout


def test_no_piece_is_checked_before_all_are_read():
    document = changed(certificate("game"), (*PIECE, "except"), [])
    with pytest.raises(NotProved, match=r"piece 2: .*unknown key"):
        check(changed(document, ("pieces", 1, "note"), ""))


def paths(value, path=()):
    if path:
        yield path
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from paths(inner, (*path, key))
    elif isinstance(value, list):
        for index, inner in enumerate(value[:2]):
            yield from paths(inner, (*path, index))


@pytest.mark.parametrize("name", ["game", "near"])
def test_a_value_of_the_wrong_type_is_refused_wherever_it_stands(name):
    document = certificate(name)
    document["pieces"] = document["pieces"][:1]
    for path, value in product(paths(document), (True, 1.5, [[{}]], {"x": []})):
        with pytest.raises(NotProved):
            check(changed(json.loads(json.dumps(document)), path, value))


def value_at(polynomial, degrees, s):
    return sum(
        x * prod(t**i * (1 - t) ** (m - i) for t, i, m in zip(s, index, degrees, strict=True))
        for index, x in polynomial.items()
    )


@settings(max_examples=8)
@given(
    st.integers(0, 10**6),
    st.sampled_from([("line", 2, 3, 2), ("line", 3, 4, 2), ("zigzag", 3, 5, 2), ("line", 2, 2, 3)]),
)
def test_the_drift_is_the_mean_change_of_the_potential_at_each_point(seed, case):
    (shape, k, cells, n), random = case, Random(seed)
    s = [Fraction(random.randint(0, 7), 7) for _ in range(2)]

    def law():
        weights = [random.randint(1, 5) for _ in range(n)]
        return [Fraction(x, sum(weights)) for x in weights]

    def table(length):
        words = product(range(n * n), repeat=length)
        return {word: {(0, j): random.randint(0, 9) for j in (0, 1)} for word in words}

    controls = {(i, 0): {x: law() for x in product(range(n), repeat=k)} for i in (0, 1)}
    coupled, unit = check_ranges.coupled_kernel((1, 0), controls, "any")
    K = {x: [Fraction(value_at(p, (1, 0), s), unit) for p in row] for x, row in coupled.items()}
    for parents, row in K.items():  # Each copy follows the mixture of the control kernels.
        for part in (lambda x: x // n, lambda x: x % n):
            own = tuple(map(part, parents))
            laws = zip(controls[0, 0][own], controls[1, 0][own], strict=True)
            marginal = [sum(p for x, p in enumerate(row) if part(x) == d) for d in range(n)]
            assert marginal == [(1 - s[0]) * x + s[0] * y for x, y in laws]

    is_line = shape == "line"
    starts = range(cells - k + 1) if is_line else range(0, cells - 2, 2)
    g = [table(len(starts))] if is_line else [table(cells - 1), table(cells - 1)]
    h = table(cells - 1 if is_line else cells - 2)
    window = check_ranges.Window(cells, "any", (0, 1), g, h)
    found = check_ranges.drifts(coupled, {(0, 0): unit, (1, 0): unit}, shape, window)

    def weight(table, word):
        return value_at(table[tuple(word)], (0, 1), s)

    for word in random.sample(sorted(found), 5):
        cut = 1 if is_line else 2
        expected = weight(h, word[:-cut]) - weight(h, word[cut:])
        expected -= weight(g[0], word[: len(starts)] if is_line else word[:-1])
        expected -= 0 if is_line else weight(g[1], word[1:])
        for new in product(range(n * n), repeat=len(starts)):
            chance = prod(K[word[i : i + k]][d] for i, d in zip(starts, new, strict=True))
            if is_line:
                expected += chance * weight(g[0], new)
            else:
                after = [new[i // 2] if i % 2 else x for i, x in enumerate(word)]
                expected += chance * (weight(g[1], after[:-1]) + weight(g[0], after[1:]))
        assert value_at(found[word], (len(starts), 1), s) == expected * unit ** len(starts)
