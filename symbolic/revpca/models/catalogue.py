"""The built-in kernels and rules on finite alphabets, by name."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import sympy

from revpca.diagrams.reverses import reverse
from revpca.errors import InputError, excerpt
from revpca.kernels.automaton import Automaton, Origin, copy_with, named_symbols
from revpca.kernels.kernel import Kernel
from revpca.models.animals import gas, perimeter_gas
from revpca.models.vertex_model import eight_vertex, eight_vertex_from_weights
from revpca.notation.parser import find_parameter, substitution
from revpca.notation.relations import read_assumptions, substituted
from revpca.rules.rule import Rule

ELEMENTARY_RULES = "eca0 ... eca255"
_TWO_RULES_54 = (
    "rule54 and eca54 are different models. In rule54, a kernel with memory two, the new cell is "
    "b + (a or c) mod 2, where b lies two steps back. eca54 is elementary rule 54 on the left, "
    "centre and right cells of the previous line."
)


@dataclass(frozen=True)
class _Model:
    description: str
    build: Callable[[], Automaton]
    defaults: Mapping[str, int] = field(default_factory=dict)


def _example52() -> Kernel:
    from revpca.families.solving.construction import parametrize  # Slow, and needed only here.

    return parametrize("quasi-r", 2, ["1/3", "2/3"]).kernel.subs(q_0="3/4", q_1="4/5")


def _transverse() -> Kernel:
    q, r = sympy.symbols("q r")
    return eight_vertex_from_weights(q, r, 1 - r, 1 - q, transverse=True)


def _elementary(number: int) -> Rule:
    """A cell follows the rule with probability alpha, and is then flipped with probability e."""
    alpha, e = sympy.symbols("alpha e")

    def entry(left: int, own: int, right: int, d: int) -> object:
        ruled = number >> (4 * left + 2 * own + right) & 1
        before_noise = alpha * ruled + (1 - alpha) * own
        return (1 - e) * before_noise + e * (1 - before_noise) if d else None

    # Rule 204 changes no cell, so alpha is in none of its entries. It can still be given a value.
    ranges = read_assumptions(["0 <= alpha <= 1", "0 <= e <= 1"], [alpha, e])
    return copy_with(Rule(entry, 2), _assumed=tuple(ranges))


def _bond_game() -> Kernel:
    chances = ("(1 - q)^2", "p (1 - q)", "p^2")
    ranges = ["0 <= p <= 1", "0 <= q <= 1"]
    return Kernel(lambda a, b, c, d: chances[a + c] if d else None, 2, assume=ranges)


_MODELS = {
    "eight-vertex": _Model("8-vertex PCA; q = a/(a+c), r = b/(b+d)", eight_vertex),
    "eight-vertex-transverse": _Model(
        "8-vertex PCA that runs sideways; q = a/(a+d), r = b/(b+c)", _transverse
    ),
    "noisy-sum": _Model("a + b + c mod 2 with probability q", lambda: eight_vertex("q", "q")),
    "example51": _Model("the same as noisy-sum", lambda: eight_vertex("q", "q")),
    "example52": _Model("has an r-reverse but no r3-reverse", _example52),
    "example52-r": _Model(
        "that r-reverse, whose law is not Markov", lambda: reverse(_example52(), "r").kernel
    ),
    "ising": _Model(
        "spins with weight exp(beta d (a + c + h)) (Lebowitz, Maes, Speer 1990)",
        lambda: Kernel.from_weight("exp(beta d (a + c + h))", [-1, 1]),
    ),
    "potts": _Model(
        "three colours with weight x^([d = a] + [d = c]) (after Potts 1952)",
        lambda: Kernel.from_weight("x^([d = a] + [d = c])", 3, assume="x > 0"),
    ),
    "stavskaya": _Model(
        "1 with probability q above any 1 (Dobrushin, Kryukov, Toom 1990)",
        lambda: Kernel(lambda a, b, c, d: ("q" if a or c else 0) if d else None, 2),
    ),
    "domany-kinzel": _Model(
        "1 with probability p above one 1, q above two (Domany, Kinzel 1984)",
        lambda: Kernel(lambda a, b, c, d: (0, "p", "q")[a + c] if d else None, 2),
    ),
    "percolation-game": _Model(
        "1 - (a or c), wrong with probability e (Holroyd, Marcovici, Martin 2019)",
        lambda: Kernel(lambda a, b, c, d: "e" if d == a | c else None, 2),
    ),
    "site-game": _Model(
        "1 with probability 1 - p above two 0s, otherwise q; p = q is percolation-game",
        lambda: Kernel(lambda a, b, c, d: ("q" if a or c else "1 - p") if d else None, 2),
    ),
    "bond-game": _Model(
        "1 with probability (1-q)^2, p (1-q) or p^2 above no, one or two 1s", _bond_game
    ),
    "noisy-majority": _Model(
        "the majority of a, b and c, wrong with probability e (after Gray 1987)",
        lambda: Kernel(lambda a, b, c, d: "e" if d != (a + b + c) // 2 else None, 2),
    ),
    "rule54": _Model(
        "d = b + (a or c) mod 2; not eca54 (Bobenko, Bordemann, Gunn, Pinkall 1993)",
        lambda: Kernel(lambda a, b, c, d: int(d == b ^ (a | c)), 2),
    ),
    "gas-square": _Model("hard-core gas of rate p, memory one", lambda: gas("square")),
    "gas-triangular": _Model("hard-core gas of rate p, memory two", lambda: gas("triangular")),
    "perimeter-gas-square": _Model(
        "counts square animals by area and perimeter", lambda: perimeter_gas("square")
    ),
    "perimeter-gas-triangular": _Model(
        "counts triangular animals by area and perimeter", lambda: perimeter_gas("triangular")
    ),
}
_RULES = {
    "percolation-game-3": _Model(
        "1 - (l or x or r), wrong with probability e (Bhasin, Karmakar, Podder, Roy 2022)",
        lambda: Rule(lambda left, own, right, d: "e" if d == left | own | right else None, 2),
    ),
}
_ELEMENTARY = {
    f"eca{number}": _Model(
        "Wolfram's rule with probability alpha (default 1), then a flip with probability e (0)",
        partial(_elementary, number),
        {"alpha": 1, "e": 0},
    )
    for number in range(256)
}
_BY_NAME = _MODELS | _RULES | _ELEMENTARY


def finite_models() -> dict[str, str]:
    """List the built-in kernels T(a,b,c;d).

    The built-in rules on a line are not among them. Those are "eca0" to "eca255" and
    "percolation-game-3", and `model` gives them too.

    Returns
    -------
    dict
        A description of each kernel, by its name.

    Examples
    --------
    >>> finite_models()["noisy-sum"]
    'a + b + c mod 2 with probability q'
    """
    return {name: entry.description for name, entry in _MODELS.items()}


def rule_models() -> dict[str, str]:
    """A description of each built-in rule. The elementary rules share one line."""
    others = {name: entry.description for name, entry in _RULES.items()}
    return {ELEMENTARY_RULES: _ELEMENTARY["eca0"].description, **others}


def is_model(name: str) -> bool:
    """Whether a kernel or a rule of this name is built in."""
    return name in _BY_NAME


# With `Any` for a Rule, programs that use only kernels need no cast.
def model(name: str, /, **values: object) -> Kernel | Any:
    """Give a built-in kernel or rule.

    Parameters
    ----------
    name : str
        A name from `finite_models`, or that of a rule: "eca0" to "eca255" or "percolation-game-3".
    **values
        Values for any of its parameters, as numbers or as expressions such as q="p". An elementary
        rule is followed with probability `alpha`, and the cell is then flipped with probability
        `e`. Their defaults are 1 and 0, and None leaves either free.

    Returns
    -------
    Kernel or Rule
        The model at these values.

    Raises
    ------
    InputError
        If there is no such model or parameter, or the values make a row no probability vector.

    Examples
    --------
    >>> model("potts", x=2)[0, 0, 0, 0]
    2/3
    >>> model("eca110", e=None)[1, 1, 0, 1]
    1 - e
    """
    free = [parameter for parameter, value in values.items() if value is None]
    given = {parameter: value for parameter, value in values.items() if value is not None}
    return model_beside((), name, given, (), free)


def model_beside(
    others: Iterable[sympy.Symbol],
    name: str,
    values: Mapping[str, object],
    assume: Iterable[str],
    free: Collection[str],
) -> Automaton:
    """`values` and `assume` may also speak of the `others`, such as the parameters of a law.

    The model's defaults for the parameters named in `free` are not applied.
    """
    if not is_model(name):
        listed = ", ".join([*_MODELS, *_RULES, ELEMENTARY_RULES])
        raise InputError(f"there is no model '{excerpt(name)}' (models: {listed})")
    entry = _BY_NAME[name]
    remarks = (_TWO_RULES_54,) if name in ("rule54", "eca54") else ()
    automaton = copy_with(entry.build(), name=name, _origin=Origin(True, remarks))
    own = set(named_symbols(automaton))
    parameters = {*own, *others}
    for parameter in free:
        find_parameter(parameter, parameters)  # Its error lists those with a default too.
    defaults = {x: value for x, value in entry.defaults.items() if x not in free}
    known = substitution(defaults, own) | substitution(values, parameters)
    assumed = substituted(read_assumptions(assume, parameters), known)
    if own_values := {symbol: value for symbol, value in known.items() if symbol in own}:
        automaton = automaton.subs(own_values)
    return automaton.assuming(assumed) if assumed else automaton
