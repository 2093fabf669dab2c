import csv
import io
import re

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from brute_force import EXAMPLES, ROOT
from revpca import InputError, Kernel, parametrize, read_kernel, write_kernel
from revpca.models import gas, model

FORMATS = ("csv", "json", "toml")
letters = st.text("ab01 ,;\"'=*-#\\é", min_size=1, max_size=4).map(str.strip).filter(bool)


def read(text, encoding="utf-8"):
    return read_kernel(io.BytesIO(text.encode(encoding)))


@pytest.mark.parametrize("suffix", FORMATS)
@given(alphabet=st.lists(letters, min_size=2, max_size=3, unique=True))
def test_round_trip_with_any_letters(tmp_path_factory, suffix, alphabet):
    kernel, path = Kernel.symbolic(alphabet), tmp_path_factory.mktemp("k") / f"k.{suffix}"
    write_kernel(kernel, path)
    again = read_kernel(path)
    assert (again, again.alphabet) == (kernel, kernel.alphabet)


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize("rate", ["sqrt(2)/2", "CRootOf(x^3 + x - 1, 0)", "E*λ/(1 + lambda)"])
def test_round_trip_with_any_entries(tmp_path, suffix, rate):
    for kernel in (gas("square", rate), Kernel(dict(gas("square", rate).items()), ["1", "0"])):
        write_kernel(kernel, tmp_path / f"k.{suffix}")
        again = read_kernel(tmp_path / f"k.{suffix}")
        assert (again, again.alphabet) == (kernel, kernel.alphabet)


def test_a_family_with_hundreds_of_parameters_reads_back(tmp_path):
    kernel = parametrize("quasi-d4", 5).kernel
    write_kernel(kernel, tmp_path / "k.csv")
    assert read_kernel(tmp_path / "k.csv") == kernel
    # With this order of the letters, the row that is spoiled is the first to be checked.
    text = "# alphabet: 4,3,2,1,0\n" + (tmp_path / "k.csv").read_text().rstrip()
    for change in ("+ t_0000/10^30", "+ 1/10^30"):
        with pytest.raises(InputError, match="line 627: the row"):
            read(text + change)


def test_files_of_format_version_1_still_open():
    folder = ROOT / "tests" / "formats" / "v1"
    assert read_kernel(folder / "example52.csv") == model("example52")
    assert read_kernel(folder / "example52-r.json") == model("example52-r")
    assert read_kernel(folder / "eight-vertex.toml") == model("eight-vertex")
    assert read_kernel(folder / "gas.toml").entries == gas("triangular", "1/2").entries
    assert read_kernel(folder / "markov-wide.csv")[0, 0, 0, 0] == sympy.Rational(1, 3)


def test_values_replace_a_files_own():
    assert (
        read_kernel(EXAMPLES / "gas.toml", {"rate": "3/4"}).entries
        == gas("triangular", "3/4").entries
    )


ROWS = [(*abc, "0.25", "1 − 0.25") for abc, _ in Kernel.symbolic(2).rows()]
WIDE = "a,b,c,0,1\n" + "".join(",".join(row) + "\n" for row in ROWS)
LONG = "a,b,c,d,T\n" + "".join(f"{a},{b},{c},0,{x}\n" for a, b, c, x, _ in ROWS)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (WIDE, "utf-8-sig"),
        (WIDE, "utf-16"),
        (WIDE, "utf-16-be"),
        (WIDE.replace(",", ";").replace(".", ","), "utf-8"),
        (WIDE.replace(",", "\t").replace("\n", "\r\n"), "utf-8"),
        ("My kernel, with a, b, c\n\n" + WIDE.replace("\n", "\n,,,,\n"), "utf-8"),
        (WIDE.replace("a,b,c,0,1", "A , B , C , d=0 , D=1"), "utf-8"),
        (WIDE.replace("1 − 0.25", ""), "utf-8"),
        (LONG, "utf-8"),
        (LONG.replace("1,", "1.0,").replace("\n0,", "\n0.00E+00,"), "utf-8"),
        (LONG.replace("0.25", '"0,25"'), "utf-8"),
        ("\n".join(",".join(line.split(",")[::-1]) for line in LONG.splitlines()), "utf-8"),
    ],
)
def test_variants_give_the_clean_result(text, encoding):
    assert read(text, encoding) == Kernel(lambda a, b, c, d: ("1/4", "3/4")[d], 2)


