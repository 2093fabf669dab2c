"""The manual's examples, run as they are written, and its links.

Each page is followed in a folder of its own, as a user who installed the package would follow it.
A block of code whose first line is a comment with a file's name, such as `# voter.toml`, is saved
there under that name. A command that is meant to fail ends with the comment `# exit 1`.
"""

import doctest
import io
import json
import re
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import revpca
import revpca.models
import revpca_proofs
from brute_force import EXAMPLES, ROOT
from transcripts import agrees, commands_of, shows_only_dots

README = ROOT / "README.md"
DOCS = ROOT / "docs"
PAGES = [README, ROOT / "CONTRIBUTING.md", *sorted(DOCS.rglob("*.md"))]
FILE_NAME = re.compile(r"# ([\w-]+\.(?:toml|csv|py))\n")


def page_id(page):
    return page.relative_to(ROOT).as_posix().removeprefix("docs/")


def blocks(page, *languages):
    fence = rf"^```(?:{'|'.join(languages)})\n(.*?)^```"
    return re.findall(fence, page.read_text("utf-8"), re.M | re.S)


def pages_with(*languages):
    chosen = [page for page in PAGES if blocks(page, *languages)]
    return pytest.mark.parametrize("page", chosen, ids=page_id)


def save_the_files_of(page):
    for text in blocks(page, "toml", "csv", "python"):
        if named := FILE_NAME.match(text):
            Path(named[1]).write_text(text, "utf-8")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run_command(cli, command):
    """The exit code of a command, and what a terminal would show: notes first, then the answer."""
    program, *arguments = shlex.split(command, comments=True)
    if program == "cat":
        return 0, Path(*arguments).read_text("utf-8")
    if program == "python":
        done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
        return done.returncode, done.stderr + done.stdout
    assert program == "revpca", command
    result = cli(*arguments)
    return result.code, result.err + result.out


@pages_with("console")
def test_commands(cli, page):
    save_the_files_of(page)
    differences = []
    for block in blocks(page, "console"):
        for command, shown in commands_of(block):
            assert not shows_only_dots(shown), f"show some of the output of: {command}"
            code, printed = run_command(cli, command)
            meant_to_fail = re.search(r"# exit (\d)$", command)
            if code != (int(meant_to_fail[1]) if meant_to_fail else 0):
                differences.append(f"$ {command}\nexited with {code}:\n{printed}")
            elif not agrees(shown, printed):
                differences.append(f"$ {command}\n{printed}")
    if differences:
        pytest.fail("\n".join(["The page differs from this output:", *differences]), pytrace=False)


@pages_with("pycon")
def test_python_examples(page):
    save_the_files_of(page)
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    assert doctest.DocTestRunner().run(examples).failed == 0


@pages_with("toml", "csv")
def test_kernel_files(page):
    for text in blocks(page, "toml", "csv"):
        is_a_law = "[earlier]" in text  # The page's own commands read those.
        assert is_a_law or revpca.read_kernel(io.BytesIO(text.encode())).n == 2


def test_claim_files(cli, tmp_path):
    first, second, with_pytest = blocks(DOCS / "claims.md", "python")
    assert FILE_NAME.sub("", first) == (EXAMPLES / "my_claims.py").read_text()
    (tmp_path / "draft.py").write_text(second)
    assert cli("verify", "draft.py", "--json").json["claims"][0]["correction"]["verdict"] == "holds"
    names = {}
    exec(with_pytest, names)
    names["test_claim"](revpca_proofs.paper_claims()[0])


def test_the_notebook_shows_what_it_computes():
    names = {}
    for cell in json.loads((EXAMPLES / "kernel-to-reverse.ipynb").read_text())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"][:-1]), names)
            assert repr(eval(cell["source"][-1], names)) == cell["outputs"][0]["data"]["text/plain"]


def test_the_errata_and_the_headline_are_the_recorded_ones():
    claims = revpca_proofs.paper_claims()
    refuted = {claim.id for claim in claims if claim.expected == "refuted"}
    assert set(re.findall(r"`(\w+-\d[\w.]*)`", (DOCS / "errata.md").read_text("utf-8"))) == refuted
    readme = README.read_text("utf-8")
    report = (ROOT / "reports" / "generated" / "verification.tex").read_text()
    counts = re.search(r"For (\d+) the check.*?(\d+) others.*?(\d+) need.*?and (\d+) are", report)
    assert f"| {' | '.join(counts.groups())} |" in readme
    held = sum(map(int, counts.groups()))
    unchecked = len(claims) - held - len(refuted)
    assert f"checks {len(claims)} claims" in readme
    assert f"{held} hold, {len(refuted)} are refuted and {unchecked} cannot be checked" in readme
    errors = Counter(x.severity for x in claims if x.id in refuted and not x.repeats)
    assert f"make {errors.total()}\n[errors]" in readme
    assert f"- {errors['result']} error of substance" in readme
    assert f"- {errors['proof']} gap in a proof" in readme
    assert f"- {errors['misprint']} misprints" in readme


def test_the_conds_are_the_same_in_the_manual_and_in_the_proofs():
    concepts, definitions = (
        re.findall(r"^\| (\d) \| (Σ[^|]+)\|", (DOCS / name).read_text("utf-8"), re.M)
        for name in ("concepts.md", "proofs/definitions.md")
    )
    assert len(concepts) == 8
    assert concepts == definitions


def prose_of(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.M | re.S)


def links_of(page):
    """The targets of a page's links and pictures, apart from those on the web."""
    prose = re.sub(r"`[^`\n]*`", "code", prose_of(page))
    targets = re.findall(r"\]\(([^)\s]+)\)", prose) + re.findall(r'src="([^"]+)"', prose)
    return [target for target in targets if not target.startswith("http")]


def anchors_of(page):
    """GitHub names a heading in lower case, without its punctuation, with hyphens for spaces."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    broken = []
    for link in links_of(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    return broken


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_links(page):
    assert broken_links(page) == []


def test_every_page_is_listed_and_every_picture_is_shown():
    def linked_from(*pages):
        return {
            (page.parent / link.partition("#")[0]).resolve()
            for page in pages
            for link in links_of(page)
        }

    assert set(DOCS.glob("*.md")) - linked_from(README) == set()
    assert set(DOCS.glob("proofs/*.md")) - linked_from(DOCS / "mathematics.md") == set()
    assert set(DOCS.glob("pictures/*.png")) - linked_from(*PAGES) == set()


def test_broken_links_are_found(tmp_path):
    (tmp_path / "other.md").write_text("## Dobrushin's `sum`\n```toml\n# comment\n```\n")
    good = ["other.md", "other.md#dobrushins-sum", "#top"]
    bad = ["gone.md", "other.md#comment", "other.md#top", "#bottom"]
    page = tmp_path / "page.md"
    page.write_text(
        "# Top\n" + " ".join(f"[`a`]({link})" for link in good + bad) + ' <img src="gone.png">'
    )
    assert broken_links(page) == [*bad, "gone.png"]


@pytest.mark.parametrize("package", [revpca, revpca.models, revpca_proofs])
def test_public_names_exist(package):
    assert [name for name in package.__all__ if not hasattr(package, name)] == []
