"""Reading and writing kernels and rules. The content, not the file's name, tells the format."""

import dataclasses
import os
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from sympy import Dummy, Expr, Symbol

from revpca.errors import InputError, excerpt, full_text, located
from revpca.files import binary_formats, csv_format, json_format, toml_format
from revpca.files.contents import Contents
from revpca.files.text import Source, as_text, label_of, read_source
from revpca.files.writing import write_atomically
from revpca.kernels.automaton import Automaton, Origin, named_symbols, with_origin
from revpca.kernels.cells import read_number, with_truth_values, write_value
from revpca.kernels.entries import KERNEL_PARENTS, entry_name, has_parameter_under_root
from revpca.kernels.formulas import misreadings
from revpca.kernels.kernel import Kernel, checked_kernel
from revpca.kernels.look_alikes import note_look_alikes
from revpca.kernels.sources import Entries
from revpca.notation.parser import find_parameter, replace, substitution
from revpca.notation.relations import Assumption, read_assumptions, substituted
from revpca.notation.tokens import NAME, normalize
from revpca.rules.rule import blank_rule, checked_rule

_RENDERERS = {".csv": csv_format.render, ".json": json_format.render, ".toml": toml_format.render}
_TOML_TABLE = re.compile(r"^[ \t\xa0]*\[ *(kernel|probability) *\][ \t\xa0]*(#.*)?$", re.M | re.I)
_TOML_KEY = re.compile(
    r"^[ \t\xa0]*(weight|probability|alphabet|neighbou?rs)[ \t\xa0]*=", re.M | re.I
)
_LEAST_CSV_LINES = 9
_MAY_BE_PAST_A_LIMIT = re.compile(r"[0-9]{99}|\*\*\(?-?[0-9]{2}|\w\(")


def _parse(data: bytes | str, suffix: str, encoding: str | None) -> Contents:
    if isinstance(data, bytes) and data.startswith(binary_formats.WORKBOOK):
        return binary_formats.parse_workbook(data)
    if isinstance(data, bytes) and data.startswith(binary_formats.ARRAY):
        return binary_formats.parse_array(data)
    text = as_text(data, encoding)
    if re.match(r"\s*(\{\s*[\"“]|\[\s*\{)", text):
        return json_format.parse(text)
    # One such line could also be the title of a table.
    keys = {key.lower() for key in _TOML_KEY.findall(text)}
    is_formula = "weight" in keys and ("alphabet" in keys or text.count("\n") < _LEAST_CSV_LINES)
    is_formula |= "probability" in keys and (len(keys) > 1 or "\n" not in text.strip())
    if suffix == ".toml" or _TOML_TABLE.search(text) or is_formula:
        return toml_format.parse(text)
    return json_format.parse(text) if suffix == ".json" else csv_format.parse(text)


def _with_truth_values(contents: Contents, values: Mapping[Any, object]) -> Contents:
    """A TRUE that the file lists, or that is given a value, is a parameter."""
    if not (contents.entries and contents.parameters):
        return contents
    listed = {*map(full_text, values), *map(str, contents.declared)}
    return dataclasses.replace(contents, entries=with_truth_values([*contents.entries], listed))


def _known_values(
    contents: Contents, known: dict[Expr, Expr], free: Collection[str]
) -> dict[Expr, Expr]:
    """A default may use the parameters above it, and those that have no default."""
    defaults = {
        symbol: x
        for symbol, x in contents.declared.items()
        if x is not None and symbol.name not in free
    }
    for symbol, default in defaults.items():
        if later := default.free_symbols & defaults.keys() - known.keys():
            raise InputError(f"the parameter {symbol} uses {min(map(str, later))} before it is set")
        known.setdefault(symbol, replace(default, known))
    return known


def _entries(
    contents: Contents, known: Mapping[Expr, Expr], assumed: Iterable[Assumption]
) -> tuple[Entries, list[str]]:
    """The entries at the known values, and remarks on how they were read."""
    if contents.formula:
        place, formula = contents.formula
        return formula.entries(known, [assumption.relation for assumption in assumed], place)
    undeclared = [symbol.name for symbol in contents.parameters - contents.declared.keys()]
    remarks = misreadings.on_parameters(undeclared, contents.neighbours or KERNEL_PARENTS)
    if not known:
        return contents.entries, remarks
    entries = list(contents.entries)
    for i, entry in enumerate(entries):
        if entry.value is not None:
            with located(entry.place):
                entries[i] = entry._replace(value=replace(entry.value, known))
    return entries, remarks


