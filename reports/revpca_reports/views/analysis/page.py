"""The page that `analyze` prints for a kernel: the answer first, then laws, details and advice."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from sympy import Expr

from revpca import (
    Analysis,
    Law,
    LineLaw,
    ProductLaw,
    Verdict,
    Witness,
    get_family,
)
from revpca.laws.conditions import only_sufficient
from revpca_reports.document import (
    Block,
    Document,
    Heading,
    Inline,
    Lines,
    joined,
    paragraph,
    plain,
)
from revpca_reports.views.analysis.advice import advice_lines, bounds_advice, ergodicity_advice
from revpca_reports.views.analysis.answer import (
    answer,
    constant,
    has_random_zigzag_law,
    inline_p,
    is_short,
)
from revpca_reports.views.certified.ergodicity import sentences
from revpca_reports.views.laws import law_blocks, matrix_lines, vector
from revpca_reports.views.notation import (
    Json,
    code,
    elements,
    equation,
    family_property,
    is_irrational,
    numbered_conds,
    with_decimal,
)
from revpca_reports.views.notices import with_notices
from revpca_reports.views.validity import with_validity
from revpca_reports.views.verdicts import (
    condition_lines,
    conditions_json,
    conditions_text,
    verdict_word,
    witness_text,
)

WINDOW = 10
_MAX_OTHER_LAWS = 6
# A verdict's word and its conditions.
_Case: TypeAlias = tuple[str, frozenset[Expr]]


def conditions_result(verdicts: Mapping[int, Verdict]) -> tuple[Document, Json]:
    document = Document("Conditions under the given law", [condition_lines(verdicts)])
    return document, {"conditions": conditions_json(verdicts)}


def _is_same_constant(law: Law, other: Law | None) -> bool:
    return other is not None and 1 in law.rho and law.rho == other.rho


def _other_laws(found: Analysis) -> list[Block]:
    alphabet, blocks = found.kernel.alphabet, list[Block]()
    first = found.hzmc.law if found.hzmc.is_yes and not isinstance(found.law, ProductLaw) else None
    laws = [
        x
        for x in (first, *found.hzmc.other_laws)
        if x and x != found.law and not _is_same_constant(x, found.law)
    ]
    constants = [name for law in laws if (name := constant(law, alphabet))]
    rest = [law for law in laws if not constant(law, alphabet)]
    for family in found.hzmc.families:
        blocks += [
            paragraph("A family of Markov laws, for ", joined(family.conditions), ":"),
            Lines(matrix_lines(family.law.F, family.law.B, alphabet)),
        ]
    for law in rest[:_MAX_OTHER_LAWS]:
        blocks += [
            paragraph("Also invariant", ", and frozen" if law.frozen else "", ":"),
            *law_blocks(law, alphabet),
        ]
    if hidden := rest[_MAX_OTHER_LAWS:]:
        blocks.append(paragraph(f"{len(hidden)} more are in the JSON."))
    if constants:
        blocks.append(paragraph(f"Also invariant, and frozen: {'; '.join(constants)}."))
    return blocks


def _law_blocks(found: Analysis) -> list[Block]:
    law, alphabet, blocks = found.law, found.kernel.alphabet, list[Block]()
    if found.hzmc.unscaled:
        F, B = found.hzmc.unscaled
        blocks += [paragraph("Up to a rescaling:"), Lines(matrix_lines(F, B, alphabet))]
    elif law and not (inline_p(law) or constant(law, alphabet)):
        blocks += law_blocks(law, alphabet)
    blocks += _other_laws(found)
    return [Heading("Laws"), *blocks] if blocks else []


def _conds(found: Analysis) -> dict[int, Verdict]:
    """Conds 1 and 4 are the product and the Markov law, which have been told."""
    return {number: x for number, x in found.conditions.items() if number not in (1, 4)}


def _facts(found: Analysis) -> list[Inline]:
    kernel, law, facts = found.kernel, found.law, list[Inline]()
    zeros = "positive rates" if found.positive_rates else "some entries are zero"
    memory = "; it ignores b, so its memory is one" if found.line is not None else ""
    facts.append(f"Letters: {', '.join(kernel.alphabet)}; {zeros}{memory}.")
    absent = [x for x, y in (("product", found.hzpm), ("Markov", found.hzmc)) if y.verdict == "no"]
    if law and absent:
        facts.append(f"There is no {' or '.join(absent)} law.")
    if found.line is not None and found.line.law and found.line.is_random:
        if not isinstance(law, LineLaw | ProductLaw):
            facts.append(
                ("A single line is i.i.d., with ", vector(equation("p"), found.line.law.rho), ".")
            )
    elif found.line is not None and found.line.verdict == "no":
        facts.append("No i.i.d. law is invariant on a single line.")
    facts += [
        f"{kind} laws: {x.reason}."
        for kind, x in (("Product", found.hzpm), ("Markov", found.hzmc))
        if x.is_yes and x.poles and (x is found.hzpm or x.reason != found.hzpm.reason)
    ]
    groups = {x: [n for n, y in _conds(found).items() if y.verdict == x] for x in ("yes", "no")}
    if told := [f"{numbered_conds(numbers)}: {x}" for x, numbers in groups.items() if numbers]:
        facts.append(". ".join(told) + ".")
    if found.family:
        family = get_family(found.family)
        facts.append(("Smallest family: ", code(family.name), " (", family_property(family), ")."))
    for name, lines in (("all", "All lines"), ("flat", "Lines of slope at most 1")):
        if found.iid_lines[name].is_yes:
            facts.append(f"{lines} are i.i.d. ({found.iid_lines[name].reason}).")
            break
    if (epsilon := found.ergodic.epsilon) is not None:
        is_long = not is_irrational(epsilon) and len(plain(epsilon)) >= 400
        shown = "a minimum that is in the JSON" if is_long else with_decimal(epsilon)
        facts.append(
            ("The rate of mixing: ", equation("epsilon = min T(a,b,c;d)/p(d)"), " = ", shown, ".")
        )
    return facts


def _surface(condition: Expr) -> Expr:
    """The same however the terms are shared between the two sides."""
    difference = condition.lhs - condition.rhs
    return -difference if difference.could_extract_minus_sign() else difference


def _family_properties(found: Analysis) -> dict[str, Verdict]:
    """With zero entries, a kernel outside a family may still have its reverses."""
    verdicts = dict(found.families) if found.hzpm.is_yes else {}
    for name, verdict in verdicts.items():
        if "quasi" in name and verdict.conditions and not found.positive_rates:
            verdicts[name] = only_sufficient(verdict)
    return verdicts


def _special_cases(found: Analysis) -> list[Inline]:
    """Each set of conditions once, with all that holds exactly there."""
    cases: dict[_Case, tuple[Verdict, list[Inline]]] = {}

    def grouped(verdicts: Mapping[str, Verdict | None]) -> Iterable[tuple[list[str], list[Inline]]]:
        names: dict[_Case, list[str]] = {}
        for name, verdict in verdicts.items():
            if verdict is not None and verdict.conditions:
                key = verdict.verdict, frozenset(map(_surface, verdict.conditions))
                cases.setdefault(key, (verdict, []))
                names.setdefault(key, []).append(name)
        return [(same, cases[key][1]) for key, same in names.items()]

    laws = {"a product law": found.hzpm, "a Markov law": found.hzmc}
    if found.law is None and is_short(verdict_word(found.hzmc)):
        del laws["a Markov law"]  # The answer has it.
    others = {"a rotated law": found.rotated, "an i.i.d. law on a single line": found.line}
    for names, facts in grouped({**laws, **others}):
        # A product law is each of the others too.
        facts += names[:1] if names[0] == "a product law" else names
    for names, facts in grouped(_family_properties(found)):
        families = [*map(get_family, names)]
        smallest = (x for x in families if not any(y != x and x.includes(y) for y in families))
        facts += map(family_property, smallest)
    if not found.hzpm.is_random:
        for directions, facts in grouped(found.reversibility):
            facts.append(("reversible by ", elements(directions)))
        for directions, facts in grouped(found.quasi_reversibility):
            facts.append(("a reverse by ", elements(directions)))
    for numbers, facts in grouped({str(n): x for n, x in _conds(found).items()}):
        if not facts:
            facts.append(numbered_conds(map(int, numbers)))
    return [(joined(facts, "; "), " ", conditions_text(x)) for x, facts in cases.values() if facts]


def _commands_to_try(found: Analysis, is_unsettled: bool) -> list[Inline]:
    ergodic = found.ergodic
    advice = ergodicity_advice(found.kernel, ergodic, is_unsettled)
    if not has_random_zigzag_law(found):
        if not found.kernel.parameters:
            advice |= bounds_advice(found.densities, ergodic)
        advice["revpca invariant --law FILE"] = "checks a law of your own"
        advice["revpca marginal --ring 2"] = "gives the stationary laws on a small ring"
    if ergodic.verdict == "unknown":
        advice["revpca simulate --uniform"] = "shows whether a random start settles"
    return advice_lines(advice)


def _next_steps(found: Analysis) -> list[Inline]:
    steps: list[Inline] = []
    questions = {"a product law": found.hzpm, "a Markov law": found.hzmc}
    if found.line is not None and not (found.law and not found.law.frozen):
        questions["an i.i.d. law on a single line"] = found.line
    for name, verdict in questions.items():
        if verdict.verdict == "unknown" or verdict.unscaled:
            steps.append(f"For {name}: {verdict.reason}.")
    return [*steps, *_commands_to_try(found, bool(steps))]


def _witnesses(found: Analysis) -> list[Inline]:
    verdicts: list[tuple[str, Verdict | None]] = [
        ("product law", found.hzpm),
        ("Markov law", found.hzmc),
        ("rotated law", found.rotated),
        ("line law", found.line),
        *((f"Cond {number}", x) for number, x in _conds(found).items()),
        *((f"{g}-reverse", x) for g, x in found.quasi_reversibility.items()),
        *((f"{g}-reversibility", x) for g, x in found.reversibility.items()),
    ]
    refuted: dict[str, tuple[Witness, list[str]]] = {}
    for name, verdict in verdicts:
        if verdict is not None and verdict.witness is not None:
            refuted.setdefault(str(verdict.witness), (verdict.witness, []))[1].append(name)
    return [(f"Against {', '.join(names)}: ", witness_text(x)) for x, names in refuted.values()]


def analysis_blocks(found: Analysis, verbose: bool = False, window: int = WINDOW) -> list[Block]:
    blocks = [answer(found, window), *_law_blocks(found)]
    sections = {
        "Details": _facts(found),
        "Special cases": _special_cases(found),
        "Not checked by machine": sentences(found.ergodic.rests_on) if verbose else [],
        "Witnesses": _witnesses(found) if verbose else [],
        "What to try next": _next_steps(found),
    }
    for title, lines in sections.items():
        blocks += [Heading(title), Lines(lines)] if lines else []
    return blocks


def analysis_document(found: Analysis, verbose: bool = False, window: int = WINDOW) -> Document:
    title = f"Analysis of {found.kernel.name or 'the kernel'}"
    document = Document(title, analysis_blocks(found, verbose, window))
    return with_notices(with_validity(document, found.kernel, found), found.kernel)
