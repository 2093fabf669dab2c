import csv
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import revpca
from brute_force import EXAMPLES
from revpca.models import model

ESTIMATE = ("--estimate", "--width", 400, "--steps", 300)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(name):
    return [*csv.DictReader(Path(name).read_text().splitlines())]


def test_a_sweep_lists_exact_points_and_leaves_the_outside_blank(cli):
    arguments = ("percolation-game", "--over", "e=-1/2..1/2", "--points", 4, "--jobs", 1)
    points = cli("sweep", *arguments, "--out", "table.csv", "--json").json["points"]
    assert [x["values"] for x in points] == [{"e": x} for x in ("-1/2", "-1/6", "1/6", "1/2")]
    assert [x["ergodic"] and x["ergodic"]["verdict"] for x in points] == [None, None, "yes", "yes"]
    assert points[0]["bounds"] is None and points[3]["value"] == "1/2"
    low, high = map(Fraction, points[2]["bounds"])
    alone = revpca.bounds(model("percolation-game", e="1/6"), [1], digits=7)
    assert low < alone.low < alone.high < high
    rows = table("table.csv")
    assert [(x["e"], x["ergodic"]) for x in rows] == [
        ("-0.5", ""),
        ("(-1/6)", ""),
        ("1/6", "yes"),
        ("0.5", "yes"),
    ]
    assert Fraction(rows[2]["lower"]) <= low < high <= Fraction(rows[2]["upper"])


def test_workers_give_the_same_sweep():
    over = {"p": (0, "1/2"), "q": (0, "1/2")}
    alone, shared = (revpca.sweep(model("domany-kinzel"), over, 3, jobs=x) for x in (1, 2))
    assert alone == shared
    assert [*alone.points[1].values.values()] == [0, Fraction(1, 4)]


@pytest.mark.parametrize("over", [("--set", "q=1/2"), ("--over", "q=0..2")])
def test_pictures(cli, tmp_path, over):
    arguments = ("domany-kinzel", "--over", "p=0..1/2", *over, "--points", 3, "--jobs", 1)
    assert cli("sweep", *arguments, "--out", "phases.svg").code == 0
    picture = (tmp_path / "phases.svg").read_text()
    assert "proved ergodic" in picture and "undecided" not in picture


def test_over_replaces_a_default_and_takes_a_list(cli):
    points = cli("sweep", EXAMPLES / "gas.toml", "--over", "rate=0.1,0.75", "--json").json["points"]
    assert [x["values"] for x in points] == [{"rate": "1/10"}, {"rate": "3/4"}]
    assert points[0]["bounds"] != points[1]["bounds"]


@pytest.mark.parametrize(
    ("given", "values"),
    [
        (["1/10", "1/2"], ["1/10", "3/10", "1/2"]),
        ({"values": ["1/2", "1/10"]}, ["1/2", "1/10"]),
        (np.array([0.4, 0.1, 0.3]), ["2/5", "1/10", "3/10"]),
    ],
)
def test_ranges_and_lists_in_python(given, values):
    found = revpca.sweep(model("stavskaya"), {"q": given}, 3, jobs=1)
    assert [*map(str, found.axes["q"])] == values


def test_the_tables_last_column_is_the_exact_value(cli):
    cli("sweep", "ising", "--set", "h=0.1", "--over", "beta=0,4", "--out", "table.csv")
    free, cold = table("table.csv")
    assert [*cold] == ["beta", "ergodic", "method", "lower", "upper", "value"]
    exact = revpca.marginal(model("ising", beta=4, h="0.1"), [1])
    assert free["value"] == "0.5"
    assert float(cold["value"]) == pytest.approx(float(exact), abs=1e-11)
    assert float(cold["lower"]) < 0.9 < float(cold["value"]) < 1


def test_a_word_along_a_line(cli):
    command = ("sweep", "gas-triangular", "--over", "p=0.1,0.2", "--word", "1,*,1")
    data = cli(*command, "--line", "--json").json
    exact = revpca.probability(model("gas-triangular", p="0.2"), {(0, 0): 1, (4, 0): 1})
    low, high = map(Fraction, data["points"][1]["bounds"])
    assert (data["start"], data["word"]) == ("line", ["1", "*", "1"])
    assert low <= exact <= high and high - low < 0.005
    assert "P(zigzag 1,*,1 from the earlier line)" in cli(*command, "--out", "a.csv").out


