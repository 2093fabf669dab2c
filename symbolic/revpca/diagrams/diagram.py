"""The stationary space-time diagram of a kernel under a known law, and its eight reverses.

In every case that we can treat, the diagram is that of a *source* kernel with a product or Markov
law, turned by a symmetry of the square. Usually the source is the kernel itself, and the turn is
the identity; under a rotated law they are not. A question about the kernel's reverse by g is then
a question about the source's reverse by the composition of g and the turn.
"""

import dataclasses
from itertools import product
from typing import cast

from sympy import Expr

from revpca.certified.budgets import QUICK
from revpca.certified.ergodicity import ergodicity
from revpca.errors import InputError, NoAnswerError
from revpca.exact.arithmetic import ONE, Element
from revpca.exact.verdicts import Verdict, listed
from revpca.kernels import d4
from revpca.kernels.automaton import once_per_kernel
from revpca.kernels.kernel import Kernel, unchecked_kernel
from revpca.laws.conditions import Pairing, paired
from revpca.laws.invariance import check_invariance
from revpca.laws.kinds import (
    Law,
    LineLaw,
    MarkovLaw,
    ProductLaw,
    RotatedLaw,
    ZigzagLaw,
    on_alphabet,
)
from revpca.laws.matrix_product import AnyLaw, Automaton, MatrixProductLaw, Weights, on_a_line
from revpca.laws.rotated import turned_law
from revpca.laws.search import LINE_BEFORE_ROTATED, best_law, invariant_law, law_to_sample


class Diagram:
    """A kernel in its field, with its law. Reverses, marginals and sampling all start here."""

    def __init__(self, kernel: Kernel, law: ZigzagLaw | RotatedLaw) -> None:
        self.kernel, self.law = kernel, law
        if isinstance(law, RotatedLaw):
            self.source, self.turn = paired(law.source, law.source_law), law.by
        else:
            self.source, self.turn = paired(kernel, law), "id"

    @property
    def own(self) -> Pairing:
        """The kernel itself with the source's law."""
        return paired(self.kernel, self.source.law)

    def quasi_reversible(self, g: str) -> Verdict:
        """Whether the diagram turned by g is that of some PCA."""
        found = self.source.drawable(d4.top_slot(d4.compose(g, self.turn)))
        if self.turn == "id" or found.is_yes:
            return found
        if not self.source.markov:  # Then the same failure is the kernel's own Cond 1.
            return self.own.condition(1)
        return self._of_source(found)

    def reversible(self, g: str) -> Verdict:
        """Whether the diagram turned by g has the same law as the diagram itself."""
        if self.turn != "id" and not self.source.markov:
            return self.own.symmetric(g)
        conjugate = d4.compose(d4.inverse(self.turn), d4.compose(g, self.turn))
        return self._of_source(self.source.symmetric(conjugate))

    def _of_source(self, found: Verdict) -> Verdict:
        """The verdict, with a note on its witness if that is an equation of the source."""
        if self.turn == "id" or found.witness is None:
            return found
        note = f"T, F and B are those of the kernel's {d4.inverse(self.turn)}-reverse"
        return dataclasses.replace(found, witness=dataclasses.replace(found.witness, note=note))

    def _factor(self, slot: str, a: int, b: int, c: int, d: int) -> tuple[Element, Element]:
        """The numerator and denominator by which the source's T(a,b,c;d) becomes the reverse.

        `slot` names the cell of the face that the symmetry moves to the top.
        """
        F, B, source = self.source.F, self.source.B, self.source
        if slot == "d":
            return ONE, ONE
        if slot == "b":
            return B[a][b] * F[b][c], F[a][d] * B[d][c]
        return (F[b][c], F[a][d]) if slot == "c" else (source.B_h[b][a], source.B_h[c][d])

    def _source_indices(self, g: str, abc: tuple[int, ...]) -> list[tuple[int, ...]]:
        """The faces of the source that give the entries of the g-reverse's row (a, b, c)."""
        undo = d4.inverse(d4.compose(g, self.turn))
        return [d4.permute(undo, (*abc, d)) for d in self.source.S]

    def rows_that_never_occur(self, g: str) -> list[tuple[int, ...]]:
        """The letters (a, b, c) that have probability zero in the diagram turned by g."""
        source = self.source
        if all(all(row) for row in (*source.F, *source.B)):
            return []
        return [
            abc
            for abc in product(source.S, repeat=3)
            if not any(source.diamond[index] for index in self._source_indices(g, abc))
        ]

    def reverse_kernel(self, g: str, name: str = "") -> Kernel:
        """The kernel of the diagram turned by g. The direction g must be quasi-reversible."""
        source, slot = self.source, d4.top_slot(d4.compose(g, self.turn))
        arbitrary = set() if slot == "d" else set(self.rows_that_never_occur(g))
        entries: list[Expr] = []
        for abc in product(source.S, repeat=3):
            if abc in arbitrary:
                row = [source.T[*abc, d] for d in source.S]
            else:
                indices = self._source_indices(g, abc)
                factors = [self._factor(slot, *index) for index in indices]
                row = [source.T[i] * x / y for i, (x, y) in zip(indices, factors, strict=True)]
            entries += map(source.field.expression, row)
        return unchecked_kernel(self.kernel.alphabet, entries, name, like=self.kernel)

    def reverse_law(self, g: str) -> Law:
        """The law of two consecutive lines of the diagram turned by g."""
        return turned_law(self.source, d4.compose(g, self.turn))


