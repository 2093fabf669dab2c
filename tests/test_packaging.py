"""The version has one source, and every development tool is pinned."""

import re
import tomllib

import revpca
from brute_force import ROOT

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))


def test_the_build_reads_the_version_from_the_package():
    assert "version" not in PYPROJECT["project"]
    source = (ROOT / PYPROJECT["tool"]["hatch"]["version"]["path"]).read_text("utf-8")
    assert f'\n__version__ = "{revpca.__version__}"\n' in source


def test_the_citation_has_the_version_of_the_package():
    citation = (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.findall(r"^version: (.*)$", citation, re.MULTILINE) == [revpca.__version__]


def test_every_development_tool_is_pinned():
    lines = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    pins = [re.fullmatch(r"([\w-]+)==[\d.]+", line) for line in lines if not line.startswith("#")]
    assert all(pins), "each line is a comment or an exact pin"
    tools = PYPROJECT["project"]["optional-dependencies"]["dev"]
    assert {re.match(r"[\w-]+", tool)[0] for tool in tools} <= {pin[1] for pin in pins}
