"""The analysis of a rule on a line, as a page and as JSON."""

from revpca import Verdict
from revpca.analysis.of_rule import RuleAnalysis
from revpca.laws.on_a_line.chains import LineChain
from revpca_reports.document import Block, Document, Heading, Inline, Lines, Marked, paragraph
from revpca_reports.views.analysis.advice import (
    advice_lines,
    bounds_advice,
    ergodicity_advice,
    other_laws,
)
from revpca_reports.views.analysis.answer import constant, density_answer, is_short
from revpca_reports.views.certified.ergodicity import ergodicity_answer, ergodicity_json, sentences
from revpca_reports.views.laws import law_json, vector
from revpca_reports.views.notation import (
    Json,
    decimal,
    equation,
    exact,
    is_irrational,
    is_readable,
)
from revpca_reports.views.notices import with_notices
from revpca_reports.views.validity import with_validity
from revpca_reports.views.verdicts import conditions_text, verdict_json, verdict_word, witness_text


def _iid_law(found: RuleAnalysis) -> Inline:
    """The random i.i.d. law p, if there is one."""
    law = found.line.law
    return vector(equation("p"), law.rho) if law is not None and found.line.is_random else ""


def _constant_lines(found: RuleAnalysis) -> list[str]:
    laws = (found.line.law, *found.line.other_laws) if found.line.is_yes else ()
    return [constant(law, found.rule.alphabet) for law in laws if law is not None and law.frozen]


def _law_answer(found: RuleAnalysis) -> Inline:
    if p := _iid_law(found):
        return "i.i.d., ", p if is_short(p) else "given below", "."
    if found.chain is not None:
        return "a Markov chain along the line, given below."
    if constants := _constant_lines(found):
        frozen = f"{' and '.join(constants)}, which {'are' if constants[1:] else 'is'} frozen."
        return f"{frozen} {other_laws(found.ergodic)}"
    if found.line.conditions:
        return "i.i.d. ", conditions_text(found.line), "; otherwise no formula was found."
    absent = "; no i.i.d. law is kept" if found.line.verdict == "no" else ""
    return f"no formula was found{absent}."


def _answer(found: RuleAnalysis, window: int) -> Block:
    answers = {"Invariant law": _law_answer(found)}
    if found.densities is not None:
        answers["Densities"] = density_answer(found.densities, found.ergodic)
    answers["Ergodic"] = ergodicity_answer(found.ergodic, window)
    return Lines([(Marked(f"{title}:"), " ", text) for title, text in answers.items()])


def _chain_blocks(chain: LineChain, alphabet: tuple[str, ...]) -> list[Block]:
    length = len(next(iter(chain.blocks)))
    lines = [
        vector(f"After {','.join(word)}, the law of the next letter", row)
        for word, row in chain.transitions.items()
    ]
    values = [x for row in chain.transitions.values() for x in row]
    if any(is_irrational(x) and not is_readable(x) for x in values):
        lines.append("The JSON has the exact values.")
    memory = "the letter" if length == 1 else f"the {length} letters"
    opening = (
        f"Along a line, each letter depends only on {memory} to its left. The probabilities are "
        f"those of {', '.join(alphabet)}, in this order."
    )
    return [paragraph(opening), Lines(lines)]


def _law_blocks(found: RuleAnalysis) -> list[Block]:
    blocks: list[Block] = []
    if (p := _iid_law(found)) and not is_short(p):
        blocks.append(Lines([p]))
    if found.chain is not None:
        blocks += _chain_blocks(found.chain, found.rule.alphabet)
    if (p or found.chain) and (constants := _constant_lines(found)):
        blocks.append(paragraph(f"Also invariant, and frozen: {'; '.join(constants)}."))
    return [Heading("Laws"), *blocks] if blocks else []


def _told(question: str, verdict: Verdict) -> Inline:
    if verdict.verdict == "unknown" and verdict.conditions:
        return f"{question}: yes ", conditions_text(verdict), ", and otherwise unknown."
    reason = f" ({verdict.reason})" if verdict.reason else ""
    return f"{question}: ", verdict_word(verdict), reason, "."


