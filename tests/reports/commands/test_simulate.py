from pathlib import Path

import pytest
from matplotlib.image import imread

from revpca.models import model
from revpca.without_law.estimates import estimate

SMALL = ("--width", 300, "--steps", 200)
ACTIVE = ("stavskaya", "--set", "q=0.9")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_an_estimate_is_that_of_the_library_and_is_marked(cli):
    command = ("simulate", *ACTIVE, "--word", "1,*,0", "--line", "--from", "1", "--seed", 3, *SMALL)
    data, text = cli(*command, "--json").json, cli(*command).out
    found = estimate(
        model("stavskaya", q="0.9"), "1*0", line=True, initial=[1], seed=3, width=300, steps=200
    )
    assert (data["estimate"], data["standard_error"]) == (found.estimate, found.standard_error)
    assert (data["proved"], data["start"], data["from"], data["out"]) == (
        False,
        "line",
        ["1"],
        None,
    )
    assert f"P(1,*,0 along a line) is about {found.estimate:.5f}" in text
    assert "not proved" in text and "started from all 1" in text
    assert not any(Path().iterdir())


def test_beside_an_estimate_the_picture_does_not_start_frozen(cli):
    data = cli("simulate", *ACTIVE, "--word", "1", "--out", "a.png", *SMALL, "--json").json
    assert data["law"] is None and data["estimate"] > 0.8 and Path("a.png").exists()


def test_warnings_reach_the_text_and_the_json(cli):
    command = ("simulate", "stavskaya", "--set", "q=0.3", "--word", "1", *SMALL)
    assert "Warning: 16 of 16 runs fell into the absorbing state" in cli(*command).out
    data = cli(*command, "--json").json
    assert data["absorbed_runs"] == 16 and "absorbing" in data["warnings"][0]


def test_a_rule_is_drawn_on_a_square_grid_with_time_downwards(cli):
    """Rule 240 copies the left neighbour, so a single cell runs down and to the right."""
    command = ("simulate", "eca240", "--from", "single", "--width", 9, "--steps", 5)
    assert "started from a single 1 among cells of 0" in cli(*command, "--out", "a.png").out
    red, _, blue, _ = imread("a.png").transpose(2, 0, 1)
    filled = blue - red > 0.3
    runs = [row.nonzero()[0] for row in filled if row.sum() > 80]
    starts = [int(run[0]) for run in runs]
    assert starts == sorted(starts) and len(set(starts)) == 5
    side = sorted(set(starts))[1] - starts[0]
    assert starts.count(starts[0]) == pytest.approx(side, abs=3)


def test_a_kernel_that_depends_on_b_says_so(cli):
    text = 'alphabet = [0, 1]\nweight = "0.7 [d = (1-b) max(a,c)] + 0.3 [d = b]"'
    assert cli("simulate", "-", "--word", "1", *SMALL, "--json", stdin=text).json["notices"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("eca110", "give --out for a picture, --word for an estimate"),
        ("eca110 --out a.png --runs 9", "go with --word"),
        ("eca110 --out a.png --word 2", "not in the alphabet"),
        ("eca110 --out a.png --word 1 --runs 1", "at least 8"),
        ("eca110 --word 1 --from one", "--from takes a word or single"),
        ("eca110 --word 1 --from 1,*", "not in the alphabet"),
        ("eca110 --word 1 --from ,", "--from takes a word"),
        ("eca110 --word 1 --from 1 --uniform", "one start only"),
        ("eca110 --word 1 --p 1/2,1/2", "rule"),
        ("eca110 --word 1 --width 0", "the width"),
        ("stavskaya --word 1", "give values to the parameters first: q"),
    ],
)
def test_refusals_write_nothing(cli, line, message):
    result = cli("simulate", *line.split())
    assert result.code == 2 and message in result.err
    assert not any(Path().iterdir())
