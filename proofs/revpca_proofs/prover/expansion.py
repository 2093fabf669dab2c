"""Expanding a formula into a sum of terms, with its abbreviations and windows written out.

A *window* is an abbreviation for the joint law of some cells of the diagram.
"""

import ast
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import islice, pairwise

from flint import fmpq

from revpca import InputError, LimitError
from revpca.diagrams.cones import light_cone
from revpca_proofs.examiner.formula import parse
from revpca_proofs.examiner.windows import Cell
from revpca_proofs.prover.statements import STARRED, FaceInduction, Setting
from revpca_proofs.prover.syntax import SUMS, equations
from revpca_proofs.prover.terms import (
    UNIT,
    Factor,
    Polynomial,
    Term,
    added,
    difference,
    is_fixed,
    placed,
    renamed,
)

MAX_TERMS = 2000
MAX_CONE = 40_000
_WEIGHTS = ("first", "rising", "falling", "face")


@dataclass(frozen=True)
class Equation:
    text: str
    left: Polynomial
    right: Polynomial

    @property
    def starred(self) -> bool:
        return self.text.endswith(STARRED)

    @cached_property
    def zero(self) -> Polynomial:
        return difference(self.left, self.right)

    @cached_property
    def free(self) -> list[str]:
        names = {x for t in (*self.left, *self.right) for x in t.letters - set(t.summed)}
        return sorted(x for x in names if not is_fixed(x))


def signs(texts: Iterable[str]) -> set[str]:
    """The arrays that the hypotheses declare positive."""
    return {text.removesuffix(" > 0") for text in texts if text.endswith(" > 0")}


def cell_name(window: str, cell: Cell) -> str:
    return f"{window}_{cell[0]}_{cell[1]}".replace("-", "m")


def cell_of(name: str) -> Cell | None:
    """The cell that `cell_name` gave this name, if any."""
    found = re.fullmatch(r"[A-Za-z]\w*_(m?\d+)_(\d+)", name)
    return (int(found[1].replace("m", "-")), int(found[2])) if found else None


def _product(x: Polynomial, y: Polynomial) -> Polynomial:
    if len(x) * len(y) > MAX_TERMS:
        raise LimitError(f"a formula may expand to {MAX_TERMS} terms")
    return added((t.times(u), x[t] * y[u]) for t in x for u in y)


class Expander:
    """Reads formulas in a setting. With `split`, indices leave out s and `sum` adds its term.

    It notes the abbreviations that were `used`, and the arrays that were `divisors`.
    """

    def __init__(self, setting: Setting, split: bool) -> None:
        self.setting, self.split, self.positive = setting, split, signs(setting.given)
        self.heads = {head.partition("(")[0]: head for head in setting.define}
        self.used: dict[str, tuple[list[str], Polynomial]] = {}
        self.divisors: set[str] = set()

    def equations(self, text: str) -> list[Equation]:
        suffix = STARRED if text.endswith(STARRED) else ""
        singles = () if text.endswith(" > 0") else equations(text.removesuffix(STARRED))
        return [Equation(x + suffix, *map(self.formula, x.split(" = "))) for x in singles]

    def formula(self, text: str) -> Polynomial:
        return self._expand(parse(text))

    def one_face(self, induction: FaceInduction) -> Equation:
        """The identity on one face from which a face induction follows."""
        sides = [f"({induction.before})", f"({induction.after or 1})"]
        for edge in ("ab", "bc", "ad", "dc"):
            weight = induction.rising if edge in ("bc", "ad") else induction.falling
            weight = re.sub(r"\by\b", edge[1], re.sub(r"\bx\b", edge[0], weight))
            sides[induction.slot not in edge] += f"*({weight})" if weight != "1" else ""
        left = sides[0] if induction.after else f"sum({induction.slot}, {sides[0]})"
        return self.equations(f"{left} = {sides[1]}")[0]

    def _expand(self, node: ast.expr) -> Polynomial:
        match node:
            case ast.Constant(value=int(number)):
                return added([(UNIT, fmpq(number))])
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return difference({}, self._expand(operand))
            case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(power))):
                return reduce(_product, [self._expand(left)] * power, {UNIT: fmpq(1)})
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                return _product(self._expand(left), self._inverse(right))
            case ast.BinOp(left=left, op=op, right=right):
                x, y = self._expand(left), self._expand(right)
                if isinstance(op, ast.Mult):
                    return _product(x, y)
                return added([*x.items(), *y.items()]) if type(op) is ast.Add else difference(x, y)
            case ast.Call(func=ast.Name(id=kind), args=[ast.Name(id=i), body]) if kind in SUMS:
                inside = self._expand(body)
                last = placed(inside, {i: "s"}) if self.split and kind == "sum" else {}
                return _product({Term((i,), ()): fmpq(1)}, inside) | last
            case ast.Call(func=ast.Name(id=name), args=letters):
                return self._entry(name, [ast.unparse(letter) for letter in letters])
        raise InputError(f"{ast.unparse(node)} is not a sum, a product or an entry")

    def _inverse(self, node: ast.expr) -> Polynomial:
        divisor = self._expand(node)
        term = next(iter(divisor), UNIT)
        arrays = {factor.array for factor in term.factors}
        if len(divisor) != 1 or term.summed or not arrays <= self.positive:
            raise InputError(
                f"cannot divide by {ast.unparse(node)}: a divisor must be a product of non-zero "
                f"numbers and entries of {', '.join(sorted(self.positive))}"
            )
        self.divisors |= arrays
        return {Term.of((), renamed(term.factors, {}, -1)): 1 / divisor[term]}

    def _entry(self, name: str, letters: Sequence[str]) -> Polynomial:
        if name not in self.heads and name not in self.setting.windows:
            return {Term((), (Factor(name, tuple(letters)),)): fmpq(1)}
        parameters, body = self._definition(name)
        return placed(body, dict(zip(parameters, letters, strict=True)))

    def _definition(self, name: str) -> tuple[list[str], Polynomial]:
        if name in self.used:
            return self.used[name]
        if head := self.heads.get(name):
            self.used[name] = re.findall(r"\w+", head)[1:], self.formula(self.setting.define[head])
        else:
            self.used[name] = self._window(name, self.setting.windows[name])
        return self.used[name]

    def _window(self, name: str, cells: Sequence[Cell]) -> tuple[list[str], Polynomial]:
        faces = list(islice(light_cone(cells, floor=lambda _: 1), MAX_CONE))
        cone = set(cells).union(*faces)
        if len(cone) > MAX_CONE:
            raise LimitError(f"the cells depend on more than {MAX_CONE} others")
        columns = [x for x, t in cone if t < 2]
        if max(columns) - min(columns) > MAX_CONE:
            raise LimitError(f"the cells span more than {MAX_CONE} columns")
        chain = [(x, x % 2) for x in range(min(columns), max(columns) + 1)]
        names = {cell: cell_name(name, cell) for cell in cone.union(chain)}
        pieces: list[tuple[str, Sequence[Cell]]] = [("first", chain[:1])]
        pieces += [("rising" if y[1] else "falling", (x, y)) for x, y in pairwise(chain)]
        pieces += [("face", corners) for corners in faces]
        weights, factors = {kind: self._definition(kind) for kind in _WEIGHTS}, []
        for kind, corners in pieces:
            parameters, [term] = weights[kind]
            naming = {x: names[cell] for x, cell in zip(parameters, corners, strict=True)}
            factors += renamed(term.factors, naming)
        shown = [names[cell] for cell in cells]
        return shown, {Term.of(set(names.values()) - set(shown), factors): fmpq(1)}
