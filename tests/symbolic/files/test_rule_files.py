"""Files of format version 3, and the key `probability`."""

import io
import json

import pytest
from sympy import Rational, Symbol

from brute_force import EXAMPLES, ROOT
from revpca import InputError, Kernel, LimitError, read_kernel, write_kernel
from revpca.kernels.notices import notices
from revpca.models import model
from revpca.rules.rule import Rule

SAMPLES = ROOT / "tests" / "formats" / "v3"
NOISY_110 = Rule.from_probability("0.9 - 0.8 (l x r + (1 - x) (1 - r))")
STARS = "*,*,*,0.9\n1,1,1,0.1\n*,0,0,0.1\n"


def read(text, values=None):
    return read_kernel(io.StringIO(text), values)


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_the_samples_open_by_name_and_by_content(path):
    assert read_kernel(path) == read(path.read_text()) == NOISY_110
    assert notices(read_kernel(path)) == []


@pytest.mark.parametrize(
    "text",
    [
        f"# neighbours: l,x,r\nl,x,r,P(d=1)\n{STARS}",
        f"#Neighbors = a b c\nA,B,C,d=1\n{STARS}",
        f'"# neighbours: l,x,r",,,\nl,x,r,"P(d=1|l,x,r)"\n{STARS}',
        f"l,x,r,d=1\n# neighbours: l, x, r\n{STARS}",
        f"# neighbours: l,x,r\n# alphabet: 0,1\nl,x,r,probability\n{STARS}",
        f"# neighbours: l;x;r;\nl;x;r;1\n{STARS.replace(',', ';').replace('.', ',')}",
        "# neighbours: l,x,r\nr,l,x,1\n*,*,*,0.9\n1,1,1,0.1\n0,*,0,0.1\n",
        'neighbors = "l x r"\n[kernel]\n"* * *" = {1 = 0.9}\n111 = [0.9]\n"*,0,0" = [0.9, 0.1]',
        '{"alphabet": [0, 1], "neighbours": ["l", "x", "r"],'
        ' "probability": {"***": 0.9, "111": 0.1, "*00": 0.1}}',
    ],
)
def test_rows_as_people_type_them(text):
    assert read(text) == NOISY_110


def test_a_workbook_names_its_neighbours_above_the_header():
    import openpyxl

    book, data = openpyxl.Workbook(), io.BytesIO()
    for line in f"# neighbours: l,x,r\nl,x,r,d=1\n{STARS}".splitlines():
        book.active.append(line.split(","))
    book.save(data)
    assert read_kernel(io.BytesIO(data.getvalue())) == NOISY_110


@pytest.mark.parametrize("suffix", ["csv", "json", "toml"])
@pytest.mark.parametrize(
    "build",
    [
        lambda: model("eca110", alpha=None, e=None),
        lambda: Rule.from_weight("sqrt(2) + [d = p] + exp(b) [d = Q]", ["z", "=y", "-1"], "p Q"),
        lambda: Rule.from_probability("(a + 2 b + 4 c)/8", 2, "a b c"),
        lambda: Rule.from_probability("(a + 2 c)/8", 2, "a c"),
        lambda: Rule.from_probability("(x1 + 2 x2 x7)/5", 2, 7),
    ],
)
@pytest.mark.filterwarnings("ignore:e is read as a parameter")
def test_what_is_written_reads_back(tmp_path, build, suffix):
    rule, path = build(), tmp_path / f"rule.{suffix}"
    write_kernel(rule, path)
    again = read_kernel(path)
    assert again == rule
    assert (again.neighbours, again.alphabet) == (rule.neighbours, rule.alphabet)
    assert again.assumptions == rule.assumptions
    assert "3" in path.read_text().splitlines()[0][:20]


def test_a_probability_is_that_of_the_last_letter():
    toml = 'alphabet = [0, 1]\nprobability = "0.1 + 0.25 (a + 2 c)"'
    as_json = json.dumps({"alphabet": [0, 1], "probability": "0.1 + 0.25 (a + 2 c)"})
    for kernel in (read(toml), read(as_json)):
        assert isinstance(kernel, Kernel)
        assert (kernel[1, 0, 0, 1], kernel[0, 0, 1, 1]) == (Rational(7, 20), Rational(3, 5))
    assert read(toml.replace("[0, 1]", "[1, 0]"))[1, 0, 0, 0] == Rational(7, 20)


def test_none_takes_the_place_of_a_default():
    path = EXAMPLES / "asynchronous-rule50.toml"
    assert read_kernel(path) == model("eca50", alpha=0.7)
    assert read_kernel(path, {"alpha": None}).parameters == (Symbol("alpha"),)


@pytest.mark.parametrize(
    "text",
    [
        f"# neighbours: a and c at time t - 1\na,b,c,d=1\n{STARS}",
        f"# neighbours: a, c\na,b,c,d=1\n{STARS}",
        f"# revpca format: 2\n# neighbours: a,b,c\na,b,c,d=1\n{STARS}",
        '{"version": 2, "alphabet": [0, 1], "neighbours": 2,'
        ' "weight": "9^[d = wolfram(110,a,b,c)]"}',
    ],
)
def test_in_earlier_versions_neighbours_were_a_comment(text):
    kernel = read(text)
    assert isinstance(kernel, Kernel)
    assert kernel.entries == NOISY_110.entries
    assert "passed over" in notices(kernel)[-1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"# neighbours: l,x,r\na,b,c,d=1\n{STARS}", "expected l,x,r,d,T"),
        ('alphabet = [0, 1]\nweight = "d"\nprobability = "a"', "not both"),
        ('alphabet = [0, 1]\nprobability = "a"\n[parameters]\nneighbours = ["a", "b"]', "above"),
        ('alphabet = [0, 1]\nneighbours = 3\nprobability = "x"', "list of names"),
        ('neighbours = ["l", "r"]\nprobability = "l"', "needs its letters"),
        ('alphabet = [0, 1]\nweight = "[d = max(l, r)]"', "name them with neighbours"),
        ('alphabet = [0, 1]\nweight = "a c"', "give it as `probability`"),
    ],
)
def test_faults_are_named(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_stars_cannot_expand_past_the_limit():
    names, letters = ",".join("ijklmno"), ",".join(map(str, range(20)))
    with pytest.raises(LimitError, match="neighbourhoods"):
        read(f"# neighbours: {names}\n# alphabet: {letters}\n{names},d,T\n{'*,' * 7}0,1\n")
