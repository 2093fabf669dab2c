"""What an invariant law implies for the lines of the diagram.

The reasons cite the paper by number, as the released API does.
"""

from collections.abc import Mapping

from revpca.certified.ergodicity import Ergodicity
from revpca.exact.verdicts import Verdict
from revpca.laws.kinds import Law, ProductLaw, RotatedLaw

__all__ = ["MIRRORED", "Ergodicity", "iid_lines"]  # Released pickles look for Ergodicity here.

MIRRORED = Verdict("yes", reason="Proposition 10")


def iid_lines(law: Law | None, conditions: Mapping[int, Verdict]) -> dict[str, Verdict]:
    """Whether the cells on a straight line are i.i.d.: for slopes up to 1 ("flat"), and for "all".

    `conditions` maps the numbers of Conds 2 and 3 to their verdicts.
    """
    if isinstance(law, RotatedLaw) and isinstance(law.source_law, ProductLaw):
        return dict.fromkeys(("flat", "all"), Verdict("yes", reason="Remark 25: Conds 2 and 3"))
    if not isinstance(law, ProductLaw):
        unknown = Verdict("unknown", reason="Theorems 23 and 24 need an invariant HZPM")
        return dict.fromkeys(("flat", "all"), unknown)
    held = [number for number in (2, 3) if conditions[number].is_yes]
    return {
        "flat": Verdict("yes", reason="Theorem 23: an invariant HZPM"),
        "all": Verdict("yes", reason=f"Theorem 24: Conds 1 and {held[0]}")
        if held
        else Verdict("unknown", reason="Theorem 24 needs Cond 2 or Cond 3"),
    }