def test_a_legacy_code_page_is_read_with_a_warning():
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert read(LONG.replace("0.25", "é"), "cp1252").parameters == (sympy.Symbol("é"),)
    greek = io.BytesIO(LONG.replace("0.25", "λ").encode("cp1253"))
    assert read_kernel(greek, encoding="cp1253").parameters == (sympy.Symbol("λ"),)


FAULTS = {
    "code.csv": "line 2: cannot read",
    "conflict.csv": "line 18: T(0,0,0;0) = 1/2 conflicts with 3/4 at line 2",
    "date.csv": "line 2: '4-Mar' looks like a fraction",
    "empty.csv": "empty",
    "future.json": "format version 4",
    "missing-row.csv": "T(0,0,1;.) is missing (expected near line 3)",
    "nan.csv": "line 2: 'NaN' marks a missing value",
    "negative.csv": "line 4: T(0,0,1;0) = -1/8 is negative",
    "no-header.csv": "no header",
    "no-value.json": "line 3, entry 2",
    "overlap.toml": "line 4: T(0,0,0;0) = 1/4 conflicts with 1/2 at line 3",
    "rule-column-missing.csv": "line 2: found no header; expected l,x,r,d,T",
    "rule-named-d.json": "key 'neighbours': 'd' cannot name a neighbour",
    "rule-short-key.toml": "line 5: the key '0,1' must have a letter for each of l, x, r",
    "rule-too-large.toml": "line 3: 3 letters on 7 neighbours make 2187 neighbourhoods",
    "rule-without-neighbours.csv": "'# neighbours: left,centre,right'",
    "probability-above-one.toml": "line 2: the probability T(1,0,1;1): 6/5 is not between 0 and 1",
    "probability-with-d.toml": "line 2: the probability: it is the chance that the new cell is 1",
    "wolfram-without-neighbours.toml": "line 2: the probability: wolfram(N) needs three neighbours",
    "stray-letter.csv": "line 6: the letter 'l'",
    "thirds.toml": "line 3: the row T(0,0,0;.) sums to 999/1000 = 0.999, not 1; did you mean 1/3,",
    "tower.csv": "line 2: cannot read '9**9**9': an exponent",
    "truncated.json": "line 3: not valid JSON",
    "two-left-out.toml": "line 3: T(0,0,0;.) is missing d = 1, 2",
    "typo.toml": "line 4: 'g' is not among the parameters",
    "unquoted-comma.csv": "line 2: '75' is past the last column",
    "zero-division.csv": "line 2: division by zero",
}


@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests" / "bad_kernels").iterdir()), ids=lambda p: p.name
)
def test_bad_files_are_refused_in_one_line(cli, path):
    result = cli("analyze", path, "--json")
    assert (result.code, result.out, result.err.count("\n")) == (2, "", 1)
    assert path.name in result.err
    assert FAULTS[path.name] in result.err


def test_csv_cells_cannot_become_formulas(tmp_path):
    write_kernel(parametrize("d4", 3).kernel, tmp_path / "family.csv")
    write_kernel(Kernel.symbolic(["=1+1", "@x"]), tmp_path / "letters.csv")
    for path in tmp_path.iterdir():
        cells = path.read_text().replace("\n", ",").split(",")
        assert not [cell for cell in cells if cell.startswith(("=", "@", "+", "-"))]


