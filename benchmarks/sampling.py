"""Cell updates per second of `simulate`, against CellPyLib in the same process."""

from collections.abc import Callable, Iterator

import numpy as np
from timing import Result, seconds

import revpca
from revpca.kernels.automaton import Automaton
from revpca.models import model

WIDTH = 2000
OUR_STEPS, THEIR_STEPS = 2000, 200
TARGET = 50


def _compared(what: str, automaton: Automaton, theirs: Callable[[], object]) -> Result:
    their_rate = WIDTH * THEIR_STEPS / seconds(theirs)
    our_time = seconds(lambda: revpca.simulate(automaton, WIDTH, OUR_STEPS + 2, ring=True))
    our_rate = WIDTH * OUR_STEPS / our_time
    ratio = our_rate / their_rate
    measured = f"{our_rate / 1e6:.0f} against {their_rate / 1e6:.2f} million/s: {ratio:.0f}x"
    title = f"Cell updates of {what} on a ring of {WIDTH}, against CellPyLib"
    return title, measured, f"{TARGET}x", ratio >= TARGET


def rule_sampler() -> Iterator[Result]:
    """Rule 110, without noise and with it.

    CellPyLib gets its best case each time. Without noise, that is its own `nks_rule` with
    memoization. With noise, which cannot be memoized, it is a lookup in a plain list.
    """
    import cellpylib

    random = np.random.default_rng(1)
    start = random.integers(0, 2, (1, WIDTH))
    outputs = [110 >> neighbourhood & 1 for neighbourhood in range(8)]

    def exact(cells: np.ndarray, _cell: int, _time: int) -> int:
        return int(cellpylib.nks_rule(cells, 110))

    def noisy(cells: np.ndarray, _cell: int, _time: int) -> int:
        left, centre, right = cells.tolist()
        return int(outputs[4 * left + 2 * centre + right] ^ (random.random() < 0.1))

    yield _compared(
        "`eca110`",
        model("eca110"),
        lambda: cellpylib.evolve(start, THEIR_STEPS + 1, exact, memoize=True),
    )
    yield _compared(
        "`eca110` with noise 0.1",
        model("eca110", e="1/10"),
        lambda: cellpylib.evolve(start, THEIR_STEPS + 1, noisy),
    )
