"""Section 3: what holds for the reverses of any stationary diagram."""

from functools import cache, partial
from itertools import combinations, product

from revpca import D4, compose, move
from revpca.kernels.d4 import generate, inverse
from revpca_proofs.examiner.checks import TO_REVERSE
from revpca_proofs.examiner.claims import Evidence, require
from revpca_proofs.examiner.comparisons import require_law, require_reverse
from revpca_proofs.examiner.formula import evaluate
from revpca_proofs.examiner.windows import DIAMOND, NARROW_WINDOWS, Process, entries, to_kernel
from revpca_proofs.paper import Section
from revpca_proofs.paper.arguments import reverses
from revpca_proofs.paper.specimens import markov_member, member
from revpca_proofs.paper.steps import POSITIVE_LAW, TURNING, TWO_LINES
from revpca_proofs.prover.evidence import Finding, proved
from revpca_proofs.prover.settings import PRODUCT, STOCHASTIC
from revpca_proofs.prover.statements import Goal, Setting

CLAIMS = Section(3)
ELEMENTS = {g: g for g in D4}
# A symmetry is linear, so its images of u and v determine it.
_BASIS = ((-1, 1), (1, 1))


def _any_law() -> list[Process]:
    return [markov_member(NARROW_WINDOWS), member("hzpm", 3, NARROW_WINDOWS)]


@CLAIMS.add(
    "lemma-9",
    "The stationary diagram determines the kernel and the law, through this law of a face.",
    "P(a,b,c,d) = mu(a,b,c)*T(a,b,c;d)",
)
def _(printed: str) -> Finding:
    for process in _any_law():
        require_law(printed, process, DIAMOND, mu=entries(process.law(DIAMOND[:3])))
    other = f"{printed} and {STOCHASTIC}".replace("T(", "U(").replace("mu(", "nu(")
    return proved(
        Setting(["mu > 0", printed, STOCHASTIC, other]),
        [
            Goal("mu(a,b,c) = nu(a,b,c)", lemma=True, via=["sum(d, P(a,b,c,d))"]),
            Goal("T(a,b,c;d) = U(a,b,c;d)", via=["P(a,b,c,d)/mu(a,b,c)"]),
        ],
        "two pairs of a law and a kernel that give a face the same law have the same law on its "
        "three lower cells, and the same kernel",
        TWO_LINES,
        POSITIVE_LAW,
    )


def _needs_no_condition(g: str, printed: str) -> Finding:
    for process in _any_law():
        require_reverse(printed, process, g)
    return proved(
        Setting([STOCHASTIC], PRODUCT.define),
        [*reverses([g]), Goal(printed)],
        "with no hypothesis on the law, this kernel is stochastic and every rectangle factorises "
        "by it",
        TO_REVERSE,
    )


CLAIMS.add("proposition-10.1", "Every diagram is id-reversible.", "T_id(a,b,c;d) = T(a,b,c;d)")(
    partial(_needs_no_condition, "id")
)
CLAIMS.add(
    "proposition-10.2",
    "The v-reverse always exists, and is this kernel.",
    "T_v(c,b,a;d) = T(a,b,c;d)",
    uses="lemma-9",
)(partial(_needs_no_condition, "v"))


@cache
def _reversed_process(g: str) -> Process:
    """The g-reverse of a kernel that has all eight, run afresh from the product law."""
    process = member("quasi-d4", 3, NARROW_WINDOWS)
    kernel = to_kernel(process.reverse(g) or {}, process.field)
    return Process(f"the {g}-reverse of {process.name}", kernel, process.start)


@CLAIMS.add(
    "proposition-10.3",
    "The reverse by the inverse of g undoes the g-reverse.",
    "inverse(g)",
    uses="lemma-9",
)
def _(printed: str) -> Evidence:
    for g in D4:
        undo = evaluate(printed, {"g": g, "inverse": inverse})
        require(all(move(undo, move(g, cell)) == cell for cell in _BASIS), g=g, then=undo)
        back = _reversed_process(g).reverse(undo)
        require(
            back == dict(member("quasi-d4", 3, NARROW_WINDOWS).T),
            g=g,
            fact="the kernel does not come back",
        )
    return Evidence(
        "every-n",
        "It undoes g on the lattice, for any n. Windows of six cells confirm it for all eight "
        "reverses of a kernel with n = 3.",
        rests_on=[TURNING],
    )


@CLAIMS.add(
    "proposition-10.4",
    "Reversing by one symmetry, then by another, is reversing by their composition.",
    "compose(h, g)",
    uses="lemma-9",
)
def _(printed: str) -> Evidence:
    for g, h in product(D4, repeat=2):
        both = evaluate(printed, {"g": g, "h": h, "compose": compose})
        require(all(move(h, move(g, cell)) == move(both, cell) for cell in _BASIS), g=g, h=h)
        require(
            _reversed_process(g).reverse(h) == member("quasi-d4", 3, NARROW_WINDOWS).reverse(both),
            g=g,
            h=h,
        )
    return Evidence(
        "every-n",
        "It is g, then h, on the lattice, for any n. Windows of six cells confirm all 64 pairs "
        "on a kernel with n = 3.",
        rests_on=[TURNING],
    )


@CLAIMS.add(
    "proposition-10.5",
    "A diagram that is reversible by some symmetries is so by the group that they generate.",
    uses="proposition-10.1 proposition-10.4",
)
def _() -> Evidence:
    for subset in (x for size in range(len(D4) + 1) for x in combinations(D4, size)):
        products = generate(subset)
        require(all(inverse(g) in products for g in products), subset=subset, products=products)
    for process in (member(name, 3, NARROW_WINDOWS) for name in ("v", "h", "r2-v", "rv", "d4")):
        kept = [g for g in D4 if process.is_reversible(g)]
        for g, h in product(kept, repeat=2):
            require(compose(g, h) in kept, kernel=process.name, g=g, h=h)
    return Evidence(
        "every-n",
        "The products of any subset of D4 form a group, for any n. Windows of six cells confirm "
        "it on five kernels with symmetries, n = 3.",
        rests_on=[TURNING],
    )


@CLAIMS.add(
    "remark-11",
    "The symmetries r and v generate D4, so a diagram reversible by both is D4-reversible.",
    "r, v",
    uses="proposition-10.5",
)
def _(printed: str) -> Evidence:
    group = generate(evaluate(printed, ELEMENTS))
    require(group == D4, generated=sorted(group))
    return Evidence("every-n", "A computation in the group, which does not depend on n.")
