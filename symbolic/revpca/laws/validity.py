"""The values of the parameters for which a formula that was computed in them is valid.

A formula that is derived for general parameters can fail at special values, where an entry of the
kernel or a denominator vanishes. `valid_if` lists the relations that rule those out.
"""

import dataclasses
from collections.abc import Iterable, Iterator, Mapping

from sympy import Expr

from revpca.kernels.automaton import Automaton
from revpca.kernels.kernel import Kernel
from revpca.laws.matrix_product import AnyLaw
from revpca.laws.regions import region_under
from revpca.laws.search import exceptional_values


def _values(result: object) -> Iterator[Expr]:
    """Every expression inside a result, and 1/pole for each pole of a verdict in it."""
    if isinstance(result, Expr):
        yield result
    elif isinstance(result, Automaton):
        yield from result.entries
    elif dataclasses.is_dataclass(result):
        yield from (1 / pole for pole in getattr(result, "poles", ()))
        names = (field.name for field in dataclasses.fields(result) if field.repr)
        yield from _values([getattr(result, name) for name in names])
    elif isinstance(result, Iterable) and not isinstance(result, str):
        for part in result.values() if isinstance(result, Mapping) else result:
            yield from _values(part)


def valid_if(kernel: Automaton, result: object = (), law: AnyLaw | None = None) -> tuple[Expr, ...]:
    """List the relations on the parameters under which a symbolic result can be trusted.

    Where they hold, putting values into the result gives what would be computed at those values.
    Of the values that make T a kernel, they leave out only a set of measure zero.

    Parameters
    ----------
    kernel : Kernel or Rule
        The kernel T.
    result : object, optional
        Any value or result that was computed from this kernel.
    law : Law or MatrixProductLaw, optional
        The law under which it was computed, if its entries restrict the parameters too.

    Returns
    -------
    tuple of sympy relations
        The kernel's assumptions; that its entries and those of the law are positive; and that no
        denominator in the result vanishes.

    Examples
    --------
    >>> from revpca import marginal
    >>> T = Kernel(lambda a, b, c, d: ["u", "1 - v"][b] if d else None, 2)
    >>> found = marginal(T, [1])
    >>> found, valid_if(T, found)
    (u/(u + v), (u > 0, u < 1, v > 0, v < 1))
    """
    region = region_under(kernel, law)
    if not region.constraints:
        return ()
    values = [*_values(result)]
    if values and isinstance(kernel, Kernel) and kernel.parameters and not kernel.positive_rates:
        values += [1 / x for x in exceptional_values(kernel)]
    return region.valid_if(value for value in values if value.free_symbols)
