"""Linear programmes, solved by the interior-point method of HiGHS. Its answers are proposals."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from revpca.certified.floats.window import Array

_OPTIONS: dict[str, int | str] = {
    "run_crossover": "off",
    "presolve": "off",
    "ipm_iteration_limit": 100,  # Work, not seconds, so that a slow machine gives the same answer.
    "threads": 1,
}
_NEGLIGIBLE = 1e-12  # A smaller entry of a matrix is left over from terms that cancel.


class SparseMatrix(NamedTuple):
    """The non-zero entries of a matrix, in any order. No position may occur twice."""

    rows: NDArray[np.int64]
    columns: NDArray[np.int64]
    values: Array


def _run(programme: highspy.HighsLp) -> Array:
    solver = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    solver.setOptionValue("output_flag", False)
    # "ipm" lets HiGHS choose, and with highspy-extras it chooses a solver that is several times
    # slower here. Releases that do not know the name "ipx" refuse it, and have no other to choose.
    if solver.setOptionValue("solver", "ipx") != highspy.HighsStatus.kOk:
        solver.setOptionValue("solver", "ipm")
    for name, value in _OPTIONS.items():
        solver.setOptionValue(name, value)
    solver.passModel(programme)
    solver.run()
    return np.array(solver.getSolution().col_value)


def minimise(
    cost: Array,
    matrix: SparseMatrix,
    row_upper: Array,
    low: Array,
    high: Array,
) -> Array | None:
    """Find x with matrix @ x <= row_upper and low <= x <= high that makes cost @ x least.

    The result lies near the centre of the set of best solutions. It is the solver's last point,
    which need not be feasible, or None if it has none.
    """
    order = np.argsort(matrix.columns, kind="stable")
    programme = highspy.HighsLp()
    programme.num_col_, programme.num_row_ = len(cost), len(row_upper)
    programme.col_cost_, programme.col_lower_, programme.col_upper_ = cost, low, high
    programme.row_lower_, programme.row_upper_ = np.full(len(row_upper), -np.inf), row_upper
    programme.a_matrix_.start_ = np.searchsorted(matrix.columns[order], np.arange(len(cost) + 1))
    programme.a_matrix_.index_ = matrix.rows[order]
    programme.a_matrix_.value_ = matrix.values[order]
    # HiGHS fixes its number of threads at the first run in each calling thread, and refuses another
    # number later. A thread of our own keeps that apart from the caller's own use of HiGHS.
    with ThreadPoolExecutor(1) as own_thread:
        x = own_thread.submit(_run, programme).result()
    if len(x) != len(cost) or not np.isfinite(x).all():
        return None
    return np.asarray(np.clip(x, low, high))


def least_maximum(effects: Array, offset: Array, low: Array, high: Array) -> Array | None:
    """Find weights from `low` to `high` that make the largest of offset + weights @ effects least.

    Returns None if the solver has nothing to propose.
    """
    # One more unknown, m, stands for that largest value: weights @ effects - m <= -offset.
    by_column = np.vstack([effects, np.full(len(offset), -1.0)])
    columns, rows = np.nonzero(np.abs(by_column) > _NEGLIGIBLE)
    matrix = SparseMatrix(rows, columns, by_column[columns, rows])
    cost = np.append(np.zeros(len(effects)), 1.0)
    found = minimise(cost, matrix, -offset, np.append(low, -np.inf), np.append(high, np.inf))
    return None if found is None else found[:-1]
