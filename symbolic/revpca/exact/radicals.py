"""Finding the roots in an expression, and one number that generates all the constant ones.

For example, sqrt(2) and sqrt(3) are both polynomials in the *primitive element* sqrt(2) + sqrt(3).
So a field can adjoin them together, as one root of one polynomial.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from math import lcm, prod

import sympy
from sympy import Expr

from revpca.errors import LimitError, NotInFieldError, excerpt
from revpca.exact.enclosures import certified_sign
from revpca.exact.exponentials import is_exponential
from revpca.exact.perron.numbers import PerronNumber

MAX_DEGREE = 16
_X = sympy.Dummy()  # Not x, which is bound inside a CRootOf.


@dataclass(frozen=True)
class PrimitiveElement:
    """A generator t, its minimal polynomial, and each atom as a polynomial in t (low to high)."""

    generator: Expr
    minimal_polynomial: list[Expr]
    atoms: dict[Expr, list[Expr]]


def atom_of(power: Expr) -> Expr:
    """The root base^(1/q) of which base^(p/q) is a power."""
    return sympy.Pow(power.base, sympy.Rational(1, power.exp.q), evaluate=False)


def is_algebraic(value: Expr) -> bool:
    """Whether it is free of parameters, of exponentials and of Perron numbers."""
    parts = sympy.preorder_traversal(value)
    return not (
        value.free_symbols or any(is_exponential(x) or isinstance(x, PerronNumber) for x in parts)
    )


def collect_leaves(value: Expr, symbols: set[Expr], atoms: set[Expr]) -> None:
    """Gather the parameters and the irrational atoms of an expression; refuse anything else."""
    if value.is_Rational:
        return
    if value.is_Symbol:
        symbols.add(value)
    elif value.is_Add or value.is_Mul:
        for part in value.args:
            collect_leaves(part, symbols, atoms)
    elif value.is_Pow and value.exp.is_Integer:
        collect_leaves(value.base, symbols, atoms)
    elif value.is_Pow and value.exp.is_Rational:
        if not is_algebraic(value):
            collect_leaves(value.base, symbols, atoms)
        atoms.add(atom_of(value))
    elif isinstance(value, sympy.Abs) and not is_algebraic(value):
        collect_leaves(value.args[0], symbols, atoms)
        atoms.add(value)
    elif is_exponential(value):
        symbols.update(value.free_symbols)
        atoms.add(value)
    elif isinstance(value, sympy.CRootOf) and value.is_real:
        atoms.add(value)
    elif isinstance(value, PerronNumber):
        if value not in atoms:
            atoms.add(value)
            for entry in {x for row in value.matrix for x in row}:
                collect_leaves(entry, symbols, atoms)
    elif value in (sympy.zoo, sympy.nan):
        raise NotInFieldError("division by zero")
    else:
        raise NotInFieldError(
            f"{excerpt(value)} is not a rational, a real algebraic number or a rational function "
            "of parameters and of exp, cosh, sinh or tanh"
        )


def _degree_bound(atom: Expr) -> int:
    if isinstance(atom, sympy.CRootOf):
        return int(atom.poly.degree())
    inner: set[Expr] = set()
    collect_leaves(atom.base, set(), inner)
    if certified_sign(atom.base) != 1:
        raise NotInFieldError(f"{excerpt(atom)} is a root of a number that is not positive")
    return int(atom.exp.q) * prod(_degree_bound(part) for part in inner)


def _independent(atoms: list[Expr]) -> tuple[list[Expr], dict[Expr, Expr]]:
    """Set aside atoms that are visibly products of others, as sqrt(6) is of sqrt(2), sqrt(3)."""
    kept: list[Expr] = []
    derived: dict[Expr, Expr] = {}
    square_roots = [sympy.S.One]
    for atom in atoms:
        if atom.is_Pow:
            order = lcm(
                *(other.exp.q for other in atoms if other.is_Pow and other.base == atom.base)
            )
            finest = sympy.Pow(atom.base, sympy.Rational(1, order), evaluate=False)
            if finest != atom and finest in atoms:
                derived[atom] = sympy.Pow(finest, order // atom.exp.q, evaluate=False)
                continue
        if atom.is_Pow and atom.exp.q == 2 and atom.base.is_Integer:
            ratios = ((known, sympy.sqrt(atom.base / known.doit() ** 2)) for known in square_roots)
            if match := next((pair for pair in ratios if pair[1].is_Rational), None):
                derived[atom] = sympy.Mul(*match, evaluate=False)
                continue
            square_roots += [sympy.Mul(known, atom, evaluate=False) for known in square_roots]
        kept.append(atom)
        if prod(_degree_bound(other) for other in kept) > MAX_DEGREE:
            raise LimitError(f"the radicals may span a field of degree above {MAX_DEGREE}")
    return kept, derived


def primitive_element(atoms: Iterable[Expr]) -> PrimitiveElement:
    kept, derived = _independent(sorted(atoms, key=sympy.default_sort_key))
    minimal, weights, coordinates = sympy.primitive_element(
        [atom.doit() for atom in kept], _X, ex=True, polys=True
    )
    polynomials = {
        atom: sympy.Poly(row, _X, domain="QQ") for atom, row in zip(kept, coordinates, strict=True)
    }

    def polynomial(value: Expr) -> sympy.Poly:
        if value in polynomials:
            return polynomials[value]
        if value.is_Rational:
            return sympy.Poly(value, _X, domain="QQ")
        if value.is_Pow:
            return polynomial(value.base) ** int(value.exp)
        return prod(polynomial(part) for part in value.args)

    for atom, value in derived.items():
        polynomials[atom] = polynomial(value).rem(minimal)
    return PrimitiveElement(
        sum(weight * atom.doit() for weight, atom in zip(weights, kept, strict=True)),
        minimal.to_field().monic().all_coeffs()[::-1],
        {atom: value.all_coeffs()[::-1] for atom, value in polynomials.items()},
    )