def read_kernel(
    source: Source,
    values: Mapping[Any, object] | None = None,
    *,
    encoding: str | None = None,
    assume: Iterable[object] | str = (),
    rationalize: bool = False,
) -> Kernel | Any:  # With `Any` for a Rule, programs that read only kernels need no cast.
    """Read a kernel or a rule from a CSV, JSON, TOML, .xlsx or .npy file.

    Parameters
    ----------
    source : path or stream
        The file. Its content tells the format.
    values : mapping, optional
        Values for some parameters, in place of the file's defaults. None leaves a parameter free.
    encoding : str, optional
        The encoding of a text file, if it is not detected.
    assume : str or iterable, optional
        Inequalities on the parameters, which are added to the file's own.
    rationalize : bool, optional
        Whether decimals stand for the simplest fractions within their digits.

    Returns
    -------
    Kernel or Rule
        A Rule if the file names its `neighbours`, and otherwise a Kernel.

    Raises
    ------
    InputError
        If the file cannot be read, or a row is no probability vector. The message gives the place
        and the cause.

    Examples
    --------
    >>> import io
    >>> text = 'alphabet = [0, 1]\\nweight = "x^[d = b]"'
    >>> read_kernel(io.StringIO(text), {"x": "1/2"})[0, 0, 0, 1]
    2/3
    """
    free = [normalize(full_text(name)) for name, value in (values or {}).items() if value is None]
    given = {name: value for name, value in (values or {}).items() if value is not None}
    return read_beside((), source, given, encoding, assume, rationalize, free)


def read_beside(
    others: Iterable[Symbol],
    source: Source,
    values: Mapping[Any, object],
    encoding: str | None,
    assume: Iterable[object] | str,
    rationalize: bool,
    free: Collection[str] = (),
) -> Automaton:
    """`values` and `assume` may also speak of the `others`, such as the parameters of a law.

    The file's own values for the parameters named in `free` are not applied.
    """
    data, path = read_source(source)
    with located(label_of(source)):
        contents = _parse(data, path.suffix.lower() if path else "", encoding)
        contents = _with_truth_values(contents, values)
        parameters = {*contents.parameters, *others}
        for name in free:
            find_parameter(name, parameters)  # Its error lists those with a default too.
        known = _known_values(contents, substitution(values, parameters), free)
        if not contents.formula:
            note_look_alikes(contents.parameters - known.keys() - contents.declared.keys())
        assumed: list[Assumption] = []
        for place, text in contents.assume:
            with located(place):
                assumed += substituted(read_assumptions(text, parameters), known)
        assumed += substituted(read_assumptions(assume, parameters), known)
        stem = os.fsencode(path.stem).decode(errors="backslashreplace") if path else ""
        entries, remarks = _entries(contents, known, assumed)
        name, letters = contents.name or stem, contents.alphabet
        automaton: Automaton
        if contents.neighbours:
            template = blank_rule(contents.neighbours, name)
            automaton = checked_rule(template, entries, letters, assumed, rationalize)
        else:
            automaton = checked_kernel(entries, letters, name, assumed, rationalize)
        return with_origin(automaton, Origin(remarks=(*contents.remarks, *remarks)))


def _check_readable(kernel: Automaton) -> None:
    """Refuse what would not read back as the same kernel."""
    for symbol in named_symbols(kernel):
        name = symbol.name
        if isinstance(symbol, Dummy) or not re.fullmatch(NAME, name) or normalize(name) != name:
            raise InputError(
                f"the parameter '{excerpt(name)}' would not read back; with subs, give it a plain "
                "Symbol whose name is letters, digits and _"
            )
    for value, letters in {value: letters for letters, value in kernel.items()}.items():
        if has_parameter_under_root(value):
            raise InputError(f"{entry_name(letters)} has a parameter under a root; give it a value")
        if _MAY_BE_PAST_A_LIMIT.search(text := write_value(value)):
            read_number(text, f"{entry_name(letters)} would not read back")


def write_kernel(kernel: Automaton, path: str | os.PathLike[str]) -> None:
    """Save every entry of a kernel or a rule, exactly.

    Parameters
    ----------
    kernel : Kernel or Rule
        What to save.
    path : str or path
        The file, whose suffix gives the format: .csv, .json or .toml. It is replaced whole or not
        at all.

    Raises
    ------
    InputError
        If the file cannot be written, or would not read back as the same PCA.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> T = Kernel(lambda a, b, c, d: "q" if d == b else None, 2)
    >>> with TemporaryDirectory() as folder:
    ...     write_kernel(T, f"{folder}/lazy.toml")
    ...     read_kernel(f"{folder}/lazy.toml") == T
    True
    """
    write_atomically(path, kernel_text(kernel, path))


def kernel_text(kernel: Automaton, path: str | os.PathLike[str]) -> str:
    """What `write_kernel` would write there."""
    render = _RENDERERS.get(Path(path).suffix.lower())
    if render is None:
        raise InputError(f"{excerpt(path, 200)}: the name must end in .csv, .json or .toml")
    with located(f"cannot write {excerpt(path, 200)}"):
        _check_readable(kernel)
    return render(kernel)
