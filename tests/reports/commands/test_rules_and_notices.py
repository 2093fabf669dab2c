"""`show`, `analyze` and the dossier on rules, and the sentences on which model was read."""

import re
from fractions import Fraction

import pytest

import revpca
from brute_force import EXAMPLES
from revpca.kernels.notices import notices
from revpca.models import finite_models, model
from revpca.rules.rule import Rule
from revpca_reports.commands.kernels import FAMILIES
from revpca_reports.commands.options import KernelOptions
from revpca_reports.commands.reading import read_ranges
from revpca_reports.document import leaves
from revpca_reports.report.dossier import dossier

BINARY = "alphabet = [0, 1]\n"
RULE = BINARY + 'neighbours = ["l", "x", "r"]\n'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            BINARY + 'weight = "0.7 [d = (1-b) max(a,c)] + 0.3 [d = b]"',
            "two steps back.*neighbours",
        ),
        ("a,b,c,d=1\n*,0,*,0.1\n*,1,*,0.2\n0,0,0,0", "two steps back"),
        (BINARY + 'weight = "0.1 + 0.25 (a+c)"', "uniform.*`probability`"),
        (BINARY + 'weight = "d (0.1 + 0.25 (a+c))"', "cancel out.*`probability`"),
        (BINARY + 'probability = "0.1 + 0.25 (l+r)"', "l and r are read as parameters.*neighbours"),
        (BINARY + 'weight = "1 + d (left + a)"', "left is read as a parameter"),
        (BINARY + 'probability = "(u + v + w)/3"', "none of a, b, c.*u, v and w"),
        ("a,c,d=1\n*,*,(a+c)/4\n0,0,0\n1,1,1", "a and c are read as parameters"),
        (RULE + 'probability = "(a + c + x)/4"', "a and c are read as parameters.*l, x, r"),
        (RULE + 'weight = "1 + l"', "uniform"),
        (RULE.replace('"l", "x"', '"x", "l"') + 'probability = "l/2"', "as they are listed"),
    ],
)
def test_a_likely_misreading_is_pointed_out(cli, text, expected):
    [sentence] = cli("show", "-", "--json", stdin=text).json["notices"]
    assert re.search(expected, sentence)
    assert sentence.replace("`", "") in cli("show", "-", stdin=text).out


@pytest.mark.parametrize(
    "text",
    [
        BINARY + 'probability = "0.1 + 0.25 (a + c)"',
        BINARY + 'probability = "q a + r c + b - b"',
        BINARY + 'parameters = ["l", "r"]\nprobability = "l a + r c"',
        BINARY + 'weight = "x^(d (a + c))"\n[parameters]\nx = 1',
        RULE + 'probability = "alpha wolfram(50) + (1 - alpha) x"',
    ],
)
def test_a_plain_definition_gets_no_notice(cli, text):
    assert "notices" not in cli("show", "-", "--json", stdin=text).json


def test_among_the_models_only_the_two_rules_54_have_a_notice():
    names = [*finite_models(), "eca54", "eca110", "percolation-game-3"]
    assert [name for name in names if notices(model(name))] == ["rule54", "eca54"]
    assert notices(model("noisy-sum").subs(q="1/3").assuming([])) == []


def test_the_notices_reach_the_analysis_and_the_dossier(cli):
    text = BINARY + 'weight = "1 + q [d = b]"'
    assert "two steps back" in cli("analyze", "-", stdin=text).out
    assert "two steps back" in cli("analyze", "-", "--json", stdin=text).json["notices"][0]
    kernel = revpca.Kernel.from_weight("1 + q a", 2).assuming([])
    assert any("uniform whatever" in str(leaf) for leaf in leaves(dossier(kernel)))
    assert "uniform whatever" in revpca.analyze(kernel)._repr_html_()


def test_the_density_under_a_probability(cli):
    found = cli("analyze", "-", "--json", stdin=BINARY + 'probability = "0.1 + 0.25 (a+c)"').json
    low, high = map(Fraction, found["densities"]["1"])
    assert low <= Fraction(1, 5) <= high < low + Fraction(1, 1000)


def test_the_analysis_of_a_rule(cli):
    # The rule is affine, so the density solves rho = 0.1 + 0.5 rho.
    found = cli("analyze", "-", "--json", stdin=RULE + 'probability = "0.1 + 0.4 l + 0.1 x"').json
    assert (found["alphabet"], found["neighbours"]) == (["0", "1"], ["l", "x", "r"])
    verdicts = {key: found[key]["verdict"] for key in ("line", "markov", "mirror", "ergodic")}
    assert verdicts == {"line": "no", "markov": "no", "mirror": "no", "ergodic": "yes"}
    low, high = map(Fraction, found["densities"]["1"])
    assert low <= Fraction(1, 5) <= high < low + Fraction(1, 1000)


