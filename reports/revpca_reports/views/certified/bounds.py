"""The answer of `revpca bounds`, as a page and as JSON."""

from sympy import Expr

from revpca import Bounds, Ergodicity
from revpca.kernels.automaton import Automaton
from revpca.notation.printing import format_expression
from revpca.written_proofs import by_hand
from revpca_reports.document import Block, Document, Inline, Lines, paragraph
from revpca_reports.views.certified.ergodicity import ergodicity_json
from revpca_reports.views.notation import Json, decimal, decimals, event, exact, with_decimal

_RESTS_ON = by_hand("that a drift has mean 0 under such a law", "Why the bounds hold")


def _laws(ergodic: Ergodicity) -> str:
    if ergodic.is_yes:
        return f"The PCA is ergodic ({ergodic.reason}), so it has no other."
    if ergodic.verdict == "no":
        return (
            "The PCA is not ergodic, and the bounds span all such laws. If it is periodic in time, "
            "they concern averages over time, and not any one time."
        )
    return (
        "Ergodicity is not known: if there are several such laws, the bounds span them all, and if "
        "the PCA is periodic in time, they concern averages over time."
    )


def bounds_page(kernel: Automaton, found: Bounds) -> Document:
    low, high = decimals(*found.bounds, digits=found.digits)
    probability = event(found.word, found.start)
    lines: list[Inline] = [f"{probability} is between {low} and {high}."]
    if found.value is not None:
        lines.append(("Its value is ", with_decimal(found.value), "."))
    window = f"a window of {found.cells} cells"
    if found.reached:
        width = f"The width is under 10^-{found.digits}, from {window}."
    else:
        width = (
            f"The width is not under 10^-{found.digits}: the best bounds came from {window}, "
            "and the search is at its limit."
        )
    blocks: list[Block] = [
        Lines(lines),
        paragraph(f"This holds for {found.ergodic.scope}. {_laws(found.ergodic)} {width}"),
    ]
    return Document(f"Stationary bounds for {kernel.name or 'the kernel'}", blocks)


def value_json(value: Expr | None) -> Json:
    return {} if value is None else {"value": format_expression(value), "decimal": decimal(value)}


def bounds_json(found: Bounds) -> Json:
    return {
        "word": list(found.word),
        "start": found.start,
        "bounds": exact(found.bounds),
        "decimals": list(decimals(*found.bounds, digits=found.digits)),
        "digits": found.digits,
        "reached": found.reached,
        "cells": found.cells,
        "holds_for": found.ergodic.scope,
        **value_json(found.value),
        "ergodic": ergodicity_json(found.ergodic, 10),
        "rests_on": [_RESTS_ON],
    }
