"""The transition kernel T(a,b,c;d) of a PCA with memory two.

A cell takes the letter d with probability T(a,b,c;d), where a and c are its left and right
neighbours one step earlier and b is its own letter two steps earlier.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import Any

import sympy
from sympy import Expr, Symbol

from revpca.errors import InputError
from revpca.kernels.automaton import Automaton, filled
from revpca.kernels.automaton import Letters as Letters
from revpca.kernels.automaton import Table as Table
from revpca.kernels.automaton import named_symbols as named_symbols
from revpca.kernels.automaton import once_per_kernel as once_per_kernel
from revpca.kernels.automaton import restricted as restricted
from revpca.kernels.entries import KERNEL_PARENTS, listed_letters, to_alphabet
from revpca.kernels.sources import Entries, python_entries
from revpca.kernels.weights import normalised, python_weight


def entry_symbol(prefix: str, indices: Sequence[int], n: int) -> Symbol:
    """A parameter named after an entry: t_0120, or t_0_11_2_0 when letters need two digits."""
    return Symbol(f"{prefix}_{('_' if n > 10 else '').join(map(str, indices))}")


class Kernel(Automaton):
    """An immutable kernel with exact entries, read as `T[a, b, c, d]`.

    `entries` is a mapping from (a,b,c,d) to a value or from (a,b,c) to a row, a nested list or
    array indexed [a][b][c][d], a DataFrame, or a function of (a,b,c,d), which needs `alphabet`. One
    entry per row may be None or left out. Letters are kept as strings; an int n means 0, ..., n-1.
    `assume` holds inequalities on the parameters, and SymPy's assumptions on a symbol count too.
    With `rationalize`, decimals stand for the simplest fractions within their digits.
    Raises InputError unless, for some values of the parameters, every row is a probability vector.

    >>> T = Kernel(lambda a, b, c, d: "q" if d == b else None, 2, assume="q > 1/2")
    >>> T[0, 1, 0, 0], T.subs(q=0.9)[0, 1, 0, 0]
    (1 - q, 1/10)
    """

    parents = KERNEL_PARENTS

    def __init__(
        self,
        entries: Mapping[Any, Any] | Iterable[Any] | Callable[..., object],
        alphabet: Letters | None = None,
        *,
        name: str = "",
        assume: Iterable[object] | str = (),
        rationalize: bool = False,
    ) -> None:
        loose, letters = python_entries(entries, alphabet)
        vars(self).update(vars(checked_kernel(loose, letters, name, assume, rationalize)))

    @staticmethod
    def from_weight(
        weight: str | Callable[..., object],
        alphabet: Letters,
        *,
        parameters: Iterable[str | Symbol] | None = None,
        name: str = "",
        assume: Iterable[object] | str = (),
    ) -> "Kernel":
        """The kernel with T(a,b,c;d) proportional to a formula, or a function, of a, b, c and d.

        In a formula, letters that are numbers have their value, and [condition] is 1 or 0.
        p_{a+c} is a parameter per value of its index. If `parameters` are listed, any other name is
        refused. Raises InputError for a negative weight and for a row of zeros.

        >>> Kernel.from_weight("x^[d = a] x^[d = c]", 3)[0, 0, 0, 0]
        x**2/(x**2 + 2)
        >>> Kernel.from_weight("exp(beta d (a + c))", [-1, 1]).subs(beta="1/2")[1, 1, 1, 1]
        exp(2)/(1 + exp(2))
        """
        originals = listed_letters(alphabet)
        letters = to_alphabet(originals)
        weigh = python_weight(weight, dict(zip(letters, originals, strict=True)), parameters)
        return checked_kernel(normalised(weigh, letters), letters, name, assume)

    @staticmethod
    def symbolic(alphabet: Letters) -> "Kernel":
        """The general kernel: a parameter t_abcd for each entry but the last of each row."""
        letters = to_alphabet(alphabet)
        n = len(letters)
        entries = []
        for abc in product(range(n), repeat=3):
            row = [entry_symbol("t", (*abc, d), n) for d in range(n - 1)]
            entries += [*row, 1 - sympy.Add(*row)]
        return unchecked_kernel(letters, entries)

    @cached_property
    def memory(self) -> int:
        """1 if T(a,b,c;d) does not depend on b, and otherwise 2."""
        T = self.table()
        return 1 if all(x == T[a, 0, c, d] for (a, b, c, d), x in T.items() if b) else 2


def require_kernel(automaton: object, subject: str) -> Kernel:
    """Refuse a rule where only the lattice with memory two makes sense.

    `subject` names what was asked for, such as "a reverse".
    """
    if isinstance(automaton, Kernel):
        return automaton
    if not isinstance(automaton, Automaton):
        raise InputError(f"{subject} needs a Kernel, not {type(automaton).__name__}")
    raise InputError(
        f"{subject} belongs to the lattice of kernels T(a,b,c;d), but this is a rule on "
        f"{len(automaton.parents)} neighbours of one line; `revpca show RULE --grouped "
        "--save FILE`, or grouped() in Python, gives the same PCA as a kernel with memory one"
    )


def unchecked_kernel(
    alphabet: Sequence[str],
    entries: Iterable[Expr],
    name: str = "",
    *,
    like: Automaton | None = None,
) -> Kernel:
    """A kernel from valid entries in lexicographic order, with the assumptions of `like`."""
    kernel = object.__new__(Kernel)
    kernel.__dict__.update(alphabet=tuple(alphabet), entries=tuple(entries), name=name)
    kernel.__dict__["_assumed"] = like._assumed if like else ()
    return kernel


def checked_kernel(
    entries: Entries,
    letters: Sequence[str] | None,
    name: str = "",
    assume: Iterable[object] | str = (),
    rationalize: bool = False,
) -> Kernel:
    """The one way in for entries from outside."""
    return filled(unchecked_kernel((), (), name), entries, letters, assume, rationalize)


def rationalized(kernel: Kernel) -> Kernel | None:
    """The kernel that `rationalize` would have read, if that is another one.

    Floats that missed a sum of 1 were read as simple fractions already, so they give None.
    """
    if (entries := vars(kernel).get("_as_typed")) is None:
        return None
    with suppress(InputError):
        other = checked_kernel(entries, kernel.alphabet, kernel.name, kernel._assumed, True)
        return other if other.entries != kernel.entries else None
    return None
