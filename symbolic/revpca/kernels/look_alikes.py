"""Notes on names that are read as parameters, but may have been meant as something else."""

import re
import warnings
from collections.abc import Collection, Iterator, Sequence

from sympy import Symbol

from revpca.notation.grammar import UNWRITTEN, Node
from revpca.notation.tokens import GREEK

_CONSTANTS = {
    "NA": "a missing value; leave the cell empty to infer it",
    "e": "2.718...; write exp(1) for that, and exp(x) for its powers",
    **dict.fromkeys(("pi", "π"), "3.141..."),
}
_INDICATORS = ("I", "ind", "Ind", "indicator", "chi")
_FUNCTIONS = {
    **dict.fromkeys(("delta", "Delta", "kronecker"), "for Kronecker's delta write [d = a]"),
    **dict.fromkeys(
        ("theta", "Theta", "H", "heaviside", "Heaviside", "step"),
        "for a step write [d > a] or [d >= a]",
    ),
    **dict.fromkeys(
        ("sigma", "sigmoid", "logistic"), "for the logistic function write 1/(1 + exp(-x))"
    ),
    **dict.fromkeys(_INDICATORS, "for an indicator write the condition alone, as [d = a]"),
    **dict.fromkeys(
        ("rule", "Rule", "eca", "ECA"), "for an elementary rule write wolfram(N), as wolfram(110)"
    ),
    **dict.fromkeys(("relu", "ReLU"), "for the positive part write max(0, a + c)"),
    **dict.fromkeys(
        ("f", "g", "F", "phi", "varphi", "Phi", "psi", "V"),
        "for a function with a parameter per value write an index, as f_{a+c}",
    ),
}


def note_look_alikes(parameters: Collection[Symbol]) -> None:
    """For parameters that nobody declared, and that may not have been meant as such."""
    for name in sorted({symbol.name for symbol in parameters} & _CONSTANTS.keys()):
        warnings.warn(f"{name} is read as a parameter, not as {_CONSTANTS[name]}", stacklevel=2)


def advice_on(function: str) -> str | None:
    """How a weight says what a function of this name usually means."""
    return _FUNCTIONS.get(GREEK.get(function, function))


def _last(factor: Node) -> Node:
    """What a factor ends in: x in -x and in 2^x."""
    return _last(factor.parts[-1]) if factor.kind in ("sum", "power") else factor


def _applications(product: Node, cells: Collection[str]) -> Iterator[tuple[str, Node]]:
    """Each name that stands right before something with letters in it, and that something."""
    for left, sign, right in zip(product.parts, product.text[1:], product.parts[1:], strict=False):
        argument = right.parts[0] if right.kind == "power" else right
        has_letters = any(x.kind == "name" and x.text in cells for x in argument.walk())
        if sign == UNWRITTEN and _last(left).kind == "name" and has_letters:
            if _last(left).text in cells:
                continue
            yield _last(left).text, argument


def _has_cell_in_subscript(name: str, cells: Sequence[str]) -> bool:
    """As in q_a and q_0c."""
    cell = "|".join(map(re.escape, cells))
    return bool(re.fullmatch(rf"[^_]+_(.*_)?[0-9]*({cell})({cell}|[0-9])*+(_.*)?", name))


def _doubts(node: Node, cells: Sequence[str]) -> Iterator[tuple[str, str]]:
    """Names in one node of a weight, each with how it was read and how to write the other thing."""
    if node.kind == "name" and node.text not in cells and _has_cell_in_subscript(node.text, cells):
        example = f"q_{{{cells[0]},{cells[-2]}}}"
        yield node.text, f"one parameter; for one per letter write indices in braces, as {example}"
    if node.kind == "indexed" and node.text in ("delta_", "δ_"):
        yield node.text + "{...}", f"a parameter per index; {_FUNCTIONS['delta']}"
    if node.kind != "product":
        return
    for name, argument in _applications(node, cells):
        is_indicator = argument.kind == "bracket" and GREEK.get(name, name) in _INDICATORS
        if (advice := advice_on(name)) and (argument.kind == "group" or is_indicator):
            yield name, f"a parameter that multiplies its bracket; {advice}"
        if name.endswith("_") and argument.kind in ("group", "bracket"):
            yield name, f"a parameter that multiplies its bracket; for an index write {name}{{a+c}}"
        if name in ("sign", "sgn"):
            yield name, "a parameter that multiplies; for the function write sign(d)"


def note_doubts(weight: Node, cells: Sequence[str]) -> None:
    """One note for each name in a weight that a reader of papers would take for something else."""
    doubts = dict(doubt for node in weight.walk() for doubt in _doubts(node, cells))
    for name, reading in doubts.items():
        warnings.warn(
            f"{name} is read as {reading}. Listing the parameters ends this note", stacklevel=2
        )
