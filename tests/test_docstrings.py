"""Every public name documents its Parameters, Returns and Raises, in numpydoc's sections."""

import ast
import dataclasses
import inspect
import re
import textwrap
from functools import cached_property
from types import FunctionType

import pytest

import revpca
import revpca.models
import revpca_proofs

PACKAGES = (revpca, revpca.models, revpca_proofs)


def sections(documented):
    """The text of each section of a docstring, by its heading."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(documented) or "", flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def listed_names(text):
    """The names that a section lists, in lines such as `left, right : Expr`."""
    heads = (line.split(":")[0] for line in text.splitlines() if line[:1].strip())
    return {name for head in heads for name in re.findall(r"\w+", head)}


def arguments(function):
    names = inspect.signature(function).parameters
    return [name for name in names if name not in ("self", "cls") and not name.startswith("_")]


def raised_errors(function):
    """The classes that the function's own body raises."""
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    raised = (node.exc for node in ast.walk(tree) if isinstance(node, ast.Raise))
    names = (ast.unparse(error.func) for error in raised if isinstance(error, ast.Call))
    return {name for name in names if name[0].isupper()} - {"NotImplementedError"}


def unlisted_errors(function, found):
    listed = listed_names(found.get("Raises", ""))
    if "InputError" in listed:  # A LimitError is an InputError.
        listed.add("LimitError")
    return [f"Raises lacks {name}" for name in sorted(raised_errors(function) - listed)]


def function_faults(function):
    found = sections(function)
    listed = listed_names(found.get("Parameters", ""))
    faults = [] if inspect.getdoc(function) else ["no docstring"]
    faults += [f"Parameters lacks {name}" for name in arguments(function) if name not in listed]
    stale = listed - set(inspect.signature(function).parameters)
    faults += [f"Parameters has the unknown {name}" for name in sorted(stale)]
    returns_nothing = inspect.signature(function).return_annotation in (None, "None")
    if not (returns_nothing or "Returns" in found or "Yields" in found):
        faults.append("no Returns")
    return faults + unlisted_errors(function, found)


def class_faults(cls):
    found = sections(cls)
    listed = listed_names(found.get("Parameters", "") + found.get("Attributes", ""))
    faults = [] if cls.__doc__ else ["no docstring"]
    names = []
    if dataclasses.is_dataclass(cls):
        names += [name for name in inspect.get_annotations(cls) if not name.startswith("_")]
    constructor = vars(cls).get("__init__")
    is_generated = dataclasses.is_dataclass(cls) and cls.__dataclass_params__.init
    if constructor and not is_generated:
        names += arguments(constructor)
        faults += unlisted_errors(constructor, found)
    missing = [name for name in dict.fromkeys(names) if name not in listed]
    return faults + [f"Parameters or Attributes lacks {name}" for name in missing]


def faults_of(name, value):
    """What the docstrings of a public function, or of a class and its members, lack."""
    if not inspect.isclass(value):
        return [f"{name}: {fault}" for fault in function_faults(inspect.unwrap(value))]
    faults = [f"{name}: {fault}" for fault in class_faults(value)]
    for attribute, member in vars(value).items():
        if attribute.startswith("_"):
            continue
        if isinstance(member, property | cached_property) and not member.__doc__:
            faults.append(f"{name}.{attribute}: no docstring")
        elif isinstance(member, FunctionType | staticmethod | classmethod):
            faults += faults_of(f"{name}.{attribute}", getattr(value, attribute))
    return faults


PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in PACKAGES
    for name in package.__all__
    if callable(getattr(package, name))
}


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_documented(name):
    assert faults_of(name, PUBLIC[name]) == []


def test_what_a_docstring_lacks_is_found():
    def halve(number: int, strict: bool) -> int:
        """Halve a number.

        Parameters
        ----------
        number, rounding : int
            The number; strict is mentioned here, but not listed.
        """
        if strict and number % 2:
            raise ValueError("odd")
        return number // 2

    assert faults_of("halve", halve) == [
        "halve: Parameters lacks strict",
        "halve: Parameters has the unknown rounding",
        "halve: no Returns",
        "halve: Raises lacks ValueError",
    ]
