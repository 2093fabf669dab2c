"""A rule as a kernel with memory one, on a larger alphabet.

Cut a line into blocks of k - 1 cells, where k is the number of neighbours, and take each block as
one letter. Two adjacent blocks hold all the neighbours of k - 1 consecutive new cells, which are
the new block. For k = 3, the blocks (x0, x1) and (x2, x3) give the block whose two cells are drawn,
independently, from (x0, x1, x2) and from (x1, x2, x3).
"""

from collections.abc import Sequence
from contextlib import suppress
from itertools import product

import sympy

from revpca.errors import InputError, LimitError
from revpca.kernels.automaton import Automaton, once_per_kernel
from revpca.kernels.entries import MAX_LETTERS, to_alphabet
from revpca.kernels.kernel import Kernel, unchecked_kernel


def _block_names(alphabet: Sequence[str], length: int) -> tuple[str, ...]:
    """Such as 01, or -1_1 if a letter has several characters."""
    blocks = list(product(alphabet, repeat=length))
    for separator in ("", "_", ":") if all(len(x) == 1 for x in alphabet) else ("_", ":"):
        names = tuple(map(separator.join, blocks))
        with suppress(InputError):  # The names may be too long, or two of them alike.
            if to_alphabet(names) == names:
                return names
    return _block_names([str(i) for i in range(len(alphabet))], length)


@once_per_kernel
def grouped_kernel(rule: Automaton) -> Kernel:
    """The kernel on blocks. Its letters are the blocks in lexicographic order."""
    k = len(rule.parents)
    if (count := rule.n ** (k - 1)) > MAX_LETTERS:
        raise LimitError(
            f"blocks of {k - 1} cells would make {count} letters, and a kernel has at most "
            f"{MAX_LETTERS}"
        )
    rows, blocks = dict(rule.rows()), list(product(rule.alphabet, repeat=k - 1))
    entries = []
    for left in blocks:
        for_each_right = []
        for right in blocks:
            cells = left + right
            new_cells = [rows[cells[i : i + k]] for i in range(k - 1)]
            for_each_right += [sympy.Mul(*factors) for factors in product(*new_cells)]
        entries += for_each_right * count  # They are the same for every b.
    name = f"{rule.name}, grouped" if rule.name and k > 2 else rule.name
    return unchecked_kernel(_block_names(rule.alphabet, k - 1), entries, name, like=rule)
