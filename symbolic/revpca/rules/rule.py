"""A rule: a PCA whose new cell depends on k consecutive cells of the previous line.

All the cells of a line are updated at once, and independently. With the three neighbours l, x and
r, a cell takes the letter d with probability T(l,x,r;d), where x is its own previous letter.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from revpca.kernels.automaton import Automaton, Letters, filled
from revpca.kernels.entries import to_alphabet
from revpca.kernels.kernel import Kernel
from revpca.kernels.sources import python_entries
from revpca.rules.grouping import grouped_kernel
from revpca.rules.neighbours import Neighbours, check_size, to_neighbours


class Rule(Automaton):
    """An immutable rule with exact entries, read as `T[l, x, r, d]`."""

    def __init__(
        self,
        entries: Mapping[Any, Any] | Iterable[Any] | Callable[..., object],
        alphabet: Letters | None = None,
        neighbours: Neighbours = 3,
        *,
        name: str = "",
        assume: Iterable[object] | str = (),
        rationalize: bool = False,
    ) -> None:
        template = blank_rule(to_neighbours(neighbours), name)
        if alphabet is not None:
            check_size(to_alphabet(alphabet), template.parents)
        loose, letters = python_entries(entries, alphabet, template.parents)
        vars(self).update(vars(filled(template, loose, letters, assume, rationalize)))

    @property
    def neighbours(self) -> tuple[str, ...]:
        """The names of the neighbours, from left to right."""
        return self.parents

    def grouped(self) -> Kernel:
        """Write the same PCA as a kernel with memory one."""
        return grouped_kernel(self)


def blank_rule(neighbours: Sequence[str], name: str) -> Rule:
    """A rule that has no letters or entries yet, as a template for `filled`."""
    rule = object.__new__(Rule)
    vars(rule).update(parents=tuple(neighbours), name=name)
    return rule
