"""The statements that the prover can prove, and the setting in which it proves them.

A `Goal` is an equation under hypotheses. A `FaceInduction` is an identity on every finite set of
faces, which follows from one on a single face. A `Setting` holds the common hypotheses and
abbreviations.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from revpca_proofs.examiner.windows import Cell

STARRED = " for letters other than s"


@dataclass(frozen=True)
class Goal:
    """The equations `then` follow from `given`, beside the hypotheses of the whole setting.

    Later goals may use a `lemma`. `via` lists formulas that the search should pass through.
    """

    then: str
    given: Sequence[str] = ()
    lemma: bool = False
    via: Sequence[str] = ()


@dataclass(frozen=True)
class FaceInduction:
    """An identity on one face (a,b,c;d), which extends by induction to every finite set of faces.

    The two edges of a face that end at the corner `slot` are its entrances, and the other two its
    exits. An edge from x to y on its right has the weight `rising` or `falling`. The identity is
    entrances * `before` = exits * `after`. Without `after`, that weight is 1 and the left side is
    summed over the slot. `face_induction` in check.py has the argument.
    """

    slot: str
    rising: str
    falling: str
    before: str
    after: str | None = None
    given: Sequence[str] = ()


Sweep = FaceInduction  # Its name in version 0.1.
Statement: TypeAlias = Goal | FaceInduction


@dataclass(frozen=True)
class Setting:
    """Hypotheses, which are equations or such as "p > 0", and abbreviations.

    A window stands for the law of its cells. It needs `first`, `rising` and `falling`, the chain
    on lines 0 and 1, and `face`, the kernel, among the definitions.
    """

    given: Sequence[str]
    define: Mapping[str, str] = field(default_factory=dict)
    windows: Mapping[str, Sequence[Cell]] = field(default_factory=dict)

    def assuming(self, *given: str) -> "Setting":
        return replace(self, given=(*self.given, *given))

    def defining(self, definitions: Mapping[str, str]) -> "Setting":
        return replace(self, define={**self.define, **definitions})

    def watching(self, **windows: Sequence[Cell]) -> "Setting":
        return replace(self, windows={**self.windows, **windows})


def equivalence(first: str, second: str) -> list[Goal]:
    return [Goal(second, [first]), Goal(first, [second])]
