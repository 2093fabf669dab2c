import copy
import pickle

import pytest

from revpca import InputError
from revpca_proofs import Counterexample, Evidence, claim, require, verify
from revpca_proofs.examiner.errata import errata

FILE = """from revpca_proofs import *
@claim("typo", "", expected="refuted", severity="misprint", where="Eq. (3)")
def _():
    require(False, n=2)
@claim("plain", "", expected="refuted")
def _():
    require(False, n=3)
"""


def false():
    require(False, n=2)


def test_errors_count_once_and_the_gravest_comes_first():
    claims = [
        claim("typo", "", severity="misprint")(false),
        claim("step", "", severity="proof")(false),
        claim("lemma", "")(false),
        claim("table", "", uses="theorem", repeats="theorem")(false),
        claim("theorem", "")(false),
        claim("user", "", uses="table typo")(lambda: Evidence("instances", "checked")),
    ]
    found = [
        [[x.claim.id for x in part] for part in (erratum.refuted, erratum.dependents)]
        for erratum in errata(verify(claims))
    ]
    assert found == [
        [["theorem", "table"], ["user"]],
        [["lemma"], []],
        [["step"], []],
        [["typo"], ["user"]],
    ]


def test_bad_records():
    with pytest.raises(InputError, match="severity"):
        claim("x", "", severity="grave")
    for repeated in ("y", "x"):
        with pytest.raises(InputError, match="repeats"):
            verify([claim("x", "", repeats=repeated)(false)])


def test_a_counterexample_survives_copying():
    for copied in (copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))):
        assert copied(Counterexample(n=2)).data == {"n": 2}


def test_users_claims_have_a_place_and_a_severity(cli, tmp_path):
    (tmp_path / "mine.py").write_text(FILE)
    data = cli("verify", tmp_path / "mine.py", "--json").json
    assert [(x["where"], x["severity"]) for x in data["claims"]] == [
        ("Eq. (3)", "misprint"),
        ("mine.py, line 5", "result"),
    ]
    assert [x["id"] for x in data["errata"]] == ["plain", "typo"]
    assert "slips" not in cli("verify", tmp_path / "mine.py").out


def test_the_r2_error_counts_once(cli):
    ids = ("table-1.6", "theorem-60.6", "table-2.6", "theorem-60.7")
    data = cli("verify", *ids, "--json").json
    assert data["summary"]["refuted"] == 3
    assert data["distinct"] == {"result": 1, "proof": 0, "misprint": 1}
    assert data["errata"][0]["claims"] == ["theorem-60.6", "table-1.6"]
    assert "1 false result, 0 false steps, 1 misprint." in cli("verify", *ids).out
    assert "table-1.6 repeats theorem-60.6. The report lists" in cli("verify", *ids).out
