import os
import re
import shutil
import subprocess
from collections import Counter
from functools import cache

import pytest

import revpca
import revpca_proofs
from brute_force import ROOT
from mutants import paper_outcomes
from revpca import Kernel, write_kernel
from revpca_proofs.examiner.claims import BASES
from revpca_reports.document import Document, Math, Paragraph, Table, plain
from revpca_reports.render.latex import render_latex
from revpca_reports.report import dossier as dossiers
from revpca_reports.report.appendix import appendix_blocks
from revpca_reports.report.beyond import beyond_blocks
from revpca_reports.report.grounds import grounds_blocks
from revpca_reports.report.prose import typeset

GENERATED = ROOT / "reports" / "generated"
NAME = r"a_b % & # <script>x</script> \input{x} λ $"
# CI installs TeX, so there a missing engine is a failure and not a reason to skip.
needs_tex = pytest.mark.skipif(
    not (shutil.which("pdflatex") or os.environ.get("CI")), reason="needs pdflatex"
)


def compile_cleanly(path, pdf=False):
    """Only a run that writes the PDF counts its pages, and that takes twice as long."""
    options = ["-interaction=nonstopmode"] if pdf else ["-interaction=nonstopmode", "-draftmode"]
    run = subprocess.run(["pdflatex", *options, path.name], cwd=path.parent, capture_output=True)
    log = run.stdout.decode(errors="replace")
    assert run.returncode == 0, log[-2000:]
    assert not re.findall(r"Overfull.*", log)


@pytest.fixture
def hostile(tmp_path):
    letters = ["<b>_%", "[α]&#\\"]
    rates = {"<b>_%": "1/(3 + __x_)", "[α]&#\\": "λ_1_a*中"}
    kernel = Kernel(lambda a, b, c, d: rates[a] if d == c else None, letters, name=NAME)
    write_kernel(kernel, tmp_path / "kernel.json")
    return tmp_path / "kernel.json"


def pages_of(path):
    compile_cleanly(path, pdf=True)
    log = path.with_suffix(".log").read_text(errors="replace")
    return int(re.search(r"\((\d+) pages?,", log)[1])


def test_the_generated_reports_are_fresh_and_their_links_lead_somewhere(cli, tmp_path, monkeypatch):
    # The claims' own tests examine them all, so their outcomes are shared.
    known = paper_outcomes()
    monkeypatch.setattr(revpca_proofs, "verify", lambda claims, **_: [known[x.id] for x in claims])
    assert cli("report", "--out", tmp_path, "--no-pdf").code == 0
    page = (tmp_path / "verification.html").read_text()
    links = set(re.findall(r'href="#([^"]+)"', page))
    assert "proposition-15" in links <= set(re.findall(r' id="([^"]+)"', page))
    assert "Two columns</h3>" in (tmp_path / "supplement.html").read_text()
    bases = Counter(x.basis for x in known.values())
    counted = re.search(r"For (\d+) the check.*?(\d+) others.*?(\d+) need.*?and (\d+) are", page)
    assert [*map(int, counted.groups())] == [bases[x] for x in BASES]
    for path in tmp_path.glob("*.tex"):
        assert path.read_text() == (GENERATED / path.name).read_text(), "run make report"


def tables(blocks):
    return [block for block in blocks if isinstance(block, Table)]


def test_the_appendix_gives_each_claims_basis_steps_and_formula():
    known = paper_outcomes()
    claims, steps, *_ = tables(appendix_blocks([*known.values()]))
    stated = {int(row[0]): plain(row[2]) for row in steps.rows}
    assert [plain(row[0]) for row in claims.rows] == [*known]
    for (_, basis, statement, cited), outcome in zip(claims.rows, known.values(), strict=True):
        standing = outcome.correction or outcome
        assert (standing.basis or "not checked") in plain(basis)
        runs = re.findall(r"(\d+)(?:-(\d+))?", plain(cited))
        numbers = [i for low, high in runs for i in range(int(low), int(high or low) + 1)]
        assert sorted(map(stated.get, numbers)) == sorted(f"{x.text}." for x in standing.steps)
        if re.search("(this|these) (kernel|equations|law)", outcome.claim.statement):
            printed = outcome.claim.printed
            formulas = [printed] if isinstance(printed, str) else printed.values()
            assert all(text in plain(statement) for text in formulas)


