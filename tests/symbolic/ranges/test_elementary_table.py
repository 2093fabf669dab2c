"""The script that writes the table of noisy elementary rules, and the table that it wrote."""

import runpy
from fractions import Fraction

import pytest

from brute_force import ROOT


@pytest.fixture(scope="module")
def script():
    return runpy.run_path(ROOT / "scripts" / "elementary_rules.py")


def rows_of_the_page(script):
    page = script["PAGE"].read_text("utf-8")
    rows = page[page.index(script["HEADER"]) :].split("\n\n")[0].splitlines()[2:]
    return [row.strip("| ").split(" | ") for row in rows]


def test_the_table_has_each_of_the_88_classes_once(script):
    assert script["equivalent_rules"](110) == {110, 124, 137, 193}
    listed = [int(x) for _, numbers in rows_of_the_page(script) for x in numbers.split(", ")]
    assert sorted(listed) == script["classes"]() and len(listed) == 88


def test_a_row_of_the_table_is_what_the_command_proves(script):
    (row,) = script["table"]({90: script["examine"](90)})[2:]
    assert row == "| 0 < e ≤ 1/2 | 90 |"
    assert "90" in dict(rows_of_the_page(script))["0 < e ≤ 1/2"].split(", ")


def test_the_proved_noise_stops_at_a_point_that_is_left_out(script):
    def piece(low, high, *left_out):
        excepted = [{"e": x} for x in left_out]
        return {"ranges": {"e": [low, high]}, "except": excepted, "verdict": "yes"}

    pieces = [piece("0", "1/4", "1/4"), piece("1/4", "1/2", "1/4")]
    assert script["proved_noise"]({"pieces": pieces, "ends": []}) == (Fraction(1, 4), False)
    pieces.append(piece("1/4", "1/4"))
    assert script["proved_noise"]({"pieces": pieces, "ends": []}) == (0, True)
