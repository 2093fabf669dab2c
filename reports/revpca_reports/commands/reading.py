"""Turn the text of a command's arguments into kernels, rules, laws, words and ranges."""

import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Protocol

from sympy import Symbol

from revpca import (
    InputError,
    Kernel,
    LimitError,
    MarkovLaw,
    MatrixProductLaw,
    ProductLaw,
    Verdict,
    check_condition,
    find_markov_law,
    find_product_law,
)
from revpca import read_law as read_law_file
from revpca.analysis.of_kernel import exact_directions
from revpca.errors import excerpt, located
from revpca.files.kernel_files import read_beside
from revpca.kernels.automaton import Automaton
from revpca.kernels.cells import split_letters
from revpca.kernels.kernel import rationalized, require_kernel
from revpca.kernels.words import ANY_LETTER
from revpca.laws.on_a_line.iid import find_iid_law
from revpca.notation.tokens import normalize
from revpca.rules.rule import Rule

_MAX_SIZES = 1000
_TOP_LEVEL_COMMA = re.compile(r",(?![^()]*\))")


class KernelFlags(Protocol):
    """--set, --assume, --encoding and --rationalize, as they were typed."""

    @property
    def settings(self) -> list[str] | None: ...
    @property
    def assume(self) -> list[str] | None: ...
    @property
    def encoding(self) -> str | None: ...
    @property
    def rationalize(self) -> bool: ...


class LawFlags(Protocol):
    """--p, --F and --B, as they were typed."""

    @property
    def p(self) -> str | None: ...
    @property
    def forward(self) -> str | None: ...
    @property
    def backward(self) -> str | None: ...


def split_values(text: str) -> list[str]:
    """At commas, except those inside a call such as CRootOf(x^2-2, 1)."""
    return _TOP_LEVEL_COMMA.split(text)


def read_settings(settings: list[str] | None) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in (part for text in settings or () for part in re.split(r",(?=[^,=()]+=)", text)):
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise InputError(f"--set takes NAME=VALUE, not '{excerpt(setting)}'")
        if values.setdefault(name, value) != value:
            raise InputError(f"--set gives {excerpt(name)} two values")
    return values


def load_any(
    source: str, options: KernelFlags, others: Sequence[Symbol] = (), free: Iterable[str] = ()
) -> Automaton:
    """The kernel or rule in a file, on standard input, or built in under this name.

    `others` are the parameters of a law, which --set and --assume reach as well. `free` names the
    parameters that --over takes, so that their defaults are not applied.
    """
    values, assume = read_settings(options.settings), options.assume or ()
    free = {normalize(name) for name in free}
    if both := free & {normalize(name) for name in values}:
        raise InputError(f"{excerpt(min(both))} has both a value in --set and a range in --over")
    if source == "-" or not re.fullmatch(r"[\w-]{1,60}", source) or Path(source).is_file():
        file = sys.stdin.buffer if source == "-" else source
        encoding, rationalize = options.encoding, options.rationalize
        return read_beside(others, file, values, encoding, assume, rationalize, free)
    from revpca.models.catalogue import is_model, model_beside

    if not is_model(source):
        raise InputError(f"there is no file or finite model '{source}'; see `revpca models`")
    return model_beside(others, source, values, assume, free)


def load_kernel(source: str, options: KernelFlags, others: Sequence[Symbol] = ()) -> Kernel:
    """As `load_any`, for a command that has no meaning for a rule."""
    return require_kernel(load_any(source, options, others), "this command")


def load_with_law(
    source: str, options: KernelFlags, given: LawFlags, path: str | None
) -> tuple[Kernel, ProductLaw | MarkovLaw | MatrixProductLaw | None]:
    """The kernel, and the law of --law, --p or --F and --B."""
    zigzag = read_law(given.p, given.forward, given.backward)
    if path is None:
        kernel = load_kernel(source, options)
        point_to_rationalize(kernel, zigzag)
        return kernel, zigzag
    if zigzag or path == source == "-":
        raise InputError("give --law alone, and at most one file on standard input")
    law = read_law_file(sys.stdin.buffer if path == "-" else path, encoding=options.encoding)
    kernel = load_kernel(source, options, law.parameters)
    names = {symbol.name for symbol in law.parameters}
    values = {x: y for x, y in read_settings(options.settings).items() if normalize(x) in names}
    with located(excerpt(path, 200)):
        return kernel, law.subs(values) if values else law


