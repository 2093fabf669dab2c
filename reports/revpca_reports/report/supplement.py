"""The supplement: the written proofs, then the paper's tables and applications, recomputed."""

from collections.abc import Sequence

from revpca import NoAnswerError, analyze, get_family, orbits, parametrize, reverse, simulate
from revpca.models import DensityKernel, Tasep, first_passage, model
from revpca_proofs import TableRow
from revpca_reports import pictures
from revpca_reports.document import (
    Block,
    Contents,
    Document,
    Figure,
    Heading,
    Lines,
    Table,
    joined,
    numbered,
    paragraph,
)
from revpca_reports.report.written_proofs import section_numbers, written_proof_blocks
from revpca_reports.views import dimensions, kernels, models
from revpca_reports.views.inclusions import inclusion_graph
from revpca_reports.views.laws import law_blocks
from revpca_reports.views.naming import well_named
from revpca_reports.views.notation import code, element, equation, family_property, mixed
from revpca_reports.views.verdicts import verdict_word

_BINARY = {
    "hzpm": "Conds 12 and 13",
    "quasi-r": "Cond 14",
    "quasi-r3": "Cond 15",
    "quasi-d4": "Cond 16",
}
_ORBIT_N = 5


def _families(rows: Sequence[TableRow]) -> list[Block]:
    return [
        Heading(f"The {len(rows)} families"),
        paragraph(
            mixed(
                "Every subgroup of $D_4$ with every choice of Conds 2 and "
                "3, up to equal conditions."
            )
        ),
        dimensions.dimension_table(rows, ("family", "property"), compared=False),
        inclusion_graph(),
    ]


def _orbits() -> list[Block]:
    blocks: list[Block] = [
        Heading("Orbits"),
        paragraph(
            f"Tables 2 to 4 recomputed, at n = {_ORBIT_N}, where every type occurs. ",
            "On each orbit, ",
            equation("p(a) p(b) p(c) T(a,b,c;d)"),
            " is constant.",
        ),
    ]
    for name in ("r", "rv", "d4"):
        found = orbits(name, _ORBIT_N)
        blocks += [
            Heading(f"The {len(found)} orbits of {name}", 2),
            dimensions.orbit_types_table(found),
        ]
    return blocks


def _binary() -> list[Block]:
    families = [parametrize(name, 2) for name in _BINARY]
    rows = [
        [equation(f"T({a},{b},{c};0)"), *(family.kernel[a, b, c, 0] for family in families)]
        for (a, b, c), _ in families[0].kernel.rows()
    ]
    ranges = [
        (code(family.name), ", ", line)
        for family in families
        for line in kernels.range_lines(family)
    ]
    header = ["", *(f"{name}: {conditions}" for name, conditions in _BINARY.items())]
    return [
        Heading("Two letters"),
        paragraph(
            mixed("The families solved in $k=p(0)/p(1)$, and the ranges that give positive rates.")
        ),
        Table(header, rows, widths=(12, 25, 19, 20, 26)),
        Lines(ranges),
    ]


def eight_vertex_picture() -> bytes:
    rates = {"q = 0.9, r = 0.2": ("0.9", "0.2"), "q = r = 0.2": ("0.2", "0.2")}
    return pictures.space_time_picture(
        [
            (title, simulate(model("eight-vertex", q=q, r=r), 50, 100, seed=1))
            for title, (q, r) in rates.items()
        ]
    )


def _density_example(name: str) -> list[Block]:
    kernel = DensityKernel.example(name)
    check = kernel.check(seconds=120)
    return list(models.density_result(kernel, check, [("h", kernel.reverse("h", check))])[0].blocks)


def _applications() -> list[Block]:
    vertex, tasep = analyze(model("eight-vertex")), Tasep("3/4", "1/2")
    gas = analyze(model("gas-triangular"))
    if gas.law is None:
        raise NoAnswerError("the Markov law of the triangular gas was not found")
    animals = [models.animals_result(lattice, 5)[0] for lattice in ("square", "triangular")]
    return [
        Heading("Applications"),
        Heading("The 8-vertex model", 2),
        paragraph(
            "Always reversible by ",
            joined([*map(element, vertex.reversible)]),
            "; ",
            family_property(get_family("d4")),
            " ",
            verdict_word(vertex.families["d4"]),
            ", which is the noisy sum modulo 2.",
        ),
        Figure(
            "eight-vertex", eight_vertex_picture(), "Stationary diagrams of the 8-vertex PCA.", 0.9
        ),
        Heading("The r-reverse of Example 52", 2),
        *kernels.reverse_blocks(reverse(model("example52"), "r")),
        *(block for page in animals for block in (Heading(page.title, 2), *page.blocks)),
        paragraph(mixed("The Markov law of the triangular gas of rate $p$:")),
        *well_named(Document("", law_blocks(gas.law, gas.kernel.alphabet))).blocks,
        Heading("The TASEP of order two", 2),
        paragraph(
            mixed(
                f"The exclusion process of section {section_numbers()['Particles']}, for one "
                "choice of jumps. Here $p$ is the law of a gap, and $q$ that of a speed."
            )
        ),
        *models.tasep_result(tasep, tasep.gap_law("q"))[0].blocks,
        Figure(
            "tasep",
            pictures.flow_picture(tasep, tasep.flow_diagram(seed=1)),
            "Flow against density for these jumps.",
            0.6,
        ),
        Heading("First-passage growth", 2),
        Figure(
            "eden",
            pictures.growth_picture(first_passage(60, 100, seed=1), "exponential edges"),
            "A simulation of the Eden model. The paper has no theorem for it.",
            0.7,
        ),
        Heading("General alphabets", 2),
        paragraph(
            mixed(
                "Here the letters are real numbers, and the kernel has a density $t$. Conds 17, "
                "18 and 19 are Conds 1, 2 and 3 with integrals in place of sums."
            )
        ),
        *_density_example("gaussian"),
        *_density_example("multilinear"),
    ]


def supplement_blocks(everything: Sequence[TableRow]) -> list[Block]:
    """`everything` has a row for each family, in Table 1 or not."""
    printed = [row for row in everything if row.printed_formula is not None]
    last_proof = [*section_numbers().values()][-1].split(".")[0]
    sections = [
        *written_proof_blocks(),
        Heading("Table 1 with its conditions", new_page=True),
        *dimensions.table_blocks(printed, typeset=True),
        Heading("The three methods: rank / orbits / formula", 2),
        dimensions.methods_table(printed),
        *_families(everything),
        *_orbits(),
        *_binary(),
        Heading("Reverses"),
        *kernels.formula_blocks(),
        *_applications(),
    ]
    introduction = paragraph(
        f"Sections 1 to {last_proof} are the written proofs: every step that the verification "
        "report, or an answer of revpca, says is proved by hand. They can be read without the "
        "paper. No machine has checked them, and no referee. The later sections recompute the "
        "paper's tables and applications."
    )
    return [introduction, Contents(full=True), *numbered(sections)]
