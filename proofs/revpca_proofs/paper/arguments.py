"""The arguments that several of the paper's theorems share, as statements for the prover.

The formulas here use four names, which each theorem defines in its own setting. So one argument
serves both product laws and Markov laws.

=================  ==============================================  ==========  ===========
Name               Meaning                                         Markov law  Product law
=================  ==============================================  ==========  ===========
first(x)           the law of one cell                             rho(x)      p(x)
rising(x,y)        the weight of an edge that rises from x to y    F(x;y)      p(y)
falling(x,y)       the weight of an edge that falls from x to y    B(x;y)      p(y)
face(a,b,c,d)      the kernel that draws the diagram               T(a,b,c;d)  T(a,b,c;d)
=================  ==============================================  ==========  ===========

A face has the corners a (west), b (south), c (east) and d (north). A face induction applies an
identity on one face to any finite set of faces. docs/proofs/steps.md lists those identities, and
proves the steps from these statements to the paper's sentences.
"""

from collections.abc import Sequence
from typing import NamedTuple

from revpca import move
from revpca.kernels.d4 import inverse, top_slot
from revpca_proofs.examiner.windows import DIAMOND, Cell, lowered
from revpca_proofs.prover.settings import turned
from revpca_proofs.prover.statements import FaceInduction, Goal, Statement

_KERNEL = "face(a,b,c,d)"


class _EdgeWeights(NamedTuple):
    """The weights of a rising and of a falling edge, from the letter x to y on its right."""

    rising: str
    falling: str


# A face induction on a corner moves these weights from the two edges at that corner to the two
# opposite edges. At the corner a, the chain is read from right to left, which gives B_h.
_MOVING_WEIGHTS = {
    "a": _EdgeWeights(rising="1", falling="first(x)*falling(x,y)/first(y)"),
    "b": _EdgeWeights(rising="rising(x,y)", falling="falling(x,y)"),
    "c": _EdgeWeights(rising="rising(x,y)", falling="1"),
    "d": _EdgeWeights(rising="1", falling="1"),
}
# The cell at either end of a polyline can be summed out: the rows of F and B sum to 1, and both
# matrices keep rho.
_ENDS_SUM_OUT = (
    Goal("sum(y, rising(x,y)) = 1 and sum(x, first(x)*rising(x,y)) = first(y)"),
    Goal("sum(y, falling(x,y)) = 1 and sum(x, first(x)*falling(x,y)) = first(y)"),
)


def summed_out(corner: str, *given: str) -> FaceInduction:
    """State that, under the equations `given`, this corner of every face can be summed out."""
    weights = _MOVING_WEIGHTS[corner]
    return FaceInduction(corner, weights.rising, weights.falling, before=_KERNEL, given=given)


def polylines(*given: str) -> list[Statement]:
    """State that every polyline has the law of the chain, which is therefore invariant.

    The faces above the polyline are summed out at their north corners, and those below it at their
    south corners, down to lines 0 and 1. The polyline was prolonged to reach those lines, so its
    added ends are summed out too.
    """
    return [summed_out("d", *given), summed_out("b", *given), *_ENDS_SUM_OUT]


def reverses(symmetries: Sequence[str], *given: str) -> list[Statement]:
    """State, for each symmetry g, that T_g is the kernel of the g-reverse.

    That takes two statements: T_g is stochastic, and it can replace the kernel on every face of a
    rectangle.
    """
    statements: list[Statement] = []
    for g in symmetries:
        drawn_corner, reverse_kernel = top_slot(g), turned(g)
        weights = _MOVING_WEIGHTS[drawn_corner]
        is_stochastic = Goal(f"sum({drawn_corner}, {reverse_kernel}) = 1", given)
        replaces_the_kernel = FaceInduction(
            drawn_corner, weights.rising, weights.falling, before=_KERNEL, after=reverse_kernel
        )
        statements += [is_stochastic, replaces_the_kernel]
    return statements


