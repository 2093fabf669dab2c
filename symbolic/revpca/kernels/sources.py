"""The entries of a kernel that is given as a Python object."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, TypeAlias

from sympy import Symbol

from revpca.errors import InputError, excerpt, located
from revpca.kernels.cells import with_truth_values
from revpca.kernels.entries import (
    KERNEL_PARENTS,
    Entry,
    entry_name,
    listed_letters,
    symbols_in,
    to_alphabet,
    to_letter,
)
from revpca.kernels.float_arrays import FloatArray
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
            f"an entry needs {count} letters {', '.join(parents)}, d, not ({excerpt(','.join(path))})"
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


def python_entries(
    source: Any, alphabet: Iterable[object] | int | None, parents: Sequence[str] = KERNEL_PARENTS
) -> tuple[Entries, tuple[str, ...] | None]:
    originals = None if alphabet is None else listed_letters(alphabet)
    letters = None if originals is None else to_alphabet(originals)
    if isinstance(source, str):
        raise InputError("for a formula use Kernel.from_weight, and for a file read_kernel")
    if is_pandas(source):
        entries = with_truth_values(frame_entries(source, letters))
        note_look_alikes(symbols_in(entries))
        return entries, letters
    if callable(source):
        if originals is None:
            raise InputError("a kernel given as a function needs its alphabet")
        source = {key: source(*key) for key in product(originals, repeat=len(parents) + 1)}
    if hasattr(source, "dtype") and getattr(source, "ndim", 0) > 1:
        return array_entries(source, letters), letters
    return list(_flatten(source, (), letters, parents)), letters
