import ast
import copy
import json
import random
import re
import subprocess
import sys
from functools import cache
from itertools import product
from math import prod
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brute_force import ROOT
from revpca_proofs import examine, paper_claims, prove, prove_independent
from revpca_proofs.examiner.formula import evaluate, instances
from revpca_proofs.paper.specimens import markov_member, member
from revpca_proofs.prover import check as checker
from revpca_proofs.prover.check import check
from revpca_proofs.prover.export import certificate_files
from revpca_proofs.prover.settings import CONDITIONS, STOCHASTIC, symmetry
from sideways_kernels import sideways_markov

BAD = ROOT / "tests" / "bad_certificates"
FAULTS = {
    "a captured index": "captured-index captured-multiplier",
    "a division by what may be zero": "division-by-what-may-be-zero "
    "peeling-a-factor-that-is-not-there",
    "neither given nor proved": "missing-hypothesis circular-lemma lemma-that-cites-itself "
    "lemma-without-its-hypothesis",
    "occurs elsewhere": "sum-over-an-index-that-occurs-elsewhere",
    "an unfinished proof": "unfinished-proof case-left-out",
    "f is taken": "circular-definition",
    "no parameter": "definition-with-a-loose-index",
    "a fixed letter is replaced": "fixed-letter-replaced",
    "may be s": "starred-letter-at-s",
    "a free index is renamed": "free-index-renamed",
    "not a face induction": "face-induction-with-a-weight-that-is-not-local",
    "not a window": "window-off-the-lattice",
    "belongs to none": "step-without-a-goal",
    "JSONDecodeError": "malformed",
}
FAULT_OF = {name: fault for fault, names in FAULTS.items() for name in names.split()}


def is_valid(certificate):
    try:
        return bool(check(certificate))
    except (ValueError, KeyError):
        return False


@cache
def certificate_of(id):
    return examine(paper_claims(id)[0]).evidence.certificate


@pytest.mark.parametrize("file", sorted(BAD.iterdir()), ids=lambda file: file.stem)
def test_a_bad_certificate_is_rejected_for_its_fault(file, capsys):
    assert checker.main([str(file)]) == 1
    assert FAULT_OF[file.stem] in capsys.readouterr().out


@pytest.mark.parametrize(
    "text", ["", "[]", "{}", '{"given": 1, "goal": [], "steps": []}', "[" * 10**5]
)
def test_a_malformed_file_is_rejected(text, tmp_path, capsys):
    (tmp_path / "x.json").write_text(text)
    assert checker.main([str(tmp_path)]) == 1
    assert "REJECTED" in capsys.readouterr().out


MANY_TERMS = "+".join(f"q({i})" for i in range(30))
DOUBLING = {"f0(a)": "2"} | {f"f{i + 1}(a)": f"f{i}(a)*f{i}(a)" for i in range(60)}


@pytest.mark.parametrize(
    "fields",
    [
        {"goal": "((((((2^64)^64)^64)^64)^64)^64)^64 = 1"},
        {"goal": "({0})*({0}) = 1".format("+".join(f"({MANY_TERMS})*p({i})" for i in range(30)))},
        {"goal": "f60(a) = 1", "define": DOUBLING},
        {"goal": "1 = 1", "windows": {"P": [[0, 0], [10**12, 0]]}},
        {"goal": "f({0}) = f({0})".format(",".join(f"x{i}" for i in range(60))), "split": True},
    ],
)
def test_a_certificate_that_is_too_large_to_expand_is_refused(fields):
    with pytest.raises(ValueError, match="too large"):
        check({"given": [], "steps": []} | fields)


def test_nothing_to_check_is_no_success(tmp_path):
    assert [checker.main(x) for x in ([], [str(tmp_path)], [str(tmp_path / "none")])] == [1, 1, 1]


def test_the_example_in_the_checkers_opening_is_valid():
    example = re.search(r'\{"given".*?\]\}\]\}', checker.__doc__, re.DOTALL)[0]
    certificate = json.loads(example)
    assert check(certificate)[-1] == f"1. {certificate['goal']}"


