"""Words along a line, wildcards, and the note about other laws."""

import warnings
from fractions import Fraction

import pytest

import revpca
from brute_force import EXAMPLES, window_law
from revpca.models import model

WIDE = EXAMPLES / "markov-wide.csv"


@pytest.mark.parametrize(
    ("word", "flags", "cells", "sentence"),
    [
        ("0,1", [], [(0, 0), (1, 1)], "P(zigzag 0,1 from the earlier line)"),
        ("0,1", ["--line"], [(0, 0), (2, 0)], "P(0,1 along a line)"),
        ("0,*,1", ["--line"], [(0, 0), (4, 0)], "P(0,*,1 along a line)"),
        ("*01*", [], [(1, 1), (2, 0)], "P(zigzag *,0,1,* from the earlier line)"),
        ("0,*,1", ["--cells", "0,0 1,1 0,2"], [(0, 0), (0, 2)], "P(0,*,1 at (0,0) (1,1) (0,2))"),
    ],
)
def test_a_word_against_enumeration(cli, word, flags, cells, sentence):
    kernel = revpca.read_kernel(WIDE)
    law = window_law(kernel, revpca.invariant_law(kernel), cells)
    expected = Fraction(str(law[kernel.index(0), kernel.index(1)]))
    assert f"{sentence} = {expected}\n" in cli("marginal", WIDE, "--word", word, *flags).out


def test_a_star_is_any_letter_unless_it_is_a_letter():
    assert revpca.marginal(model("example52"), "**") == 1
    starred = revpca.Kernel(lambda a, b, c, d: "1/5" if d == "*" else None, ["*", "o"])
    assert revpca.marginal(starred, "**", line=True) == Fraction(1, 25)


@pytest.mark.parametrize("flags", [["--cells", "0,0"], ["--word", "1", "--cells", "0,0"]])
def test_line_needs_a_plain_word(cli, flags):
    result = cli("marginal", "example52", "--line", *flags)
    assert result.code == 2 and "--line goes with --word" in result.err


@pytest.mark.parametrize("question", [["--word", "1"], ["--cells", "0,0 0,2"]])
@pytest.mark.parametrize(
    ("source", "setting", "ergodic"),
    [
        ("gas-triangular", "p=1/5", True),
        ("stavskaya", "q=1/2", True),
        ("stavskaya", "q=0.9", False),
    ],
)
def test_no_warning_of_other_laws_where_analyze_proves_ergodicity(
    cli, question, source, setting, ergodic
):
    kernel = model(source, **dict([setting.split("=")]))
    assert revpca.analyze(kernel).ergodic.is_yes == ergodic
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        result = cli("marginal", source, "--set", setting, *question, "--json")
    assert result.json["one_law_only"] != ergodic
    assert (result.err == "") == ergodic


@pytest.mark.filterwarnings("error")
def test_nor_in_python():
    kernel = model("gas-triangular", p="1/5")
    assert not revpca.joint_law(kernel, [(0, 0)]).one_law_only
    assert revpca.simulate(kernel, 4, 4).law == revpca.reverse(kernel, "id").law
