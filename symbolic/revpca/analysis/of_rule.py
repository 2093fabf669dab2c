"""The analysis of a rule on a line: its invariant laws, its mirror symmetry, and ergodicity."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module

from sympy import Expr

from revpca.certified.budgets import QUICK
from revpca.certified.ergodicity import Ergodicity, ergodicity
from revpca.errors import repr_with_long_numbers
from revpca.exact.verdicts import Equation, Judge, Verdict
from revpca.laws.kinds import LawVerdict
from revpca.laws.on_a_line.chains import LineChain, find_chain
from revpca.laws.on_a_line.iid import find_iid_law
from revpca.rules.rule import Rule
from revpca.without_law import from_bounds


@repr_with_long_numbers
@dataclass(frozen=True)
class RuleAnalysis:
    """What `analyze` finds for a rule, all in the rule's own letters.

    With parameters, the verdicts hold for the values at which every non-zero entry is positive.

    Attributes
    ----------
    rule : Rule
        The rule that was analysed.
    line : LawVerdict
        Whether an i.i.d. law is kept. Its `law` is a `LineLaw`, which is frozen if all the cells
        hold one letter.
    markov : Verdict or None
        Whether the grouped kernel keeps a Markov law of the zigzag. It is None when a random
        i.i.d. law is kept, since the question is then not asked.
    chain : LineChain or None
        The random Markov chain along a line that such a law gives.
    mirror : Verdict
        Whether the entries stay the same when left and right are exchanged.
    ergodic : Ergodicity
        Whether the PCA is ergodic, as far as a quick search decides it.
    densities : mapping or None
        For each letter, a lower and an upper bound on its probability under every shift-invariant
        stationary law. The two are equal if the value is exact. It is None with parameters.
    """

    rule: Rule
    line: LawVerdict
    markov: Verdict | None
    chain: LineChain | None
    mirror: Verdict
    ergodic: Ergodicity
    densities: Mapping[str, tuple[Expr, Expr]] | None

    def _repr_html_(self) -> str:
        # For notebooks. By name, since the core never depends on its views.
        return str(import_module("revpca_reports.notebook").analysis_html(self))


def _mirror_symmetry(rule: Rule) -> Verdict:
    T, names = rule.table(), rule.neighbours
    text = f"T({','.join(names)};d) = T({','.join(reversed(names))};d)"
    return Judge(rule.field, rule.alphabet, rule.region).decide(
        Equation("mirror symmetry", text, [*names, "d"]),
        ((index, value, T[*reversed(index[:-1]), index[-1]]) for index, value in T.items()),
    )


def analyze_rule(rule: Rule) -> RuleAnalysis:
    """The part of `analyze` that is for rules."""
    line, ergodic = find_iid_law(rule), ergodicity(rule, QUICK)
    markov, chain = (None, None) if line.is_random else find_chain(rule)
    densities: dict[str, tuple[Expr, Expr]] | None
    if chain is not None and ergodic.is_yes and not rule.parameters:
        densities = {letter: (x, x) for letter, x in zip(rule.alphabet, chain.rho, strict=True)}
    else:
        densities = from_bounds.densities(rule, line.law if line.is_yes else None, ergodic)
    return RuleAnalysis(rule, line, markov, chain, _mirror_symmetry(rule), ergodic, densities)
