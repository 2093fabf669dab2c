"""What `analyze` can say when no formula gives the law: densities, and symmetries that fail."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from sympy import Expr, Interval, Rational

from revpca.certified.budgets import QUICK, Budget
from revpca.certified.check_kernel import UNIT, in_units
from revpca.certified.ergodicity import Ergodicity
from revpca.certified.rounding import RationalKernel, as_rational, outwards
from revpca.diagrams.consequences import MIRRORED
from revpca.errors import LimitError
from revpca.exact.verdicts import Judge, Verdict, Witness
from revpca.kernels import d4
from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import Kernel
from revpca.kernels.words import Word
from revpca.laws.conditions import only_sufficient, symmetry_equation
from revpca.laws.kinds import Law

if TYPE_CHECKING:
    from revpca.certified.faces import Separation

_DENSITY_DIGITS = 4
_WORDS_IN_ALL = 100_000  # Shared by the letters, each of which has a window of its own.
_SMALL_WINDOW = 64  # Words.
_MAX_LETTERS_FOR_FACES = 5  # Beyond, bounds from a window that `analyze` can afford overlap.


@dataclass(frozen=True)
class FaceWitness(Witness):
    """`left` and `right` are disjoint intervals, which hold the two sides."""

    def __str__(self) -> str:
        at = ", ".join(f"{name} = {letter}" for name, letter in self.letters.items())
        left, right = (f"[{x.inf}, {x.sup}]" for x in (self.left, self.right))
        return f"{self.equation} fails at {at}: the sides lie in {left} and in {right}"


def _rational(pca: Automaton) -> RationalKernel | None:
    try:
        return None if pca.parameters else as_rational(pca)
    except LimitError:
        return None


def _budget(ergodic: Ergodicity) -> Budget:
    """Bounds that span several laws cannot close, and a small window says most of what they can.

    Where activity survives, though, the upper bound is on its density, and is worth the search.
    """
    if ergodic.verdict == "no" and ergodic.method != "liggett":
        return replace(QUICK, bounds_rows=_SMALL_WINDOW, bounds_words=_SMALL_WINDOW)
    return QUICK


def _density(pca: RationalKernel, letter: int, budget: Budget) -> tuple[Fraction, Fraction]:
    """Bound the density of one letter.

    It is a mean of that letter's entries, so it lies between the least and the greatest of them. A
    window says more, if one with at least two faces is affordable.
    """
    # A large alphabet has very many entries, and integers compare much faster than fractions.
    entries, n = in_units([row[letter] for row in pca.rows.values()]), len(pca.alphabet)
    low = max(Fraction(min(entries), UNIT) - pca.distance, Fraction(0))
    high = min(Fraction(max(entries) + 1, UNIT) + pca.distance, Fraction(1))
    if n ** (pca.lattice.parents + pca.lattice.stride) <= _WORDS_IN_ALL // n:
        from revpca.certified.intervals import enclose

        budget = replace(budget, bounds_words=min(budget.bounds_words, _WORDS_IN_ALL // n))
        found = enclose(pca, Word((letter,), "line"), _DENSITY_DIGITS, budget)
        low, high = max(low, found.low), min(high, found.high)
    return outwards((low, high), 2 * _DENSITY_DIGITS)


def densities(
    pca: Automaton, law: Law | None, ergodic: Ergodicity
) -> dict[str, tuple[Expr, Expr]] | None:
    """Bound each letter's density under every shift-invariant stationary law.

    `law` is an invariant law, if one is known. Returns None if the PCA has parameters.
    """
    if (subject := _rational(pca)) is None:
        return None
    if law is not None and ergodic.is_yes:
        return {letter: (x, x) for letter, x in zip(pca.alphabet, law.rho, strict=True)}
    if pca.n == 2:
        low, high = _density(subject, 1, _budget(ergodic))
        found = [(1 - high, 1 - low), (low, high)]
    else:
        found = [_density(subject, letter, _budget(ergodic)) for letter in range(pca.n)]
    pairs = zip(pca.alphabet, found, strict=True)
    return {letter: (Rational(low), Rational(high)) for letter, (low, high) in pairs}


def _refutation(kernel: Kernel, g: str, found: "Separation", ergodic: Ergodicity) -> Verdict:
    witness = FaceWitness(
        f"{g}-reversibility",
        f"P({','.join(d4.SLOTS)}) = P({','.join(d4.permute(g, d4.SLOTS))})",
        {slot: kernel.alphabet[x] for slot, x in zip(d4.SLOTS, found.face, strict=True)},
        *(Interval(*map(Rational, ends)) for ends in (found.bounds, found.image_bounds)),
    )
    reason = f"a face and its image have different probabilities under {ergodic.scope}"
    return Verdict("no", witness, reason=reason)


def directions(kernel: Kernel, law: Law | None) -> tuple[dict[str, Verdict], dict[str, Verdict]]:
    """Quasi-reversibility and reversibility from T alone, which settles only the mirror."""
    reason = "no random zigzag law is known" if law else "no invariant law is known"
    unknown = dict.fromkeys(d4.D4, Verdict("unknown", reason=reason))
    T = kernel.table()
    mirrored = Judge(kernel.field, kernel.alphabet, kernel.region).decide(
        symmetry_equation("v"),
        ((index, x, T[d4.permute("v", index)]) for index, x in T.items()),
    )
    if mirrored.is_yes:
        mirrored = Verdict("yes", reason="under a mirror-symmetric invariant law; one exists")
    elif mirrored.verdict == "no" and not kernel.positive_rates:
        mirrored = unknown["v"]
    elif mirrored.verdict == "conditional" and not kernel.positive_rates:
        mirrored = only_sufficient(mirrored)
    return unknown | {"id": MIRRORED, "v": MIRRORED}, unknown | {"id": MIRRORED, "v": mirrored}


def by_faces(
    kernel: Kernel, law: Law | None, reversible: Mapping[str, Verdict], ergodic: Ergodicity
) -> dict[str, Verdict]:
    """New verdicts for the directions that are unknown, from bounds on the faces."""
    is_constant = law is not None and 1 in law.rho  # It has every symmetry, so none is refuted.
    if is_constant or (subject := _rational(kernel)) is None:
        return {}
    undecided = [g for g, found in reversible.items() if found.verdict == "unknown"]
    if kernel.n > _MAX_LETTERS_FOR_FACES:
        limit = f"faces are compared only on up to {_MAX_LETTERS_FOR_FACES} letters"
        return {g: Verdict("unknown", reason=f"{reversible[g].reason}; {limit}") for g in undecided}
    from revpca.certified.faces import FaceSearch

    search, verdicts = FaceSearch(subject, _budget(ergodic)), {}
    for g in undecided:
        if found := search.separation(g):
            verdicts[g] = _refutation(kernel, g, found, ergodic)
        else:
            reason = f"{reversible[g].reason}, and the bounds on faces and their images overlap"
            verdicts[g] = Verdict("unknown", reason=reason)
    return verdicts
