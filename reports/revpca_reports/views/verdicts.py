"""Show a verdict, with its conditions or the equation that refutes it, as text and as JSON."""

import re
from collections.abc import Mapping

from sympy import Expr, Interval, Mul

from revpca import LawVerdict, Verdict, Witness
from revpca.exact.region import as_relation
from revpca.exact.solver import Constraint
from revpca.without_law.from_bounds import FaceWitness
from revpca_reports.document import Inline, Lines, Marked, joined
from revpca_reports.views.laws import law_json, vector
from revpca_reports.views.notation import (
    Json,
    between,
    equation,
    exact,
    with_decimal,
)

_MAX_CONDITIONS_SHOWN = 8


def _side(value: Expr) -> str:
    return f"[{value.inf}, {value.sup}]" if isinstance(value, Interval) else exact([value])[0]


def verdict_json(found: Verdict) -> Json:
    data: Json = {"verdict": found.verdict}
    if isinstance(found, LawVerdict) and found.law is not None:
        data |= {key: value for key, value in law_json(found.law).items() if key != "kind"}
        data["unique"] = found.unique
        if found.other_laws:
            data["other_laws"] = [law_json(law) for law in found.other_laws]
    if isinstance(found, LawVerdict) and found.unscaled:
        data["unscaled"] = {x: [*map(exact, m)] for x, m in zip("FB", found.unscaled, strict=True)}
    if found.conditions:
        data["conditions"] = exact(found.conditions)
    if (witness := found.witness) is not None:
        left, right = map(_side, (witness.left, witness.right))
        data["witness"] = {
            "condition": witness.condition,
            "equation": witness.equation,
            "at": dict(witness.letters),
            "left": left,
            "right": right,
        } | {key: value for key in ("note", "modulus") if (value := getattr(witness, key))}
        if isinstance(witness, FaceWitness):
            sides = (witness.left, witness.right)
            data["witness"]["intervals"] = [exact([x.inf, x.sup]) for x in sides]
        if witness.p:
            data["witness"]["p"] = exact(witness.p)
    if found.reason:
        data["reason"] = found.reason
    return data


def witness_text(witness: Witness) -> Inline:
    at = joined([(equation(name), f" = {letter}") for name, letter in witness.letters.items()])
    if isinstance(witness, FaceWitness):
        left, right = (between(x.inf, x.sup) for x in (witness.left, witness.right))
        return equation(witness.equation), " fails at ", at, f": {left} against {right}"
    note = re.split(r"(B_h\(b;a\) = .*)", witness.note)
    return (
        equation(witness.equation),
        (" fails at ", at) if witness.letters else " fails",
        (": ", with_decimal(witness.left), " against ", with_decimal(witness.right)),
        (", with ", vector(equation("p"), witness.p)) if witness.p else "",
        f" modulo the prime {witness.modulus}" if witness.modulus else "",
        (" (", note[0], *map(equation, note[1:2]), ")") if witness.note else "",
    )


def _alternatives(condition: Expr, bracketed: bool) -> Inline:
    """A product that vanishes, as x = 1 or y = 1."""
    factors = [x for x in Mul.make_args(condition.lhs) if x.free_symbols]
    if condition.rhs != 0 or len(factors) < 2:
        return condition
    cases = joined([as_relation(Constraint(x, "==")) for x in factors], " or ")
    return ("(", cases, ")") if bracketed else cases


def conditions_text(found: Verdict) -> Inline:
    """Those of an `unknown` verdict are only sufficient."""
    shown = found.conditions[:_MAX_CONDITIONS_SHOWN]
    hidden = len(found.conditions) - len(shown)
    return (
        "iff " if found.verdict == "conditional" else "if ",
        joined([_alternatives(x, len(shown) > 1) for x in shown], " and "),
        f" and {hidden} more (all are in the JSON)" if hidden else "",
    )


def verdict_word(found: Verdict) -> Inline:
    """yes, no, unknown, or iff the conditions."""
    if found.verdict == "conditional":
        return conditions_text(found)
    return Marked("yes", "good") if found.is_yes else found.verdict


def verdict_text(found: Verdict) -> Inline:
    parts = [verdict_word(found)]
    if found.reason:
        parts.append(f" ({found.reason})")
    if found.witness is not None and found.verdict != "conditional":
        parts += ["; ", witness_text(found.witness)]
    return tuple(parts)


def conditions_json(verdicts: Mapping[int, Verdict]) -> Json:
    return {f"cond{number}": verdict_json(found) for number, found in verdicts.items()}


def condition_lines(verdicts: Mapping[int, Verdict]) -> Lines:
    return Lines([(f"Cond {number}: ", verdict_text(found)) for number, found in verdicts.items()])
