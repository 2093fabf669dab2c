"""`revpca ergodic` on a range of parameters."""

import subprocess
import sys
from pathlib import Path

import pytest

from revpca.ranges import refinement

GAME = ("ergodic", "percolation-game")
SITE = ("ergodic", "site-game", "--over", "p=0..1/2", "--over", "q=0..1/2")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_json_of_a_range(cli):
    result = cli(*GAME, "--over", "e=0..1/2", "--json")
    assert (result.code, result.json["verdict"]) == (0, "yes")
    assert result.json["shares"] == {"yes": "1", "no": "0", "unknown": "0", "outside": "0"}
    assert result.json["pieces"] == [
        {
            "ranges": {"e": ["0", "1/2"]},
            "except": [{"e": "0"}],
            "verdict": "yes",
            "method": "coupling",
        }
    ]
    assert [(x["ranges"], x["verdict"]) for x in result.json["ends"]] == [({"e": ["0", "0"]}, "no")]


@pytest.mark.parametrize(
    ("arguments", "code", "sentence"),
    [
        (GAME, 0, "Ergodic for 0 < e < 1; not ergodic for e = 0 and e = 1."),
        (SITE, 0, "Ergodic for all 0 <= p <= 1/2, 0 <= q <= 1/2, apart from (p = 0, q = 0)."),
        (("ergodic", "eca30", "--over", "e=0..0.3"), 0, "Ergodic for 0 < e <= 0.3; not ergodic"),
        (("ergodic", "eight-vertex"), 0, "Ergodic for all 0 < q < 1, 0 < r < 1."),
        (
            ("ergodic", "stavskaya", "--over", "q=0.7..2", "--method", "liggett"),
            1,
            "Not ergodic for 3/4 <= q <= 1; undecided for 0.7 <= q < 3/4; not a PCA for 1 < q <= 2",
        ),
        (
            ("ergodic", "domany-kinzel", "--over", "p=0..1/3", "--over", "q=-1/2..1/4"),
            0,
            "Ergodic on 33.3% of the area of 0 <= p <= 1/3, -1/2 <= q <= 1/4; not a PCA on 66.6%.",
        ),
    ],
)
def test_the_answer_reads_as_a_theorem(cli, arguments, code, sentence):
    result = cli(*arguments)
    assert result.code == code and sentence in result.out


def test_a_theorem_for_all_values_keeps_its_keys(cli):
    found = cli("ergodic", "noisy-sum", "--json").json
    assert (found["verdict"], found["method"]) == ("yes", "theorem-8")
    assert {"epsilon", "window", "steps", "rests_on", "valid_if", "reason"} <= set(found)
    assert found["pieces"][0]["except"] == [{"q": "0"}, {"q": "1"}]


def test_a_theorem_for_all_values_still_decides_a_region_that_is_no_box(cli):
    Path("k.toml").write_text('alphabet = ["0", "1"]\nprobability = "p + q a"\n')
    result = cli("ergodic", "k.toml", "--json")
    assert (result.code, result.json["verdict"]) == (0, "yes")
    assert result.json["shares"]["outside"] != "0"


def test_an_undecided_range_keeps_the_keys_of_an_unknown(cli):
    found = cli("ergodic", "stavskaya", "--method", "dobrushin", "--json").json
    assert (found["verdict"], found["method"]) == ("unknown", None)
    assert {"reason", "valid_if"} <= set(found)


def test_three_parameters_are_pointed_to_set(cli):
    Path("k.toml").write_text('alphabet = ["0", "1"]\nprobability = "p_{a+c}"\n')
    without, with_over = cli("ergodic", "k.toml"), cli("ergodic", "k.toml", "--over", "p_0=0..1")
    assert (without.code, with_over.code) == (1, 2)
    assert "--set" in without.out and "--set" in with_over.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--over", "e=0.1,0.2"), "takes a range"),
        (("--over", "e=1..0"), "the range of e"),
        (("--over", "e=0..1", "--jobs", "0"), "jobs"),
        (("--over", "e=0..1", "--method", "guess"), "no method"),
        (("--picture", "phases.pdf"), ".png or .svg"),
        (("--set", "e=1/4", "--picture", "phases.png"), "free parameter"),
    ],
)
def test_bad_options(cli, tmp_path, arguments, message):
    result = cli(*GAME, *arguments)
    assert (result.code, result.out) == (2, "") and message in result.err
    assert not any(tmp_path.iterdir())


def test_the_certificate_and_the_picture_are_written(cli):
    result = cli(*SITE, "--certificates", "proof", "--picture", "phases.png", "--json")
    assert sorted(x.name for x in Path("proof").iterdir()) == ["check_ranges.py", "ranges.json"]
    assert Path(result.json["picture"]).read_bytes().startswith(b"\x89PNG")
    command = [sys.executable, "-I", "-S", "proof/check_ranges.py", result.json["certificate"]]
    assert "but not at (p = 0, q = 0)" in subprocess.check_output(command, text=True)


def test_an_interrupt_leaves_no_file(cli, tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(refinement, "prove", interrupted)
    result = cli(*GAME, "--certificates", "proof", "--picture", "phases.png", "--out", "page.txt")
    assert result.code == 130 and not any(tmp_path.iterdir())


def test_a_theorem_gives_no_yes_to_a_range_that_fails_at_an_inner_point(cli):
    Path("k.toml").write_text(
        'alphabet = ["0", "1"]\nprobability = "(1 - 2 b) x^2 + b"\n'  # At x = 0 it copies b.
    )
    result = cli("ergodic", "k.toml", "--json")
    assert (result.code, result.json["verdict"]) == (1, "conditional")
    assert "not ergodic for x = -1, x = 0" in result.json["statement"]
