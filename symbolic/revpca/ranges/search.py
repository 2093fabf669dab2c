"""Ergodicity on a whole range of one or two parameters.

The box of the range is refined first. What that leaves open on its border, and on the corners and
sides that some piece leaves out, is then refined in the same way: first segments, then points. So
"for every e > 0" comes with an answer at e = 0, and an exception at one inner point is never
missed.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, Literal

from sympy import Symbol

from revpca.certified.budgets import Progress
from revpca.certified.ergodicity import require_method
from revpca.errors import InputError, excerpt, located
from revpca.kernels.automaton import Automaton
from revpca.kernels.distributions import whole_number
from revpca.notation.parser import find_parameter, to_exact
from revpca.ranges.boxes import (
    Finding,
    as_box,
    centre,
    free_axes,
    joined,
    measure,
    undecided_within,
    with_range,
)
from revpca.ranges.certificates import certificate_of
from revpca.ranges.check_ranges import Box, is_within, parts_of
from revpca.ranges.family import Family
from revpca.ranges.methods import outside, theorem_for
from revpca.ranges.own_range import MAX_PARAMETERS, own_range
from revpca.ranges.results import PIECE_VERDICTS, Piece, RangeErgodicity
from revpca.ranges.signs import as_fraction, as_rational

# A theorem for all values is the answer on a kernel's own range, so its border is drawn coarsely.
_WIDTH_BESIDE_A_THEOREM = Fraction(1, 20)


def _ends(given: object) -> tuple[Fraction, Fraction]:
    if isinstance(given, str) or not isinstance(given, Iterable) or len(pair := [*given]) != 2:
        raise InputError("give its two ends")
    low, high = map(to_exact, pair)
    if not (low.is_Rational and high.is_Rational and low < high):
        raise InputError("the ends must be rational numbers, the smaller one first")
    return as_fraction(low), as_fraction(high)


def _checked_box(
    kernel: Automaton, over: Mapping[Any, Any] | None
) -> tuple[tuple[Symbol, ...], Box]:
    names = excerpt(", ".join(symbol.name for symbol in kernel.parameters))
    if len(kernel.parameters) > MAX_PARAMETERS:
        raise InputError(
            f"a range has one or two parameters, and {len(kernel.parameters)} are free ({names}); "
            "give the others values with --set"
        )
    if over is None and not kernel.parameters:
        raise InputError("a range needs a free parameter, and this PCA has none")
    if over is None and (over := own_range(kernel)) is None:
        raise InputError(f"no bounded range of {names} is known; give one with --over")
    if not isinstance(over, Mapping) or not over:
        raise InputError("a range is a mapping from each parameter to its two ends")
    ranges = {}
    for name, given in over.items():
        if (symbol := find_parameter(name, kernel.parameters)) in ranges:
            raise InputError(f"{excerpt(symbol.name)} is given two ranges")
        with located(f"the range of {excerpt(symbol.name)}"):
            ranges[symbol] = _ends(given)
    if left := [symbol.name for symbol in kernel.parameters if symbol not in ranges]:
        raise InputError(f"give {excerpt(', '.join(left))} a value with --set, or a range")
    if len({symbol.name for symbol in ranges}) < len(ranges):
        raise InputError("two parameters have the same name")
    return tuple(ranges), tuple(ranges.values())


def _seams(family: Family, box: Box, findings: list[Finding], dimension: int) -> list[Box]:
    """The segments, or the points, that are still open and deserve a look of their own."""
    # Beside an undecided box, a part that was left out is just more of that box.
    undecided = [x.box for x in findings if x.verdict == "unknown"]
    left_out = {part for x in findings for part in x.left_out}
    parts = {part for part in left_out if not any(is_within(part, x) for x in undecided)}
    for axis, ends in enumerate(box):
        parts |= {with_range(box, axis, x, x) for x in (*ends, *family.roots(box, axis))}
    parts |= {end for part in parts for end in parts_of(part)}
    wanted = (part for part in parts if len(free_axes(part)) == dimension)
    gaps = {gap for part in wanted for gap in undecided_within(part, findings)}
    return [x.box for x in joined(Finding(gap, "unknown") for gap in gaps)]


def _is_lost(seam: Box, findings: list[Finding]) -> bool:
    """Whether the middle of a segment or a point lies on an undecided rectangle."""
    rectangles = (x.box for x in findings if x.verdict == "unknown" and len(free_axes(x.box)) == 2)
    return any(is_within(as_box(centre(seam)), box) for box in rectangles)


def _is_inside(part: Box, box: Box) -> bool:
    return all(low < x < high for x, (low, high) in zip(centre(part), box, strict=True))


def _piece(names: list[str], finding: Finding) -> Piece:
    excepted = tuple(
        {name: as_rational(x) for name, x in part.items()} for part in finding.exceptions(names)
    )
    return Piece(_ranges(names, finding.box), excepted, finding.verdict, finding.method)


def _ranges(names: list[str], box: Box) -> dict[str, tuple[Any, Any]]:
    ends = ((as_rational(low), as_rational(high)) for low, high in box)
    return dict(zip(names, ends, strict=True))


def _overall(verdicts: set[str]) -> Literal["yes", "no", "conditional", "unknown"]:
    if "unknown" in verdicts:
        return "unknown"
    if "yes" in verdicts:
        return "conditional" if "no" in verdicts else "yes"
    return "no"


def _result(family: Family, box: Box, findings: list[Finding]) -> RangeErgodicity:
    undecided = [x.box for x in findings if x.verdict == "unknown" and measure(x.box)]
    findings = [  # An undecided point or segment adds nothing to an undecided box around it.
        x
        for x in findings
        if x.verdict != "unknown" or not any(x.box != y and is_within(x.box, y) for y in undecided)
    ]
    pieces = joined(x for x in findings if _is_inside(x.box, box))
    ends = joined(x for x in findings if not _is_inside(x.box, box))
    verdicts: set[str] = {x.verdict for x in pieces}
    if verdicts == {"outside"}:
        raise InputError(
            "no point inside the range gives a PCA: an entry is negative, or an assumption fails"
        )
    shares = {
        verdict: as_rational(
            sum(measure(x.box) for x in pieces if x.verdict == verdict) / measure(box)
        )
        for verdict in PIECE_VERDICTS
    }
    return RangeErgodicity(
        _overall(verdicts),
        _ranges(family.names, box),
        {str(verdict): share for verdict, share in shares.items()},
        tuple(_piece(family.names, x) for x in pieces),
        tuple(_piece(family.names, x) for x in ends),
        tuple(dict.fromkeys(step for x in findings for step in x.rests_on)),
        certificate_of(family, findings),
    )


def ergodic_over(
    kernel: Automaton,
    over: Mapping[Any, tuple[object, object]] | None = None,
    method: str | None = None,
    *,
    jobs: int | None = None,
    progress: Progress = None,
) -> RangeErgodicity:
    """Prove where a PCA is ergodic, and where it is not, on a range of one or two parameters.

    Parameters
    ----------
    kernel : Kernel or Rule
        A PCA with one or two free parameters.
    over : mapping, optional
        From each parameter, or its name, to its two rational ends. By default, the smallest box
        that holds the values at which the entries are probabilities and the assumptions hold.
    method : str, optional
        The only method to try. The names are those that `ergodic` takes.
    jobs : int, optional
        The most processes to use; by default one for each core. The answer does not depend on it.
    progress : callable, optional
        It is called as `progress(done, total)` with the part of the budget that has been spent.

    Returns
    -------
    RangeErgodicity
        The pieces of the range with their verdicts, and a certificate. The search cuts each range
        into a bounded number of parts, so a narrower range gives a finer answer.

    Raises
    ------
    InputError
        If the parameters are more than two, if one has no bounded range, if an end is not rational,
        or if no point inside the range gives a PCA.

    Examples
    --------
    >>> from revpca.models import model
    >>> found = ergodic_over(model("percolation-game"), {"e": (0, "1/2")})
    >>> found.verdict, found.at(e="1e-100"), found.at(e=0)
    ('yes', 'yes', 'no')
    >>> found.pieces
    (Piece(ranges={'e': (0, 1/2)}, excepted=({'e': 0},), verdict='yes', method='coupling'),)
    """
    # This imports NumPy and HiGHS, which `import revpca` should not wait for.
    from revpca.ranges.refinement import EFFORTS, SMALL_EFFORT, Effort, Refinement

    require_method(method)
    if jobs is not None:
        jobs = whole_number(jobs, "jobs", 1)
    symbols, box = _checked_box(kernel, over)
    family = Family.of(kernel, symbols)

    def refined(part: Box, effort: Effort, report: Progress) -> list[Finding]:
        if finding := outside(family, part):
            return [finding]
        theorem = theorem_for(kernel, family, part, method)
        if theorem is not None and over is None and len(free_axes(part)) == 2:
            effort = replace(effort, least_width=_WIDTH_BESIDE_A_THEOREM)
        return Refinement(family, part, theorem, effort, method, jobs, report).run()

    findings = refined(box, EFFORTS[len(box)], progress)
    for dimension in reversed(range(len(box))):
        for seam in _seams(family, box, findings, dimension):
            # Along an undecided area, no coupling could change the verdict or the shares.
            effort = replace(SMALL_EFFORT, work=0) if _is_lost(seam, findings) else SMALL_EFFORT
            findings += refined(seam, effort, None)
    return _result(family, box, findings)
