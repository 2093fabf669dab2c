"""The comparison behind the manual's tests forgives a machine's last digits, and nothing else."""

import pytest

from transcripts import agrees, commands_of, shows_only_dots

BOUNDS = "P(1,1) is between {} and {}."
DENSITIES = "Densities: P(0) = {} to {}, P(1) = {} to {}, under the stationary law."
ROW = "0.1,yes,coupling,{},{},"
ESTIMATE = "P(1) is about {}, with standard error {}."
DRIFT = "the frequency was {} in the first half of the time, and {} in the second"
COUPLING = "Ergodic: yes (a coupling certificate on {} cells); any {} cells after {} steps."
CHECKED = "Proved: {} <= P(a cell holds 1) <= {} under every law."
WINDOW = "The width is under 10^-{}, from a window of {} cells."


@pytest.mark.parametrize(
    ("line", "shown", "printed"),
    [
        (BOUNDS, "0.0608260 0.0608288", "0.0608257 0.0608291"),
        (BOUNDS, "0.0608260 0.0608288", "0.06082731 0.06082815"),
        (BOUNDS, "0 0.3612", "0 0.3655"),
        (DENSITIES, "0.4532 0.4534 0.5466 0.5468", "0.4531 0.4533 0.5467 0.5469"),
        (ROW, "0.4212531 0.4212595", "0.4212528 0.4212597"),
        (ESTIMATE, "0.33284 0.00039", "0.33351 0.00045"),
        (DRIFT, "0.2591 0.2318", "0.2633 0.2290"),
        (COUPLING, "4 10 242", "5 10 260"),
        (WINDOW, "5 15", "5 17"),
        (CHECKED, "6082765/100000000 3041403/50000000", "608277/10000000 608281/10000000"),
        ('"{}",', "42125310007/100000000000", "421253200011/1000000000000"),
    ],
)
def test_figures_from_a_search_may_differ_a_little(line, shown, printed):
    assert agrees(line.format(*shown.split()), line.format(*printed.split()))


@pytest.mark.parametrize(
    ("line", "shown", "printed"),
    [
        (BOUNDS, "0.0608260 0.0608288", "0.0608360 0.0608388"),
        (BOUNDS, "0.0608260 0.0608288", "0.060 0.061"),
        (BOUNDS, "0.0608288 0.0608260", "0.0608260 0.0608288"),
        (BOUNDS, "0 0.36", "0 0.46"),
        (DENSITIES, "0.4532 0.4534 0.5466 0.5468", "0.4532 0.4534 0.5476 0.5478"),
        (ROW, "0.4212531 0.4212595", "0.4213531 0.4213595"),
        (ESTIMATE, "0.33284 0.00039", "0.33684 0.00039"),
        (ESTIMATE, "0.33284 0.00039", "0.33284 0.0039"),
        (DRIFT, "0.2591 0.2318", "0.2591 0.1318"),
        (COUPLING, "4 10 242", "4 10 484"),
        (COUPLING, "4 10 242", "6 10 242"),
        (COUPLING, "4 10 242", "4 11 242"),
        (CHECKED, "6082765/100000000 3041403/50000000", "608377/10000000 608381/10000000"),
        (WINDOW, "5 15", "5 19"),
        (WINDOW, "5 15", "6 15"),
        ('"{}",', "42125310007/100000000000", "42225310007/100000000000"),
        ("Ergodic: yes (Theorem 8); any 10 cells after {} steps.", "78", "79"),
        ("P(1) = about {}", "0.67334221", "0.67334222"),
        ("P(0,0,1,0,0) = {}", "6733/7776000", "6734/7776000"),
        ("r2  3  {}  78", "21", "24"),
    ],
)
def test_wrong_figures_are_caught(line, shown, printed):
    assert not agrees(line.format(*shown.split()), line.format(*printed.split()))


def test_changed_words_are_caught_beside_a_figure():
    line = COUPLING.format(4, 10, 242)
    assert agrees(line, line)
    assert not agrees(line, line.replace("yes", "no"))
    assert not agrees(line, line.replace("steps.", "steps or so."))
    assert not agrees(BOUNDS.format(0.1, 0.2), BOUNDS.format(0.1, 0.2).replace("1,1", "1,0"))


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        ("one\ntwo 2\nthree", True),
        ("one\n...\nthree", True),
        ("...\ntwo   2\n...", True),
        ("one\nthree", False),
        ("one\ntwo 2", False),
        ("...\nthree\n...\none\n...", False),
        ("one\ntwo ...\nthree", False),
        ("", False),
    ],
)
def test_only_a_line_of_dots_leaves_something_out(shown, expected):
    assert agrees(shown, "one\ntwo 2\nthree\n") == expected


def test_dots_alone_are_recognised():
    texts = ["...\n", "...\n\n  ...\n", "...\nyes\n", ""]
    assert [shows_only_dots(text) for text in texts] == [True, True, False, False]


def test_a_transcript_is_split_at_its_prompts():
    assert commands_of("$ a\nfirst\n\nsecond\n$ b\n") == [("a", "first\n\nsecond\n"), ("b", "")]
    with pytest.raises(ValueError, match="without a command"):
        commands_of("revpca table\n")
