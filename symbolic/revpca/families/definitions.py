"""Families of kernels as data: a set of averaged slots and a subgroup of D4.

Put R(a,b,c,d) = T(a,b,c;d)/p(d). That rows sum to 1, and Conds 1, 2 and 3, say that the p-average
of R over the slot d, b, c and a is 1. Reversibility by g says that g leaves R unchanged.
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
    indices = [d4.SLOTS.index(slot) for slot in slots]
    return "".join(sorted({d4.permute(g, d4.SLOTS)[i] for g in group for i in indices}))


@repr_with_long_numbers
@dataclass(frozen=True)
class Family:
    """The kernels whose R averages to 1 over each of `averaged` and is fixed by `group`."""

    averaged: str
    group: tuple[str, ...]

    @property
    def generators(self) -> tuple[str, ...]:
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
        if "b" not in self.averaged:
            return "+".join([*self.conditions, *(f"sym-{g}" for g in self.generators)]) or "any"
        names = ["r" if g == "r3" else g for g in self.generators]
        group = "d4" if self.group == d4.D4 else "-".join(names)
        implied = _closure("bd", self.group)
        quasi = _QUASI_NAMES["".join(slot for slot in self.averaged if slot not in implied)]
        return "+".join(part for part in (group, quasi) if part) or "hzpm"

    def includes(self, other: "Family") -> bool:
        """Whether every member of `other` belongs to this family, for every n and p."""
        return set(self.averaged) <= set(other.averaged) and set(self.group) <= set(other.group)


def family_from(slots: Iterable[str], generators: Iterable[str]) -> Family:
    group = d4.generate(generators)
    return Family(_closure(["d", *slots], group), group)


@cache
def all_families() -> tuple[Family, ...]:
    """The sets of kernels that Cond 1, some of Conds 2 and 3, and a subgroup of D4 cut out.

    Equal sets are listed once.

    >>> len(all_families()), all_families()[0].name
    (19, 'hzpm')
    """
    found = {family_from("b" + slots, group) for group in d4.subgroups() for slots in _QUASI_NAMES}
    return tuple(sorted(found, key=lambda family: _DISPLAY_ORDER.split().index(family.name)))


def get_family(name: str | Family) -> Family:
    """The family with this name, or the intersection of several whose names are joined by `+`.

    Beside the 19 names, `cond1`, `cond2`, `cond3` and `sym-G` stand for one condition alone, and
    `any` for none. Raises InputError for any other name.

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
