"""A quick exact test that a row sums to 1, for kernels with thousands of parameters.

Such kernels come from solved families, where most parameters occur only as plain factors. A field
on all of them would store every exponent in every term. Grouping the terms by those factors leaves
coefficients in a small field, and is just as exact.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from math import prod

import sympy
from sympy import Expr

from revpca.exact.arithmetic import ONE, ZERO, Element
from revpca.exact.field import Field


def vary_and_sum_to_one(values: Sequence[Expr]) -> bool:
    """Whether the values add up to 1 while each depends on some parameter."""
    terms = [[sympy.Mul.make_args(term) for term in sympy.Add.make_args(x)] for x in values]
    compound = {f for factors in terms for term in factors for f in term if not f.is_Symbol}
    field = Field.of(compound)
    inner, convert = set(field.symbols), cache(field)
    excess: defaultdict[frozenset[Expr], Element] = defaultdict(lambda: ZERO, {frozenset(): -ONE})
    for factors in terms:
        form: defaultdict[frozenset[Expr], Element] = defaultdict(lambda: ZERO)
        for term in factors:
            plain = frozenset(f for f in term if f.is_Symbol and f not in inner)
            form[plain] += prod((convert(f) for f in term if f not in plain), start=field.one)
        if not any(x and (key or field.sign(x) is None) for key, x in form.items()):
            return False
        for key, x in form.items():
            excess[key] += x
    return not any(excess.values())
