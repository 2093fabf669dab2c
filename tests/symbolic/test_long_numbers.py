"""Python prints no integer of over 4300 digits, and a product of two of 2500 is longer."""

import dataclasses
import io
import sys

import pytest
import sympy

import revpca
import revpca.models
from revpca import (
    InputError,
    Kernel,
    ProductLaw,
    latex,
    parse_expression,
    read_kernel,
    write_kernel,
)
from revpca.notation.printing import format_expression
from revpca_reports.document import Document, Paragraph
from revpca_reports.render.html import render_html
from revpca_reports.render.latex import render_latex
from revpca_reports.render.terminal import render_terminal

LONG, LONGER = "1" + "0" * 2500, "1" + "0" * 5000
TINY, q = sympy.Rational(1, 10**5000), sympy.Symbol("q")


@pytest.fixture(autouse=True)
def default_cap():
    before = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(4300)
    yield
    after = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(before)
    assert after == 4300


def coin(value):
    return Kernel(lambda a, b, c, d: value if d else None, 2)


def test_they_are_printed_whole():
    value = parse_expression(f"q/{LONG}/{LONG}")
    assert format_expression(value) == f"q/{LONGER}"
    assert latex(value) == rf"\frac{{q}}{{{LONGER}}}"
    assert LONGER in format_expression(TINY * sum(sympy.symbols("a:f")))
    assert LONGER in coin(TINY)._repr_latex_()


@pytest.mark.parametrize("render", [render_terminal, render_latex, render_html])
def test_documents_hold_them(render):
    assert render(Document("", [Paragraph(q + TINY)])).count("0") >= 5000


@pytest.mark.parametrize("suffix", ["csv", "json", "toml"])
def test_a_file_holds_them_up_to_the_limit(tmp_path, suffix):
    write_kernel(kernel := coin(f"1/{LONG}"), path := tmp_path / f"k.{suffix}")
    with pytest.raises(InputError, match=r"would not read back.*4000 digits"):
        write_kernel(coin(TINY), path)
    assert read_kernel(path) == kernel


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: coin(-TINY), "is negative"),
        (lambda: coin(1 / TINY), "more than 1"),
        (lambda: coin([10**5000]), "not a finite number"),
        (lambda: coin(q).assuming([q > 1 / TINY]), "leaves no values"),
        (lambda: coin(q).subs({10**5000: 1}), "no parameter"),
        (lambda: coin(q)[10**5000, 0, 0, 0], "not in the alphabet"),
        (lambda: ProductLaw([TINY, TINY]), "must sum to 1"),
        (lambda: Kernel.from_weight(f"(d - a)*{LONG}*{LONG}", 2), "negative"),
        (lambda: read_kernel(io.StringIO(f"alphabet = [0, 1]\nweight = {LONGER}")), "4000 digits"),
        (lambda: read_kernel(io.StringIO(f"alphabet = [0x{LONGER}]\nweight = 1")), "4000 digits"),
    ],
)
def test_errors_name_their_own_cause_briefly(call, message):
    with pytest.raises(InputError, match=message) as error:
        call()
    assert len(str(error.value)) < 250


PUBLIC = [getattr(package, name) for package in (revpca, revpca.models) for name in package.__all__]
RESULTS = [cls for cls in PUBLIC if dataclasses.is_dataclass(cls)]


@pytest.mark.parametrize("cls", RESULTS, ids=lambda x: x.__name__)
def test_every_public_result_prints_them(cls):
    result = object.__new__(cls)
    for field in dataclasses.fields(cls):
        object.__setattr__(result, field.name, TINY)
    assert LONGER in repr(result)