def test_the_appendix_prints_no_value_on_a_line_of_its_own():
    known = paper_outcomes()
    rows = {
        plain(row[0]): plain(row[2]) for row in tables(appendix_blocks([*known.values()]))[0].rows
    }
    for id, outcome in known.items():
        printed = outcome.claim.printed
        if isinstance(printed, str) and "=" not in printed:
            assert printed not in rows[id].split("\n")
    assert "inverse(g)" not in rows["proposition-10.3"]
    assert rows["theorem-8.contraction"].endswith("it contracts by this factor: 1 - epsilon.")


def test_the_counts_of_errors_add_up_wherever_they_are_printed():
    outcomes = [*paper_outcomes().values()]
    kinds = Counter(erratum.severity for erratum in revpca_proofs.errata(outcomes))
    assert kinds == {"result": 1, "proof": 1, "misprint": 12}
    assert sum(x.verdict == "refuted" for x in outcomes) == 15
    findings = "1 error of substance, 1 gap in a proof and 12 misprints"
    report, errata = ((GENERATED / f"{x}.tex").read_text() for x in ("verification", "errata"))
    assert "We refute 15 claims for these 14 errors, because Table 1 repeats" in report
    for text in (report, errata):
        assert findings + "}; smaller slips of notation are listed apart" in text
    assert findings in " ".join((ROOT / "docs" / "errata.md").read_text("utf-8").split())


@pytest.mark.parametrize("name", ["verification", "errata"])
def test_the_two_main_findings_and_each_misprinted_statement_are_worked_once(name):
    text = (GENERATED / f"{name}.tex").read_text()
    assert text.count(r"\textbf{Counterexample. }") == 2 and "Exact counterexample" not in text
    for statement in ("Theorem 36 (iv)", "Theorem 43", "Lemma 71"):
        assert text.count(rf"\textbf{{{statement}. }}") == 1


@pytest.mark.parametrize("name", ["verification", "errata", "supplement"])
def test_a_report_has_the_version_and_points_to_no_file_of_the_repository(name):
    text = (GENERATED / f"{name}.tex").read_text()
    assert f"revpca {revpca.__version__}." in text
    assert not re.search(r"docs/|\.md\b|Caputo", text)


def test_the_report_lists_what_is_not_wholly_checked():
    known = paper_outcomes()
    listed = {plain(row[0]) for row in tables(grounds_blocks([*known.values()]))[1].rows}
    assert listed == {
        id for id, x in known.items() if (x.correction or x).basis in ("partial", None)
    }


def test_symbols_are_typeset_and_other_words_are_left_alone():
    text = "The r3-reverse of the family r2 is i.i.d. (v) with law p, as T(a;b) is."
    assert plain(typeset(text)) == text
    assert [x.latex for x in typeset(text) if isinstance(x, Math)] == ["r^{-1}", "p"]


@needs_tex
def test_what_is_beyond_the_paper_fits_one_page(tmp_path):
    rows = revpca_proofs.table(methods="formula", all_families=True)
    document = Document("Beyond the paper", beyond_blocks(rows))
    (tmp_path / "beyond.tex").write_text(render_latex(document), "utf-8")
    assert pages_of(tmp_path / "beyond.tex") == 1
    text = plain(tuple(x.content for x in document.blocks if isinstance(x, Paragraph)))
    # By hand: F and B keep a letter with chances 2/(2+1+1) and 3/(3+1+1).
    assert "F(0;0) = 1/2 and B(0;0) = 3/5" in text
    assert ", ".join(str(n**2 * (n - 1) ** 2 + n**2 - 1) for n in range(2, 6)) in text
    assert text.count("Basis:") == 5 and len(tables(document.blocks)[0].rows) == 8


