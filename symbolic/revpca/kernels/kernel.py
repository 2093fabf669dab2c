"""The transition kernel T(a,b,c;d) of a PCA with memory two.

A cell takes the letter d with probability T(a,b,c;d), where a and c are its left and right
neighbours one step earlier and b is its own letter two steps earlier.
"""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import product
from typing import Any, TypeVar

import sympy
from sympy import Expr, Symbol

from revpca.errors import InputError
from revpca.kernels.automaton import Automaton, Letters, filled, from_formula
from revpca.kernels.entries import KERNEL_PARENTS, to_alphabet
from revpca.kernels.formulas.misreadings import CENTRE_IS_B
from revpca.kernels.frames import calls_b_the_centre, is_pandas
from revpca.kernels.sources import Entries, python_entries

_Automaton = TypeVar("_Automaton", bound=Automaton)


def entry_symbol(prefix: str, indices: Sequence[int], n: int) -> Symbol:
    """A parameter named after an entry: t_0120, or t_0_11_2_0 when letters need two digits."""
    return Symbol(f"{prefix}_{('_' if n > 10 else '').join(map(str, indices))}")


class Kernel(Automaton):
    """An immutable kernel of a PCA with memory two. Its exact entries are read as `T[a, b, c, d]`.

    Parameters
    ----------
    entries : mapping, nested list, array, DataFrame or function
        A mapping from (a, b, c, d) to a value, or from (a, b, c) to a row; a list or an array
        indexed [a][b][c][d]; a table as in a CSV file; or a function that takes (a, b, c, d) to a
        value, or (a, b, c) to a row. One entry per row may be None or left out, and is inferred.
    alphabet : iterable or int
        The letters, which are kept as strings. A number n means 0, ..., n - 1.
        It is needed only with a function.
    name : str, optional
        A title for reports.
    assume : str or iterable, optional
        Inequalities on the parameters, such as "0 < q < 1/2".
        SymPy's assumptions on a symbol count too.
    rationalize : bool, optional
        Whether decimals stand for the simplest fractions within their digits.

    Raises
    ------
    InputError
        Unless, for some values of the parameters, every row is a probability vector.

    Examples
    --------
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
        if is_pandas(entries) and calls_b_the_centre(entries):
            warnings.warn(CENTRE_IS_B, stacklevel=2)

    @staticmethod
    def from_weight(
        weight: str | Callable[..., object],
        alphabet: Letters,
        *,
        parameters: Iterable[str | Symbol] | None = None,
        name: str = "",
        assume: Iterable[object] | str = (),
    ) -> "Kernel":
        """Build the kernel whose entries T(a,b,c;d) are proportional to a weight.

        Parameters
        ----------
        weight : str or function
            A formula in a, b, c and d, or a function of them. In a formula, letters that are
            numbers have their value, [condition] is 1 or 0, and p_{a+c} is a parameter for each
            value of its index.
        alphabet : iterable or int
            The letters, which are kept as strings. A number n means 0, ..., n - 1.
        parameters : iterable of str or Symbol, optional
            If they are listed, any other name in the formula is refused.
        name : str, optional
            A title for reports.
        assume : str or iterable, optional
            Inequalities on the parameters, such as "0 < q < 1/2".

        Returns
        -------
        Kernel
            Each row is that of the weights, divided by their sum.

        Raises
        ------
        InputError
            If the formula cannot be read, a weight is negative, or a row of weights is zero.

        Examples
        --------
        >>> Kernel.from_weight("x^[d = a] x^[d = c]", 3)[0, 0, 0, 0]
        x**2/(x**2 + 2)
        >>> Kernel.from_weight("exp(beta d (a + c))", [-1, 1]).subs(beta="1/2")[1, 1, 1, 1]
        exp(2)/(1 + exp(2))
        """
        template = unchecked_kernel((), (), name)
        return from_formula(template, None, "weight", weight, alphabet, parameters, assume)

    @staticmethod
    def from_probability(
        probability: str | Callable[..., object],
        alphabet: Letters = 2,
        *,
        parameters: Iterable[str | Symbol] | None = None,
        name: str = "",
        assume: Iterable[object] | str = (),
        rationalize: bool = False,
    ) -> "Kernel":
        """Build a kernel on two letters from the chance that the new cell is the last one.

        Parameters
        ----------
        probability : str or function
            A formula in a, b and c, in the notation of `from_weight`, or a function of them.
        alphabet : iterable or int, optional
            The two letters. By default they are 0 and 1.
        parameters : iterable of str or Symbol, optional
            If they are listed, any other name in the formula is refused.
        name : str, optional
            A title for reports.
        assume : str or iterable, optional
            Inequalities on the parameters, such as "0 < q < 1/2".
        rationalize : bool, optional
            Whether decimals stand for the simplest fractions within their digits.

        Returns
        -------
        Kernel
            T(a,b,c;d) is the probability for the last letter, and the rest for the first.

        Raises
        ------
        InputError
            If the formula cannot be read, or a value is not between 0 and 1.

        Examples
        --------
        >>> Kernel.from_probability("0.1 + 0.25 (a + c)")[1, 0, 1, 1]
        3/5
        """
        template = unchecked_kernel((), (), name)
        return from_formula(
            template, None, "probability", probability, alphabet, parameters, assume, rationalize
        )

    @staticmethod
    def symbolic(alphabet: Letters) -> "Kernel":
        """Build the general kernel on an alphabet.

        Parameters
        ----------
        alphabet : iterable or int
            The letters. A number n means 0, ..., n - 1.

        Returns
        -------
        Kernel
            It has a parameter t_abcd for each entry but the last of each row.
        """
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


def rationalized(kernel: _Automaton) -> _Automaton | None:
    """The kernel or rule that `rationalize` would have read, if that is another one.

    Floats that missed a sum of 1 were read as simple fractions already, so they give None.
    """
    if (entries := vars(kernel).get("_as_typed")) is None:
        return None
    with suppress(InputError):
        other = filled(kernel, entries, kernel.alphabet, kernel._assumed, rationalize=True)
        return other if other.entries != kernel.entries else None
    return None
