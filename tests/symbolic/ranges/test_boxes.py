"""Cutting and joining boxes, and signs of formulas on them."""

from fractions import Fraction
from itertools import product

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from revpca.ranges.boxes import Finding, cut_at, joined, largest_parts, short_cut
from revpca.ranges.check_ranges import parts_of
from revpca.ranges.signs import sign_on

x, y = sympy.symbols("x y")
ZERO, ONE = Fraction(0), Fraction(1)
SQUARE = ((ZERO, ONE), (ZERO, ONE))


@pytest.mark.parametrize(
    ("low", "high", "cut"),
    [("0", "1", "1/2"), ("0.7", "0.8", "3/4"), ("1/3", "2/3", "1/2"), ("-300", "700", "200")],
)
def test_cuts_are_short_decimals(low, high, cut):
    assert short_cut(Fraction(low), Fraction(high)) == Fraction(cut)


@settings(max_examples=60)
@given(st.data())
def test_joining_changes_the_verdict_at_no_point(data):
    findings = []
    for box in cut_at(SQUARE, [[Fraction(1, 2)], [Fraction(1, 2)]]):
        left_out = data.draw(st.sets(st.sampled_from(parts_of(box)[1:]), max_size=2))
        findings.append(Finding(box, "yes", "coupling", largest_parts(left_out)))
    fewer = joined(findings)
    for point in product([Fraction(i, 4) for i in range(5)], repeat=2):
        assert any(f.decides(point) for f in fewer) == any(f.decides(point) for f in findings)


def test_a_side_that_both_neighbours_leave_out_is_joined():
    halves = cut_at(SQUARE, [[Fraction(1, 2)], []])
    findings = [Finding(box, "yes", left_out=((box[0], (ZERO, ZERO)),)) for box in halves]
    assert joined(findings) == [Finding(SQUARE, "yes", left_out=(((ZERO, ONE), (ZERO, ZERO)),))]


@pytest.mark.parametrize(
    ("value", "sign"),
    [
        (x + y, 1),
        (x * (y - 1), -1),
        (1 - sympy.exp(-x), 1),
        (x**2 / (x**2 + 2), 1),
        (sympy.exp(x - y) * (y - 1) ** 3, -1),
        (x**50 * sympy.sqrt(2), 1),
    ],
)
def test_a_sign_is_strict_just_where_the_formula_is_not_zero(value, sign):
    found = sign_on(value, (x, y), SQUARE)
    assert found.sign == sign
    for part in parts_of(SQUARE):
        middle = {
            s: sympy.Rational(low + high) / 2 for s, (low, high) in zip((x, y), part, strict=True)
        }
        assert sympy.sign(value.subs(middle)) == (sign if part in found.strict else 0)


@pytest.mark.parametrize("value", [x - y, sympy.exp(x) - 2, 1 / (2 * x - 1), (2 * x - 1) ** 2])
def test_no_sign_is_claimed_across_an_inner_zero_or_pole(value):
    assert sign_on(value, (x, y), SQUARE) is None
