import os
import re
import shlex
import subprocess
import sys
import warnings

import pytest
import sympy
from typer.main import get_command

import revpca
from brute_force import EXAMPLES
from revpca_reports.cli import app

COMMANDS = sorted(get_command(app).commands)


def test_table_json(cli):
    rows = cli("table", "--p", "1/6,1/3,1/2", "--json").json["rows"]
    assert len(rows) == 11
    expected = {
        "family": "r2",
        "n": 3,
        "by_rank": 21,
        "by_orbits": 21,
        "by_formula": 21,
        "printed": 24,
        "agrees": False,
    }
    assert expected.items() <= rows[5].items()
    last = cli("table", "--n", 10**9, "--method", "formula", "--all-families", "--json").json[
        "rows"
    ][-1]
    assert (last["by_rank"], last["by_orbits"], last["printed"]) == (None, None, None)
    assert last["by_formula"] == 10**18 * (10**9 - 1) ** 2 // 4


def test_table_exit_codes(cli, monkeypatch):
    assert [cli("table", "--n", n, "--strict").code for n in (2, 3)] == [0, 1]
    monkeypatch.setattr("revpca.families.counting.orbits.dimension_by_orbits", lambda family, n: 0)
    result = cli("table", "--n", 2)
    assert result.code == 1
    assert "The methods disagree" in result.out


def test_documents_pipe_from_one_command_to_the_next(cli):
    family = cli("family", "quasi-r", "--n", 2, "--json")
    assert family.json["parameters"] == ["q_0", "q_1"]
    assert all(sympy.sympify(text).is_Relational for text in family.json["constraints"])
    turned = cli(
        "reverse",
        "-",
        "--by",
        "r",
        "--set",
        "k=1/2,q_0=3/4",
        "--set",
        "q_1=0.8",
        "--json",
        stdin=family.out,
    )
    assert turned.json["law"]["kind"] == "rotated"
    assert (
        cli("marginal", "-", "--word", "0,1,0", "--json", stdin=turned.out).json["probability"]
        == "13/540"
    )


def test_analysis_output(cli):
    assert "D4-reversible iff q = r" in cli("analyze", EXAMPLES / "eight-vertex.toml").out
    gas = cli("analyze", EXAMPLES / "gas.toml", "--json").json
    assert (gas["positive_rates"], gas["hzpm"]["verdict"], gas["hzmc"]["unique"]) == (
        False,
        "no",
        None,
    )
    assert sympy.sympify(gas["hzmc"]["F"][0][0]) == sympy.sqrt(3) - 1
    assert gas["hzmc"]["decimals"]["F"][0][0] == "0.73205081"


@pytest.mark.parametrize(
    "command",
    [
        "vertex q,r,1-q,1-r",
        "tasep --moving q --q1 1/4",
        "density 1+q*(2*b-1)*(2*d-1) --p 1 --space 0..1 --assume 0<q<1",
    ],
)
def test_a_model_in_parameters_says_where_it_holds(cli, command):
    relations = sympy.sympify(cli(*command.split(), "--json").json["valid_if"])
    assert [all(x.subs({"q": q, "r": 0.5}) for x in relations) for q in (0.5, 2)] == [True, False]
    assert "Valid if" in cli(*command.split()).out


