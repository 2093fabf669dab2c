"""A rule: a PCA whose new cell depends on k consecutive cells of the previous line.

All the cells of a line are updated at once, and independently. With the three neighbours l, x and
r, a cell takes the letter d with probability T(l,x,r;d), where x is its own previous letter.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from sympy import Symbol

from revpca.kernels.automaton import Automaton, Letters, filled, from_formula
from revpca.kernels.entries import check_rule_size, infer_alphabet
from revpca.kernels.kernel import Kernel
from revpca.kernels.sources import Entries, python_entries
from revpca.rules.grouping import grouped_kernel
from revpca.rules.neighbours import Neighbours, to_neighbours


class Rule(Automaton):
    """An immutable rule on a line. With three neighbours, its entries are read as `T[l, x, r, d]`.

    Parameters
    ----------
    entries : mapping, nested list, array, DataFrame or function
        A mapping from the neighbours' letters and d to a value, or from the neighbours' letters to
        a row; a list or an array with an axis for each neighbour and one for d; a table as in a CSV
        file; or a function that takes the neighbours and d to a value, or the neighbours to a row.
        One entry per row may be None or left out, and is inferred.
    alphabet : iterable or int
        The letters, which are kept as strings. A number n means 0, ..., n - 1.
        It is needed only with a function.
    neighbours : iterable of str, or int, optional
        Their names from left to right, or their number. Three are called l, x and r; two are
        called l and r; more are called x1, x2 and so on.
    name : str, optional
        A title for reports.
    assume : str or iterable, optional
        Inequalities on the parameters, such as "0 < q < 1/2".
    rationalize : bool, optional
        Whether decimals stand for the simplest fractions within their digits.

    Raises
    ------
    InputError
        Unless, for some values of the parameters, every row is a probability vector.
    LimitError
        If there are more than 7 neighbours, or more than 1024 neighbourhoods.

    Examples
    --------
    Each cell copies its left neighbour with probability q, and otherwise its right one:

    >>> T = Rule(lambda l, x, r: {l: 1, 1 - l: 0} if l == r else {l: "q"}, 2)
    >>> T.neighbours, T[1, 0, 0, 1]
    (('l', 'x', 'r'), q)
    """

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
        loose, letters = python_entries(entries, alphabet, template.parents)
        vars(self).update(vars(checked_rule(template, loose, letters, assume, rationalize)))

    @staticmethod
    def from_weight(
        weight: str | Callable[..., object],
        alphabet: Letters,
        neighbours: Neighbours = 3,
        *,
        parameters: Iterable[str | Symbol] | None = None,
        name: str = "",
        assume: Iterable[object] | str = (),
    ) -> "Rule":
        """Build the rule whose entries are proportional to a weight.

        Parameters
        ----------
        weight : str or function
            A formula in the neighbours and d, as for `Kernel.from_weight`, or a function of them.
        alphabet : iterable or int
            The letters, which are kept as strings. A number n means 0, ..., n - 1.
        neighbours : iterable of str, or int, optional
            Their names from left to right, or their number. Three are called l, x and r; two are
            called l and r; more are called x1, x2 and so on.
        parameters : iterable of str or Symbol, optional
            If they are listed, any other name in the formula is refused.
        name : str, optional
            A title for reports.
        assume : str or iterable, optional
            Inequalities on the parameters, such as "0 < q < 1/2".

        Returns
        -------
        Rule
            Each row is that of the weights, divided by their sum.

        Raises
        ------
        InputError
            If the formula cannot be read, a weight is negative, or a row of weights is zero.
        LimitError
            If there are more than 7 neighbours, or more than 1024 neighbourhoods.

        Examples
        --------
        >>> Rule.from_weight("w^([d = l] + [d = x] + [d = r])", 3)[0, 0, 1, 0]
        w**2/(w**2 + w + 1)
        """
        template = blank_rule(names := to_neighbours(neighbours), name)
        return from_formula(template, names, "weight", weight, alphabet, parameters, assume)

    @staticmethod
    def from_probability(
        probability: str | Callable[..., object],
        alphabet: Letters = 2,
        neighbours: Neighbours = 3,
        *,
        parameters: Iterable[str | Symbol] | None = None,
        name: str = "",
        assume: Iterable[object] | str = (),
        rationalize: bool = False,
    ) -> "Rule":
        """Build a rule on two letters from the chance that the new cell is the last one.

        Parameters
        ----------
        probability : str or function
            A formula in the neighbours, or a function of them. In a formula, wolfram(N) is the
            value of elementary rule N on three neighbours.
        alphabet : iterable or int, optional
            The two letters. By default they are 0 and 1.
        neighbours : iterable of str, or int, optional
            Their names from left to right, or their number. Three are called l, x and r; two are
            called l and r; more are called x1, x2 and so on.
        parameters : iterable of str or Symbol, optional
            If they are listed, any other name in the formula is refused.
        name : str, optional
            A title for reports.
        assume : str or iterable, optional
            Inequalities on the parameters, such as "0 < q < 1/2".
        rationalize : bool, optional
            Whether decimals stand for the simplest fractions within their digits.

        Returns
        -------
        Rule
            An entry is the probability for the last letter, and the rest for the first.

        Raises
        ------
        InputError
            If the formula cannot be read, or a value is not between 0 and 1.
        LimitError
            If there are more than 7 neighbours.

        Examples
        --------
        >>> Rule.from_probability("alpha wolfram(50) + (1 - alpha) x")[0, 0, 1, 1]
        alpha
        >>> Rule.from_probability(lambda l, x, r: l ^ r) == Rule.from_probability("wolfram(90)")
        True
        """
        template = blank_rule(names := to_neighbours(neighbours), name)
        return from_formula(
            template, names, "probability", probability, alphabet, parameters, assume, rationalize
        )

    @property
    def neighbours(self) -> tuple[str, ...]:
        """The names of the neighbours, from left to right."""
        return self.parents

    def grouped(self) -> Kernel:
        """Write the same PCA as a kernel with memory one.

        With k neighbours, each block of k - 1 consecutive cells becomes one letter. Two adjacent
        blocks a and c then hold all the neighbours of the k - 1 cells of the new block d.

        Returns
        -------
        Kernel
            Its letters are the blocks, in lexicographic order. With two neighbours they are the
            rule's own letters.

        Raises
        ------
        LimitError
            If there would be more than 24 letters.

        Examples
        --------
        >>> T = Rule.from_probability("wolfram(110)").grouped()
        >>> T.alphabet, T["00", "00", "10", "11"]
        (('00', '01', '10', '11'), 1)
        """
        return grouped_kernel(self)


def checked_rule(
    template: Rule,
    entries: Entries,
    letters: Sequence[str] | None,
    assume: Iterable[object] | str,
    rationalize: bool,
) -> Rule:
    """As `filled`, after checking the size of the rule."""
    if letters is not None:
        check_rule_size(letters, template.parents)
    elif listed := [*entries]:
        check_rule_size(infer_alphabet(listed), template.parents)
    return filled(template, entries, letters, assume, rationalize)


def blank_rule(neighbours: Sequence[str], name: str) -> Rule:
    """A rule that has no letters or entries yet, as a template for `filled`."""
    rule = object.__new__(Rule)
    vars(rule).update(parents=tuple(neighbours), name=name)
    return rule
