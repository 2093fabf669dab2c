import ast
import copy
import json
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from revpca import Kernel, bounds, ergodic
from revpca.certified import check_kernel
from revpca.certified.check_kernel import check
from revpca.files.json_format import kernel_document
from revpca.models import model
from small_rings import binary, binary_rule

SOURCE = Path(check_kernel.__file__)
KERNEL = binary(94, 62, 68, 89, 58, 77, 83, 23)
RULE = binary_rule(20, 70, 35, 60, 45, 80, 25, 50)
RELEASED = sorted((Path(__file__).parents[2] / "formats" / "certificates").glob("*.json"))
COPY_B = kernel_document(Kernel.from_weight("[d = b]", 2))["kernel"]
XOR = kernel_document(Kernel.from_weight("[d = (a + c) mod 2]", 2))["kernel"]


@cache
def valid(name):
    return {
        "coupling": lambda: ergodic(KERNEL),
        "ordered": lambda: ergodic(model("stavskaya", q="3/5")),
        "rounded": lambda: ergodic(model("ising", beta="1/2", h=0), "coupling"),
        "dobrushin": lambda: ergodic(binary(40, 50, 45, 60, 50, 55, 52, 65)),
        "fourier": lambda: ergodic(binary(10, 85, 12, 88, 86, 11, 89, 15)),
        "bounds": lambda: bounds(KERNEL, [1, 0], digits=2),
        "line bounds": lambda: bounds(binary(10, 70, 40, 90), [1, 0, 0], "later"),
        "rule": lambda: ergodic(RULE, "coupling"),
        "rule bounds": lambda: bounds(RULE, [1, 1, 0, 1]),
    }[name]().certificate


def changed(name, path, change):
    certificate = copy.deepcopy(valid(name))
    *parents, last = path
    place = certificate
    for key in parents:
        place = place[key]
    place[last] = change(place[last]) if callable(change) else change
    return certificate


def nudged(amount):
    return lambda text: str(Fraction(text) + amount)