def point_to_rationalize(kernel: Automaton, law: ProductLaw | MarkovLaw | None = None) -> None:
    """Say so if the decimals hide a law, a Cond or a symmetry that simple fractions have."""

    def established(candidate: Automaton) -> set[str]:
        if isinstance(candidate, Rule):
            return {"an i.i.d. law"} if find_iid_law(candidate).is_random else set()
        candidate = require_kernel(candidate, "a verdict")
        if law:
            numbers = (1, 2, 3) if isinstance(law, ProductLaw) else (4, 5, 6, 7, 8)
            return {f"Cond {n}" for n in numbers if check_condition(candidate, n, law).is_yes}
        quasi, reversible = exact_directions(candidate)
        verdicts: dict[str, Verdict] = {
            "a product law": find_product_law(candidate),
            "a Markov law": find_markov_law(candidate),
            **{f"its {g}-reverse": x for g, x in quasi.items()},
            **{f"{g}-reversibility": x for g, x in reversible.items()},
        }
        return {name for name, verdict in verdicts.items() if verdict.is_yes}

    with suppress(InputError):
        simpler = rationalized(kernel)
        if simpler and (gained := established(simpler) - established(kernel)):
            first = min(gained, key=lambda name: (name != "a product law", name[0] != "a", name))
            warnings.warn(
                "the decimals are taken as exact; read as simple fractions, with --rationalize, "
                f"they give the {'rule' if isinstance(kernel, Rule) else 'kernel'} {first}",
                stacklevel=2,
            )


def read_law(
    p: str | None, forward: str | None, backward: str | None
) -> ProductLaw | MarkovLaw | None:
    if forward is None and backward is None:
        return None if p is None else ProductLaw(split_values(p))
    if p is not None or forward is None or backward is None:
        raise InputError("give either --p, or both --F and --B")
    F, B = ([split_values(row) for row in text.split(";")] for text in (forward, backward))
    return MarkovLaw(F, B)


def read_sizes(text: str) -> list[int]:
    sizes: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*(-?[0-9]{1,99})(?:\s*\.\.\s*(-?[0-9]{1,99}))?\s*", part)
        if not match:
            raise InputError(f"--n takes a number or a range such as 2..6, not '{excerpt(text)}'")
        low, high = int(match[1]), int(match[2] or match[1])
        if high < low:
            raise InputError(f"the range {low}..{high} is reversed; write {high}..{low}")
        if high - low + len(sizes) >= _MAX_SIZES:
            raise LimitError(
                f"--n takes at most {_MAX_SIZES} values; the formula method gives every n"
            )
        sizes.update(range(low, high + 1))
    return sorted(sizes)


def read_cells(text: str) -> list[tuple[int, int]]:
    pair = r"(-?[0-9]{1,9})\s*,\s*(-?[0-9]{1,9})"
    if re.sub(pair, "", text).strip(" ;,()"):
        raise InputError(f"--cells takes pairs x,t such as '0,0 1,1 0,2', not '{excerpt(text)}'")
    return [(int(x), int(t)) for x, t in re.findall(pair, text)]


def read_word(text: str, automaton: Automaton) -> list[str]:
    """Letters separated by commas, which one-character letters can do without. `*` is any."""
    letters = split_letters(text)
    if len(letters) == 1 and all(len(letter) == 1 for letter in automaton.alphabet):
        letters = list(letters[0])
    if not letters:
        raise InputError("--word needs at least one letter")
    for letter in letters:
        if letter != ANY_LETTER:
            automaton.index(letter)
    return letters


def read_ranges(texts: Sequence[str]) -> dict[str, tuple[str, str] | list[str]]:
    """What --over gives each parameter: a tuple for q=0..1, and a list for e=0.1,0.01."""
    ranges: dict[str, tuple[str, str] | list[str]] = {}
    for text in texts:
        name, _, given = (part.strip() for part in text.partition("="))
        low, dots, high = given.partition("..")
        parts = [part.strip() for part in ((low, high) if dots else split_values(given))]
        is_malformed = high.startswith(".") or ".." in high or "=" in given
        if not (name and all(parts)) or len(parts) < 2 or is_malformed:
            raise InputError(
                "--over takes NAME=LOW..HIGH, as q=0..1, or a list of values, as e=0.1,0.01; "
                f"not '{excerpt(text)}'"
            )
        if name in ranges:
            raise InputError(f"--over gives {excerpt(name)} two ranges")
        ranges[name] = (low, high) if dots else parts
    return ranges