def test_a_rule_with_a_formula_for_its_law(cli):
    assert "i.i.d., p = (1/2, 1/2)" in cli("analyze", "eca30", "--set", "e=0.3").out
    text = RULE + 'weight = "2^(d (l + 2 r)) 3^d"'
    found = cli("analyze", "-", "--json", stdin=text).json
    assert found["law"]["kind"] == "chain"
    assert found["densities"]["1"] == [found["law"]["rho"][1]] * 2
    assert "After 0,1" in cli("analyze", "-", stdin=text).out


def test_with_free_parameters_the_analysis_points_to_ranges(cli):
    printed = cli("analyze", "eca110", "--set", "e=e").out
    assert "i.i.d. iff e = 1/2" in printed
    assert "revpca ergodic --over" in printed


@pytest.mark.parametrize("formula", ["0.1 + 0.3 a + 0.2 a c", "0.4 max(a, c)", "max(a, c)"])
def test_two_neighbours_answer_as_the_kernel_with_memory_one(formula):
    rule = revpca.analyze(Rule.from_probability(formula, 2, "a c"))
    kernel = revpca.analyze(revpca.Kernel.from_probability(formula))
    assert (rule.line.verdict, rule.markov.verdict) == (kernel.line.verdict, kernel.hzmc.verdict)
    assert rule.ergodic.verdict == kernel.ergodic.verdict
    assert rule.densities == kernel.densities


@pytest.mark.parametrize(
    ("formula", "is_promised"),
    [
        ("0.1 + 0.3 a + 0.2 a c", True),
        ("0.4 max(a, c)", False),  # The stationary law is all 0.
        ("max(a, c)", False),  # It is not ergodic.
        ("1/3 + (a - 1/3) c/2", False),  # A line is i.i.d.
    ],
)
def test_more_digits_are_promised_only_where_there_are_some(cli, formula, is_promised):
    printed = cli("analyze", "-", stdin=f'{BINARY}probability = "{formula}"').out
    assert ("more digits" in printed) == is_promised


def test_the_dossier_of_a_rule():
    document = dossier(model("eca110", e="0.4"))
    headings = [getattr(block, "text", None) for block in document.blocks]
    assert {"A space-time diagram", "The rule"} <= set(headings)
    assert "Keeps an i.i.d. law: " in leaves(document)


def test_grouping_on_the_command_line(cli, tmp_path):
    path = tmp_path / "grouped.csv"
    assert cli("show", "eca110", "--set", "e=0.1", "--grouped", "--save", path).code == 0
    kernel = revpca.read_kernel(path)
    assert kernel["00", "00", "10", "11"] == revpca.parse_expression("81/100")
    assert kernel == model("eca110", e=0.1).grouped()
    assert cli("show", "ising", "--grouped").code == 2


@pytest.mark.parametrize(
    "arguments",
    [
        ("reverse", "eca110", "--by", "h"),
        ("conditions", "eca110", "--p", "1/2,1/2"),
        ("marginal", "eca110", "--word", "1"),
        ("invariant", "eca110", "--p", "1/2,1/2"),
    ],
)
def test_commands_of_the_other_lattice_refuse_a_rule(cli, arguments):
    result = cli(*arguments)
    assert (result.code, result.out) == (2, "")
    assert "--grouped" in result.err


def test_the_elementary_rules_are_one_line_of_the_models(cli):
    assert sum("eca0" in line for line in cli("models").out.splitlines()) == 1
    assert cli("show", "eca256").code == 2


def test_over_takes_the_place_of_a_default():
    for source, name in ((str(EXAMPLES / "gas.toml"), "rate"), ("eca110", "e")):
        assert KernelOptions().read_any(source).parameters == ()
        assert [x.name for x in KernelOptions().read_any(source, [name]).parameters] == [name]
        with pytest.raises(revpca.InputError, match=f"no parameter 'z' .parameters: .*{name}"):
            KernelOptions().read_any(source, ["z"])
        with pytest.raises(revpca.InputError, match="both"):
            KernelOptions([f"{name}=1/2"]).read_any(source, [name])


def test_ranges_and_lists():
    assert read_ranges(["q=0..1/2", "e=0.1, 0.01"]) == {"q": ("0", "1/2"), "e": ["0.1", "0.01"]}
    for text in ("q=0...1", "q=0..", "q", "q=0.1,", "q=0..1..2", "q=0..1,p=0..1"):
        with pytest.raises(revpca.InputError, match="--over takes"):
            read_ranges([text])


def test_the_help_lists_the_families():
    assert FAMILIES.split(", ") == [family.name for family in revpca.all_families()]
