"""The proof or refutation that some cells of the diagram are independent, under hypotheses on T.

The joint law of the cells is a sum over all their ancestors. If that sum can be removed one cell at
a time (see `peeling`), a product of the laws of single cells is left, which proves independence.
Otherwise we look for an exact kernel under which a few of the cells are dependent.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from revpca import InputError, LimitError
from revpca.errors import excerpt
from revpca_proofs.examiner.windows import Cell, lowered
from revpca_proofs.prover.derivation import SHORT_SEARCH, Certificate, Derivation
from revpca_proofs.prover.questions import (
    NOT_FOUND,
    Proof,
    exact_refutation,
    names_markov_law,
    read_hypotheses,
    setting_of,
)
from revpca_proofs.prover.refuting.counterexamples import Failure
from revpca_proofs.prover.settings import CONDITIONS
from revpca_proofs.prover.statements import Goal
from revpca_proofs.prover.subsets import proof_from_fewer

MAX_CELLS = 100


def _valid_cells(cells: Iterable[Sequence[int]]) -> tuple[Cell, ...]:
    found: dict[Cell, None] = {}
    for cell in cells:
        match cell:
            case (int(x), int(t)) if (x + t) % 2:
                raise InputError(f"({x},{t}) is not a cell: x + t must be even")
            case (int(x), int(t)) if (x, t) in found:
                raise InputError(f"the cell ({x},{t}) is listed twice")
            case (int(x), int(t)):
                found[x, t] = None
            case _:
                raise InputError(f"a cell is a pair of integers x,t, not {excerpt(cell)}")
    if not found:
        raise InputError("give at least one cell")
    if len(found) > MAX_CELLS:
        raise LimitError(f"at most {MAX_CELLS} cells can be asked about")
    return tuple(found)


class _Diagram:
    """The diagrams that start from a product or a Markov law, for kernels that meet hypotheses."""

    def __init__(self, hypotheses: Sequence[str], markov: bool, limit: int = SHORT_SEARCH) -> None:
        if "sum_star" in str(hypotheses):
            raise InputError("hypotheses on the independence of cells cannot use sum_star")
        self.setting, self.limit = setting_of(hypotheses, markov), limit
        self.marginal = "rho" if markov else "p"
        keeping, *sideways = (CONDITIONS[f"cond{i}"] for i in ((4, 5, 6) if markov else (1, 2, 3)))
        # Peeling applies the Conds themselves, so those that follow become lemmas.
        self.conditions = [
            text
            for text in (keeping, *sideways)
            if Derivation(self.setting, []).attempt(Goal(text), limit)
        ]
        self.stationary = keeping in self.conditions

    def peeled(self, cells: Sequence[Cell]) -> Derivation | None:
        """A proof that the cells are i.i.d., with only the lemmas that it cites."""
        lemmas = [text for text in self.conditions if text not in self.setting.given]
        if (derivation := self._peeled(cells, lemmas)) is None:
            return None
        cited = [x for x in lemmas if any(step.get("use") == x for step in derivation.steps)]
        return derivation if cited == lemmas else self._peeled(cells, cited)

    def _peeled(self, cells: Sequence[Cell], lemmas: Sequence[str]) -> Derivation | None:
        names = [f"x{i}" for i in range(1, len(cells) + 1)]
        derivation = Derivation(self.setting.watching(P=cells), [])
        for text in lemmas:
            derivation.attempt(Goal(text, lemma=True), self.limit)
        product = "*".join(f"{self.marginal}({x})" for x in names)
        goal = Goal(f"P({','.join(names)}) = {product}")
        return derivation if derivation.attempt(goal, self.limit) else None

    def low(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        """The cells translated as far down as they can go, if the diagram is stationary."""
        return lowered(cells) if self.stationary else cells

    def stuck_part(self, cells: Sequence[Cell]) -> list[Cell]:
        """A small subset of the cells whose law does not peel either. It is cheaper to refute."""
        ordered = sorted(cells, key=lambda cell: cell[::-1])
        prefixes = (ordered[: 2**k] for k in range(1, len(cells).bit_length() + 1))
        part = next((x for x in prefixes if not self.peeled(self.low(x))), ordered)
        for cell in part[::-1]:
            if len(part) > 2 and not self.peeled(self.low(rest := [x for x in part if x != cell])):
                part = rest
        return part

    def dependence(self, cells: Sequence[Cell]) -> Failure | None:
        low = self.low(cells)
        each = {f"P{i}": self.low([cell]) for i, cell in enumerate(low, 1)}
        names = [f"x{i}" for i in range(1, len(cells) + 1)]
        product = "*".join(f"{name}({x})" for name, x in zip(each, names, strict=True))
        derivation = Derivation(self.setting.watching(P=low, **each), [])
        found = derivation.refute(f"P({','.join(names)}) = {product}")
        return found and replace(found, letters={x: found.letters[x] for x in names})


def _from_fewer(
    cells: Sequence[Cell], part: Sequence[Cell], hypotheses: Sequence[str], markov: bool
) -> Certificate | None:
    def proof(given: Sequence[str], limit: int) -> Certificate | None:
        derivation = _Diagram(given, markov, min(limit, SHORT_SEARCH)).peeled(cells)
        return derivation.certificate() if derivation else None

    return proof_from_fewer(
        hypotheses, proof, lambda given: _Diagram(given, markov).dependence(part)
    )


def prove_independent(cells: Iterable[Sequence[int]], given: Iterable[str] | str = ()) -> Proof:
    """Decide whether some cells are independent, for all kernels and laws that meet hypotheses.

    The answer is for every alphabet. Lines 0 and 1 of the diagram are i.i.d. with law p; but if a
    hypothesis has F, B or rho, they have that Markov law.

    Parameters
    ----------
    cells : iterable of (int, int)
        The cells (x, t), with x + t even. Under Cond 1, or Cond 4, the diagram is stationary, and
        t may be negative.
    given : str or iterable of str, optional
        The hypotheses, as for `prove`.

    Returns
    -------
    Proof
        A `yes` also means that each cell has the law p, or rho.

    Raises
    ------
    InputError
        If a cell or a hypothesis is malformed.
    LimitError
        If there are too many cells, or they have too many ancestors.

    Examples
    --------
    >>> prove_independent([(0, 0), (0, 2), (0, 4)], "cond1, cond2").verdict
    'yes'
    >>> prove_independent([(0, 0), (0, 2), (0, 4)], "cond1").counterexample.cells
    ((0, 0), (0, 2))
    >>> prove_independent([(0, 0), (1, 1)], "cond4").verdict
    'no'
    """
    asked, hypotheses = _valid_cells(cells), read_hypotheses(given)
    markov = names_markov_law(*hypotheses)
    diagram, window = _Diagram(hypotheses, markov), list(asked)
    if min(t for _, t in asked) < 0:
        if not diagram.stationary:
            keeping = "Cond 4" if markov else "Cond 1"
            raise InputError(
                f"without {keeping} the diagram starts at t = 0, so t cannot be negative"
            )
        window = lowered(asked)
    listed = " ".join(f"({x},{t})" for x, t in asked)
    answer = partial(
        Proof, goal=f"the cells {listed} are independent", given=hypotheses, cells=asked
    )
    if derivation := diagram.peeled(window):
        return answer("yes", certificate=derivation.certificate())
    part = diagram.stuck_part(asked)
    if failure := diagram.dependence(part):
        return answer("no", counterexample=exact_refutation(failure, part))
    part_of_window = [window[asked.index(cell)] for cell in part]
    if certificate := _from_fewer(window, part_of_window, hypotheses, markov):
        return answer("yes", certificate=certificate)
    return answer("unknown", reason=f"The faces do not all peel, and {NOT_FOUND}.")
