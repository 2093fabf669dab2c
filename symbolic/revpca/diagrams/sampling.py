"""Seeded simulations of a space-time diagram, for kernels and for rules.

A window of the infinite diagram depends on a cone of earlier cells, so by default we draw that
cone and cut the window out of it. No boundary then disturbs the picture. A ring is cheaper, and
is used when it is asked for.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from revpca.diagrams.diagram import default_law, stationary_source
from revpca.diagrams.starts import (
    Pattern,
    checked_pattern,
    lines_of_law,
    lines_of_pattern,
    pattern_cells,
)
from revpca.diagrams.updates import Letters, Updater, reach
from revpca.errors import InputError, LimitError, excerpt, repr_with_long_numbers
from revpca.kernels import d4
from revpca.kernels.automaton import Automaton
from revpca.kernels.distributions import whole_number
from revpca.kernels.kernel import Kernel, require_kernel
from revpca.laws.kinds import ProductLaw, RotatedLaw, ZigzagLaw
from revpca.laws.matrix_product import AnyLaw, Weights
from revpca.laws.search import best_law
from revpca.rules.rule import Rule

MAX_CELLS = 100_000_000
MAX_UPDATES = 4_000_000_000

_KernelStart: TypeAlias = ZigzagLaw | Weights | Pattern


@repr_with_long_numbers
@dataclass(frozen=True, eq=False)
class Simulation:
    """A window of a space-time diagram. `numpy.asarray` gives its cells.

    Attributes
    ----------
    kernel : Kernel or Rule
        The PCA that was run.
    cells : numpy.ndarray
        `cells[t, j]` is the position in the alphabet of a letter at time t. For a kernel that cell
        is at x = 2j + t % 2, and for a rule at x = j.
    law : Law, MatrixProductLaw or None
        The invariant law from which the first two lines were drawn, if there was one.
    seed : int
        The seed of the random numbers.
    initial : str, tuple of str or None
        "single", or the word that the start repeats. If this and `law` are both None, the start
        was independent uniform letters.
    """

    kernel: Automaton
    cells: Letters
    law: AnyLaw | None
    seed: int
    initial: str | tuple[str, ...] | None = None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.cells, dtype=dtype, copy=copy)


def _check_cone(mean_width: int, steps: int) -> None:
    if mean_width * steps > MAX_UPDATES:
        raise LimitError(
            f"an exact window of this shape needs over {MAX_UPDATES} updates; run it on a ring"
        )


def _kernel_window(updater: Updater, start: _KernelStart, width: int, steps: int) -> Letters:
    """A window of a kernel's infinite diagram. Its cone loses one cell at each step."""
    _check_cone(width + steps, steps)
    margin = steps // 2
    columns = range(-margin, width + margin + 1)
    if isinstance(start, Pattern):
        earlier, later = lines_of_pattern(start, columns, width // 2, updater)
    else:
        earlier, later = lines_of_law(start, len(columns), updater)
    later = later[:-1]
    cells = np.empty((steps, width), np.uint8)
    cells[0], cells[1] = earlier[margin : margin + width], later[margin : margin + width]
    for t in range(2, steps):
        earlier, later = later, updater.draw(later[:-1], earlier[1:-1], later[1:])
        first = margin - t // 2
        cells[t] = later[first : first + width]
    return cells


def _rotated_window(
    law: RotatedLaw, width: int, steps: int, random: np.random.Generator
) -> Letters:
    """Draw the diagram of the law's source, which has a zigzag law, and turn it."""
    t, j = np.indices((steps, width), dtype=np.int32)
    x = 2 * j + t % 2
    # The turn is linear, so the images of the two unit vectors give the place of every cell.
    along_x, along_t = (d4.move(d4.inverse(law.by), unit) for unit in ((1, 0), (0, 1)))
    column, time = along_x[0] * x + along_t[0] * t, along_x[1] * x + along_t[1] * t
    # Move the window next to the origin, by even shifts, which keep the lattice.
    column, time = column - column.min() // 2 * 2, time - time.min() // 2 * 2
    shape = int(column.max()) // 2 + 1, int(time.max()) + 1
    source = _kernel_window(Updater(law.source, random), law.source_law, *shape)
    return np.asarray(source[time, column // 2])


def _checked_law(kernel: Kernel, law: AnyLaw) -> tuple[_KernelStart | RotatedLaw, AnyLaw]:
    """An invariant law in the form in which it is sampled, and as the result reports it."""
    source, law = stationary_source(kernel, law)
    if (source if isinstance(source, Weights) else source.source).field.symbols:
        raise InputError("the law must have no parameters")
    if isinstance(source, Weights):
        return source, law
    return law if isinstance(law, RotatedLaw) else source.source.law, law


def _run_kernel(
    updater: Updater, start: _KernelStart | RotatedLaw, width: int, steps: int, ring: bool
) -> Letters:
    lines = 2 if ring else steps
    if isinstance(start, RotatedLaw):
        window = _rotated_window(start, width, lines, updater.random)
    else:
        window = _kernel_window(updater, start, width, lines)
    if not ring:
        return window
    cells = np.empty((steps, width), np.uint8)
    cells[:2] = window
    for t, line in zip(range(2, steps), updater.on_ring(*window), strict=False):
        cells[t] = line
    return cells


def _run_rule(
    updater: Updater, rule: Rule, pattern: Pattern | None, width: int, steps: int, ring: bool
) -> Letters:
    left, right = (0, 0) if ring else reach(rule)
    _check_cone(width + (left + right) * steps // 2, steps)
    columns = range(-left * (steps - 1), width + right * (steps - 1))
    if pattern is None:
        line = updater.random.integers(rule.n, size=len(columns), dtype=np.uint8)
    else:
        line = pattern_cells(pattern, columns, width // 2, rule.n)
    cells = np.empty((steps, width), np.uint8)
    on_ring = updater.rule_on_ring(rule, line)
    for t in range(steps):
        if t > 0:
            line = next(on_ring) if ring else updater.above(line)
        first = left * (steps - 1 - t)
        cells[t] = line[first : first + width]
    return cells


def simulate(
    kernel: Automaton,
    width: int,
    steps: int,
    seed: int = 0,
    *,
    law: AnyLaw | None = None,
    ring: bool = False,
    uniform: bool = False,
    initial: Iterable[object] | None = None,
) -> Simulation:
    """Draw a window of the space-time diagram, each cell independently given its parents.

    By default a kernel starts from the invariant law that `invariant_law` finds. A rule, or a
    kernel with no known law, starts from independent uniform letters.

    Parameters
    ----------
    kernel : Kernel or Rule
        The PCA, with a value for every parameter.
    width : int
        The number of cells of each line.
    steps : int
        The number of lines, the initial ones included. It is at least 2.
    seed : int
        The same seed gives the same diagram.
    law : Law or MatrixProductLaw, optional
        An invariant law of a kernel, from which to start. It is checked.
    ring : bool
        Join the two ends of the line. That is cheaper for long runs, but of the known laws only a
        product law stays exactly stationary where the ends meet.
    uniform : bool
        Start from independent uniform letters.
    initial : "single" or sequence, optional
        Start from this word, repeated along a line; for a kernel with memory two, along the zigzag
        from the earlier line. "single" is one cell of the last letter among cells of the first.

    Returns
    -------
    Simulation
        The cells, and how they were started.

    Raises
    ------
    InputError
        If a parameter has no value, two starts are given, or the word does not fit the ring.
    NoAnswerError
        If `law` is not invariant.
    LimitError
        If there are too many cells.

    Examples
    --------
    >>> from revpca.models import model
    >>> run = simulate(model("example52"), width=40, steps=30, seed=1)
    >>> run.cells.shape, run.law
    ((30, 40), ProductLaw(p=(1/3, 2/3)))
    >>> rule90 = Rule(lambda l, x, r, d: int(d == l ^ r), 2)
    >>> simulate(rule90, width=5, steps=3, initial="single").cells.tolist()
    [[0, 0, 1, 0, 0], [0, 1, 0, 1, 0], [1, 0, 0, 0, 1]]
    """
    width, steps = whole_number(width, "the width", 1), whole_number(steps, "the steps", 2)
    random = np.random.default_rng(whole_number(seed, "the seed", 0))
    if kernel.parameters:
        names = excerpt(", ".join(symbol.name for symbol in kernel.parameters))
        raise InputError(f"give values to the parameters first: {names}")
    if width * steps > MAX_CELLS:
        raise LimitError(f"a simulation holds at most {MAX_CELLS} cells")
    if (law is not None) + bool(uniform) + (initial is not None) > 1:
        raise InputError("give one start only: a law, uniform letters or a word")
    pattern = None if initial is None else checked_pattern(kernel, initial)
    if pattern and ring and width % pattern.period:
        raise InputError(
            f"the starting word does not fit a ring of {width} cells; "
            f"take a width that is a multiple of {pattern.period}"
        )
    updater = Updater(kernel, random)
    if isinstance(kernel, Rule) and law is None:
        cells = _run_rule(updater, kernel, pattern, width, steps, ring)
    else:
        kernel = require_kernel(kernel, "a start from a law")
        if law is None and not uniform and not pattern and best_law(kernel):
            law = default_law(kernel, to_sample=True)
        start: _KernelStart | RotatedLaw = pattern or ProductLaw([f"1/{kernel.n}"] * kernel.n)
        if law is not None:
            start, law = _checked_law(kernel, law)
        cells = _run_kernel(updater, start, width, steps, ring)
    spelled = pattern.spelled(kernel.alphabet) if pattern else None
    return Simulation(kernel, cells, law, seed, spelled)
