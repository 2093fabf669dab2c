"""What can be proved: equations under hypotheses, and identities on every set of faces."""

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
    """A front of edges crosses any finite set of faces, entering each at the cell in `slot`.

    An edge from x to y on its right weighs `rising` or `falling`. A face weighs `before` until it
    is crossed, and then `after`; without `after`, its cell in the slot is summed out.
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