@needs_tex
@pytest.mark.parametrize(
    ("name", "pages"), [("verification", 18), ("table1", 1), ("errata", 3), ("supplement", 32)]
)
def test_the_generated_reports_compile(tmp_path, name, pages):
    shutil.copytree(GENERATED, tmp_path, dirs_exist_ok=True)
    assert pages_of(tmp_path / f"{name}.tex") <= pages


@needs_tex
@pytest.mark.parametrize("packages", ["", r"\usepackage{amsmath,booktabs,longtable,xcolor}"])
def test_the_fragments_compile_through_input(tmp_path, packages):
    shutil.copytree(GENERATED, tmp_path, dirs_exist_ok=True)
    body = r"\input{table1}\newpage\input{errata}\typeout{reached the end}"
    (tmp_path / "host.tex").write_text(
        rf"\documentclass{{article}}{packages}\begin{{document}}{body}\end{{document}}"
    )
    compile_cleanly(tmp_path / "host.tex")
    assert "reached the end" in (tmp_path / "host.log").read_text(errors="replace")


@needs_tex
@pytest.mark.parametrize(
    "command",
    [
        "table --all-families --method formula",
        "table --n 20..22 --method formula",
        "family d4 --n 3",
        "family quasi-r --n 2",
        "reverse",
        "analyze gas-square",
        "analyze example52-r --verbose",
        "analyze ising --verbose",
        "analyze rule54",
        "analyze eight-vertex",
        "invariant example52 --p 1/3,2/3",
        "marginal example52-r --ring 2",
        "orbits rv --n 3 --all",
    ],
)
def test_latex_output_compiles(cli, tmp_path, command):
    assert cli(*command.split(), "--latex", "--out", tmp_path / "out.tex").code == 0
    compile_cleanly(tmp_path / "out.tex")


@needs_tex
@pytest.mark.parametrize("settings", [[], ["--set", "__x_=1,λ_1_a=1/3,中=1"]])
def test_a_dossier_is_reproducible_and_keeps_names_as_text(cli, tmp_path, hostile, settings):
    for folder in "ab":
        assert cli("report", "--kernel", hostile, *settings, "--out", tmp_path / folder).code == 0
    for path in (tmp_path / "a").iterdir():
        assert path.read_bytes() == (tmp_path / "b" / path.name).read_bytes()
    compile_cleanly(tmp_path / "a" / "dossier.tex")
    page = (tmp_path / "a" / "dossier.html").read_text()
    assert "&lt;script&gt;" in page
    assert not re.search(r"<script|<b>|https?://", page)
    assert r"\input{x}" not in (tmp_path / "a" / "dossier.tex").read_text()


dossier_once = cache(dossiers.dossier)


@pytest.fixture
def shared_dossier(monkeypatch):
    monkeypatch.setattr(dossiers, "dossier", dossier_once)


@pytest.mark.usefixtures("shared_dossier")
def test_without_tex_one_line_says_how_to_get_it(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = cli("report", "--kernel", "example52", "--out", tmp_path)
    assert (result.code, result.err.count("\n")) == (0, 1)
    assert "texlive" in result.err
    assert {path.suffix for path in tmp_path.iterdir()} == {".tex", ".html", ".png"}


@pytest.mark.usefixtures("shared_dossier")
def test_a_stale_file_is_noticed(cli, tmp_path):
    command = ("report", "--kernel", "example52", "--out", tmp_path, "--no-pdf")
    assert [cli(*command).code, cli(*command, "--check").code] == [0, 0]
    (tmp_path / "dossier.tex").write_text("edited")
    assert cli(*command, "--check").code == 1
