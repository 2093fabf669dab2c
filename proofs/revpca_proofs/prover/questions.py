"""The function `prove`, which decides whether a user's identity follows from hypotheses.

It reads the hypotheses, runs the search, and returns a `Proof`: a checked certificate, an exact
counterexample, or the reason why there is neither.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NoReturn

import sympy

from revpca import D4, InputError, Kernel
from revpca.errors import excerpt
from revpca_proofs.examiner.claims import Counterexample, Evidence, NotChecked
from revpca_proofs.examiner.windows import Cell
from revpca_proofs.prover.derivation import (
    LONG_SEARCH,
    Certificate,
    Derivation,
    Stuck,
    derive,
    search,
)
from revpca_proofs.prover.refuting.counterexamples import SIZES, Failure
from revpca_proofs.prover.settings import COMMUTING, CONDITIONS, MARKOV, PRODUCT, named
from revpca_proofs.prover.statements import Goal, Setting
from revpca_proofs.prover.subsets import proof_from_fewer
from revpca_proofs.prover.syntax import validate

ARITIES = {"T": 4, "p": 1, "F": 2, "B": 2, "rho": 1, "F_h": 2, "B_h": 2}
ARITIES |= {f"T_{g}": 4 for g in D4}
NOT_FOUND = f"no counterexample was found on up to {SIZES[-1]} letters"


@dataclass(frozen=True)
class Refutation:
    """An exact counterexample: a kernel and laws that meet the hypotheses and break the goal.

    Attributes
    ----------
    kernel : Kernel
        The kernel T. The fixed letter s is its last one.
    laws : mapping
        p and rho as vectors, and F and B by rows, where the question has them.
    equation : str
        The equation that fails.
    letters : mapping of str to int
        The letter that is put for each of its free indices.
    left, right : sympy.Rational
        The values of its two sides. For independence, `left` is the probability of the letters at
        `cells`, and `right` the product of the probabilities of each.
    cells : tuple of (int, int)
        For independence, some of the cells that are dependent.
    """

    kernel: Kernel
    laws: Mapping[str, tuple[sympy.Rational, ...] | tuple[tuple[sympy.Rational, ...], ...]]
    equation: str
    letters: Mapping[str, int]
    left: sympy.Rational
    right: sympy.Rational
    cells: tuple[Cell, ...] = ()


@dataclass(frozen=True)
class Proof:
    """The answer of `prove` or `prove_independent`. It has no truth value: look at `verdict`.

    Attributes
    ----------
    verdict : {"yes", "no", "unknown"}
        Whether the goal follows for every alphabet.
    goal : str
        What was asked.
    given : tuple of str
        The hypotheses, with their names written out as equations.
    certificate : dict or None
        For `yes`, a certificate that the checker has accepted.
    counterexample : Refutation or None
        For `no`, an exact counterexample.
    reason : str
        For `unknown`, how far the search went.
    cells : tuple of (int, int)
        The cells, if the question was about their independence.

    Examples
    --------
    >>> prove("sum(a, p(a)*T(a,b,c;d)) = p(d)", "cond2, sym-v").evidence().reach
    'every-n'
    """

    verdict: Literal["yes", "no", "unknown"]
    goal: str
    given: tuple[str, ...]
    certificate: Certificate | None = None
    counterexample: Refutation | None = None
    reason: str = ""
    cells: tuple[Cell, ...] = ()

    @property
    def law(self) -> Literal["product", "markov"]:
        """The law that the diagram starts from, and under which T_r, T_h, ... are the reverses."""
        return "markov" if names_markov_law(self.goal, *self.given) else "product"

    def __bool__(self) -> NoReturn:
        raise TypeError("a Proof may be unknown; look at .verdict")

    def evidence(self) -> Evidence | NotChecked:
        """Turn the answer into what the check of a claim returns.

        Returns
        -------
        Evidence or NotChecked
            Evidence for every n if the verdict is `yes`, and NotChecked if it is `unknown`.

        Raises
        ------
        Counterexample
            If the verdict is `no`. This refutes the claim.
        """
        if found := self.counterexample:
            where = {"cells": list(found.cells)} if found.cells else {"equation": found.equation}
            rates = " ".join(str(x) for _, x in found.kernel.items())
            sides = {"left": found.left, "right": found.right}
            raise Counterexample(**where, at=dict(found.letters), **sides, **found.laws, T=rates)
        if self.certificate is None:
            return NotChecked(self.reason)
        return Evidence("every-n", f"Certified: {self.goal}.", self.certificate)


def read_hypotheses(given: Iterable[str] | str) -> tuple[str, ...]:
    found: list[str] = []
    for text in [given] if isinstance(given, str) else given:
        # Commas separate hypotheses only outside brackets.
        depth, start = 0, 0
        for i, character in enumerate(text + ","):
            depth += (character == "(") - (character == ")")
            if i == len(text) or (character == "," and depth == 0):
                found += _hypothesis(text[start:i].strip())
                start = i + 1
    return tuple(dict.fromkeys(found))


def _hypothesis(text: str) -> list[str]:
    if re.fullmatch(r"T\s*>\s*0", text):
        return ["T > 0"]
    if re.search(r"[=(]", text):
        validate(text := " ".join(text.split()), ARITIES)
        return [text]
    return named(text) if text else []


def names_markov_law(*texts: str) -> bool:
    return any(re.search(r"\b(F|B|rho|F_h|B_h)[ )]*\(", text) for text in texts)


def names_reverse(*texts: str) -> bool:
    return any(re.search(r"\bT_\w", text) for text in texts)


def setting_of(given: Sequence[str], markov: bool) -> Setting:
    """The Conds come first, so that the order in which hypotheses are given decides nothing."""
    conditions = [text for text in CONDITIONS.values() if text in given]
    ordered = [*conditions, *sorted(set(given) - set(conditions))]
    if markov:
        return MARKOV.assuming(COMMUTING, *PRODUCT.given, *ordered)
    return PRODUCT.assuming(*ordered)


def exact_refutation(failure: Failure, cells: Sequence[Cell] = ()) -> Refutation:
    n, arrays = failure.n, failure.arrays
    exact = {
        name: {word: sympy.Rational(int(x.p), int(x.q)) for word, x in array.items()}
        for name, array in arrays.items()
    }
    laws = {
        name: tuple(tuple(law[i, j] for j in range(n)) for i in range(n))
        if ARITIES[name] == 2
        else tuple(law.values())
        for name, law in exact.items()
        if name != "T"
    }
    sides = (sympy.Rational(int(x.p), int(x.q)) for x in (failure.left, failure.right))
    left, right = sides
    kernel = Kernel(exact["T"])
    return Refutation(kernel, laws, failure.equation, failure.letters, left, right, tuple(cells))


def prove(goal: str, given: Iterable[str] | str = ()) -> Proof:
    """Decide whether an equation follows from hypotheses, for every alphabet and every p > 0.

    Parameters
    ----------
    goal : str
        An equation, which is meant for all letters in place of its free indices; or the name of a
        Cond, a symmetry or a family.
    given : str or iterable of str, optional
        The hypotheses, which commas may separate. Each is `condN`, `sym-G`, a family's name,
        `T > 0` or an equation. That T is stochastic and p is a positive law is always given.

    Returns
    -------
    Proof
        `yes` with a certificate, `no` with a counterexample, or `unknown` with a reason.

    Raises
    ------
    InputError
        If a formula or a name is malformed. The message gives the place and the cause.

    Examples
    --------
    >>> prove("sum(a, p(a)*T(a,b,c;d)) = p(d)", ["cond2", "sym-v"]).verdict
    'yes'
    >>> found = prove("cond3", "cond2").counterexample
    >>> found.kernel.n, found.left == found.right
    (2, False)
    """
    hypotheses, wanted = read_hypotheses(given), _hypothesis(goal.strip())
    if not wanted or wanted == ["T > 0"]:
        raise InputError(f"'{excerpt(goal)}' is not an equation to prove")
    goal = " and ".join(wanted)
    setting = setting_of(hypotheses, names_markov_law(goal, *hypotheses))
    result = derive(setting, [Goal(goal)])
    if isinstance(result, Failure):
        return Proof("no", goal, hypotheses, counterexample=exact_refutation(result))
    certificate = _from_fewer(goal, hypotheses) if isinstance(result, Stuck) else result
    if certificate is None:
        reason = f"The search, of at most {LONG_SEARCH} terms, gave no proof, and {NOT_FOUND}."
        return Proof("unknown", goal, hypotheses, reason=reason)
    return Proof("yes", goal, hypotheses, certificate)


def _from_fewer(goal: str, hypotheses: Sequence[str]) -> Certificate | None:
    def setting(given: Sequence[str]) -> Setting:
        # A reverse depends on the law, and must stay the one that the whole question means.
        deciding = hypotheses if names_reverse(goal, *given) else given
        return setting_of(given, names_markov_law(goal, *deciding))

    def proof(given: Sequence[str], limit: int) -> Certificate | None:
        result = search(setting(given), [Goal(goal)], limit)
        return None if isinstance(result, Stuck) else result

    def counterexample(given: Sequence[str]) -> Failure | None:
        return Derivation(setting(given), [Goal(goal)]).refute(goal)

    return proof_from_fewer(hypotheses, proof, counterexample)
