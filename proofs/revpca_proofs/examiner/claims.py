"""A claim: a statement, as printed, together with the computation that decides it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeAlias

from revpca import InputError

Printed: TypeAlias = str | Mapping[str, str]
Reach: TypeAlias = Literal["every-n", "symbolic", "instances", "series", "finite-core"]
VERDICTS = ("holds", "refuted", "not-checked")
# The gravest first.
SEVERITIES = {
    "result": "a stated result is false",
    "proof": "a step fails and the result stands",
    "misprint": "the text around it shows what is meant",
}
REACHES: dict[Reach, str] = {
    "every-n": "every n",
    "symbolic": "symbolic",
    "instances": "exact instances",
    "series": "series",
    "finite-core": "finite core",
}
Basis: TypeAlias = Literal["machine", "textbook", "manual", "partial"]
# The strongest first.
BASES: dict[Basis, str] = {
    "machine": "the check covers the whole statement",
    "textbook": "the check and a named standard theorem cover it",
    "manual": "the check and a written proof cover it",
    "partial": "only instances, small sizes or a truncated series are covered",
}


@dataclass(frozen=True)
class Step:
    """A step that no machine checked, between a check and the statement that it serves.

    Attributes
    ----------
    basis : {"textbook", "manual", "partial"}
        Whether a standard theorem proves the step, a written proof does, or nothing does.
    text : str
        What the step asserts.
    source : str, optional
        The name of the theorem, or the place of the written proof. A `partial` step needs none.

    Raises
    ------
    InputError
        For any other basis, or if the text or a needed source is missing.

    Examples
    --------
    >>> print(Step("textbook", "A positive matrix fixes one law only", "Perron-Frobenius"))
    A positive matrix fixes one law only (Perron-Frobenius)
    """

    basis: Basis
    text: str
    source: str = ""

    def __post_init__(self) -> None:
        if self.basis not in ("textbook", "manual", "partial") or not self.text.strip():
            raise InputError("a step needs a text and a basis among textbook, manual, partial")
        if self.basis != "partial" and not self.source.strip():
            raise InputError(f"a {self.basis} step needs a source: a theorem, or a written proof")

    def __str__(self) -> str:
        return f"{self.text} ({self.source})" if self.source else self.text


@dataclass(frozen=True)
class Evidence:
    """What a check returns when it finds nothing wrong: how far it reached, and what it did.

    Attributes
    ----------
    reach : {"every-n", "symbolic", "instances", "series", "finite-core"}
        What the check covers: every alphabet size, symbolic parameters at stated sizes, exact
        instances, a power series to some order, or the finite step of a limit argument.
    text : str
        What the check did, in a sentence.
    certificate : mapping, optional
        A proof that the separate checker can replay.
    rests_on : sequence of Step, optional
        The steps from the check to the statement.
    whole : bool, default False
        Whether the check and those steps cover the whole statement, as they may for a statement
        about two letters. Without it, a reach other than `every-n` makes the claim `partial`.

    Raises
    ------
    InputError
        For an empty text, an unknown reach, or a step that is not a `Step`.

    Examples
    --------
    >>> Evidence("instances", "Three kernels with n = 3.").reach
    'instances'
    """

    reach: Reach
    text: str
    certificate: Mapping[str, object] | None = field(default=None, repr=False, hash=False)
    rests_on: Sequence[Step] = ()
    whole: bool = False

    def __post_init__(self) -> None:
        if self.reach not in REACHES or not self.text.strip():
            raise InputError(f"evidence needs a text and a reach among {', '.join(REACHES)}")
        given: object = self.rests_on
        steps = tuple(given) if isinstance(given, Iterable) else (given,)
        if not all(isinstance(step, Step) for step in steps):
            raise InputError("rests_on must list steps, each as Step(basis, text, source)")
        object.__setattr__(self, "rests_on", steps)


@dataclass(frozen=True)
class NotChecked:
    """What a check returns when no computation reaches the statement.

    Attributes
    ----------
    reason : str
        Why the statement cannot be checked.

    Examples
    --------
    >>> NotChecked("It ranges over all measures.").reason
    'It ranges over all measures.'
    """

    reason: str


class Counterexample(Exception):
    """What a check raises to refute its claim.

    Parameters
    ----------
    **data
        The exact values that show the claim to be false, under the names that the report prints.

    Attributes
    ----------
    data : dict
        Those values.

    Examples
    --------
    >>> Counterexample(n=3, printed=24, computed=21).data
    {'n': 3, 'printed': 24, 'computed': 21}
    """

    def __init__(self, **data: object) -> None:
        super().__init__(data)
        self.data = data

    def __reduce__(self) -> tuple[object, ...]:
        return partial(type(self), **self.data), ()


def require(condition: bool, /, **counterexample: object) -> None:
    """Refute the claim that is being checked, unless a condition is true.

    Parameters
    ----------
    condition : bool
        What must hold if the claim does.
    **counterexample
        The exact values to report if it does not. At least one is needed.

    Raises
    ------
    Counterexample
        If the condition is false.

    Examples
    --------
    >>> require(24 == 21, n=3)
    Traceback (most recent call last):
    revpca_proofs.examiner.claims.Counterexample: {'n': 3}
    """
    if not condition:
        raise Counterexample(**counterexample)


@dataclass(frozen=True)
class Correction:
    """What a refuted claim should have said. The claim's own check is run again on it.

    Attributes
    ----------
    statement : str
        What is wrong, and how it is mended.
    printed : str or mapping of str to str
        The formula that takes the place of the claim's `printed`.

    Examples
    --------
    >>> Correction("Each slot loses a letter.", "(n-1)^4").printed
    '(n-1)^4'
    """

    statement: str
    printed: Printed


@dataclass(frozen=True)
class Claim:
    """A statement and the computation that decides it. The decorator `claim` builds one.

    Attributes
    ----------
    id : str
        One word that names the claim, such as `theorem-60.6`.
    statement : str
        What is claimed, in a sentence.
    check : callable
        It returns Evidence or NotChecked, or raises Counterexample.
    printed : str or mapping of str to str, optional
        The formula as the source prints it. The check receives it as its argument.
    uses : tuple of str
        The ids of the claims that this one rests on. An id without a part, such as `theorem-60`,
        stands for all its parts.
    expected : {"holds", "refuted", "not-checked"}, optional
        The recorded verdict; `revpca verify` fails if it finds another.
    correction : Correction, optional
        What should have been printed. It is checked if the claim is refuted.
    section : int, optional
        The section of the paper that makes the claim.
    reading : str, optional
        A hypothesis that the statement leaves implicit and the check adds.
    where : str, optional
        The place that a reader would look up.
    severity : {"result", "proof", "misprint"}, default "result"
        If the claim is refuted: a stated result is false, a step fails and its result stands, or
        the text around the formula shows what is meant.
    repeats : str, optional
        The id of a claim with the same error, so that the error counts once.
    restated : bool, default False
        Whether `printed` is no quotation, but puts the source's words, or one case of its formula,
        into symbols.

    Examples
    --------
    >>> Claim("draft-1", "It is plain.", lambda: NotChecked("No computation applies.")).expected
    'holds'
    """

    id: str
    statement: str
    check: Callable[..., Evidence | NotChecked]
    printed: Printed | None = None
    uses: tuple[str, ...] = ()
    expected: str = "holds"
    correction: Correction | None = None
    section: int | None = None
    reading: str = ""
    where: str = ""
    severity: str = "result"
    repeats: str = ""
    restated: bool = False


_collections: list[list[Claim]] = []


@contextmanager
def collecting() -> Iterator[list[Claim]]:
    """Gather the claims declared inside the block."""
    _collections.append([])
    try:
        yield _collections[-1]
    finally:
        _collections.pop()


def _declared_at(check: Callable[..., Any]) -> str:
    code = getattr(check, "__code__", None)
    return f"{Path(code.co_filename).name}, line {code.co_firstlineno}" if code else ""


def claim(
    id: str,
    statement: str,
    printed: Printed | None = None,
    *,
    uses: Iterable[str] | str = (),
    expected: str | None = None,
    correction: Correction | None = None,
    section: int | None = None,
    reading: str = "",
    where: str = "",
    severity: str = "result",
    repeats: str = "",
    restated: bool = False,
) -> Callable[[Callable[..., Any]], Claim]:
    """Declare the decorated function as the check of a claim.

    The function returns Evidence or NotChecked, or refutes the claim through `require`.

    Parameters
    ----------
    id : str
        One word that names the claim, such as `theorem-60.6`.
    statement : str
        What is claimed, in a sentence.
    printed : str or mapping of str to str, optional
        The formula as the source prints it. The check receives it as its argument.
    uses : str or iterable of str, optional
        The ids of the claims that this one rests on. An id without a part, such as `theorem-60`,
        stands for all its parts.
    expected : {"holds", "refuted", "not-checked"}, optional
        The recorded verdict; `revpca verify` fails if it finds another. By default it is
        `refuted` if there is a correction, and otherwise `holds`.
    correction : Correction, optional
        What should have been printed. It is checked if the claim is refuted.
    section : int, optional
        The section of the paper that makes the claim.
    reading : str, optional
        A hypothesis that the statement leaves implicit and the check adds.
    where : str, optional
        The place that a reader would look up. By default it is the file and line of the check.
    severity : {"result", "proof", "misprint"}, default "result"
        If the claim is refuted: a stated result is false, a step fails and its result stands, or
        the text around the formula shows what is meant.
    repeats : str, optional
        The id of a claim with the same error, so that the error counts once.
    restated : bool, default False
        Whether `printed` is no quotation, but puts the source's words, or one case of its formula,
        into symbols.

    Returns
    -------
    callable
        A decorator that turns the function into a Claim.

    Raises
    ------
    InputError
        For an unknown verdict or severity, an id with a space, or a correction with no `printed`.

    Examples
    --------
    >>> @claim("draft-1", "Two and two.", "5", where="Lemma 1", severity="misprint")
    ... def addition(printed):
    ...     require(int(printed) == 2 + 2, computed=2 + 2)
    ...     return Evidence("instances", "Exact arithmetic.")
    >>> addition.where, addition.expected
    ('Lemma 1', 'holds')
    """
    expected = expected or ("refuted" if correction else "holds")
    if not re.fullmatch(r"\S+", id):
        raise InputError(f"the claim id {id!r} must be one word")
    if expected not in VERDICTS:
        raise InputError(f"{id}: expected must be one of {', '.join(VERDICTS)}")
    if severity not in SEVERITIES:
        raise InputError(f"{id}: severity must be one of {', '.join(SEVERITIES)}")
    if correction and printed is None:
        raise InputError(f"{id}: a correction needs the printed side that it replaces")
    used = tuple(uses.split() if isinstance(uses, str) else uses)

    def declare(check: Callable[..., Any]) -> Claim:
        recorded = (used, expected, correction, section, reading)
        place = str(where) or _declared_at(check)
        declared = Claim(
            id, statement, check, printed, *recorded, place, severity, repeats, restated
        )
        if _collections:
            _collections[-1].append(declared)
        return declared

    return declare