def test_the_checker_stands_alone(tmp_path):
    source = Path(checker.__file__).read_text("utf-8")
    imports = [x for x in ast.walk(ast.parse(source)) if isinstance(x, ast.Import | ast.ImportFrom)]
    modules = {getattr(x, "module", x.names[0].name).split(".")[0] for x in imports}
    assert modules <= sys.stdlib_module_names
    for name, text in certificate_files({"theorem-6": certificate_of("theorem-6")}).items():
        (tmp_path / name).write_text(text, "utf-8")
    command = [sys.executable, "-I", "-S", tmp_path / "check.py", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "then p(d) = sum(b, p(b)*T(a,b,c;d))" in done.stdout


@pytest.mark.parametrize(
    "make",
    [
        lambda: prove("cond3", "cond2,sym-v,sym-h").certificate,
        lambda: prove_independent([(0, 0), (0, 2), (0, 4)], "d4").certificate,
        *(lambda id=id: certificate_of(id) for id in ("proposition-35", "lemma-57", "remark-37")),
    ],
)
def test_every_step_and_every_hypothesis_is_needed(make):
    certificate = json.loads(json.dumps(make()))
    assert is_valid(certificate)
    for key in ("steps", "given"):
        for i in range(len(certificate[key])):
            shorter = copy.deepcopy(certificate)
            del shorter[key][i]
            assert not is_valid(shorter), certificate[key][i]


HYPOTHESES = [STOCHASTIC, CONDITIONS["cond1"], "sum(a, p(a)) = 1", symmetry("h"), symmetry("v")]


def careless_certificate(chance):
    """One step, and the goal that it would prove if names could never clash."""
    use, letters = chance.choice(HYPOTHESES), "abcdxy"
    at = {x: chance.choice(letters + "s0") for x in "abcd" if chance.random() < 0.3}
    left, right = re.sub(r"\b[a-d]\b", lambda x: at.get(x[0], x[0]), use).split(" = ")
    entries = ["2", "p({})", "1/p({})", "T({},{},{};{})"]
    times = "*".join(x.format(*chance.choices(letters, k=4)) for x in chance.sample(entries, 2))
    over = chance.sample(letters, chance.randrange(3))
    step = {"goal": 1, "use": use, "at": at, "times": times, "over": over}
    if inner := re.fullmatch(r"sum\((\w), (.*)\)", left):
        left = f"sum({inner[1]}, {times}*{inner[2]})"
        step |= {"peel": "left"} if chance.random() < 0.5 else {}
    else:
        left = f"{times}*{left}"
    sums, closing = "".join(f"sum({x}, " for x in over), ")" * len(over)
    goal = f"{sums}{left}{closing} = {sums}{times}*{right}{closing}"
    return {"given": ["p > 0", use], "goal": goal, "steps": [step]}


@cache
def is_true_on_a_kernel(goal):
    scope = member("r2-v", 2).scope() | {"s": 1}
    return all(x == y for _, x, y in instances(goal, scope))


@settings(max_examples=40)
@given(st.integers())
def test_whatever_is_accepted_is_true_on_an_exact_kernel(seed):
    chance = random.Random(seed)
    accepted = [x for x in (careless_certificate(chance) for _ in range(40)) if is_valid(x)]
    assert 0 < len(accepted) < 40
    for certificate in accepted:
        assert is_true_on_a_kernel(certificate["goal"]), certificate


def corners(x, t):
    return {"a": (x - 1, t), "b": (x, t - 1), "c": (x + 1, t), "d": (x, t + 1)}


@given(
    st.sets(st.sampled_from([(0, 1), (1, 2), (-1, 2), (0, 3), (2, 1)]), min_size=2, max_size=3),
    st.randoms(),
)
def test_a_face_induction_holds_on_sets_of_faces(centres, chance):
    """The sentence that the checker prints, evaluated as it reads."""
    T, faces = "T(a,b,c;d)", [corners(*centre) for centre in centres]
    for process, slot, rising, falling, after in (
        (markov_member(), "b", "F(x;y)", "B(x;y)", None),
        (markov_member(), "d", "1", "1", None),
        (sideways_markov("c"), "c", "F(x;y)", "1", None),
        (markov_member(), "c", "F(x;y)", "1", f"F(b;c)/F(a;d)*{T}"),
    ):
        kinds = {"bc": rising, "ad": rising, "ab": falling, "dc": falling}
        edges = [((f[e[0]], f[e[1]]), w, slot in e) for f in faces for e, w in kinds.items()]
        border = [edge for edge in edges if [x[0] for x in edges].count(edge[0]) == 1]
        summed = [] if after else [face[slot] for face in faces]
        if any(w != "1" and set(ends) & set(summed) for ends, w, enters in border if not enters):
            continue
        at = {cell: chance.randrange(3) for face in faces for cell in face.values()}

        def side(text, entering, at, scope=process.scope(), border=border):  # noqa: B008
            on_edges = [(w, {"x": x, "y": y}) for (x, y), w, enters in border if enters == entering]
            parts = on_edges + [(text, face) for face in faces]
            return prod(evaluate(w, scope | {k: at[c] for k, c in x.items()}) for w, x in parts)

        words = product(range(3), repeat=len(summed))
        left = sum(side(T, True, at | dict(zip(summed, word, strict=True))) for word in words)
        assert left == side(after or "1", False, at)
