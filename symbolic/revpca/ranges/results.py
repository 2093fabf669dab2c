"""What is proved about ergodicity on a range of parameters, as `ergodic_over` returns it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, Literal, NoReturn, TypeAlias

from sympy import Expr

from revpca.errors import InputError, excerpt, repr_with_long_numbers
from revpca.notation.parser import to_exact

PieceVerdict: TypeAlias = Literal["yes", "no", "unknown", "outside"]
PIECE_VERDICTS: tuple[PieceVerdict, ...] = ("yes", "no", "unknown", "outside")


@repr_with_long_numbers
@dataclass(frozen=True)
class Piece:
    """A closed box of parameter values with one verdict, less some of its corners and sides.

    Attributes
    ----------
    ranges : mapping from str to a pair of rationals
        The two ends for each parameter. They are equal if the piece is a segment or a point.
    excepted : tuple of mappings from str to a rational
        The corners and sides that the verdict leaves out, each given by the values that it fixes.
    verdict : {"yes", "no", "unknown", "outside"}
        Whether the PCA is ergodic there. It is "outside" where the values give no PCA.
    method : str or None
        What decided a "yes" or a "no".
    """

    ranges: Mapping[str, tuple[Expr, Expr]]
    excepted: tuple[Mapping[str, Expr], ...]
    verdict: PieceVerdict
    method: str | None = None

    def covers(self, values: Mapping[str, Expr]) -> bool:
        """Whether the verdict speaks of a point.

        Parameters
        ----------
        values : mapping from str to a number
            An exact value for each parameter.

        Returns
        -------
        bool
            True if the point is in the box, and on no corner or side that is left out.
        """
        in_box = all(low <= values[name] <= high for name, (low, high) in self.ranges.items())
        return in_box and not any(
            all(values[name] == value for name, value in part.items()) for part in self.excepted
        )


@repr_with_long_numbers
@dataclass(frozen=True)
class Interval:
    """A longest interval of one parameter on which the verdict is the same.

    Attributes
    ----------
    low, high : rational
        The ends, which are equal for a single point.
    includes_low, includes_high : bool
        Whether each end belongs to the interval.
    verdict : {"yes", "no", "unknown", "outside"}
        As for a `Piece`.
    """

    low: Expr
    high: Expr
    includes_low: bool
    includes_high: bool
    verdict: PieceVerdict


@repr_with_long_numbers
@dataclass(frozen=True)
class RangeErgodicity:
    """Where in a box of parameter values a PCA is proved ergodic, and where proved not to be.

    Attributes
    ----------
    verdict : {"yes", "no", "conditional", "unknown"}
        It speaks of the points strictly inside the box that give a PCA. It is "yes" if all are
        proved ergodic, and "no" if all are proved not to be. It is "conditional" if all are decided
        and both answers occur, and "unknown" if some are undecided.
    ranges : mapping from str to a pair of rationals
        The box.
    shares : mapping from str to a rational
        The parts of the box's length or area that are "yes", "no", "unknown" and "outside".
    pieces : tuple of Piece
        They cover the inside of the box. Segments and points come after the pieces with an area.
    ends : tuple of Piece
        Segments and points on the border of the box that `pieces` do not decide.
    rests_on : tuple of str
        The steps that no machine checked.
    certificate : dict or None
        The document that `check_ranges.py` reads, or None if nothing was decided.
    """

    verdict: Literal["yes", "no", "conditional", "unknown"]
    ranges: Mapping[str, tuple[Expr, Expr]]
    shares: Mapping[str, Expr]
    pieces: tuple[Piece, ...] = field(repr=False)
    ends: tuple[Piece, ...] = field(default=(), repr=False)
    rests_on: tuple[str, ...] = field(default=(), repr=False)
    certificate: dict[str, Any] | None = field(default=None, repr=False, compare=False)

    @property
    def is_yes(self) -> bool:
        """Whether the verdict is "yes"."""
        return self.verdict == "yes"

    def __bool__(self) -> NoReturn:
        raise TypeError("the verdict may be unknown or conditional; look at .verdict or .is_yes")

    def at(self, values: Mapping[Any, object] | None = None, /, **named: object) -> PieceVerdict:
        """The verdict at one point.

        Parameters
        ----------
        values : mapping, optional
            From each parameter, or its name, to a number.
        **named
            The same, as keyword arguments.

        Returns
        -------
        {"yes", "no", "unknown", "outside"}
            It is "unknown" for a point that is not in the box.

        Raises
        ------
        InputError
            Unless each parameter, and nothing else, is given a real number.
        """
        point = {str(name): to_exact(x) for name, x in {**(values or {}), **named}.items()}
        if set(point) != set(self.ranges) or not all(x.is_comparable for x in point.values()):
            raise InputError(f"give a number for each of: {excerpt(', '.join(self.ranges))}")
        for piece in (*self.pieces, *self.ends):
            if piece.verdict != "unknown" and piece.covers(point):
                return piece.verdict
        return "unknown"

    def intervals(self) -> tuple[Interval, ...]:
        """The range of a single parameter, cut wherever the verdict changes.

        Returns
        -------
        tuple of Interval
            From left to right. Each point of the range is in exactly one.

        Raises
        ------
        InputError
            If there are two parameters.
        """
        if len(self.ranges) != 1:
            raise InputError("intervals need a single parameter; for two, look at the pieces")
        (name,) = self.ranges
        cuts = sorted({end for piece in (*self.pieces, *self.ends) for end in piece.ranges[name]})
        parts = [(cuts[0], cuts[0])]
        for low, high in pairwise(cuts):
            parts += [(low, high), (high, high)]

        joined: list[Interval] = []
        for low, high in parts:
            verdict, is_point = self.at({name: (low + high) / 2}), low == high
            if joined and joined[-1].verdict == verdict:
                last = joined.pop()
                joined.append(Interval(last.low, high, last.includes_low, is_point, verdict))
            else:
                joined.append(Interval(low, high, is_point, is_point, verdict))
        return tuple(joined)
