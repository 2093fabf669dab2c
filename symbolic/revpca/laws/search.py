"""The search for an invariant law of a kernel, among the kinds of law that have a formula.

There is a *finder* for each kind: product, Markov, rotated, and i.i.d. on a line. `PREFERENCE`
orders them, and the first law that is random is chosen. A *frozen* law, whose diagram is a constant
pattern, is chosen only if there is no other. A finder runs only if those before it gave no random
law, and at most once for each kernel.
"""

import dataclasses
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeAlias, TypeVar

from sympy import Expr

from revpca.errors import (
    InputError,
    LimitError,
    NoAnswerError,
    NotInFieldError,
    SymbolicLimitError,
    excerpt,
)
from revpca.exact.verdicts import listed
from revpca.kernels.automaton import once_per_kernel
from revpca.kernels.kernel import Kernel, require_kernel
from revpca.laws.kinds import Law, LawVerdict, MarkovLaw, ProductLaw, RotatedLaw
from revpca.laws.line import decide_line_law
from revpca.laws.markov.finding import decide_markov_law
from revpca.laws.product import decide_product_law
from revpca.laws.rotated import decide_rotated_law, find_rotated_law

_Answer = TypeVar("_Answer")
Finder: TypeAlias = Callable[[Kernel], list[Law]]


def within_limits(decide: Callable[[Kernel], _Answer], kernel: Kernel) -> _Answer | LawVerdict:
    """Return `decide(kernel)`, or an `unknown` verdict if it meets a limit of the exact methods.

    The other questions about the kernel can then still be asked. Any other error is passed on.
    """
    # These two raise if the kernel itself is past a limit, which is for the user to mend.
    _ = kernel.field, kernel.region
    try:
        return decide(kernel)
    except SymbolicLimitError as error:
        # The full message advises to fix parameters, which is of no use if there are none.
        return LawVerdict("unknown", reason=str(error) if kernel.parameters else error.cause)
    except LimitError as error:
        return LawVerdict("unknown", reason=str(error))
    except NotInFieldError as error:
        if not kernel.parameters:
            raise
        # The kernel's own entries were accepted above, so the value comes from a candidate law.
        reason = f"a candidate cannot be written in these parameters ({error}); give them values"
        return LawVerdict("unknown", reason=reason)


@once_per_kernel
def _product_law(kernel: Kernel) -> LawVerdict:
    return within_limits(decide_product_law, kernel)


@once_per_kernel
def _rotated_law(kernel: Kernel) -> Law | None:
    found = within_limits(find_rotated_law, kernel)
    return None if isinstance(found, LawVerdict) else found


@once_per_kernel
def _markov_law(kernel: Kernel) -> LawVerdict:
    found = within_limits(decide_markov_law, kernel)
    undecided = found.verdict == "unknown" or (found.is_yes and not found.law)
    if undecided and isinstance(turned := _rotated_law(kernel), MarkovLaw):
        return LawVerdict("yes", law=turned, unique=kernel.positive_rates or None)
    return found


@once_per_kernel
def _line_law(kernel: Kernel) -> LawVerdict:
    return within_limits(decide_line_law, kernel)


def find_line_law(kernel: Kernel) -> LawVerdict:
    """Decide whether a kernel with memory one keeps some i.i.d. law p on a single line.

    Parameters
    ----------
    kernel : Kernel
        A kernel that does not depend on b.

    Returns
    -------
    LawVerdict
        Its `law` is a LineLaw. With more than two letters, the verdict may be `unknown`.

    Raises
    ------
    InputError
        If the kernel has memory two, or is a Rule.

    Examples
    --------
    >>> find_line_law(Kernel.from_weight("[d = (a + c) mod 2]", 2)).law
    LineLaw(p=(1/2, 1/2))
    """
    require_kernel(kernel, "an i.i.d. law of a line")
    if kernel.memory != 1:
        raise InputError("the kernel depends on b, so a single line has no law of its own")
    return _line_law(kernel)


def find_product_law(kernel: Kernel) -> LawVerdict:
    """Decide whether a kernel keeps some product law (an HZPM) on two consecutive lines.

    The product law of p is invariant when sum_b p(b) T(a,b,c;d) = p(d), which is Cond 1.

    Parameters
    ----------
    kernel : Kernel
        The kernel T, which may have parameters.

    Returns
    -------
    LawVerdict
        Its `law` is a ProductLaw: of several, one that uses the most letters. If the computation
        is past a limit, the verdict is `unknown`.

    Raises
    ------
    InputError
        If a Rule is given in place of a Kernel.

    Examples
    --------
    >>> from revpca.models import model
    >>> find_product_law(model("example52")).law
    ProductLaw(p=(1/3, 2/3))
    >>> find_product_law(model("example52-r")).verdict
    'no'
    """
    require_kernel(kernel, "a product law")
    return _product_law(kernel)