def test_estimates_for_a_rule_lie_within_its_bounds(cli):
    command = ("sweep", "eca110", "--over", "e=0.2,0.3,2", "--word", "1101", *ESTIMATE)
    data = cli(*command, "--out", "table.csv", "--json").json
    assert data["simulation"]["proved"] is False and data["start"] == "line"
    *inside, outside = data["points"]
    for point, row in zip(inside, table("table.csv"), strict=False):
        low, high = map(Fraction, point["bounds"])
        margin = 4 * point["standard_error"]
        assert low - margin < point["estimate"] < high + margin and high - low + margin < 0.01
        assert float(row["estimate"]) == pytest.approx(point["estimate"])
    assert "estimate" not in outside and inside[0]["seed"] != inside[1]["seed"]


def test_estimates_change_no_verdict_and_are_marked(cli):
    command = ("sweep", "stavskaya", "--over", "q=0.3,0.69,0.9")
    plain = cli(*command, "--json").json["points"]
    estimated = cli(*command, *ESTIMATE, "--json").json["points"]
    assert [{key: x[key] for key in y} for x, y in zip(estimated, plain, strict=True)] == plain
    assert [x["drifting"] for x in estimated] == [False, True, False]
    text = cli(*command, *ESTIMATE, "--out", "a.svg").out
    assert "not proved" in text and "at 1 of the 3 points, the estimate is still drifting" in text
    assert "still drifting (not proved)" in Path("a.svg").read_text()


def test_a_panel_that_is_zero_everywhere_is_dropped(cli):
    over = ("--over", "p=0.1,0.9", "--over", "q=0.1,0.9")
    cli("sweep", "domany-kinzel", *over, *ESTIMATE, "--out", "a.svg")
    picture = Path("a.svg").read_text()
    assert "Lower bound" not in picture and "lower bound for P(1) is 0 at every point" in picture
    assert "Upper bound" in picture and "Estimate (not proved)" in picture


@pytest.mark.parametrize(("over", "logarithmic"), [("0.1,0.01,0.001", True), ("0.001..0.5", False)])
def test_powers_of_ten_get_a_logarithmic_axis(cli, over, logarithmic):
    cli("sweep", "stavskaya", "--over", f"q={over}", "--points", 4, "--out", "a.svg")
    assert ("10^{-2}" in Path("a.svg").read_text()) == logarithmic


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("stavskaya --over q=2..3 --out x.png", "no point of the range"),
        ("stavskaya --over q=1..0 --out x.png", "the smaller one first"),
        ("stavskaya --over q=0..x --out x.png", "must be numbers"),
        ("stavskaya --over q=0:1 --out x.png", "NAME=LOW..HIGH"),
        ("stavskaya --over r=0..1 --out x.png", "no parameter 'r'"),
        ("stavskaya --over q=0..1 --over q=0..1 --out x.png", "two ranges"),
        ("stavskaya --over q=0..1 --points 1 --out x.png", "at least 2"),
        ("stavskaya --over q=0..1 --points 100000000000 --out x.png", "at most 2601"),
        ("stavskaya --over q=0..1 --word 2 --out x.png", "not in the alphabet"),
        (f"stavskaya --over q=0..1 --word {'1' * 60} --out x.png", "shorter word"),
        ("stavskaya --over q=0..1 --out x.pdf", ".png, .svg or .csv"),
        ("stavskaya --over q=0..1", ".png, .svg or .csv"),
        ("domany-kinzel --over q=0..1 --out x.png", "give p a value"),
        ("stavskaya --over q=0.5,1/2 --out x.png", "listed twice"),
        ("stavskaya --over q=0.5,x --out x.png", "must be numbers"),
        ("stavskaya --over q=0..1 --steps 50 --out x.png", "go with --estimate"),
        ("stavskaya --over q=0..1 --estimate --runs 2 --out x.png", "at least 8"),
    ],
)
def test_refusals_write_nothing(cli, line, message):
    result = cli("sweep", *line.split())
    assert result.code == 2 and message in result.err
    assert not any(Path().iterdir())