def test_a_missing_reverse_shows_the_equation(cli):
    result = cli("reverse", "example52", "--by", "r3", "--json")
    assert result.code == 1
    assert (result.json["witness"]["left"], result.json["witness"]["right"]) == ("47/60", "1/3")
    assert "Cond 3" in result.err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("table --n 1", "at least 2"),
        ("table --n 6..2", "reversed"),
        ("table --n x", "range"),
        ("table --n 3 --p 0,1/2,1/2", "positive"),
        ("table --n 3 --p 1/3,1/3,1/2", "sum to 1"),
        ("table --n 4 --p 1/6,1/3,1/2", "3 entries"),
        ("table --n 99", "formula"),
        ("table --n 99 --method orbits", "formula"),
        ("table --n 9 --p symbolic", "formula"),
        ("table --method guess", "rank, orbits, formula"),
        ("table --json --latex", "choose one"),
        ("table --nonsense", "--nonsense"),
        ("family nonsense --n 2", "no family"),
        ("family d4", "--n"),
        ("family d4 --n 99", "up to n"),
        ("family hzmc --n 2", "--F"),
        ("reverse example52 --by x", "symmetries"),
        ("reverse example52", "--by"),
        ("analyze missing.csv", "missing.csv"),
        ("analyze missing", "revpca models"),
        ("analyze eight-vertex --set q", "NAME=VALUE"),
        ("analyze eight-vertex --set q=2", "negative"),
        ("analyze eight-vertex --set s=1", "parameters: q, r"),
        ("marginal example52 --word 0,7", "'7'"),
        ("marginal example52 --word ''", "at least one"),
        ("marginal example52 --cells 0,1", "even"),
        ("marginal example52", "--word"),
        ("simulate example52 --out a.gif", ".png or .svg"),
        ("simulate example52 --out a.png --width 0", "at least 1"),
        ("simulate example52 --out a.png --seed -1", "at least 0"),
        ("simulate example52 --out a.png --width 999999 --steps 999999", "at most"),
        ("verify nonsense", "no claim"),
        ("verify missing.py", "no such file"),
        ("verify --section 12", "no section"),
        ("animals hexagonal", "square or triangular"),
        ("animals square --area 99", "up to area"),
        ("tasep --moving 2", "[0,1]"),
        ("tasep --moving 1/2 --q1 1", "(0,1)"),
        ("density 1 --p 1 --space 1..0", "increasing"),
        ("density q*d --p 1 --space 0..1 --set q=2 --assume 'q < 1'", "'q < 1'"),
        ("eden --out a.png --edge-law x", "exponential"),
        ("vertex 1,2,3", "four"),
        ("tasep --moving 1/2 --seconds -1", "time limit"),
        pytest.param(f"report --kernel example52 --out {'x' * 300}", "too long", id="long-name"),
    ],
)
def test_bad_input(cli, tmp_path, monkeypatch, command, cause):
    monkeypatch.chdir(tmp_path)
    result = cli(*shlex.split(command))
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err
    assert not list(tmp_path.iterdir())


def test_help_opens_with_the_main_commands_and_groups_the_rest(cli):
    _, summary, _, _, *groups, _ = cli("--help").out.split("\n\n")
    assert "rules" in summary
    names = [re.findall(r"^  (\w+)", group, re.M) for group in groups]
    assert names[0] == ["table", "reverse", "verify", "analyze"]
    assert sorted(name for group in names for name in group) == COMMANDS
    assert "..." not in "".join(groups)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_ends_with_an_example_that_runs(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    _, example = cli(command, "--help").out.split("\nExample:\n")
    program, *arguments = shlex.split(example.splitlines()[-1])
    assert (program, arguments[0]) == ("revpca", command)
    result = cli(*arguments)
    assert (result.code, result.err) == (0, "")
    assert result.out


def test_help_names_the_families_and_the_directions(cli):
    def words_of_help(command):
        return set(re.findall(r"[\w+-]+", re.sub(r"-\n +", "-", cli(command, "--help").out)))

    assert {family.name for family in revpca.all_families()} <= words_of_help("family")
    assert set(revpca.D4) <= words_of_help("reverse")


def test_warnings_become_notes_unless_they_are_deprecations(cli, monkeypatch):
    def command(*_, **__):
        warnings.warn("an old call", DeprecationWarning, stacklevel=1)
        warnings.warn("about your kernel", UserWarning, stacklevel=1)

    monkeypatch.setattr("revpca_reports.cli.app", command)
    assert cli("show").err == "revpca: note: about your kernel\n"


def test_help_loads_no_mathematics():
    script = (
        "import sys, revpca_reports.cli as c; c.run(['--help']); sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_progress_shows_only_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr("revpca_reports.commands.output._QUIET_SECONDS", -1)
    monkeypatch.setitem(os.environ, "TERM", "xterm")
    assert cli("table", "--n", 2, "--json").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    result = cli("table", "--n", 2, "--json")
    assert "Dimensions" in result.err
    assert len(result.json["rows"]) == 11
