"""Families of kernels that keep a product law p, defined by Conds 1 to 3 and by symmetries.

Put R(a,b,c,d) = T(a,b,c;d)/p(d), and call the four places a, b, c, d its *slots*. Rows of T sum to
1 when the p-average of R over the slot d is 1. Conds 1, 2 and 3 say the same of the slots b, c and
a. Reversibility by a symmetry g says that g leaves R unchanged. So a family is given by two things:
the slots over which R averages to 1, and a subgroup of D4.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from revpca.errors import InputError, excerpt, repr_with_long_numbers
from revpca.kernels import d4

AVERAGED_SLOT = {"cond1": "b", "cond2": "c", "cond3": "a"}
_QUASI_NAMES = {"": "", "c": "quasi-r", "a": "quasi-r3", "ac": "quasi-d4"}
# Only the order of display. Which families exist is computed below.
_DISPLAY_ORDER = (
    "hzpm quasi-r quasi-r3 quasi-d4 v r2 h r2-v r rv d4 r3v r2-rv h+quasi-r h+quasi-r3 "
    "h+quasi-d4 v+quasi-d4 r2+quasi-d4 r2-v+quasi-d4"
)


def _closure(slots: Iterable[str], group: Iterable[str]) -> str:
    """The slots to which the group can move these ones, in alphabetical order."""
    indices = [d4.SLOTS.index(slot) for slot in slots]
    return "".join(sorted({d4.permute(g, d4.SLOTS)[i] for g in group for i in indices}))


@repr_with_long_numbers
@dataclass(frozen=True)
class Family:
    """A family of kernels, for any alphabet and any positive law p. Get one with `get_family`.

    Its members are the kernels for which R(a,b,c,d) = T(a,b,c;d)/p(d) has some averages equal to 1
    and some symmetries.

    Attributes
    ----------
    averaged : str
        The slots, among "abcd", over which the p-average of R is 1.
    group : tuple of str
        The symmetries that leave R unchanged, a subgroup of `D4`.
    """

    averaged: str
    group: tuple[str, ...]

    @property
    def generators(self) -> tuple[str, ...]:
        """A few symmetries that generate the group."""
        return d4.subgroups()[self.group]

    @property
    def conditions(self) -> tuple[str, ...]:
        """The Conds that define the family beside its symmetries; the others follow from them."""
        stated = ["cond1"] if "b" in self.averaged else []
        for name, slot in AVERAGED_SLOT.items():
            implied = _closure(["d", *(AVERAGED_SLOT[c] for c in stated)], self.group)
            if slot in self.averaged and slot not in implied:
                stated.append(name)
        return tuple(stated)

    @property
    def name(self) -> str:
        """The name by which `get_family` and the command line know the family."""
        if "b" not in self.averaged:
            return "+".join([*self.conditions, *(f"sym-{g}" for g in self.generators)]) or "any"
        names = ["r" if g == "r3" else g for g in self.generators]
        group = "d4" if self.group == d4.D4 else "-".join(names)
        implied = _closure("bd", self.group)
        quasi = _QUASI_NAMES["".join(slot for slot in self.averaged if slot not in implied)]
        return "+".join(part for part in (group, quasi) if part) or "hzpm"

    def includes(self, other: "Family") -> bool:
        """Tell whether this family contains another.

        Parameters
        ----------
        other : Family
            The other family.

        Returns
        -------
        bool
            Whether every member of `other` belongs to this family, for every n and p.
        """
        return set(self.averaged) <= set(other.averaged) and set(self.group) <= set(other.group)


def family_from(slots: Iterable[str], generators: Iterable[str]) -> Family:
    group = d4.generate(generators)
    return Family(_closure(["d", *slots], group), group)


@cache
def all_families() -> tuple[Family, ...]:
    """List the families that Cond 1, some of Conds 2 and 3, and a subgroup of D4 define.

    Returns
    -------
    tuple of Family
        Each such set of kernels once, even if several definitions give it.

    Examples
    --------
    >>> len(all_families()), all_families()[0].name
    (19, 'hzpm')
    """
    found = {family_from("b" + slots, group) for group in d4.subgroups() for slots in _QUASI_NAMES}
    return tuple(sorted(found, key=lambda family: _DISPLAY_ORDER.split().index(family.name)))


def get_family(name: str | Family) -> Family:
    """Look up a family by its name.

    Parameters
    ----------
    name : str or Family
        One of the 19 names of `all_families`; or `cond1`, `cond2`, `cond3` or `sym-G` for one
        condition alone, or `any` for none. Names joined by `+` stand for the intersection.

    Returns
    -------
    Family
        The family. One that is given as a Family is returned as it is.

    Raises
    ------
    InputError
        If there is no such name.

    Examples
    --------
    >>> get_family("h+v").name, get_family("cond1+cond2").name
    ('r2-v', 'quasi-r')
    """
    if isinstance(name, Family):
        return name
    known = {family.name: (family.averaged, family.group) for family in all_families()}
    known |= {condition: (slot, ()) for condition, slot in AVERAGED_SLOT.items()}
    known |= {f"sym-{g}": ("", (g,)) for g in d4.D4} | {"any": ("", ())}
    parts = [part.strip() for part in str(name).lower().split("+")]
    for part in parts:
        if part not in known:
            simple = ", ".join(f.name for f in all_families() if "+" not in f.name)
            raise InputError(
                f"there is no family '{excerpt(part)}'; use {simple}, cond1, cond2 or cond3, "
                "or join several with +"
            )
    return family_from(
        "".join(known[part][0] for part in parts), (g for part in parts for g in known[part][1])
    )
