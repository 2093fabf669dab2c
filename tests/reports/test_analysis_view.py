import re

from revpca import analyze
from revpca.models import model

ONE = "a,c,P(d=1)\n0,0,1/4\n0,1,3/4\n1,0,2/5\n1,1,3/5"


def test_the_answer_comes_first_and_witnesses_only_on_request(cli):
    brief, verbose = (cli("analyze", "-", *flags, stdin=ONE).out for flags in ([], ["--verbose"]))
    law, reversible, ergodic = brief.splitlines()[2:5]
    assert (
        "single line, p = (1/2, 1/2)" in law and "Reversible" in reversible and "Ergodic" in ergodic
    )
    assert "fails" not in brief and "revpca invariant" in brief
    equations = re.findall(r"Against .*?: (.*)", verbose)
    assert len(set(equations)) == len(equations) > 1


def test_epsilon_and_the_steps(cli):
    found = cli("analyze", "example52", "--json").json["ergodic"]
    assert (found["epsilon"], found["steps"], found["window"]) == ("3/10", 78, 10)
    assert cli("analyze", "example52", "--window", 1000, "--json").json["ergodic"]["steps"] > 78


def test_a_radical_is_named_once(cli):
    assert cli("analyze", "gas-triangular").out.count("sqrt(") == 1


def test_a_parameter_called_p_is_not_the_law(cli):
    text = 'alphabet = [0, 1]\n[kernel]\n"*,*,*" = ["p"]'
    assert "mu = (p, 1 - p)" in cli("analyze", "-", stdin=text).out
    assert "mu = (p, 1 - p)" in cli("reverse", "-", "--by", "h", stdin=text).out


def test_equal_conditions_are_listed_once(cli):
    assert cli("analyze", "eight-vertex").out.count("q = r") == 1


def test_a_notebook_follows_the_same_order():
    page = analyze(model("example52"))._repr_html_()
    assert page.index("Invariant law") < page.index("Reversible") < page.index("Details")
    assert "<style" not in page
