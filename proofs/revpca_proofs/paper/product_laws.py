"""Section 2: invariant product laws."""

from revpca_proofs.examiner.claims import Step
from revpca_proofs.paper import Section
from revpca_proofs.paper.arguments import corners, polylines
from revpca_proofs.paper.printed import COND_1
from revpca_proofs.paper.steps import PERRON, SAME_EIGENSPACES, TO_MEASURE
from revpca_proofs.prover.evidence import Finding, proved
from revpca_proofs.prover.settings import PRODUCT
from revpca_proofs.prover.statements import Goal, Setting

CLAIMS = Section(2)


def invariance_criterion(setting: Setting, printed: str, *rests_on: Step) -> Finding:
    """The printed equations say that a step keeps the setting's law."""
    kept = "P(a,d,c) = first(a)*rising(a,d)*falling(d,c)"
    return proved(
        setting.watching(P=corners("adc")),
        [*polylines(printed), Goal(printed, [kept])],
        "under the condition a step keeps the law of every zigzag, and it holds as soon as a step "
        "keeps the law of three cells",
        TO_MEASURE,
        *rests_on,
    )


@CLAIMS.add("theorem-6", "The product law of p is invariant iff Cond 1 holds.", COND_1)
def _(printed: str) -> Finding:
    # Either side says that a positive matrix fixes p, so p is positive.
    return invariance_criterion(PRODUCT, printed, PERRON)


@CLAIMS.add(
    "corollary-7",
    "Some product law is invariant iff all the blocks of the kernel have the same left eigenspace "
    "for 1. It is then unique, and its p spans that space.",
    "T(a,b,c;d)",
    uses="theorem-6",
)
def _(printed: str) -> Finding:
    return invariance_criterion(PRODUCT, f"sum(b, p(b)*{printed}) = p(d)", SAME_EIGENSPACES)
