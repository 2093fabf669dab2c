"""The verdict on ergodicity, with its method and its rate."""

from revpca import Ergodicity
from revpca.kernels.automaton import Automaton
from revpca.notation.printing import format_expression
from revpca_reports.document import Block, Document, Heading, Inline, Lines, Marked, paragraph
from revpca_reports.views.notation import Json, code
from revpca_reports.views.verdicts import verdict_json, verdict_word

_GROUNDS = {
    "theorem-8": "Theorem 8",
    "line-law": "an i.i.d. line, with positive rates",
    "markov-law": "a Markov law, with positive rates",
}


def ergodicity_json(found: Ergodicity, window: int) -> Json:
    data = verdict_json(found) | {"method": found.method}
    for name, rate in (("epsilon", found.epsilon), ("factor", found.factor)):
        if rate is not None:
            data |= {name: format_expression(rate), "window": window, "steps": found.steps(window)}
    for name, lines in (("rests_on", found.rests_on), ("tried", found.tried)):
        if lines:
            data[name] = list(lines)
    return data


def ergodicity_answer(found: Ergodicity, window: int) -> Inline:
    """The verdict in one line. The steps to 1% are counted for `window` consecutive cells."""
    if not found.is_yes:
        return verdict_word(found), f"; {found.reason}."
    ground = _GROUNDS.get(found.method or "", found.reason)
    if (steps := found.steps(window)) is None:
        return verdict_word(found), f" ({ground})."
    cells = "any cell is" if window == 1 else f"any {window} cells in a row are"
    return verdict_word(found), f" ({ground}); {cells} within 1% of stationary after {steps} steps."


def sentences(clauses: tuple[str, ...]) -> list[Inline]:
    """Each clause with a capital letter and a full stop."""
    return [f"{clause[0].upper()}{clause[1:]}." for clause in clauses]


def _advice(kernel: Automaton, found: Ergodicity) -> list[Block]:
    """What to try next, if the answer has no verdict or no rate."""
    if found.verdict == "unknown" and not kernel.parameters:
        text = " bounds a word's probability under every shift-invariant stationary law."
        return [paragraph("The PCA may be ergodic or not. ", code("revpca bounds"), text)]
    if not found.is_yes or found.steps() is not None:
        return []
    if found.method != "markov-law":
        return [paragraph(code("--set NAME=VALUE"), " for every parameter gives the steps to 1%.")]
    values = (", with ", code("--set"), ",") if kernel.parameters else ""
    coupling = code("--method coupling")
    return [paragraph("This method has no rate. ", coupling, values, " may give one.")]


def ergodicity_page(kernel: Automaton, found: Ergodicity, window: int) -> Document:
    blocks: list[Block] = [Lines([(Marked("Ergodic:"), " ", ergodicity_answer(found, window))])]
    blocks += _advice(kernel, found)
    for title, lines in (("Not checked by machine", found.rests_on), ("Tried", found.tried)):
        if lines:
            blocks += [Heading(title), Lines(sentences(lines))]
    return Document(f"Ergodicity of {kernel.name or 'the kernel'}", blocks)
