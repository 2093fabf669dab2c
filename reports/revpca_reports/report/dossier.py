"""A dossier on one kernel or rule: its analysis, a picture, its entries and its reverses."""

from revpca import Ergodicity, Kernel, Law, analyze, reverse, simulate
from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import require_kernel
from revpca.rules.rule import Rule
from revpca_reports import pictures
from revpca_reports.document import Block, Document, Figure, Heading, Lines, paragraph
from revpca_reports.views.analysis.page import WINDOW, analysis_blocks
from revpca_reports.views.analysis.rule import rule_analysis_blocks
from revpca_reports.views.certified.ergodicity import sentences
from revpca_reports.views.kernels import kernel_blocks, reverse_blocks
from revpca_reports.views.laws import law_name
from revpca_reports.views.naming import well_named
from revpca_reports.views.notices import with_notices
from revpca_reports.views.validity import Validity

_CELLS, _LINES = 70, 70


def _unchecked_steps(ergodic: Ergodicity) -> list[Block]:
    if not ergodic.rests_on:
        return []
    return [Heading("Ergodicity: what no machine checked"), Lines(sentences(ergodic.rests_on))]


def _diagram(automaton: Automaton, law: Law | None, otherwise: str) -> list[Block]:
    """A picture that starts from the law. Without one it starts as the text `otherwise` says."""
    heading = Heading("A space-time diagram")
    if automaton.parameters:
        text = "A picture needs values for all the parameters; give them with --set."
        return [heading, paragraph(text)]
    run = simulate(automaton, _CELLS, _LINES, seed=1, law=law, uniform=law is None)
    png = pictures.space_time_picture([("", run)])
    start = f"the {law_name(law)}" if law else otherwise
    return [heading, Figure("dossier", png, f"Started from {start}.", 0.85)]


def _kernel_blocks(kernel: Kernel) -> list[Block]:
    found = analyze(kernel)
    overall = Validity.of(kernel, found)
    law = None if found.law is None or found.law.frozen else found.law
    blocks = [*analysis_blocks(found), *overall.blocks(), *_unchecked_steps(found.ergodic)]
    blocks += _diagram(kernel, law, "uniform letters, as no random law is known")
    blocks += [Heading("The kernel"), *kernel_blocks(kernel)]
    for g in found.quasi_reversible:
        if g not in found.reversible:
            turned = reverse(kernel, g, found.law)
            blocks += [Heading(f"The {g}-reverse"), *reverse_blocks(turned)]
            if (valid := Validity.of(kernel, turned)) != overall:
                blocks += valid.blocks()
    return blocks


def _rule_blocks(rule: Rule) -> list[Block]:
    found = analyze(rule)
    return [
        *rule_analysis_blocks(found, False, WINDOW),
        *Validity.of(rule, found).blocks(),
        *_unchecked_steps(found.ergodic),
        *_diagram(rule, None, "independent uniform letters"),
        Heading("The rule"),
        *kernel_blocks(rule),
    ]


def dossier(kernel: Automaton) -> Document:
    """The whole document, for a kernel or a rule."""
    if isinstance(kernel, Rule):
        title, blocks = kernel.name or "a rule", _rule_blocks(kernel)
    else:
        title, blocks = (
            kernel.name or "a kernel",
            _kernel_blocks(require_kernel(kernel, "a dossier")),
        )
    document = well_named(Document(f"Dossier on {title}", blocks), kernel.parameters)
    return with_notices(document, kernel)
