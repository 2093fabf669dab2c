"""The keys `weight` and `probability`, which stand in place of the entries in TOML and JSON."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from revpca.errors import InputError, located
from revpca.files.contents import (
    Contents,
    check_declared,
    read_alphabet,
    read_assume,
    read_parameters,
)
from revpca.files.neighbours import neighbourhood
from revpca.kernels.cells import read_entry
from revpca.kernels.entries import (
    KERNEL_PARENTS,
    Entry,
    check_rule_size,
    to_alphabet,
)
from revpca.kernels.formulas.formula import Formula, Key
from revpca.kernels.formulas.weights import check_two_letters
from revpca.kernels.tables import expanded

FORMULA_KEYS: tuple[Key, ...] = ("weight", "probability")


def _listed_probabilities(
    rows: Mapping[str, object],
    alphabet: Sequence[str],
    neighbours: Sequence[str] | None,
    at: Callable[[str], str],
) -> list[Entry]:
    """From a table such as {"110" = 0.9, "***" = 0.1}, as papers print it."""
    parents = neighbours or KERNEL_PARENTS
    entries = [
        read_entry((*neighbourhood(key, parents, at(key)), alphabet[-1]), value, at(key))
        for key, value in rows.items()
    ]
    return expanded(entries, alphabet, neighbours)


def read_formula(
    document: Mapping[str, Any], neighbours: Sequence[str] | None, at: Callable[[str], str]
) -> Contents:
    """A TOML or JSON document that has a weight or a probability in place of the entries."""
    key = next(key for key in FORMULA_KEYS if key in document)
    declared = read_parameters(document["parameters"], at) if "parameters" in document else None
    formula, entries = None, []
    with located(at(key)):
        if (alphabet := read_alphabet(document.get("alphabet"))) is None:
            raise InputError(f"a {key} needs its letters, as alphabet = [0, 1]")
        letters, given = to_alphabet(alphabet), document[key]
        if neighbours:
            check_rule_size(letters, neighbours)
        is_table = key == "probability" and isinstance(given, dict)
        if not is_table and (isinstance(given, bool) or not isinstance(given, str | int)):
            raise InputError(f"the {key} must be a formula, in quotes")
        with located(f"the {key}"):
            if is_table:
                check_two_letters(letters)
            else:
                formula = at(key), Formula(str(given), letters, declared, neighbours, key)
    if is_table:
        entries = _listed_probabilities(given, letters, neighbours, at)
        if declared is not None:
            check_declared(entries, declared)
    assume = read_assume(document.get("assume", []), at("assume"))
    name = str(document.get("name") or "")
    return Contents(entries, letters, name, declared or {}, assume, formula, neighbours)
