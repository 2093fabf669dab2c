"""The commands that an analysis suggests, each with what it would add."""

from collections.abc import Mapping
from typing import TypeAlias

from sympy import Expr, Rational

from revpca import Ergodicity
from revpca.kernels.automaton import Automaton
from revpca_reports.document import Inline
from revpca_reports.views.notation import code

# From a command to the rest of the sentence about it.
Advice: TypeAlias = dict[str, str]

_BOUNDS = "revpca bounds --word LETTERS"
_MAX_PARAMETERS_OF_A_RANGE = 2
# Wider bounds come from an alphabet or a model on which larger windows gain little.
_WIDEST_THAT_NARROWS = Rational(1, 20)


def ergodicity_advice(automaton: Automaton, ergodic: Ergodicity, is_unsettled: bool) -> Advice:
    """`is_unsettled` says that some other verdict is `unknown`."""
    advice = Advice()
    if automaton.parameters:
        if is_unsettled or ergodic.verdict == "unknown":
            advice["--set NAME=VALUE"] = "for every parameter may settle what is unknown"
        elif ergodic.epsilon is not None:
            advice["--set NAME=VALUE"] = (
                "for every parameter gives the number of steps to within 1%"
            )
        if ergodic.verdict == "unknown":
            too_many = len(automaton.parameters) > _MAX_PARAMETERS_OF_A_RANGE
            advice["revpca ergodic --over NAME=LOW..HIGH"] = (
                "looks for a proof of ergodicity on a whole range"
                + (", once all but two parameters have values" if too_many else "")
            )
            advice["revpca sweep --over NAME=LOW..HIGH"] = "draws ergodicity and a density"
    elif ergodic.verdict == "unknown":
        advice["revpca ergodic"] = "searches larger windows"
    elif ergodic.method == "markov-law":
        advice["revpca ergodic --method coupling"] = "may give the number of steps to within 1%"
    return advice


def bounds_advice(densities: Mapping[str, tuple[Expr, Expr]] | None, ergodic: Ergodicity) -> Advice:
    """More digits are promised only where bounds close in on a value that is not yet exact."""
    inexact = [(low, high) for low, high in (densities or {}).values() if low != high]
    if ergodic.is_yes and densities and not inexact and any(x == 1 for x, _ in densities.values()):
        return {}  # The stationary law is a constant line, so every word is known.
    if ergodic.is_yes and inexact and all(y - x <= _WIDEST_THAT_NARROWS for x, y in inexact):
        return {_BOUNDS: "gives more digits, for any word"}
    advice = {_BOUNDS: f"bounds the probability of any word, under {ergodic.scope}"}
    if not ergodic.is_yes and any(low == 0 for low, _ in inexact):  # As beside an absorbing letter.
        advice["revpca simulate --word LETTERS"] = (
            "estimates it, without proof, from a random start"
        )
    return advice


def advice_lines(advice: Advice) -> list[Inline]:
    """A sentence for each command."""
    return [(code(command), f" {gain}.") for command, gain in advice.items()]


def other_laws(ergodic: Ergodicity) -> str:
    """What is known of other stationary laws, when only frozen ones were found."""
    if ergodic.is_yes:
        return "There is no other."
    if ergodic.method == "liggett":
        return "There is another, for which no formula was found."
    return "No random law was found; others may exist."
