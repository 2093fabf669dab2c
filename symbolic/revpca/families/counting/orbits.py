"""Route 2: the orbits of the family's group on the entries that can be chosen freely.

An average over a slot determines the entries that have the last letter there, so those slots
range over the other letters. Each orbit of the remaining entries is one free parameter.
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
    """Entries (a,b,c,d) that determine each other, in increasing order."""

    members: tuple[Index, ...]

    @property
    def representative(self) -> Index:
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
    """The orbits of the family's group on its free entries (a,b,c,d): one per dimension.

    The letters are 0, ..., n-1, and the order is that of the representatives. Raises LimitError
    past n = 24.

    >>> found = orbits("r", 3)
    >>> len(found), found[3].members
    (6, ((0, 1, 0, 1), (1, 0, 1, 0)))
    """
    if whole_number(n, "n", 2) > MAX_N:
        raise LimitError(f"orbits are listed up to n = {MAX_N}; the formula method counts them")
    components = _components(get_family(family), n)
    return tuple(Orbit(members) for members in sorted(tuple(sorted(c)) for c in components))