def steep_lines(corner: str, *given: str) -> list[Statement]:
    """State what shows that the cells of a steep straight line are independent.

    A path climbs through those cells. The faces on one side of it are summed out sideways, at this
    corner, and those on the other side at their north corners, as for a polyline.
    """
    return [*polylines(), summed_out(corner, *given)]


class _TwoFaces(NamedTuple):
    """The formulas by which a sideways reverse forces its Cond.

    Take the face (a,b,c;d) and the face (e,a,d;f) to its north-west. Under an r-reverse, d and b
    are independent given e, a and f. With P for the joint law of the letters named,

        P(e,a,f,b,d) * P(e,a,f) = P(e,a,f,d) * P(e,a,f,b).

    Attributes
    ----------
    independence : str
        That equation, without the positive weights of e and of the edges e-a and a-b, which are
        the same on both sides. The letter x stands for d where d is summed out.
    condition : str
        The Cond that follows.
    hint : str
        A formula that the prover's search should pass through. It is the left side of
        `independence` at e = 0, summed over f and without its factor for the upper face.
    """

    independence: str
    condition: str
    hint: str


_TWO_FACES = {
    "r": _TwoFaces(
        independence=(
            "sum(c, rising(b,c)*face(a,b,c,d))*face(e,a,d,f)"  # P(e,a,f,b,d)
            "*sum(x, rising(a,x)*face(e,a,x,f))"  # P(e,a,f)
            " = rising(a,d)*face(e,a,d,f)"  # P(e,a,f,d)
            "*sum(x, sum(c, rising(b,c)*face(a,b,c,x))*face(e,a,x,f))"  # P(e,a,f,b)
        ),
        condition="sum(c, rising(b,c)*face(a,b,c,d)) = rising(a,d)",
        hint="sum(c, rising(b,c)*face(a,b,c,d))*sum(f, sum(x, rising(a,x)*face(0,a,x,f)))",
    ),
    # The mirror image. Each face is read from east to west, and rising(x,y) becomes the falling
    # edge read backwards, first(y)*falling(y,x)/first(x).
    "r3": _TwoFaces(
        independence=(
            "sum(c, first(c)*falling(c,b)/first(b)*face(c,b,a,d))*face(d,a,e,f)"
            "*sum(x, first(x)*falling(x,a)/first(a)*face(x,a,e,f))"
            " = first(d)*falling(d,a)/first(a)*face(d,a,e,f)"
            "*sum(x, sum(c, first(c)*falling(c,b)/first(b)*face(c,b,a,x))*face(x,a,e,f))"
        ),
        condition=(
            "sum(c, first(c)*falling(c,b)/first(b)*face(c,b,a,d)) = first(d)*falling(d,a)/first(a)"
        ),
        hint=(
            "sum(c, first(c)*falling(c,b)/first(b)*face(c,b,a,d))"
            "*sum(f, sum(x, first(x)*falling(x,a)/first(a)*face(x,a,0,f)))"
        ),
    ),
}


def sideways_needs(g: str) -> tuple[list[str], Goal]:
    """Return what the existence of the reverse by g, which is "r" or "r3", implies.

    Returns
    -------
    hypotheses : list of str
        Positive rates, and the independence that such a reverse implies on two faces.
    lemma : Goal
        The Cond that follows from them: Cond 5 for r and Cond 6 for r3, or, under a product law,
        Cond 2 and Cond 3.
    """
    formulas = _TWO_FACES[g]
    hypotheses = ["T > 0", formulas.independence]
    return hypotheses, Goal(formulas.condition, hypotheses, lemma=True, via=[formulas.hint])


def before_turning(g: str, cells: Sequence[Cell]) -> list[Cell]:
    """Return the cells that the symmetry g takes to these, moved down to start on line 0 or 1."""
    return lowered([move(inverse(g), cell) for cell in cells])


def corners(names: str) -> list[Cell]:
    """Return the cells of one face that have these names, such as "adc" for its top three."""
    return [DIAMOND["abcd".index(name)] for name in names]