FAULTS = {
    "another kernel": ("coupling", ["kernel"], COPY_B, "does not fall"),
    "a negative weight": ("coupling", ["window", "g", 0, 1], -1, "negative"),
    "a weight where the copies agree": ("coupling", ["window", "g", 1, 0], 1, "copies agree"),
    "a shift where the copies agree": ("coupling", ["window", "h", -1], -1, "copies agree"),
    "a missing word": ("coupling", ["window", "g", 0], lambda x: x[:-1], "each word once"),
    "a missing table": ("coupling", ["window", "g"], lambda x: x[:1], "each word once"),
    "no weights": ("coupling", ["window", "g"], lambda g: [[0] * len(x) for x in g], "not fall"),
    "a float": ("coupling", ["window", "h", 1], 0.5, "not an integer"),
    "an even zigzag": ("coupling", ["window", "cells"], 4, "number of cells"),
    "a non-stochastic row": ("coupling", ["kernel", 0, "T"], "1/100", "sum to 1"),
    "a negative entry": ("coupling", ["kernel", 0, "T"], "-1/2", "not a rational"),
    "a missing entry": ("coupling", ["kernel"], lambda x: x[1:], "each entry once"),
    "a repeated entry": ("coupling", ["kernel"], lambda x: [*x, x[0]], "each entry once"),
    "a line for memory two": ("coupling", ["window", "shape"], "line", "depends on b"),
    "too wide a distance": ("coupling", ["distance"], "1/20", "does not fall"),
    "order that is not kept": ("ordered", ["kernel"], XOR, "not monotone"),
    "order that rounding may lose": ("ordered", ["distance"], "1/1000000", "not monotone"),
    "Dobrushin at exactly 1": ("dobrushin", ["kernel"], COPY_B, "criterion fails"),
    "Dobrushin too far": ("dobrushin", ["distance"], "1/5", "criterion fails"),
    "Fourier at exactly 1": ("fourier", ["kernel"], XOR, "criterion fails"),
    "a raised lower bound": ("bounds", ["bounds", 0], nudged(Fraction(1, 10**4)), "too high"),
    "a lowered upper bound": ("bounds", ["bounds", 1], nudged(-Fraction(1, 10**4)), "too low"),
    "bounds for another kernel": ("bounds", ["kernel"], COPY_B, "bound is too"),
    "bounds for another word": ("bounds", ["word"], ["0", "0"], "bound is too"),
    "bounds for the other line": ("line bounds", ["start"], "earlier", "bound is too"),
    "bounds for a distance": ("line bounds", ["distance"], "1/1000", "bound is too"),
    "a word on the wrong line": ("bounds", ["lower", "at"], 1, "not in the window"),
    "a word past the end": ("bounds", ["word"], ["0"] * 30, "not in the window"),
    "a negative scale": ("bounds", ["scale"], -1, "scale"),
    "an alphabet that is a string": ("bounds", ["alphabet"], "01", "list of strings"),
    "an alphabet that is an object": ("bounds", ["alphabet"], {"0": 0, "1": 1}, "list of strings"),
    "an alphabet of numbers": ("bounds", ["alphabet"], [0, 1], "list of strings"),
    "a repeated letter": ("bounds", ["alphabet"], ["0", "1", "1"], "twice"),
    "a word that is a string": ("bounds", ["word"], "10", "must be a list"),
    "two letters in one": ("bounds", ["word"], ["10"], "not a letter"),
    "an empty word": ("bounds", ["word"], [], "one letter or more"),
    "an unknown start": ("bounds", ["start"], "Later", "earlier, later or line"),
    "a zigzag read as a line": ("line bounds", ["start"], "line", "bound is too"),
    "a wildcard for a letter": ("bounds", ["word", 1], None, "bound is too"),
    "bounds in one string": ("bounds", ["bounds"], "01", "two rationals"),
    "a bound that is a number": ("bounds", ["bounds", 1], 1, "not a rational"),
    "a scale that is true": ("bounds", ["scale"], True, "scale"),
    "a place that is a float": ("bounds", ["upper", "at"], 0.0, "not in the window"),
    "a size that is a float": ("coupling", ["window", "cells"], float, "number of cells"),
    "a weight that is false": ("coupling", ["window", "h", 0], False, "not an integer"),
    "an unknown shape": ("coupling", ["window", "shape"], "ring", "shape"),
    "ordered as a string": ("ordered", ["window", "ordered"], "false", "true or false"),
    "a key that is not read": ("coupling", ["Kernel"], COPY_B, "unknown key 'Kernel'"),
    "a claim that is not checked": ("coupling", ["bounds"], ["0", "0"], "unknown key 'bounds'"),
    "a second value in an entry": ("coupling", ["kernel", 0, "t"], "1", "unknown key 't'"),
    "a kernel that is an object": ("coupling", ["kernel"], {}, "list of entries"),
    "a neighbour too few": ("rule", ["neighbours"], ["l", "r"], "2 parents"),
    "parents in one string": ("rule", ["kernel", 0, "parents"], "000", "3 parents"),
    "a zigzag for a rule": ("rule", ["window", "shape"], "zigzag", "lie on a line"),
    "a rule's word on a zigzag": ("rule bounds", ["start"], "later", "along a line"),
    "the mirrored word": ("rule bounds", ["word"], lambda x: x[::-1], "bound is too"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_rejections(fault):
    name, path, change, message = FAULTS[fault]
    assert check(valid(name))
    with pytest.raises(ValueError, match=message):
        check(changed(name, path, change))


def alone(tmp_path, text):
    (tmp_path / "certificate.json").write_text(text)
    command = [sys.executable, "-I", "-S", SOURCE, tmp_path / "certificate.json"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("name", "statement"),
    [
        ("coupling", "Proved: the listed kernel is ergodic"),
        ("rounded", "Proved: each kernel with memory one whose entries are within"),
        ("bounds", "under every shift-invariant stationary law of the listed kernel"),
    ],
)
def test_it_runs_alone(tmp_path, name, statement):
    result = alone(tmp_path, json.dumps(valid(name)))
    assert result.returncode == 0 and statement in result.stdout


@pytest.mark.parametrize(
    "text",
    [
        lambda: "",
        lambda: "[]",
        lambda: "{}",
        lambda: json.dumps(changed("coupling", ["kernel"], COPY_B)),
        lambda: json.dumps(changed("coupling", ["method"], "trust")),
        lambda: json.dumps(changed("coupling", ["kernel", 0, "T"], "1/0")),
        lambda: json.dumps(changed("bounds", ["lower", "g", 0, 0], 10**30)),
        lambda: json.dumps(changed("coupling", ["method"], {})),
        lambda: json.dumps(changed("bounds", ["alphabet"], {"0": 0, "1": 1})),
        lambda: '{"kernel": ' + json.dumps(COPY_B) + ", " + json.dumps(valid("coupling"))[1:],
        lambda: json.dumps(valid("coupling")).replace('"T":', '"T": "1", "T":', 1),
        lambda: "[" * 100_000,
    ],
)
def test_a_rejection_is_exit_1_and_no_crash(tmp_path, text):
    result = alone(tmp_path, text())
    assert (result.returncode, result.stderr) == (1, "")
    assert result.stdout.startswith("Not proved: ")


def test_it_stands_on_the_standard_library():
    nodes = [*ast.walk(ast.parse(SOURCE.read_text()))]
    names = [x.module for x in nodes if isinstance(x, ast.ImportFrom)]
    names += [alias.name for x in nodes if isinstance(x, ast.Import) for alias in x.names]
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names


def test_the_kernel_is_listed_as_in_its_document():
    assert valid("coupling")["kernel"] == kernel_document(KERNEL)["kernel"]


def places(value, path=()):
    """The path to each part of a JSON value, with one item standing for each list."""
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else [0]:
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("name", ["coupling", "rule", "line bounds"])
def test_a_value_of_another_type_is_refused_wherever_it_stands(name):
    for path in list(places(valid(name)))[1:]:
        for wrong in ({}, [[]], 0.5, "?"):
            if path != ("neighbours", 0) or wrong != "?":  # A neighbour may have any name.
                with pytest.raises(ValueError):
                    check(changed(name, path, wrong))


def test_memory_one_is_claimed_only_where_the_proof_needs_it():
    kernel = Kernel.from_weight("2^(d (a + c)) + sqrt(2) + b d/10^30", 2)
    for found in (ergodic(kernel, "coupling"), ergodic(kernel, "fourier"), bounds(kernel, [1])):
        assert "each kernel whose entries" in check(found.certificate)


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_released_certificates_still_pass(path):
    certificate = json.loads(path.read_text())
    expected = certificate["bounds"][0] if "bounds" in certificate else "is ergodic"
    assert expected in check(certificate)
