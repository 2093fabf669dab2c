import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import revpca
from revpca.certified.check_kernel import check
from small_rings import binary

GAME = ("percolation-game", "--set", "e=1/10")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_ergodic_and_analyze_give_one_verdict(cli):
    result = cli("ergodic", *GAME, "--window", 300, "--json")
    assert result.code == 0
    assert result.json == cli("analyze", *GAME, "--window", 300, "--json").json["ergodic"]
    assert (result.json["method"], result.json["window"]) == ("coupling", 300)
    assert result.json["steps"] > cli("ergodic", *GAME, "--json").json["steps"]


@pytest.mark.parametrize(("source", "verdict"), [("rule54", "no"), ("eca184", "no")])
def test_no_and_unknown_are_exit_1(cli, tmp_path, source, verdict):
    result = cli("ergodic", source, "--json", "--certificates", "proof")
    assert (result.code, result.json["verdict"], result.json["certificate"]) == (1, verdict, None)
    assert not (tmp_path / "proof").exists()


def test_a_method_without_a_certificate_says_so(cli, tmp_path):
    result = cli("ergodic", "example52", "--certificates", "proof")
    assert result.code == 0 and "no certificate" in result.out
    assert not (tmp_path / "proof").exists()


@pytest.mark.parametrize("question", [("ergodic",), ("bounds", "--word", "10")])
def test_the_written_checker_confirms_the_written_certificate(cli, tmp_path, question):
    data = cli(question[0], *GAME, *question[1:], "--certificates", "a b", "--json").json
    checker, file = sorted((tmp_path / "a b").iterdir(), key=lambda path: path.suffix, reverse=True)
    assert (checker.name, file) == ("check_kernel.py", tmp_path / data["certificate"])
    assert json.loads(file.read_text()).get("bounds") == data.get("bounds")
    result = subprocess.run([sys.executable, "-I", "-S", checker, file], capture_output=True)
    assert result.returncode == 0


def test_a_rounded_certificate_names_the_step_that_the_checker_leaves(cli, tmp_path):
    result = cli("bounds", "ising", "--set", "beta=1/2,h=1", "--word=-1", "--certificates", ".")
    assert "not by the checker" in result.out and "Its value is about 0.0915" in result.out
    assert "within" in check(json.loads((tmp_path / "bounds.json").read_text()))


def test_decimals_are_rounded_outwards(cli):
    data = cli("bounds", *GAME, "--word", "1,1,0", "--start", "later", "--json").json
    (low, high), (shown_low, shown_high) = (map(Fraction, data[x]) for x in ("bounds", "decimals"))
    assert shown_low <= low < high <= shown_high < shown_low + Fraction(12, 10**5)
    assert (data["reached"], data["holds_for"]) == (True, "the stationary law")


def test_with_several_laws_the_limit_is_reached_and_that_is_no_failure(cli):
    result = cli("bounds", "domany-kinzel", "--set", "p=1/2,q=1", "--word", "1")
    assert result.code == 0
    for text in ("between 0 and 1", "every shift-invariant", "not ergodic", "not under 10^-4"):
        assert text in result.out


def test_analyze_has_no_dead_end(cli):
    revpca.write_kernel(binary(94, 62, 68, 89, 58, 77, 83, 23), "generic.csv")
    opening = cli("analyze", "generic.csv").out.split("Details")[0]
    assert "P(1) = 0.649" in opening and "none of the seven" in opening
    assert "unknown" not in opening
    data = cli("analyze", "generic.csv", "--json").json
    low, high = map(Fraction, data["densities"]["1"])
    assert low < Fraction("0.6496006") < high
    witness = data["directions"]["h"]["reversible"]["witness"]
    first, second = sorted([*map(Fraction, ends)] for ends in witness["intervals"])
    assert first[1] < second[0]
    assert cli("report", "--kernel", "generic.csv", "--out", "dossier").code == 0
    page = Path("dossier/dossier.html").read_text("utf-8")
    assert "P(1) = 0.649" in page


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("bounds stavskaya --word 1", "give q with --set"),
        ("bounds example52 --word 1 --certificates taken/inside", "taken is a file"),
    ],
)
def test_refusals_write_nothing(cli, tmp_path, line, message):
    (tmp_path / "taken").touch()
    result = cli(*line.split())
    assert result.code == 2 and message in result.err
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_the_sentence_says_where_the_cells_lie(cli):
    zigzag, line = (cli("bounds", *GAME, "--word", "1,1", *x) for x in ([], ["--line"]))
    assert "P(zigzag 1,1 from the earlier line) is between 0.0421" in zigzag.out
    assert "P(1,1 along a line) is between 0.2" in line.out
    data = cli("bounds", *GAME, "--word", "1,*,1", "--line", "--json").json
    assert (data["word"], data["start"]) == (["1", "*", "1"], "line")


def test_each_end_keeps_the_digits_that_were_asked_for(cli):
    result = cli("bounds", "stavskaya", "--set", "q=4/5", "--word", "1", "--digits", 5)
    assert re.search(r"between 0 and 0\.726\d\d\.", result.out)
    assert "averages over time" in result.out


@pytest.mark.parametrize("question", [("ergodic",), ("bounds", "--word", "1")])
def test_a_kernel_that_reads_b_is_pointed_out(cli, question):
    Path("typed.toml").write_text('alphabet = ["0", "1"]\nweight = "3 + [d = b] + d a"\n')
    assert "two steps" in cli(question[0], "typed.toml", *question[1:]).out


def test_analyze_does_not_doubt_a_second_law_that_is_proved(cli):
    text = cli("analyze", "stavskaya", "--set", "q=4/5").out
    assert "There is another" in text and "may exist" not in text and "simulate --word" in text
