"""The answer to "is this PCA ergodic?", with its method, its rate and its certificate."""

from dataclasses import dataclass, field
from typing import Any

from sympy import Expr

from revpca.certified.mixing import contraction_steps, mixing_steps
from revpca.certified.rounding import RationalKernel
from revpca.errors import repr_with_long_numbers
from revpca.exact.verdicts import Verdict


@repr_with_long_numbers
@dataclass(frozen=True)
class Ergodicity(Verdict):
    """Whether the law of a PCA converges to one and the same law from every start.

    This is a `Verdict`, so it also has `verdict`, `reason` and `is_yes`.

    Attributes
    ----------
    epsilon : sympy.Expr or None
        If the proof is by relative entropy, the least ratio T(parents; d) / p(d). It gives the
        rate.
    p : tuple of sympy.Expr
        In that case, the stationary law of one cell.
    method : str or None
        The method that decided, such as "coupling". It is None for the verdict `unknown`.
    factor : sympy.Expr or None
        If the proof is by a contraction, its factor, rounded up. It gives the rate.
    cells : int or None
        For a coupling, the size of the window of its certificate.
    rests_on : tuple of str
        The steps of the proof that no machine checked.
    tried : tuple of str
        For the verdict `unknown`, why each method failed.
    """

    epsilon: Expr | None = None
    p: tuple[Expr, ...] = field(default=(), repr=False)
    method: str | None = None
    factor: Expr | None = None
    cells: int | None = None
    rests_on: tuple[str, ...] = field(default=(), repr=False)
    tried: tuple[str, ...] = field(default=(), repr=False)
    _subject: RationalKernel | None = field(default=None, repr=False, compare=False)
    _window: dict[str, Any] | None = field(default=None, repr=False, compare=False)
    _neighbours: int = field(default=2, repr=False, compare=False)  # Of a rule; 2 for a kernel.

    @property
    def scope(self) -> str:
        """The laws for which a bound on a stationary probability holds, in words."""
        return "the stationary law" if self.is_yes else "every shift-invariant stationary law"

    @property
    def certificate(self) -> dict[str, Any] | None:
        """The JSON document that `check_kernel.py` confirms, or None if the method has none."""
        if self._subject is None or self.method is None:
            return None
        proof = {"window": self._window} if self._window else {}
        return self._subject.certificate(self.method, **proof)

    def steps(self, cells: int = 10, tolerance: object = "1/100") -> int | None:
        """Find a number of steps after which the PCA is close to stationary, from any start.

        Parameters
        ----------
        cells : int
            How many consecutive cells are looked at: along the zigzag for a kernel, and along a
            line for a rule.
        tolerance : number or str
            The distance in total variation that is allowed.

        Returns
        -------
        int or None
            A proved number of steps; the PCA may well need fewer. It is None if the method gives
            no rate, or if the rate has parameters.

        Raises
        ------
        InputError
            Unless `cells` is at least 1, and `tolerance` is above 0 and at most 1.
        """
        if self.factor is not None and self.method:
            return contraction_steps(
                self.method,
                self.factor,
                cells,
                tolerance,
                cells=self.cells or 1,
                neighbours=self._neighbours,
            )
        if self.epsilon is None or any(x.free_symbols for x in (self.epsilon, *self.p)):
            return None
        return mixing_steps(
            self.epsilon,
            self.p,
            cells,
            tolerance,
            neighbours=self._neighbours,
            is_line_law=self.method == "line-law",
        )