@pytest.mark.parametrize(
    "letter", ["x;=1+1", "x,=1+1", "x; @y", 'x;"+1', "x|-1+1", "x =1", "x;'=1", "=;=", "x;'y"]
)
def test_no_separator_makes_a_formula_of_a_letter(tmp_path, letter):
    kernel = Kernel.from_weight("1 + [d = a]", [letter, "0"])
    write_kernel(kernel, path := tmp_path / "k.csv")
    again = read_kernel(path)
    assert (again, again.alphabet) == (kernel, kernel.alphabet)
    for separator in ",;\t| ":
        rows = csv.reader(path.read_text().splitlines(), delimiter=separator)
        assert not [x for row in rows for x in row if x.strip(' "').startswith(tuple("=+-@"))]


def test_an_apostrophe_inside_a_letter_is_kept_unless_the_file_says_otherwise():
    assert read("a,c,d,T\n*,*,x;'=1,1/2\n*,*,y,1/2").alphabet == ("x;'=1", "y")


def test_a_failed_write_leaves_nothing(tmp_path):
    (tmp_path / "k.csv").mkdir()
    with pytest.raises(InputError, match="cannot write"):
        write_kernel(model("example52"), tmp_path / "k.csv")
    assert [path.name for path in tmp_path.iterdir()] == ["k.csv"]


def test_files_of_format_version_2_still_open():
    folder = ROOT / "tests" / "formats" / "v2"
    beta, h = sympy.symbols("beta h")
    for path in folder.iterdir():
        kernel = read_kernel(path)
        assert kernel == Kernel.from_weight(
            lambda a, b, c, d: sympy.exp(beta * d * (a + c + h)), [-1, 1]
        )
        assert kernel.assumptions == (beta > 0,)
        with pytest.raises(InputError, match="beta > 0"):
            read_kernel(path, {"beta": -1})


@pytest.mark.parametrize("suffix", FORMATS)
def test_only_what_is_new_needs_version_2(tmp_path, suffix):
    x = sympy.Symbol("x", positive=True)
    cases = [
        (gas("square", "q"), 1, ()),
        (gas("square", x), 1, ()),
        (gas("square", 1 / (2 + x)), 2, ("x > 0",)),
        (gas("square", "q").assuming("q < 1/2"), 2, ("q < 1/2",)),
        (gas("square", "exp(-1)"), 2, ()),
    ]
    for kernel, version, assumed in cases:
        write_kernel(kernel, path := tmp_path / f"k.{suffix}")
        stated = re.search(r"(?:version|format)\W+(\d)", path.read_text())
        again = read_kernel(path)
        assert (int(stated[1]) if stated else 1, again) == (version, kernel)
        assert tuple(map(str, again.assumptions)) == assumed


@pytest.mark.parametrize("name", ["q^2", "q_{01}", r"\alpha", "q'", "q²", "q r"])
def test_what_would_not_read_back_is_not_written(tmp_path, name):
    with pytest.raises(InputError, match="would not read back"):
        write_kernel(gas("square", sympy.Symbol(name)), tmp_path / "k.csv")
    assert not list(tmp_path.iterdir())


def test_a_comment_of_version_1_is_no_assumption():
    with pytest.warns(UserWarning, match="line 1 is passed over"):
        assert read("# assume: nothing special\n" + LONG) == read(LONG)


def test_an_open_text_file_is_read():
    with (EXAMPLES / "example52.csv").open() as stream:
        assert read_kernel(stream) == model("example52")


@pytest.mark.parametrize(
    ("text", "cause"),
    [('{"weight": "1",\n}', "comma"), ('{"weight": "1",\n// a note\n}', "comments")],
)
def test_json_as_people_type_it_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=f"not valid JSON: .*{cause}"):
        read(text)


def test_a_typeset_minus_is_found_from_the_keyboard():
    kernel = read("a,c,d=−1,d=1\n*,*,1/3,2/3")
    assert (kernel.alphabet, kernel[1, 1, 1, -1]) == (("−1", "1"), sympy.Rational(1, 3))