@once_per_kernel
def _checked_diagram(kernel: Kernel, law: ZigzagLaw | RotatedLaw) -> Diagram:
    diagram = Diagram(kernel, law)
    found = diagram.source.drawable("b")
    if not found.is_yes:
        raise NoAnswerError(f"the law is not invariant: {found.witness}")
    if isinstance(law, RotatedLaw) and not (
        diagram.quasi_reversible("id").is_yes and diagram.reverse_kernel("id") == kernel
    ):
        raise NoAnswerError(f"the kernel is not the {law.by}-reverse of the law's source")
    return diagram


@once_per_kernel
def found_diagram(kernel: Kernel) -> Diagram | None:
    """The diagram under the law that the search finds, which has been checked there."""
    law = best_law(kernel)
    return None if law is None or isinstance(law, LineLaw) else Diagram(kernel, law)


def may_have_other_laws(kernel: Kernel) -> bool:
    """Whether an answer under one invariant law must warn that there may be others.

    That is so for a kernel with zero entries, unless the search of `analyze` proves it ergodic.
    """
    return not (kernel.positive_rates or ergodicity(kernel, QUICK).is_yes)


def default_law(kernel: Kernel, *, to_sample: bool = False) -> Law:
    """The law to use when the user gives none: that of `invariant_law`, or of `law_to_sample`.

    Those two warn of other laws whenever there are zero entries. Here that warning is left out if
    the kernel is proved ergodic.
    """
    if not kernel.positive_rates:
        law = best_law(kernel, LINE_BEFORE_ROTATED) if to_sample else best_law(kernel)
        if law is not None and not may_have_other_laws(kernel):
            return law
    return law_to_sample(kernel) if to_sample else invariant_law(kernel)


def stationary_diagram(kernel: Kernel, law: Law | None) -> Diagram:
    """The diagram under the given law, which is checked, or else under the one that is found."""
    chosen = law or default_law(kernel)
    if isinstance(chosen, LineLaw):
        raise NoAnswerError("the law is known on single lines only, and reverses need a zigzag law")
    if law is None:
        return cast(Diagram, found_diagram(kernel))
    if not isinstance(law, ProductLaw | MarkovLaw | RotatedLaw):
        raise InputError("the law must be a ProductLaw, a MarkovLaw or a RotatedLaw")
    if not isinstance(law, RotatedLaw):
        law = on_alphabet(law, kernel.alphabet)
    return _checked_diagram(kernel, law)


@once_per_kernel
def _checked_weights(kernel: Kernel, law: LineLaw | MatrixProductLaw) -> Weights:
    if not (found := check_invariance(kernel, law)).is_yes:
        needs = f"it needs {listed(found.conditions)}" if found.conditions else ""
        cause = found.reason or needs or found.witness
        verb = "is not" if found.verdict == "no" else "is not known to be"
        raise NoAnswerError(f"the law {verb} invariant: {cause}")
    matrices = on_a_line(law, kernel.alphabet) if isinstance(law, LineLaw) else law
    return Weights(Automaton(kernel, matrices))


def stationary_source(kernel: Kernel, law: AnyLaw | None) -> tuple[Diagram | Weights, AnyLaw]:
    """The description of the stationary diagram that marginals and sampling use, and its law.

    The law is the given one, which is checked, or else the one that is found. A line law or a
    matrix-product law is described by its `Weights`, and any other by a `Diagram`.
    """
    chosen = law or default_law(kernel)
    if isinstance(chosen, LineLaw | MatrixProductLaw):
        return _checked_weights(kernel, chosen), chosen
    diagram = stationary_diagram(kernel, chosen) if law else cast(Diagram, found_diagram(kernel))
    return diagram, diagram.law
