import pytest
import sympy
from flint import arb, ctx
from sympy import Rational, sqrt

from revpca import LimitError
from revpca.exact.enclosures import certified_sign, narrow_ball, rational_bounds
from revpca.exact.solver import Constraint, is_impossible
from revpca.models.calculus.balls import ball

x = sympy.Symbol("x")
ROOT = sympy.CRootOf(x**5 - x - 1, 0)


class Apery(sympy.AtomicExpr):
    is_commutative = is_number = True

    def enclosure(self, bits):
        with ctx.workprec(bits):
            return arb(3).zeta()


@pytest.mark.parametrize("bits", [64, 1024, 8192])
def test_a_root_is_enclosed_to_the_precision_asked(bits):
    assert ball(ROOT, bits=bits).rel_accuracy_bits() >= bits - 8
    residue = ball(ROOT**5 - ROOT - 1, bits=bits)
    assert residue.contains(0)
    assert residue.rad() < arb(2) ** (16 - bits)


def test_a_real_that_encloses_itself():
    close = Rational(str(sympy.zeta(3).evalf(100)))
    assert certified_sign(Apery() - close + Rational(1, 10**90)) == 1
    assert certified_sign(Apery() - close - Rational(1, 10**90)) == -1
    assert narrow_ball(sqrt(Apery()), 500).rel_accuracy_bits() >= 500
    above = Constraint(x - Apery(), ">")
    assert is_impossible(frozenset([above, Constraint(Rational(6, 5) - x, ">")]))
    assert not is_impossible(frozenset([above, Constraint(Rational(5, 4) - x, ">")]))


@pytest.mark.parametrize(
    "value",
    [
        sqrt(1 + sqrt(2)) - sympy.cbrt(5),
        sympy.log(3) ** sympy.pi - sympy.exp(Rational(1, 3)),
        sympy.erf(1) * sympy.erfc(2) / sympy.tanh(3) + sympy.sin(4) * sympy.cosh(ROOT),
        sympy.Abs(sympy.cos(2) + sympy.sinh(Rational(1, 5)), evaluate=False),
    ],
)
def test_bounds_agree_with_mpmath(value):
    low, high = rational_bounds(value)
    assert low <= Rational(str(value.evalf(40))) <= high < low + Rational(1, 10**15)


def test_no_sign_for_zero_or_what_is_not_real():
    zero = sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6))
    barely_complex = 1 + sympy.I * (zero + Rational(1, 10**50))
    for value in (zero, barely_complex, 1 + sqrt(1 - sqrt(2)), x + 1, sympy.CRootOf(ROOT.poly, 1)):
        assert certified_sign(value) is None


def test_rational_bounds_survive_a_difference_that_cancels():
    value = 1 / (sympy.sqrt(10**60 + 1) - 10**30)  # It equals sqrt(10^60 + 1) + 10^30.
    low, high = rational_bounds(value)
    assert 10**30 < low < high < 3 * 10**30
    assert (low - 10**30) ** 2 <= 10**60 + 1 <= (high - 10**30) ** 2


def test_what_has_no_finite_enclosure_has_no_rational_bounds():
    hidden_zero = (1 + sympy.sqrt(2)) ** 2 - 3 - 2 * sympy.sqrt(2)
    with pytest.raises(LimitError, match="cannot be enclosed"):
        rational_bounds(1 / hidden_zero)
