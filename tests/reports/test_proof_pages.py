"""The written proofs: every page is typeset whole, and every citation names one of its headings."""

import ast
import re
from collections import Counter

import pytest
from markdown_it import MarkdownIt

from brute_force import ROOT
from revpca_reports.document import (
    Document,
    Heading,
    Lines,
    ListItem,
    Math,
    Paragraph,
    Table,
    leaves,
    plain,
)
from revpca_reports.render.html import render_html
from revpca_reports.report import written_proofs
from revpca_reports.report.markdown import markdown_blocks
from revpca_reports.report.unicode_math import TypesettingError, with_formulas
from revpca_reports.report.written_proofs import ORDER, proof_pages, written_proof_blocks

PAGES = sorted((ROOT / "docs" / "proofs").glob("*.md"))
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def headings():
    return [block.text for block in written_proof_blocks() if isinstance(block, Heading)]


def text_of(block):
    match block:
        case Heading():
            return block.text
        case Paragraph() | ListItem():
            return plain(block.content)
        case Lines():
            return plain(tuple(block.items))
        case Table():
            return plain(tuple(cell for row in (block.header, *block.rows) for cell in row))


def test_every_page_has_a_stated_place():
    assert [page.name for page in PAGES if page.name not in ORDER] == []
    assert sorted(proof_pages()) == PAGES
    assert proof_pages()[0].name == "definitions.md"


@each_page
def test_a_page_is_typeset_and_loses_no_character(page):
    source = page.read_text("utf-8")
    blocks = markdown_blocks(source, page.name)
    assert [x for x in blocks if isinstance(x, Heading) and x.level == 1] == blocks[:1]
    tokens = MarkdownIt("commonmark").enable("table").parse(source)
    written = "".join(leaf.content for token in tokens for leaf in token.children or [token])
    typeset = re.sub("[“”]", '"', "".join(map(text_of, blocks)))
    assert "".join(typeset.split()) == "".join(written.split())


def test_headings_are_unique_and_links_lead_to_them():
    assert [title for title, count in Counter(headings()).items() if count > 1] == []
    html = render_html(Document("", written_proof_blocks()))
    links = set(re.findall(r'href="#([^"]+)"', html))
    assert "the-forgetting-lemma" in links <= set(re.findall(r' id="([^"]+)"', html))
    # latex2mathml leaves a command that it does not know in the output.
    assert re.findall(r"\\[A-Za-z]+", html) == []


@each_page
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!http)([\w./-]+\.md)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def cited_titles(path):
    """The title in each call of by_hand or place_of. One that is not written out is None."""
    tree = ast.parse(path.read_bytes())
    constants = {
        node.targets[0].id: node.value
        for node in tree.body
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
    }
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        if getattr(call.func, "id", None) in ("by_hand", "place_of"):
            title = call.keywords[-1].value if call.keywords else call.args[-1]
            title = constants.get(title.id) if isinstance(title, ast.Name) else title
            yield title.value if isinstance(title, ast.Constant) else None


def test_every_cited_title_is_a_heading():
    sources = [x for top in ("symbolic", "proofs", "reports") for x in (ROOT / top).rglob("*.py")]
    cited = {
        (path.name, title)
        for path in sources
        if path != ROOT / "symbolic" / "revpca" / "written_proofs.py"
        for title in cited_titles(path)
    }
    assert ("steps.py", "Two columns") in cited
    assert [(name, title) for name, title in cited if title not in headings()] == []


def test_an_installed_package_reads_its_own_copy(tmp_path, monkeypatch):
    (tmp_path / "proof_pages").mkdir()
    for name in ("another.md", "steps.md", "definitions.md"):
        (tmp_path / "proof_pages" / name).touch()
    monkeypatch.setattr(written_proofs, "_PACKAGE", tmp_path)
    assert [page.name for page in proof_pages()] == ["definitions.md", "steps.md", "another.md"]


@pytest.mark.parametrize(
    ("text", "formulas"),
    [
        ("A cell has a law.", []),
        ("They are i.i.d. and/or not, by Cond 4.", []),
        ("If a and b are letters, take a.", ["a", "b", "a"]),
        ("The set A is an r²-reverse of T's.", ["A", "r^{2}", "T"]),
        ("So 0 < ε ≤ 1, and FB = BF.", [r"0<\varepsilon\leq1", "FB=BF"]),
        ("Take (x−1, t−1), then x_(i+1)′.", ["(x-1,t-1)", "x_{i+1}'"]),
        ("Take f + drift, or h(W).", [r"f+\mathrm{drift}", "h(W)"]),
        ("It runs from −2k to −1.", ["-2k", "-1"]),
        ("It is min T, or sqrt(D₀/2).", [r"\minT", r"\sqrt{D_{0}/2}"]),
        ("Σ_(x in S) q^|C| r⁻¹", [r"\sum_{x\\mathrm{in}\S}\,q^{|C|}\,r^{-1}"]),
    ],
)
def test_formulas_are_found_in_prose(text, formulas):
    parts = with_formulas(text)
    assert plain(parts) == text
    assert [x.latex.replace(" ", "") for x in leaves(parts) if isinstance(x, Math)] == formulas


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("So x ☃ y.", "☃"),
        ("So x ≤ y☃.", "☃"),
        ("So x_(i + 1.", "never closed"),
        ("From a′_i to b_(i−1).", "underscores"),
        ("```\ncode\n```", "fence"),
        ("> a quotation", "blockquote"),
        ("![a picture](x.png)", "image"),
        ("Some <b>markup</b>.", "html_inline"),
    ],
)
def test_what_cannot_be_typeset_is_refused_with_its_place(text, cause):
    with pytest.raises(TypesettingError, match=f"page.md, from line 3: .*{cause}"):
        markdown_blocks(f"# Title\n\n{text}\n", "page.md")
