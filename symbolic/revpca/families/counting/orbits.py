"""The orbits method: the dimension is the number of orbits of the entries that are free.

An average over a slot determines the entries that have the last letter in that slot. So the *free*
entries are those with other letters in every averaged slot. The family's symmetries tie the entries
of one orbit together, and each orbit is one free parameter.
"""

from dataclasses import dataclass
from itertools import product

from revpca.errors import LimitError, repr_with_long_numbers
from revpca.families.definitions import Family, get_family
from revpca.kernels import d4
from revpca.kernels.distributions import whole_number

Index = tuple[int, ...]
MAX_N = 24


@repr_with_long_numbers
@dataclass(frozen=True)
class Orbit:
    """Free entries that a family's symmetries tie together, so that one determines the others.

    Attributes
    ----------
    members : tuple of tuples of int
        The letters (a, b, c, d) of each entry, in increasing order.
    """

    members: tuple[Index, ...]

    @property
    def representative(self) -> Index:
        """The least member."""
        return self.members[0]

    @property
    def type(self) -> str:
        """Which slots hold equal letters, such as `iiij`: the least pattern among the members."""
        return min(
            "".join("ijkl"[list(dict.fromkeys(member)).index(x)] for x in member)
            for member in self.members
        )


def _components(family: Family, n: int) -> list[set[Index]]:
    import networkx as nx  # Here, so that commands on kernels need not wait for it.

    graph = nx.Graph()
    graph.add_nodes_from(product(*(range(n - (slot in family.averaged)) for slot in d4.SLOTS)))
    graph.add_edges_from([(x, d4.permute(g, x)) for g in family.generators for x in graph])
    return list(nx.connected_components(graph))


def dimension_by_orbits(family: Family, n: int) -> int:
    return len(_components(family, n))


def orbits(family: Family | str, n: int) -> tuple[Orbit, ...]:
    """List the orbits of a family's symmetries on its free entries: one for each dimension.

    Parameters
    ----------
    family : Family or str
        The family or its name.
    n : int
        The size of the alphabet, whose letters are 0, ..., n - 1.

    Returns
    -------
    tuple of Orbit
        The orbits, in the order of their representatives.

    Raises
    ------
    InputError
        If there is no such family, or n is not a whole number of at least 2.
    LimitError
        If n is above 24.

    Examples
    --------
    >>> found = orbits("r", 3)
    >>> len(found), found[3].members
    (6, ((0, 1, 0, 1), (1, 0, 1, 0)))
    """
    if whole_number(n, "n", 2) > MAX_N:
        raise LimitError(f"orbits are listed up to n = {MAX_N}; the formula method counts them")
    components = _components(get_family(family), n)
    return tuple(Orbit(members) for members in sorted(tuple(sorted(c)) for c in components))
