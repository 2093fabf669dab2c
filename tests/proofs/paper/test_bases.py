"""What each of the paper's claims rests on."""

import re

import pytest
import sympy

from brute_force import ROOT
from mutants import paper_outcomes
from revpca.written_proofs import cited_title
from revpca_proofs import Step, count_by_basis, paper_claims, verify
from revpca_proofs.examiner import checks
from revpca_proofs.examiner.claims import BASES
from revpca_proofs.examiner.runner import is_part_of
from revpca_proofs.paper import steps

PARTIAL = {
    *("proposition-38", "display-1265", "theorem-39", "theorem-40", "theorem-41", "display-1396"),
    *("lemma-42", "display-1540", "theorem-53", "cond-17", "cond-18", "cond-19"),
}
STEPS = {x for module in (steps, checks) for x in vars(module).values() if isinstance(x, Step)}


def test_few_claims_are_partial_and_the_manual_lists_them():
    outcomes = paper_outcomes().values()
    assert {x.claim.id for x in outcomes if x.basis == "partial"} == PARTIAL
    assert len(PARTIAL) <= 15
    page = (ROOT / "docs" / "claims.md").read_text("utf-8")
    assert [id for id in PARTIAL if f"`{id}`" not in page] == []
    for basis, count in count_by_basis(outcomes).items():
        assert re.search(rf"^\| `{basis}` \|.*\| {count} \|$", page, re.MULTILINE)


def test_no_claim_is_stronger_than_one_that_it_uses():
    outcomes = paper_outcomes()
    for outcome in (x for x in outcomes.values() if x.verdict == "holds"):
        assert (outcome.basis == "machine") == (not outcome.rests_on)
        for id in (id for id in outcomes for x in outcome.claim.uses if is_part_of(id, x)):
            used = outcomes[id].correction or outcomes[id]
            assert set(used.rests_on) <= set(outcome.rests_on)
            assert [*BASES].index(used.basis) <= [*BASES].index(outcome.basis)


@pytest.mark.parametrize(
    ("ids", "step"),
    [
        ("proposition-27 proposition-28 display-950", steps.ENTROPY),
        ("display-1129 remark-37", steps.VERTICAL_ZIGZAG),
        ("corollary-7", steps.SAME_EIGENSPACES),
        ("lemma-9", steps.TWO_LINES),
        ("proposition-15 proposition-32", steps.POLYLINES),
        ("theorem-36.i", steps.COMMON_LAW),
        ("proposition-16 proposition-17 proposition-34 proposition-35", steps.FROM_REVERSE),
        ("theorem-60 table-1 corollary-61 lemma-67 lemma-69 lemma-71", checks.BY_ORBITS),
        ("table-2 table-3 table-4 display-2342", steps.FOUR_LETTERS),
        ("remark-11", steps.TURNING),
    ],
)
def test_a_step_outside_a_check_is_named(ids, step):
    for claim in paper_claims(*ids.split()):
        outcome = paper_outcomes()[claim.id]
        assert str(step) in (outcome.correction or outcome).rests_on


def test_every_step_is_used_and_every_manual_one_has_its_proof():
    used = {step for x in paper_outcomes().values() for step in (x.correction or x).steps}
    assert {step for step in used if step.basis != "partial"} == STEPS
    pages = "\n".join(page.read_text("utf-8") for page in (ROOT / "docs" / "proofs").glob("*.md"))
    headings = re.findall(r"^#+ (.+)", pages, re.MULTILINE)
    for step in (step for step in STEPS if step.basis == "manual"):
        assert cited_title(step.source) in headings


def test_a_claim_verified_alone_has_the_same_basis():
    [alone] = verify(paper_claims("proposition-32"), context=paper_claims())
    assert alone.rests_on == paper_outcomes()["proposition-32"].rests_on


def test_the_rotated_claims_certify_that_the_source_turns_into_the_kernel():
    for id in ("theorem-19.ii", "theorem-19.iii", "remark-25", "theorem-36.ii", "theorem-36.iii"):
        assert {"then": "T_r(a,b,c;d) = T(a,b,c;d)"} in paper_outcomes()[id].certificate["goal"]


def test_free_blocks_are_a_reading_and_need_it():
    """For point 4, a block far from the rows p makes the corner negative, and the sides not."""
    outcome = paper_outcomes()["display-1994"]
    assert outcome.verdict == "holds" and "near" in outcome.claim.reading
    p = sympy.Matrix([[2, 1]]) / 3
    rows, block = p.col_join(p), sympy.Matrix([[7, 5], [10, 2]]) / 12
    side = (rows - p[0] * block) / p[1]
    corner = (rows - p[0] * side) / p[1]
    assert p * block == p and min(side) > 0 and min(corner) == sympy.Rational(-1, 3)
