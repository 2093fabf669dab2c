"""Small pieces of notation that several views share."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from sympy import CRootOf, Expr, Float, ceiling, floor

from revpca import Family
from revpca.exact.enclosures import narrow_ball
from revpca.exact.perron.numbers import PerronNumber
from revpca.laws.conditions import symmetry_equation
from revpca.notation.printing import format_expression
from revpca_reports.document import Inline, Marked, Math, joined, plain

Json = dict[str, Any]
_ELEMENTS = {
    "id": r"\mathrm{id}",
    "r2": "r^2",
    "r3": "r^{-1}",
    "rv": r"r\circ v",
    "r3v": r"r^3\circ v",
}
_MAX_EXACT_LENGTH = 200
_MAX_PLACES = 15
_QUASI = {"c": "r", "a": "r3"}


def element(g: str) -> Math:
    """A symmetry of the square, as the paper writes it."""
    return Math(_ELEMENTS.get(g, g), g)


def elements(group: Sequence[str]) -> Inline:
    return joined([element(g) for g in group])


def code(text: str) -> Marked:
    return Marked(text, "code")


def equation(text: str) -> Math:
    """One of the library's own equations, such as `sum_b p(b) T(a,b,c;d) = p(d)`."""
    source = re.sub(r"\[(.*?)\]/\[(.*?)\]", r"\\frac{\1}{\2}", text)
    source = re.sub(r"(\w+\([^()]*\))/(\w+\([^()]*\))", r"\\frac{\1}{\2}", source)
    source = re.sub(r"\bT_(\w+)", lambda match: f"T_{{{element(match[1]).latex}}}", source)
    source = re.sub(r"\b(sum_|int_|rho\b|epsilon\b|min\b)", r"\\\1", source)
    source = re.sub(r"_([0-9]{2,}|a[ac]\b)", r"_{\1}", source)
    return Math(re.sub(r"(?<=[)}]) (?=[A-Za-z\\])", r"\\,", source), text)


def mixed(text: str) -> Inline:
    """Our own text, with mathematics between dollar signs."""
    return tuple(Math(part, part) if i % 2 else part for i, part in enumerate(text.split("$")))


def is_irrational(value: Expr) -> bool:
    return bool(value.is_number and not value.is_Rational and value.is_finite)


def decimal(value: Expr, digits: int = 8) -> str:
    """Up to 15 digits of a certified enclosure. They are for reading: no verdict rests on them."""
    if not value.is_Rational and (ball := narrow_ball(value, 60)) is not None:
        value = Float(ball.str(18, radius=False))
    return str(value.evalf(digits))


def rounded(value: Expr) -> Inline:
    """An irrational number as its decimal, and anything else as it is."""
    if not is_irrational(value):
        return value
    digits = decimal(value)
    return Math(re.sub(r"e\+?(-?[0-9]+)", r"\\cdot 10^{\1}", digits), digits)


def is_readable(value: Expr) -> bool:
    """Whether the exact form of a number is worth showing after its decimal."""
    return not value.has(CRootOf, PerronNumber) and len(plain(value)) <= _MAX_EXACT_LENGTH


def with_decimal(value: Expr) -> Inline:
    """An irrational number leads with its decimal."""
    if not is_irrational(value):
        return value
    if is_readable(value):
        return "about ", rounded(value), " (exactly ", value, ")"
    return "about ", rounded(value), " (the JSON has the exact value)"


def _places_for_width(width: Expr) -> int:
    """The decimal places that show two digits of an interval's width."""
    enough = (places for places in range(2, _MAX_PLACES) if width * 10**places >= 10)
    return next(enough, _MAX_PLACES)


def decimals(
    low: Expr, high: Expr, places: int | None = None, *, digits: int = 0
) -> tuple[str, str]:
    """The ends of an interval of non-negative numbers, as decimals that are rounded outwards.

    They have `places` decimal places, if that is given. Otherwise they have enough to show the
    width of the interval, and at least the `digits` that the user asked for, unless fewer write
    both ends exactly.

    >>> from sympy import Rational
    >>> decimals(Rational(0), Rational("0.9875014"), digits=4)
    ('0', '0.9876')
    """
    if places is None:
        places = max(_places_for_width(high - low), digits)
        while places and all((end * 10 ** (places - 1)).is_Integer for end in (low, high)):
            places -= 1

    def written(units: int) -> str:
        whole, part = divmod(units, 10**places)
        return f"{whole}.{part:0{places}}" if part else str(whole)

    return written(int(floor(low * 10**places))), written(int(ceiling(high * 10**places)))


def between(low: Expr, high: Expr, places: int | None = None, *, digits: int = 0) -> str:
    """An interval as "0.25 to 0.5", or as one number if its ends agree. See `decimals`."""
    first, last = decimals(low, high, places, digits=digits)
    return first if first == last else f"{first} to {last}"


def event(word: Sequence[str], start: str) -> str:
    """The probability of a word, with the place of its cells.

    `start` is "earlier" or "later" for a zigzag, and "line" for cells along one line. A single
    cell needs no place, since it has the same stationary law on every line.

    >>> event(["1", "0"], "later"), event(["1", "*", "1"], "line"), event(["1"], "earlier")
    ('P(zigzag 1,0 from the later line)', 'P(1,*,1 along a line)', 'P(1)')
    """
    letters = ",".join(word)
    if len(word) == 1:
        return f"P({letters})"
    if start == "line":
        return f"P({letters} along a line)"
    return f"P(zigzag {letters} from the {start} line)"


def numbered_conds(numbers: Iterable[int]) -> str:
    listed = [*map(str, numbers)]
    return f"{'Conds' if len(listed) > 1 else 'Cond'} {', '.join(listed)}"


def family_conditions(family: Family) -> list[Inline]:
    """The Conds and the equations of symmetry that define a family."""
    symmetries = [equation(symmetry_equation(g).text) for g in family.generators]
    return [numbered_conds(int(name[-1]) for name in family.conditions), *symmetries]


def family_property(family: Family) -> Inline:
    """The property that a family's kernels share, such as "D4-reversible"."""
    parts: list[Inline] = []
    names = ["r" if g == "r3" else g for g in family.generators]
    if len(family.group) == 8:
        parts.append((Math("D_4", "D4"), "-reversible"))
    elif names:
        group = rf"\langle {','.join(element(g).latex for g in names)}\rangle"
        shown = Math(group, f"<{','.join(names)}>") if len(family.group) > 2 else element(names[0])
        parts.append((shown, "-reversible"))
    if "quasi" in family.name:
        sides = [g for slot, g in _QUASI.items() if slot in family.averaged]
        parts.append(
            (Math("D_4", "D4") if len(sides) == 2 else element(sides[0]), "-quasi-reversible")
        )
    return joined(parts) if parts else "invariant HZPM"


def exact(values: Iterable[Expr]) -> list[str]:
    """Exact values as JSON holds them, which is as text."""
    return [format_expression(value) for value in values]
