"""Theorem 8: its printed proof step by step, and the inequalities of our proof by entropy.

That proof, and the counterexample to the printed one, are in docs/proofs/product-ergodicity.md.
"""

from functools import cache
from itertools import combinations, product
from math import prod
from typing import Any, NamedTuple

from flint import fmpq

from revpca_proofs.examiner.claims import Correction, Counterexample, Evidence, require
from revpca_proofs.examiner.entropy import (
    at_most,
    log,
    relative_entropy,
    ring_step,
    stretch_step,
    without_ends,
)
from revpca_proofs.examiner.formula import evaluate, instances
from revpca_proofs.examiner.windows import Process, Table, project, to_kernel, words
from revpca_proofs.paper import Section
from revpca_proofs.paper.specimens import example_52, general, member
from revpca_proofs.paper.steps import DOEBLIN, ENTROPY, PINSKER, STRETCH

CLAIMS = Section(2)
_STEPS = 4


def _two_steps(
    process: Process, sides: tuple[int, ...], old: tuple[int, ...], new: tuple[int, ...]
) -> Any:
    """The chance of going from one stretch of zigzag to another, between two fixed letters."""
    around = (sides[0], *old, sides[1])
    chances = (
        process.T[new[i - 1], old[i], new[i + 1], new[i]]
        if i % 2
        else process.T[*around[i : i + 3], new[i]]
        for i in range(len(old))
    )
    return prod(chances)


@CLAIMS.add(
    "display-394",
    "The chain on a stretch of zigzag has these transitions (shown for k = 1).",
    "P = T(l,a0,b0;a0p)*T(a0p,b0,a1;b0p)*T(b0,a1,r;a1p)",
    correction=Correction(
        "The middle factor reads the new letter on its right, not the old one.",
        "P = T(l,a0,b0;a0p)*T(a0p,b0,a1p;b0p)*T(b0,a1,r;a1p)",
    ),
)
def _(printed: str) -> Evidence:
    for process in (example_52(), general("hzpm")):
        start = [(-2, 1), (-1, 0), (0, 1), (1, 0), (2, 1)]
        cells = [(x + 1, t) for x, t in (*start, (-1, 2), (0, 3), (1, 2))]
        for word, weight in process.law_at(cells).items():
            names = dict(zip(["l", "a0", "b0", "a1", "r", "a0p", "b0p", "a1p"], word, strict=True))
            chance = weight / prod(process.rho[x] for x in word[:5])
            for _, true, stated in instances(printed, process.scope() | names | {"P": chance}):
                if stated != true:
                    raise Counterexample(
                        kernel=process.name,
                        transition="{1}{2}{3} to {5}{6}{7} with l = {0}, r = {4}".format(*word),
                        printed=process.field.expression(stated),
                        computed=process.field.expression(true),
                    )
    return Evidence(
        "symbolic",
        "The law of the eight cells for n = 2, with symbolic parameters.",
        rests_on=[STRETCH],
        whole=True,
    )


@CLAIMS.add(
    "theorem-8.contraction",
    "Between fixed letters, the chain on a stretch keeps the product law. If epsilon is its least "
    "transition probability, it contracts by this factor.",
    "1 - epsilon",
    uses="theorem-6 display-394",
)
def _(printed: str) -> Evidence:
    for process, length in ((member("hzpm", 3), 3), (member("hzpm", 2), 5)):
        states = words(process.S, length)
        weights = [prod(process.rho[x] for x in state) for state in states]
        for sides in words(process.S, 2):
            P = [[_two_steps(process, sides, old, new) for new in states] for old in states]
            image = [
                sum(w * x for w, x in zip(weights, column, strict=True))
                for column in zip(*P, strict=True)
            ]
            require(image == weights, kernel=process.name, sides=sides, fact="p is not kept")
            # The best contraction factor in L1 is half the largest distance between two rows.
            distances = (
                sum(abs(x - y) for x, y in zip(*pair, strict=True)) for pair in combinations(P, 2)
            )
            best, stated = max(distances) / 2, evaluate(printed, {"epsilon": min(map(min, P))})
            require(best <= stated < 1, kernel=process.name, sides=sides, best=best, printed=stated)
    return Evidence(
        "instances",
        "One kernel on 3 cells (n = 3) and one on 5 (n = 2), with every boundary.",
        rests_on=[STRETCH, DOEBLIN],
        whole=True,
    )


def _epsilon(process: Process) -> Any:
    T: Table = process.T
    return min(chance / process.rho[word[3]] for word, chance in T.items())


@cache
def _noisy_example() -> Process:
    """It mixes so fast that the bound on a window says something after two steps."""
    plain = example_52()
    T = {word: (x + 99 * plain.rho[word[3]]) / 100 for word, x in plain.T.items()}
    return Process("Example 52 with 99% of noise", to_kernel(T, plain.field), plain.start)


class _Window(NamedTuple):
    """The 4k + 1 cells in the columns from -2k to 2k, after 2t steps.

    `distance` is their L1 distance from the product law, and `worst` is the greatest that a fixed
    sequence of boundary letters gives. `last_is_0` is the chance that the rightmost cell is 0.
    """

    distance: fmpq
    worst: fmpq
    last_is_0: fmpq


def _product_law(process: Process, cells: int) -> Table:
    return {word: prod(process.rho[x] for x in word) for word in words(process.S, cells)}


def _between(left: tuple[int, ...], law: Table, right: tuple[int, ...]) -> Table:
    return {(*left, *word, *right): weight for word, weight in law.items()}


