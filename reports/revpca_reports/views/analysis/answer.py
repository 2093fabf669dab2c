"""The lines that open an analysis: the law or the densities, reversibility, ergodicity."""

from collections.abc import Mapping, Sequence

from sympy import Expr

from revpca import (
    D4,
    Analysis,
    Ergodicity,
    Law,
    LineLaw,
    MarkovLaw,
    ProductLaw,
    RotatedLaw,
    Verdict,
)
from revpca.without_law.from_bounds import FaceWitness
from revpca_reports.document import (
    Block,
    Inline,
    Lines,
    Marked,
    joined,
    plain,
)
from revpca_reports.views.analysis.advice import other_laws
from revpca_reports.views.certified.ergodicity import ergodicity_answer
from revpca_reports.views.laws import vector
from revpca_reports.views.notation import (
    between,
    elements,
    equation,
    is_irrational,
    rounded,
)
from revpca_reports.views.verdicts import (
    conditions_text,
)

_MAX_IN_THE_ANSWER = 40
_DENSITY_DIGITS = 4


def is_short(content: Inline) -> bool:
    return len(plain(content)) <= _MAX_IN_THE_ANSWER


def inline_p(law: Law | None) -> Inline:
    if not isinstance(law, ProductLaw | LineLaw):
        return ""
    return shown if is_short(shown := vector(equation("p"), law.p)) else ""


def constant(law: Law, alphabet: Sequence[str]) -> str:
    return f"all {alphabet[law.rho.index(1)]}" if 1 in law.rho else ""


def _laws_in_special_cases(found: Analysis) -> dict[str, Verdict]:
    """The laws of two lines that exist only for some values of the parameters."""
    laws = {"a Markov law (HZMC)": found.hzmc, "a rotated law": found.rotated}
    return {name: x for name, x in laws.items() if x is not None and x.conditions}


def _only_in_special_cases(found: Analysis) -> Inline:
    cases = [
        (name, " ", where if is_short(where := conditions_text(x)) else "in special cases")
        for name, x in _laws_in_special_cases(found).items()
    ]
    return joined(cases, "; ")


def _law_answer(found: Analysis) -> Inline:
    law, hzmc, special = found.law, found.hzmc, _only_in_special_cases(found)
    if hzmc.unscaled:
        return "a Markov law (HZMC), given below up to a rescaling."
    if law is None:
        if special:
            return special, "."
        kinds = "product or Markov law" if hzmc.verdict == "no" else "product law"
        absent = f"; there is no {kinds}" if found.hzpm.verdict == "no" else ""
        return f"no formula was found{absent}."
    if law.frozen:
        pattern = constant(law, found.kernel.alphabet) or "a periodic pattern"
        if special and not found.ergodic.is_yes:
            return f"{pattern}, which is frozen; ", special, ". Others may exist."
        return f"{pattern}, which is frozen. {other_laws(found.ergodic)}"
    name = {
        ProductLaw: "the product law (HZPM)",
        MarkovLaw: "a Markov law (HZMC)",
        RotatedLaw: "a rotated law",
        LineLaw: "i.i.d. on a single line",
    }[type(law)]
    several = "; there are others" if found.ergodic.method == "several-laws" else ""
    return name, ", ", inline_p(law) or "given below", several, "."


def _directions(verdicts: Mapping[str, Verdict], outcome: str) -> list[str]:
    return [g for g in D4[1:] if verdicts[g].verdict == outcome]


def has_random_zigzag_law(found: Analysis) -> bool:
    return not (found.law is None or found.law.frozen or isinstance(found.law, LineLaw))


def _reversibility_without_law(found: Analysis) -> Inline:
    if found.law is not None and found.law.frozen and found.ergodic.is_yes:
        return "only trivially, as the stationary diagram is constant."
    own, refuted, undecided = (
        _directions(found.reversibility, x) for x in ("yes", "no", "unknown")
    )
    parts: list[Inline] = [("by the mirror ", elements(own))] if own else []
    if refuted:
        which = (
            "in none of the seven directions"
            if len(refuted) == 7
            else ("not by ", elements(refuted))
        )
        by_faces = any(isinstance(x.witness, FaceWitness) for x in found.reversibility.values())
        scope = ", under any shift-invariant stationary law"
        parts.append((which, scope if by_faces and not found.ergodic.is_yes else ""))
    if undecided:
        parts.append(("the rest is " if parts else "", "unknown without a random law of two lines"))
    return joined(parts, "; "), "."


def _reversibility_answer(found: Analysis) -> Inline:
    if not has_random_zigzag_law(found):
        return _reversibility_without_law(found)
    own = _directions(found.reversibility, "yes")
    others = [g for g in _directions(found.quasi_reversibility, "yes") if g not in own]
    parts: list[Inline] = [
        "in all eight directions" if len(own) == 7 else ("by ", elements(own)) if own else "no"
    ]
    for text, directions in (
        ("another kernel draws the reverse by ", others),
        ("no reverse by ", _directions(found.quasi_reversibility, "no")),
        ("no reverse is known by ", _directions(found.quasi_reversibility, "unknown")),
    ):
        if directions:
            parts.append((text, elements(directions)))
    verdicts = (*found.reversibility.values(), *found.quasi_reversibility.values())
    if any(x.conditions for x in verdicts):
        parts.append("more in special cases")
    return joined(parts, "; "), "."


def density_answer(densities: Mapping[str, tuple[Expr, Expr]], ergodic: Ergodicity) -> Inline:
    """Each letter's probability: exact, or between two decimals that are rounded outwards."""

    def value(low: Expr, high: Expr) -> Inline:
        if low != high:
            return between(low, high, digits=_DENSITY_DIGITS)
        return ("about ", rounded(low)) if is_irrational(low) else low

    told = [(f"P({letter}) = ", value(*ends)) for letter, ends in densities.items()]
    return joined(told), f", under {ergodic.scope}."


def answer(found: Analysis, window: int) -> Block:
    answers = {"Invariant law": _law_answer(found)}
    if found.densities is not None:
        answers["Densities"] = density_answer(found.densities, found.ergodic)
    answers["Reversible"] = _reversibility_answer(found)
    answers["Ergodic"] = ergodicity_answer(found.ergodic, window)
    return Lines([(Marked(f"{x}:"), " ", y) for x, y in answers.items()])