def find_markov_law(kernel: Kernel, product_law: LawVerdict | None = None) -> LawVerdict:
    """Decide whether a kernel keeps some Markov law (an HZMC) on the zigzag of two lines.

    The Markov law of F and B is invariant when sum_b B(a;b) F(b;c) T(a,b,c;d) = F(a;d) B(d;c),
    which is Cond 4.

    Parameters
    ----------
    kernel : Kernel
        The kernel T, which may have parameters.
    product_law : LawVerdict, optional
        The result of `find_product_law(kernel)`, if it is at hand.

    Returns
    -------
    LawVerdict
        Its `law` is a MarkovLaw; a product law counts as one. If the computation is past a limit,
        the verdict is `unknown`.

    Raises
    ------
    InputError
        If a Rule is given in place of a Kernel.

    Examples
    --------
    >>> from revpca.models import model
    >>> find_markov_law(model("gas-triangular", p="3/4")).law.F
    ((2/3, 1/3), (1, 0))
    """
    require_kernel(kernel, "a Markov law")
    if product_law is None:
        return _any_markov_law(kernel)
    return _with_product_laws(kernel, product_law)


@once_per_kernel
def _any_markov_law(kernel: Kernel) -> LawVerdict:
    return _with_product_laws(kernel, _product_law(kernel))


def _with_product_laws(kernel: Kernel, product: LawVerdict) -> LawVerdict:
    """The verdict on Markov laws, with the product laws counted among them and put first."""
    if not (product.is_yes and isinstance(product.law, ProductLaw)):
        return _markov_law(kernel)
    as_markov = MarkovLaw(product.law.F, product.law.B, product.law.p)
    if kernel.positive_rates:
        return LawVerdict("yes", law=as_markov, unique=True)

    markov = _markov_law(kernel)
    others = _distinct_from(as_markov, [*product.other_laws, *_listed(markov)], markov)
    several = others or markov.families or product.unique is False
    # A law that is known only up to a rescaling is in no list, but it is random.
    if _pick([as_markov, *_listed(markov)]) is as_markov and not (
        as_markov.frozen and markov.unscaled
    ):
        chosen = dataclasses.replace(markov, law=as_markov, reason=product.reason, unscaled=())
    else:
        chosen = markov
        others = [law for law in (*others, product.law) if law != markov.law]
    return dataclasses.replace(
        chosen,
        verdict="yes",
        witness=None,
        conditions=(),
        unique=False if several else None,
        other_laws=tuple(others),
    )


def _distinct_from(first: Law, laws: Sequence[Law], markov: LawVerdict) -> list[Law]:
    """The laws without repeats, `first`, or the examples of the families in `markov`.

    A law that is listed twice keeps the form of its first mention and the place of its last.
    """
    examples = [family.example for family in markov.families]
    distinct: dict[object, Law] = {}
    for law in laws:
        if law not in examples and (key := _essence(law)) != _essence(first):
            distinct[key] = distinct.pop(key, law)
    return list(distinct.values())


def _essence(law: Law) -> object:
    """A key that is equal for equal laws: it omits the rows of letters that never occur."""
    if not isinstance(law, ProductLaw | MarkovLaw):
        return law
    return tuple(rows for rows in zip(law.rho, law.F, law.B, strict=True) if rows[0] != 0), law.rho


def _listed(found: LawVerdict) -> list[Law]:
    """The laws that hold for all values of the parameters, the finder's own choice first."""
    if not found.is_yes:
        return []
    return [law for law in (found.law, *found.other_laws) if law is not None]


def _product_laws(kernel: Kernel) -> list[Law]:
    return _listed(_product_law(kernel))


def _markov_laws(kernel: Kernel) -> list[Law]:
    """The Markov laws. With zero entries, Conds 7 and 8 may give one that their search missed."""
    laws = _listed(find_markov_law(kernel))
    if all(law.frozen for law in laws):
        turned = _rotated_law(kernel)
        if turned is not None and not isinstance(turned, RotatedLaw):
            laws.append(turned)
    return laws


def _rotated_laws(kernel: Kernel) -> list[Law]:
    law = _rotated_law(kernel)
    return [law] if isinstance(law, RotatedLaw) else []


def _line_laws(kernel: Kernel) -> list[Law]:
    return _listed(_line_law(kernel)) if kernel.memory == 1 else []


PREFERENCE: Sequence[Finder] = (_product_laws, _markov_laws, _rotated_laws, _line_laws)
# A picture of a rule with zero entries, such as a deterministic one, is best started from one line.
LINE_BEFORE_ROTATED: Sequence[Finder] = (_product_laws, _markov_laws, _line_laws, _rotated_laws)


