"""The entries of a kernel or a rule that is given as a mapping, an array or a function."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from inspect import Parameter, isfunction, signature
from itertools import product
from typing import Any, TypeAlias

from sympy import Symbol

from revpca.errors import InputError, excerpt, located
from revpca.kernels.cells import with_truth_values
from revpca.kernels.entries import (
    KERNEL_PARENTS,
    Entry,
    check_rule_size,
    entry_name,
    listed_letters,
    symbols_in,
    to_alphabet,
    to_letter,
)
from revpca.kernels.float_arrays import FloatArray
from revpca.kernels.formulas.formula import accepts
from revpca.kernels.frames import frame_entries, is_pandas
from revpca.kernels.look_alikes import note_look_alikes
from revpca.kernels.rounding import float_type, printed_digits
from revpca.kernels.tables import read_table
from revpca.notation.parser import to_exact

Entries: TypeAlias = Sequence[Entry] | FloatArray


def parameters_in(entries: Entries) -> set[Symbol]:
    return set() if isinstance(entries, FloatArray) else symbols_in(entries)


def _entry(letters: Sequence[str], value: object) -> Entry:
    try:
        exact = None if value is None else to_exact(value)
    except InputError:
        with located(entry_name(letters)):  # Only now: a name costs more than most entries do.
            raise
    return Entry(tuple(letters), exact, "", printed_digits(value), float_type(value))


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _flatten(
    node: Any,
    path: tuple[str, ...],
    alphabet: Sequence[str] | None,
    parents: Sequence[str] = KERNEL_PARENTS,
) -> Iterator[Entry]:
    """The entries below `path` in any nesting of mappings and lists."""
    if len(path) == len(parents) + 1:
        yield _entry(path, node)
    elif isinstance(node, Mapping) and len(path) <= len(parents):
        for key, child in node.items():
            step = key if isinstance(key, tuple) else (key,)
            yield from _flatten(child, (*path, *map(to_letter, step)), alphabet, parents)
    elif _is_list(node) and len(path) <= len(parents):
        children = list(node)
        letters = alphabet or [str(i) for i in range(len(children))]
        if len(children) != len(letters):
            raise InputError(
                f"at ({excerpt(','.join(path))}) there are {len(children)} values "
                f"for {len(letters)} letters"
            )
        for letter, child in zip(letters, children, strict=True):
            yield from _flatten(child, (*path, letter), alphabet, parents)
    else:
        count = "four" if len(parents) == 3 else len(parents) + 1
        raise InputError(
            f"an entry needs {count} letters {', '.join(parents)}, d, "
            f"not ({excerpt(','.join(path))})"
        )


def array_entries(array: Any, alphabet: Sequence[str] | None) -> Entries:
    """From [a][b][c][d], from [a][c][d], from a row per (a,b,c), or from lines a,b,c,d,T."""
    n = array.shape[-1] if array.ndim else 0
    if array.shape == (n**3, n):
        array = array.reshape(n, n, n, n)
    elif array.shape == (n, n, n):
        array = array[:, None].repeat(n, axis=1)
    elif array.ndim == 2 and n == 5:
        lines = ((f"row {i}", [*map(str, row)]) for i, row in enumerate(array))
        entries = read_table(("", "abcdT"), lines, alphabet)
        return [entry._replace(stored_as=float_type(array)) for entry in entries]
    elif array.ndim != 4:
        raise InputError(
            f"the array has the shape {array.shape}; expected (n, n, n, n), (n^3, n), "
            "(n, n, n) for memory one, or the five columns a, b, c, d, T"
        )
    is_float = getattr(array.dtype, "kind", "") == "f" and not hasattr(array, "mask")
    is_complete = array.shape == (n, n, n, n) and len(alphabet or range(n)) == n
    if is_float and is_complete and ((array >= 0) & (array <= 1)).all():
        return FloatArray(array, alphabet or to_alphabet(n))
    return list(_flatten(array, (), alphabet))


def _called(
    function: Callable[..., object], originals: Sequence[object], neighbours: Sequence[str] | None
) -> dict[tuple[object, ...], object]:
    """A function of the parents and d gives an entry, and one of the parents alone a row."""
    parents = neighbours or KERNEL_PARENTS
    k = len(parents)
    # A kernel's function has always been given d if it can take it.
    has_argument_d = accepts(function, k + 1) and not (neighbours and _is_option(function, k))
    if not has_argument_d and not accepts(function, k):
        raise InputError(f"the function must take the letters {', '.join(parents)} and d")
    values = {key: function(*key) for key in product(originals, repeat=k + has_argument_d)}
    if not has_argument_d and not all(
        _is_list(x) or isinstance(x, Mapping) for x in values.values()
    ):
        raise InputError(
            f"a function of {', '.join(parents)} must return the law of d, as a list or by letter; "
            "if it returns the chance of the last letter, use from_probability"
        )
    return values


def _is_option(function: Callable[..., object], position: int) -> bool:
    """As `noise` in f(l, x, r, noise=0.1), which must not be taken for d."""
    if not accepts(function, position) or not isfunction(function):
        return False
    arguments = list(signature(function).parameters.values())[position:]
    return (
        bool(arguments) and arguments[0].default is not Parameter.empty and arguments[0].name != "d"
    )


def _rule_array(array: Any, alphabet: Sequence[str] | None, neighbours: Sequence[str]) -> Entries:
    """From an axis for each neighbour and one for d, or from a row per neighbourhood."""
    n, k = array.shape[-1], len(neighbours)
    if array.shape not in ((n**k, n), (n,) * (k + 1)):
        raise InputError(
            f"the array has the shape {array.shape}; a rule with {k} neighbours needs {k + 1} axes "
            f"of length n, or the shape (n^{k}, n)"
        )
    check_rule_size(range(n), neighbours)
    return list(_flatten(array.reshape((n,) * (k + 1)), (), alphabet, neighbours))


def python_entries(
    source: Any, alphabet: Iterable[object] | int | None, neighbours: Sequence[str] | None = None
) -> tuple[Entries, tuple[str, ...] | None]:
    """The entries, and the letters if they were given. Only a rule has `neighbours`."""
    kind, parents = ("Rule", neighbours) if neighbours else ("Kernel", KERNEL_PARENTS)
    originals = None if alphabet is None else listed_letters(alphabet)
    letters = None if originals is None else to_alphabet(originals)
    if neighbours and letters:
        check_rule_size(letters, neighbours)
    if isinstance(source, str):
        raise InputError(
            f"for a formula use {kind}.from_weight or {kind}.from_probability, and for a file "
            "read_kernel"
        )
    if is_pandas(source):
        entries = with_truth_values(frame_entries(source, letters, neighbours))
        note_look_alikes(symbols_in(entries))
        return entries, letters
    if callable(source):
        if originals is None:
            raise InputError(f"a {kind.lower()} given as a function needs its alphabet")
        source = _called(source, originals, neighbours)
    if hasattr(source, "dtype") and getattr(source, "ndim", 0) > 1:
        if neighbours:
            return _rule_array(source, letters, neighbours), letters
        return array_entries(source, letters), letters
    return nested_entries(source, letters, parents), letters


def nested_entries(
    source: Any, alphabet: Sequence[str] | None, parents: Sequence[str]
) -> list[Entry]:
    """The entries in any nesting of mappings and lists."""
    return list(_flatten(source, (), alphabet, parents))