@cache
def _window(process: Process, k: int, t: int, starts_with_p: bool) -> _Window:
    """The window starts with the product law or with 0s, and the rest of lines 0 and 1 is 0."""
    invariant = _product_law(process, 4 * k + 1)
    start = invariant if starts_with_p else {(0,) * (4 * k + 1): fmpq(1)}

    def two_steps(law: Table) -> Table:
        """This needs one more cell at each end than it returns."""
        halfway = without_ends(stretch_step(process.T, process.S, law))
        return stretch_step(process.T, process.S, halfway)

    def distance(law: Table) -> Any:
        return sum(abs(law.get(word, 0) - weight) for word, weight in invariant.items())

    light_cone = (0,) * (2 * t)
    true_law, with_fixed_boundary = _between(light_cone, start, light_cone), [start]
    for _ in range(t):
        true_law = two_steps(without_ends(true_law))
        with_fixed_boundary = [
            two_steps(_between((left,), law, (right,)))
            for law in with_fixed_boundary
            for left, right in words(process.S, 2)
        ]
    worst = max(map(distance, with_fixed_boundary))
    return _Window(distance(true_law), worst, project(true_law, [4 * k])[0,])


def _first_failure(inequality: str, k: int) -> dict[str, object] | None:
    """Try a bound on the window of this k, and describe the first case in which it fails."""
    kernels = (example_52(), _noisy_example())
    for process, starts_with_p, t in product(kernels, (True, False), range(3)):
        window = _window(process, k, t, starts_with_p)
        p: list[Any] = process.rho
        scope = {"k": k, "t": t, "epsilon": _epsilon(process), "m": min(p), "log": log}
        scope |= {"one": fmpq(1), "distance": window.distance, "worst": window.worst}
        left, right = (evaluate(side.strip(), scope) for side in inequality.split("<="))
        if not at_most(left, right):
            cells = "each cell of the window" if k else "the cell (0,0)"
            letter = "has law p" if starts_with_p else "is 0"
            return {
                "kernel": process.name,
                "start": f"{cells} {letter}, and the rest of the first two lines is 0",
                "k": k,
                "t": t,
                "cell": f"({2 * k},{2 * t}) is 0 with probability {window.last_is_0}, "
                f"and p(0) = {p[0]}",
                "left": left,
                "right": right,
            }
    return None


@CLAIMS.add(
    "theorem-8.step",
    "After 2t steps, the L1 distance of 4k + 1 cells from the product law is at most the worst "
    "that a fixed sequence of boundary letters gives.",
    "distance <= worst",
    correction=Correction(
        "The boundary letters depend on the window's past, so the window is no mixture of the "
        "chains with fixed boundaries. Relative entropy gives this bound instead, with epsilon the "
        "least T(a,b,c;d)/p(d) and m the least p(d).",
        "distance^2 <= 2*(4*k + 4*t + 1)*(1 - epsilon)^t*log(1/m)",
    ),
    uses="theorem-8.contraction",
)
def _(printed: str) -> Evidence:
    one_cell, five_cells = _first_failure(printed, k=0), _first_failure(printed, k=1)
    if one_cell and five_cells:  # A window of one cell is degenerate, so both are reported.
        also = "t = {t}, left = {left}, right = {right}, and the cell {cell}".format(**five_cells)
        raise Counterexample(**one_cell, **{"also at k = 1": also})
    if failure := one_cell or five_cells:
        raise Counterexample(**failure)
    return Evidence(
        "instances",
        "Windows of 1 and 5 cells (k = 0, 1) up to t = 2, for two kernels and two starts.",
        rests_on=[ENTROPY, PINSKER],
        whole=True,
    )


def require_entropy_decay(process: Process, epsilon: Any, cells: int) -> None:
    """The three inequalities on a ring of this many cells a line, from a correlated start."""
    S, p = process.S, process.rho
    starts = words(S, 2 * cells)
    law: Table = {starts[0]: fmpq(4, 7), starts[-2]: fmpq(2, 7), starts[-1]: fmpq(1, 7)}
    # D[t] is of lines t and t + 1 together, and d[t] of line t alone.
    D, d = [], [relative_entropy(project(law, range(0, 2 * cells, 2)), p)]
    for t in range(_STEPS + 1):
        D.append(relative_entropy(law, p))
        d.append(relative_entropy(project(law, range(1 - t % 2, 2 * cells, 2)), p))
        law = ring_step(process.T, S, law, t % 2)
    for t in range(_STEPS - 1):
        inequalities = {
            "forgetting": (D[t + 1] - d[t + 1], (1 - epsilon) * (D[t] - d[t + 1])),
            "superadditivity": (d[t + 1] + d[t + 2], D[t + 1]),
            "decay": (D[t + 2], (1 - epsilon) * D[t]),
        }
        for name, (left, right) in inequalities.items():
            require(at_most(left, right), kernel=process.name, cells=cells, t=t, inequality=name)


@CLAIMS.add(
    "theorem-8",
    "With positive rates and Cond 1, the PCA is ergodic.",
    uses="theorem-6 theorem-8.step",
)
def _() -> Evidence:
    rings = [(example_52(), 2), (example_52(), 4), (_noisy_example(), 3), (member("hzpm"), 2)]
    for process, cells in rings:
        require_entropy_decay(process, _epsilon(process), cells)
    return Evidence(
        "finite-core",
        "The printed proof fails at its last step. The inequalities of a proof by entropy are "
        "certified in ball arithmetic for three kernels (n = 2, 3) on rings of 4 to 8 cells.",
        rests_on=[ENTROPY, PINSKER],
        whole=True,
    )
