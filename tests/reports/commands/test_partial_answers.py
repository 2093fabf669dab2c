"""An answer that holds under one law only, or for some rows only, says so itself."""

import json
import re
from itertools import product

import pytest
import sympy

from brute_force import DIAMOND, turned_law
from revpca import D4, Kernel, NoReverseError, analyze, joint_law, read_kernel, reverse
from revpca.models import gas, model
from revpca_reports.render.html import render_html
from revpca_reports.views.kernels import reverse_page

pytestmark = pytest.mark.filterwarnings("ignore:no random invariant", "ignore:the kernel has zero")
STAVSKAYA = "a,c,P(d=1)\n0,0,0\n0,1,0.9\n1,0,0.9\n1,1,0.9"


@pytest.mark.parametrize("kernel", [model("stavskaya", q="0.9"), gas("triangular", "3/4")])
def test_the_determined_rows_are_those_that_occur(kernel):
    law = analyze(kernel).law
    for g in set(D4) - {"id", "v"}:
        try:
            found = reverse(kernel, g)
        except NoReverseError:
            continue
        joint = turned_law(kernel, law, g, DIAMOND)
        occurring = [x for x in product((0, 1), repeat=3) if joint[*x, 0] + joint[*x, 1]]
        assert found.determined_rows == tuple(tuple(map(str, x)) for x in occurring)
        assert f"{len(occurring)} of 8 rows" in found.kernel.name
    assert reverse(kernel, "v").undetermined_rows == ()


def test_every_view_of_a_reverse_has_its_determined_rows(cli):
    command = ("reverse", "-", "--by", "h")
    data = cli(*command, "--json", stdin=STAVSKAYA).json
    assert (data["determined_rows"], len(data["undetermined_rows"])) == ([["0", "0", "0"]], 7)
    html = render_html(reverse_page(reverse(model("stavskaya", q="0.9"), "h")))
    for text in (html, *(cli(*command, *x, stdin=STAVSKAYA).out for x in ([], ["--latex"]))):
        assert "Only 1 row is determined" in text
        assert not re.search(r"9/10|\{9\}\{10\}", text)
    assert cli("reverse", "example52", "--by", "h", "--json").json["undetermined_rows"] == []


@pytest.mark.parametrize("suffix", ["csv", "toml", "json"])
def test_a_saved_reverse_lists_its_rows_and_reads_back(cli, tmp_path, suffix):
    path = tmp_path / f"reverse.{suffix}"
    assert cli("reverse", "-", "--by", "h", "--save", path, stdin=STAVSKAYA).code == 0
    if suffix == "json":
        assert json.loads(path.read_text())["determined_rows"] == [["0", "0", "0"]]
    else:
        assert path.read_text().splitlines()[0].endswith("arbitrary: (0 0 0)")
    assert read_kernel(path) == model("stavskaya", q="0.9")


def test_a_letter_starts_no_cell_in_the_remark(tmp_path):
    letters = ["x;=1+1", "y"]
    kernel = Kernel(
        lambda a, b, c, d: ("1/2" if "y" in a + c else 0) if d == "y" else None, letters
    )
    reverse(kernel, "h").save(path := tmp_path / "reverse.csv")
    assert not set(path.read_text().splitlines()[0]) & set(",;=")
    assert read_kernel(path) == kernel


@pytest.mark.parametrize("question", [["--word", "1"], ["--cells", "0,0 0,2"]])
def test_a_marginal_says_when_it_is_one_laws_value(cli, question):
    data = cli("marginal", "-", *question, "--json", stdin=STAVSKAYA).json
    assert data["one_law_only"] and "revpca bounds KERNEL --word" in data["notes"][0]
    for flags in ([], ["--latex"]):
        assert "only one law" in cli("marginal", "-", *question, *flags, stdin=STAVSKAYA).out
    assert not cli("marginal", "example52", *question, "--json").json["one_law_only"]


def test_a_joint_law_knows_it_too():
    assert joint_law(model("stavskaya", q="0.9"), [(0, 0)]).one_law_only
    assert not joint_law(model("example52"), [(0, 0)]).one_law_only


def test_without_a_formula_marginal_points_to_bounds(cli):
    text = "a,c,P(d=1)\n0,0,0.1\n0,1,0.7\n1,0,0.8\n1,1,0.9"
    result = cli("marginal", "-", "--word", "01", "--start", "later", stdin=text)
    assert result.code == 1
    assert "revpca bounds KERNEL --word 0,1 --start later" in result.err
    assert "bounds" not in cli("marginal", "-", "--word", "1", "--p", "1/2,1/2", stdin=text).err


def test_an_irrational_number_leads_with_its_decimal(cli):
    command = ("marginal", "ising", "--set", "beta=1/2,h=1/10", "--word", "1")
    shown = re.search(r"P\(1\) = about ([0-9.]+)", cli(*command).out)[1]
    exact = sympy.sympify(cli(*command, "--json").json["probability"])
    assert abs(exact.evalf(30) - sympy.Rational(shown)) < 1e-8
    table = cli("show", "ising", "--set", "beta=1/2,h=0").out
    assert table.index("0.88079708") < table.index("exp(")


def test_a_number_with_no_closed_form_is_shown_as_its_decimal_alone(cli):
    text = 'alphabet = [-1, 0, 1]\nweight = "exp(d (a + c) + d/2 - d^2)"'
    shown = cli("marginal", "-", "--word", "1", stdin=text).out
    assert "about 0.61857024 (the JSON has the exact value)" in shown


def test_memory_one_is_shown_without_b(cli):
    header, _, *rows = cli("show", "-", stdin=STAVSKAYA).out.splitlines()[2:]
    assert (header.split()[:3], len(rows)) == (["a", "c", "d"], 4)
    assert len(cli("show", "-", "--json", stdin=STAVSKAYA).json["kernel"]) == 16
    assert cli("show", "example52").out.splitlines()[2].split()[:3] == ["a", "b", "c"]
