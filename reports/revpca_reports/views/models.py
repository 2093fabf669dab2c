"""Pages and JSON for the list of models, directed animals, the TASEP and kernels with a density."""

from collections.abc import Sequence

import sympy
from sympy import Expr

from revpca.models import (
    DensityCheck,
    DensityKernel,
    GapLaw,
    Tasep,
    area_generating_function,
    count_animals,
    finite_models,
)
from revpca.models.catalogue import rule_models
from revpca_reports.document import (
    Block,
    Document,
    Inline,
    Lines,
    Marked,
    Math,
    Table,
    joined,
    paragraph,
)
from revpca_reports.views.notation import Json, code, element, equation, exact, mixed, with_decimal
from revpca_reports.views.validity import Validity
from revpca_reports.views.verdicts import (
    condition_lines,
    conditions_json,
    verdict_json,
    verdict_text,
)

OTHER_MODELS = {
    "vertex": "the 8-vertex PCA from vertex weights",
    "animals": "directed animals by area and perimeter",
    "tasep": "the TASEP of order two: gap law and flow",
    "eden": "first-passage growth; simulation only, as the paper has no theorem for it",
    "density": "kernels with a density on an interval, the line or the integers",
}


def catalogue_result() -> tuple[Document, Json]:
    kernels, rules = finite_models(), rule_models()
    finite = kernels | rules
    blocks = [
        Table(
            ["use as KERNEL", "what it is"], [[code(name), text] for name, text in kernels.items()]
        ),
        Table(
            ["use as KERNEL", "a rule on the left, centre and right cells l, x, r"],
            [[code(name), text] for name, text in rules.items()],
        ),
        Table(
            ["command", "what it is"],
            [[code(f"revpca {name}"), text] for name, text in OTHER_MODELS.items()],
        ),
    ]
    listed = [
        {"name": name, "finite": name in kernels, "rule": name in rules, "description": text}
        for name, text in (finite | OTHER_MODELS).items()
    ]
    return Document("Models", blocks), {"models": listed}


def animals_result(lattice: str, area: int) -> tuple[Document, Json]:
    counts, function = count_animals(lattice, area), area_generating_function(lattice)
    z, y = sympy.symbols("z y")
    series = sympy.series(function, z, 0, area + 1).removeO()
    sizes = range(1, area + 1)
    derived = [int(series.coeff(z, size)) for size in sizes]
    by_perimeter = [
        sympy.Add(*(k * y**edge for (size, edge), k in counts.items() if size == wanted))
        for wanted in sizes
    ]
    counted = [int(polynomial.subs(y, 1)) for polynomial in by_perimeter]
    rows = [
        [*map(str, numbers), last]
        for *numbers, last in zip(sizes, counted, derived, by_perimeter, strict=True)
    ]
    agreement = (
        Marked("The two agree.", "good") if counted == derived else Marked("The two differ.", "bad")
    )
    blocks: list[Block] = [
        paragraph(
            "Derived from the Markov law of the gas: ",
            equation("G(z)"),
            " = ",
            function,
            ". ",
            agreement,
        ),
        Table(["area", "counted", mixed("from $G$"), mixed("by perimeter, in $y$")], rows, "rrrl"),
    ]
    return Document(f"Directed animals on the {lattice} lattice", blocks), {
        "lattice": lattice,
        "generating_function": str(function),
        "by_area": counted,
        "from_generating_function": derived,
        "agrees": counted == derived,
        "by_area_and_perimeter": [
            {"area": a, "perimeter": b, "count": k} for (a, b), k in counts.items()
        ],
    }


def _unsorted(value: Expr) -> str:
    """To sort the terms around an infinite sum, SymPy would evaluate it, which may never end."""
    return str(sympy.sstr(value, order="none")) if value.has(sympy.Sum) else exact([value])[0]


def tasep_result(model: Tasep, law: GapLaw, gaps: int = 5) -> tuple[Document, Json]:
    first = [law.p(k) for k in range(1, gaps + 1)]
    show = with_decimal if law.closed_form else lambda value: value
    convergence: Inline = "not decided"
    if law.convergence is not None:
        convergence = (
            "yes"
            if law.convergence is sympy.true
            else ("if ", law.convergence, " (by the ratio test)")
        )
    lines: list[Inline] = [
        (
            equation("T(0,k,k+1;1)"),
            " = ",
            model.moving,
            ", ",
            equation("T(0,k+1,k+1;1)"),
            " = ",
            model.stopped,
            ", ",
            equation("q(1)"),
            " = ",
            law.q1,
        ),
        (equation("Z p(k)"), " = ", law.weight)
        if not law.weight.is_Piecewise
        else (equation("p(k)"), f" = 0 from k = {len(law.weight.args)} on"),
        (
            equation("Z"),
            " = ",
            show(law.Z),
        ),
        (equation("Z"), " is finite: ", convergence),
    ]
    if law.closed_form:
        lines.append((Math(r"p(1), p(2), \ldots", "p(1), p(2), ..."), " = ", joined(first)))
    if not law.mean.has(sympy.Sum):
        lines += [("density = ", law.density), ("flow = ", law.flow)]
    lines.append((equation("Z"), f": {law.reason}"))
    values = {
        "q1": law.q1,
        "ratio": law.ratio,
        "weight": law.weight,
        "Z": law.Z,
        "mean": law.mean,
        "density": law.density,
        "flow": law.flow,
    }
    document = Document("TASEP of order two: the stationary gaps", [Lines(lines)])
    data = {
        **{name: _unsorted(value) for name, value in values.items()},
        "p": [*map(_unsorted, first)],
        "reason": law.reason,
        "closed_form": law.closed_form,
        "convergence": None if law.convergence is None else str(law.convergence),
    }
    symbols = sympy.Tuple(model.moving, model.stopped, law.q1).free_symbols
    in_parameters = any(symbol.name != "k" for symbol in symbols)
    return Validity(law.valid_if if in_parameters else None).both(document, data)


def density_result(
    kernel: DensityKernel, check: DensityCheck, reverses: Sequence[tuple[str, Expr]]
) -> tuple[Document, Json]:
    lines: list[Inline] = [
        (equation("t(a,b,c;d)"), " = ", kernel.t),
        (equation("p(x)"), " = ", kernel.p),
        ("Integrates to 1: ", verdict_text(check.normalized)),
        *condition_lines(check.conditions).items,
        *(("Density of the ", element(g), "-reverse: ", density) for g, density in reverses),
    ]
    space = kernel.space
    where = (
        "On the integers" if space.discrete else "On the reals",
        " from ",
        space.low,
        " to ",
        space.high,
        ":",
    )
    document = Document("A kernel with a density", [paragraph(where), Lines(lines)])
    data = {
        "t": str(kernel.t),
        "p": str(kernel.p),
        "space": str(space),
        "normalized": verdict_json(check.normalized),
        "conditions": conditions_json(check.conditions),
        "reverses": {g: str(density) for g, density in reverses},
    }
    return Validity(check.valid_if if kernel.parameters else None).both(document, data)