def _facts(found: RuleAnalysis) -> list[Inline]:
    rule = found.rule
    zeros = "positive rates" if rule.positive_rates else "some entries are zero"
    facts: list[Inline] = [
        f"Letters: {', '.join(rule.alphabet)}; {zeros}.",
        f"Neighbours, from left to right on the previous line: {', '.join(rule.neighbours)}.",
        _told("Symmetric under the left-right mirror", found.mirror),
    ]
    if found.line.is_yes and not found.line.is_random:
        facts.append(f"Keeps an i.i.d. law: a constant line; {found.line.reason}.")
    else:
        facts.append(_told("Keeps an i.i.d. law", found.line))
    is_constant = found.line.is_yes and found.ergodic.is_yes  # Then there is no other law.
    if found.markov is not None and found.chain is None and not is_constant:
        question, markov = "Keeps a Markov law of two lines", found.markov
        facts.append(f"{question}: {markov.reason}." if markov.is_yes else _told(question, markov))
    return facts


def _next_steps(found: RuleAnalysis) -> list[Inline]:
    rule, ergodic = found.rule, found.ergodic
    advice = ergodicity_advice(rule, ergodic, found.line.verdict == "unknown")
    if not rule.parameters:
        advice |= bounds_advice(found.densities, ergodic)
        if not ergodic.is_yes:
            advice["revpca simulate --word LETTERS"] = "estimates a probability, with no proof"
    return advice_lines(advice)


def _witnesses(found: RuleAnalysis) -> list[Inline]:
    verdicts = {"an i.i.d. law": found.line, "mirror symmetry": found.mirror}
    return [
        (f"Against {name}: ", witness_text(verdict.witness))
        for name, verdict in verdicts.items()
        if verdict.witness is not None
    ]


def rule_analysis_blocks(found: RuleAnalysis, verbose: bool, window: int) -> list[Block]:
    """The answer, then the laws, the details and what to try next."""
    blocks = [_answer(found, window), *_law_blocks(found)]
    sections = {
        "Details": _facts(found),
        "Not checked by machine": sentences(found.ergodic.rests_on) if verbose else [],
        "Witnesses": _witnesses(found) if verbose else [],
        "What to try next": _next_steps(found),
    }
    for title, lines in sections.items():
        blocks += [Heading(title), Lines(lines)] if lines else []
    return blocks


def rule_analysis_document(found: RuleAnalysis, verbose: bool, window: int) -> Document:
    """The whole page, with the notices and the range of parameters on which it holds."""
    title = f"Analysis of {found.rule.name or 'the rule'}"
    document = Document(title, rule_analysis_blocks(found, verbose, window))
    return with_notices(with_validity(document, found.rule, found), found.rule)


def _chain_json(chain: LineChain) -> Json:
    rows = [
        {"word": list(word), "probability": exact([chain.blocks[word]])[0], "next": exact(row)}
        for word, row in chain.transitions.items()
    ]
    data: Json = {"kind": "chain", "rho": exact(chain.rho), "transitions": rows, "frozen": False}
    values = [x for row in chain.transitions.values() for x in row]
    if any(map(is_irrational, values)) and all(x.is_number for x in values):
        following = [[*map(decimal, row)] for row in chain.transitions.values()]
        data["decimals"] = {"rho": [*map(decimal, chain.rho)], "next": following}
    return data


def rule_analysis_json(found: RuleAnalysis, window: int) -> Json:
    """The keys that a kernel's analysis has too mean the same here."""
    rule, law = found.rule, None
    if found.chain is not None:
        law = _chain_json(found.chain)
    elif found.line.is_yes and found.line.law is not None:
        law = law_json(found.line.law)
    data = {
        "alphabet": list(rule.alphabet),
        "neighbours": list(rule.neighbours),
        "parameters": exact(rule.parameters),
        "positive_rates": rule.positive_rates,
        "line": verdict_json(found.line),
        **({} if found.markov is None else {"markov": verdict_json(found.markov)}),
        "law": law,
        "mirror": verdict_json(found.mirror),
        "ergodic": ergodicity_json(found.ergodic, window),
        "notes": [],
    }
    if found.densities is not None:
        data["densities"] = {letter: exact(ends) for letter, ends in found.densities.items()}
        data["notes"] = [f"The bounds on the densities hold for {found.ergodic.scope}."]
    return with_notices(with_validity(data, rule, found), rule)