def _pick(laws: Iterable[Law]) -> Law | None:
    """The first law that is random; a frozen one only if there is nothing else."""
    frozen = []
    for law in laws:
        if not law.frozen:
            return law
        frozen.append(law)
    return frozen[0] if frozen else None


@once_per_kernel
def best_law(kernel: Kernel, ranking: Sequence[Finder] = PREFERENCE) -> Law | None:
    """The first random law that the finders give, or else a frozen one, or else None."""
    return _pick(law for finder in ranking for law in finder(kernel))


@once_per_kernel
def rotated_verdict(kernel: Kernel) -> LawVerdict | None:
    """Whether, and for which parameters, Conds 7 and 8 give a law.

    None if there is a random product or Markov law, which leaves no use for one.
    """
    if _product_law(kernel).is_random or find_markov_law(kernel).is_random:
        return None
    if law := _rotated_law(kernel):
        return LawVerdict("yes", law=law)
    return within_limits(decide_rotated_law, kernel)


def has_several_laws(kernel: Kernel) -> bool:
    """Whether the search has shown that the kernel has more than one invariant law."""
    hzpm, hzmc, law = _product_law(kernel), find_markov_law(kernel), best_law(kernel)
    frozen_too = hzmc.is_yes and not hzmc.is_random and law is not None and not law.frozen
    return frozen_too or False in (hzpm.unique, hzmc.unique)


def exceptional_values(kernel: Kernel) -> list[Expr]:
    """Expressions in the parameters at whose zeros the search may choose another law.

    This matters only for a kernel with zero entries, which can have several invariant laws.
    """
    if best_law(kernel) is None:
        return []
    found = []
    for verdict in _verdicts(kernel):
        found += [*verdict.poles, *(x.lhs - x.rhs for x in verdict.conditions[:1])]
        if verdict.is_random:
            break
    return found


def _verdicts(kernel: Kernel) -> Iterator[LawVerdict]:
    yield _product_law(kernel)
    yield find_markov_law(kernel)
    if (rotated := rotated_verdict(kernel)) is not None:
        yield rotated
    if kernel.memory == 1:
        yield _line_law(kernel)


def _why_none(kernel: Kernel) -> str:
    hzmc, rotated = find_markov_law(kernel), rotated_verdict(kernel)
    if hzmc.verdict == "conditional":
        cause = f"there is a product or Markov one only if {listed(hzmc.conditions)}"
    elif hzmc.verdict == "no":
        cause = "it has no product or Markov law"
    else:
        cause = hzmc.reason
    if rotated is not None and rotated.conditions:
        return f"{cause}; there is a rotated one if {listed(rotated.conditions)}"
    return f"{cause}, and Conds 7 and 8 fail" if hzmc.verdict == "no" else cause


def invariant_law(kernel: Kernel) -> Law:
    """Find a law of two consecutive lines that the PCA keeps.

    Product, Markov, rotated and line laws are tried in that order. The first random one is taken.

    Parameters
    ----------
    kernel : Kernel
        The kernel, which may have parameters.

    Returns
    -------
    ProductLaw, MarkovLaw, RotatedLaw or LineLaw
        A law that is invariant for all values of the parameters.

    Raises
    ------
    NoAnswerError
        If no law of these kinds is known. The message says why.
    InputError
        If a Rule is given in place of a Kernel.

    Warns
    -----
    UserWarning
        If the law is frozen, or the kernel has other invariant laws, or may have because some of
        its entries are zero.

    Examples
    --------
    >>> from revpca.models import model
    >>> invariant_law(model("eight-vertex"))
    ProductLaw(p=(1/2, 1/2))
    """
    require_kernel(kernel, "a law of two lines")
    return _announced(kernel, best_law(kernel))


def law_to_sample(kernel: Kernel) -> Law:
    """As `invariant_law`, but with zero entries a line law comes before a rotated one."""
    ranking = PREFERENCE if kernel.positive_rates else LINE_BEFORE_ROTATED
    return _announced(kernel, best_law(kernel, ranking))


def _announced(kernel: Kernel, law: Law | None) -> Law:
    """Return the law, and warn if there may be others. If there is none, raise and say why."""
    if law is None:
        raise NoAnswerError(f"no invariant law of this kernel is known: {_why_none(kernel)}")
    if law.frozen:
        warnings.warn(
            "no random invariant law was found, though some may exist; using a frozen one, "
            "whose diagram is a constant pattern",
            stacklevel=3,
        )
    elif has_several_laws(kernel):
        rho = excerpt(law.rho, 120)
        warnings.warn(
            f"the kernel has several invariant laws; using the one with marginal {rho}",
            stacklevel=3,
        )
    elif not kernel.positive_rates:
        warnings.warn(
            "the kernel has zero entries, so this law may not be its only one", stacklevel=3
        )
    return law
