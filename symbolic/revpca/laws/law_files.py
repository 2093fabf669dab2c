"""Reading a matrix-product law from a TOML file."""

from collections.abc import Mapping
from typing import Any

from revpca.errors import InputError, excerpt, located
from revpca.files import toml_format
from revpca.files.contents import read_version
from revpca.files.text import Source, as_text, label_of, read_source
from revpca.kernels.cells import read_number
from revpca.kernels.entries import to_letter
from revpca.kernels.look_alikes import note_look_alikes
from revpca.laws.matrix_product import MatrixProductLaw, checked_law

_TABLES = ("earlier", "later", "line")


def _exact(node: object, place: str, depth: int = 0) -> object:
    """Read the entries of a matrix as a kernel file's are. The law itself refuses a wrong shape."""
    if isinstance(node, list) and depth < 2:
        return [_exact(part, place, depth + 1) for part in node]
    if (value := read_number(node, place).value) is None:
        raise InputError(f"{place}: an entry is empty; write 0")
    return value


def read_law(
    source: Source, values: Mapping[Any, object] | None = None, *, encoding: str | None = None
) -> MatrixProductLaw:
    """Read a matrix-product law from a TOML file.

    The file has a matrix for each letter under [earlier] and under [later]. For the law of a
    single line, it has [line] instead.

    Parameters
    ----------
    source : str, path or open file
        The file.
    values : mapping, optional
        Values for some of the law's parameters, by name or by symbol.
    encoding : str, optional
        The file's encoding, if it is not to be detected.

    Returns
    -------
    MatrixProductLaw
        The law.

    Raises
    ------
    InputError
        If the file cannot be read, or has a wrong shape, a negative entry or a reducible sum of
        matrices. The message gives the line and the cause.

    Examples
    --------
    >>> import io
    >>> read_law(io.StringIO('[line]\\n0 = [["x"]]\\n1 = [[1]]'), {"x": 2}).line
    {'0': ((2,),), '1': ((1,),)}
    """
    data, _ = read_source(source)
    with located(label_of(source)):
        text = as_text(data, encoding)
        document, places = toml_format.load(text), toml_format.Places(text).lines
        read_version(document.pop("version", 1))
        document.pop("name", None)
        for name, table in document.items():
            if name not in _TABLES or not isinstance(table, dict):
                raise InputError(f"'{excerpt(name)}' is not a table [earlier], [later] or [line]")
            for letter, rows in table.items():
                place = places.get((name, to_letter(letter)), f"[{name}]")
                table[letter] = _exact(rows, place)
        earlier, later, line = map(document.get, _TABLES)
        law = checked_law(earlier, later, line, places)
        law = law.subs(values) if values else law
    note_look_alikes(law.parameters)
    return law
