"""Deciding whether a kernel keeps a Markov law (HZMC), and finding it.

On two letters, `binary` solves Cond 4 completely. On more, `candidates` gives F and B up to a
rescaling, and `perron` rescales them to stochastic matrices. Every law is checked against Cond 4
before it is returned.
"""

import dataclasses
from collections.abc import Sequence
from contextlib import suppress

from revpca.errors import LimitError
from revpca.exact.perron.numbers import PerronNumber
from revpca.exact.verdicts import Judge, Verdict, listed
from revpca.kernels.kernel import Kernel
from revpca.laws.conditions import ONLY_CANDIDATE, paired
from revpca.laws.kinds import LawVerdict, MarkovFamily, MarkovLaw, matrix_entries, on_more_letters
from revpca.laws.markov.binary import BinarySolutions
from revpca.laws.markov.candidates import Candidate, Refutation
from revpca.laws.markov.helix import Helix, Pair, closed_classes, failures
from revpca.laws.markov.perron import normalize
from revpca.laws.rotated import find_rotated_law

MAX_LETTERS = 12
_MAX_REFERENCES = 4
_NO_CLOSED_FORM = (
    "F and B are known up to a rescaling, which has no closed form here; give the parameters values"
)
_NO_RESCALING = "F and B are known up to a rescaling, and F is reducible or too large to fix one"


def _richest_first(law: MarkovLaw) -> tuple[bool, int, int]:
    return law.frozen, law.rho.count(0), matrix_entries(law).count(0)


def _found(
    kernel: Kernel, laws: Sequence[MarkovLaw], families: Sequence[MarkovFamily] = ()
) -> LawVerdict:
    """Every `yes` is checked against Cond 4 for the laws as they are written."""
    examples = [family.example for family in families]
    best, *others = sorted(dict.fromkeys([*laws, *examples]), key=_richest_first)
    for law in (best, *others, *(family.law for family in families)):
        if not paired(kernel, law).always(4):
            return LawVerdict("unknown", reason="the rescaled F and B fail their check")
    poles = kernel.region.poles(matrix_entries(best))
    needs = " and ".join(f"{pole} is not 0" for pole in poles)
    return LawVerdict(
        "yes",
        reason=f"F and B as written need that {needs}" if poles else "",
        law=best,
        unique=False if others or families else kernel.positive_rates or None,
        other_laws=tuple(law for law in others if law in laws),
        families=tuple(families),
    )


def _constant(kernel: Kernel, letter: int) -> MarkovLaw:
    rows = [[int(x == letter) for x in range(kernel.n)]] * kernel.n
    return MarkovLaw(rows, rows)


def _binary(kernel: Kernel) -> LawVerdict:
    solved, T = BinarySolutions(kernel), kernel.table()
    laws = solved.laws + [_constant(kernel, x) for x in (0, 1) if T[x, x, x, x] == 1]
    further = Verdict("no") if solved.further is None else solved.further
    if not (laws or solved.families):
        return LawVerdict(**vars(further))
    found = _found(kernel, laws, solved.families)
    if further.verdict != "conditional":
        return found
    first = further.conditions[0]
    reason = f"there are more iff {listed(further.conditions)}"
    return dataclasses.replace(found, reason=reason, poles=(first.lhs - first.rhs,))


def _normalized(kernel: Kernel, pair: Pair, S: Sequence[int]) -> MarkovLaw | None:
    if len(S) == 1:
        return _constant(kernel, S[0])
    try:
        law = normalize(*pair, kernel.field, kernel.region)
    except LimitError:
        return None
    return on_more_letters(law, S, kernel.n) if law and len(S) < kernel.n else law


def _in_closed_form(kernel: Kernel, law: MarkovLaw) -> MarkovLaw:
    """Under Conds 7 and 8 the law lies in the entries' own field, however large that is."""
    if kernel.positive_rates and law.rho[0].has(PerronNumber):
        with suppress(LimitError):
            if isinstance(turned := find_rotated_law(kernel), MarkovLaw):
                return turned
    return law


def _accepted(kernel: Kernel, pairs: Sequence[tuple[Pair, Helix]]) -> LawVerdict:
    laws = [law for pair, helix in pairs if (law := _normalized(kernel, pair, helix.S))]
    if not all(law.frozen for law in laws) or len(laws) == len(pairs):
        return _found(kernel, [_in_closed_form(kernel, law) for law in laws])
    pair, helix = max(pairs, key=lambda found: len(found[1].S))
    reason = _NO_CLOSED_FORM if kernel.field.symbols else _NO_RESCALING
    if len(helix.S) < kernel.n:
        return LawVerdict("unknown", reason=reason)
    unscaled = tuple(tuple(tuple(map(kernel.field.expression, x)) for x in rows) for rows in pair)
    unique = kernel.positive_rates or None
    return LawVerdict("yes", reason=reason, unique=unique, unscaled=unscaled)


def _with_positive_rates(kernel: Kernel, helix: Helix) -> LawVerdict:
    candidate = Candidate(kernel, helix, 0)
    if not isinstance(found := candidate.find(), Refutation):
        return _accepted(kernel, [(found, helix)])
    judge = Judge(kernel.field, kernel.alphabet, kernel.region)
    if not kernel.field.symbols:
        return LawVerdict("no", judge.modular_witness(ONLY_CANDIDATE, found.instance, found.prime))
    if candidate.has_small_ring_law() and (pair := candidate.exact()):
        with suppress(LimitError):
            verdict = judge.decide(ONLY_CANDIDATE, failures(kernel.table(), helix.S, pair))
            if verdict.verdict != "unknown":
                return LawVerdict(**vars(verdict))
    return LawVerdict(
        "unknown",
        reason="there is none for almost all values of the parameters, but the exceptions are too "
        "large to compute; fix some parameters",
    )


def decide_markov_law(kernel: Kernel) -> LawVerdict:
    if kernel.n == 2:
        return _binary(kernel)
    if kernel.n > MAX_LETTERS:
        reason = f"the search for a Markov law stops at {MAX_LETTERS} letters"
        return LawVerdict("unknown", reason=reason)
    classes = closed_classes(kernel.table(), kernel.n)
    if kernel.positive_rates:
        return _with_positive_rates(kernel, classes[0])
    pairs = []
    for helix in classes:
        for z in helix.references[:_MAX_REFERENCES]:
            if not isinstance(found := Candidate(kernel, helix, z).find(), Refutation):
                pairs.append((found, helix))
                break
    if pairs:
        return _accepted(kernel, pairs)
    return LawVerdict(
        "unknown", reason="no candidate passes Cond 4, and with zero entries there may be others"
    )
