"""Deciding when two SymPy symbols stand for the same parameter.

SymPy tells Symbol("q") from Symbol("q", positive=True). A formula given as text has the first, and
a caller may bring the second, but both mean the parameter q.
"""

from collections.abc import Iterable

from sympy import Dummy, Symbol


def identity(symbol: Symbol) -> tuple[str, int]:
    """Symbols of one name are one parameter, whatever they assume. Each Dummy is its own."""
    return symbol.name, symbol.dummy_index if isinstance(symbol, Dummy) else -1


def representatives(symbols: Iterable[Symbol]) -> dict[Symbol, Symbol]:
    """For each symbol, the one that stands for its parameter: the one that assumes the most."""
    ranked = sorted(symbols, key=lambda s: (len(s.assumptions0), sorted(s.assumptions0.items())))
    chosen = {identity(symbol): symbol for symbol in ranked}
    return {symbol: chosen[identity(symbol)] for symbol in ranked}
