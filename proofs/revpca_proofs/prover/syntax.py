"""Checking the syntax of a user's formula, and splitting it into single equations.

An error gives the column and the cause.
"""

import ast
import copy
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NoReturn

from revpca import InputError, LimitError
from revpca.errors import excerpt
from revpca_proofs.examiner.formula import free_names, parse
from revpca_proofs.prover.terms import fresh

SUMS = ("sum", "sum_star")
MAX_POWER = 16
MAX_LENGTH = 2000
MAX_WRITTEN_OUT = 4000  # This bounds the digits of every number, and the degree of every term.
_MAX_OPERATORS = 200  # Deeper formulas would exhaust Python's stack.
_WIDENED = {"=": "==", "^": "**"}


def _fail(text: str, offset: int, cause: str) -> NoReturn:
    """`offset` counts in the text that Python parsed, where = and ^ take two characters."""
    columns = [i for i, x in enumerate(text, 1) for _ in _WIDENED.get(x, x)]
    column = columns[offset] if offset < len(columns) else len(text) + 1
    raise InputError(f"'{excerpt(text, 120)}', column {column}: {cause}")


def _tree(text: str) -> ast.expr:
    if len(text) > MAX_LENGTH or len(re.findall(r"[-+*/^]|sum", text)) > _MAX_OPERATORS:
        raise LimitError(f"a formula may have {MAX_LENGTH} characters, {_MAX_OPERATORS} operations")
    if stray := re.search(r"[^A-Za-z0-9_ +*/^(),;=-]", text):
        offset = sum(len(_WIDENED.get(x, x)) for x in text[: stray.start()])
        _fail(text, offset, f"'{excerpt(stray[0])}' has no meaning in an equation")
    try:
        return parse(text)
    except SyntaxError as error:
        cause = error.msg if re.search("closed|unmatched", error.msg) else ""
        offset = error.offset - 1 if error.offset else 2 * len(text)
        _fail(text, offset, cause or "an operator such as *, or an operand, is missing")


def _validate(node: ast.expr, text: str, arities: Mapping[str, int]) -> None:
    parts: list[ast.expr] = []
    match node:
        case ast.Constant(value=int()) if not isinstance(node.value, bool):
            pass
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            parts = [operand]
        case ast.BinOp(left=left, op=ast.Pow(), right=power):
            if not (isinstance(power, ast.Constant) and power.value in range(MAX_POWER + 1)):
                _fail(text, power.col_offset, f"a power is a whole number up to {MAX_POWER}")
            parts = [left, power]
        case ast.BinOp(op=ast.Add() | ast.Sub() | ast.Mult() | ast.Div()):
            parts = [node.left, node.right]
        case ast.Call(func=ast.Name(id=name), args=arguments) if name in SUMS:
            index = arguments[0] if len(arguments) == 2 else None
            if not (index and re.fullmatch(r"(?!s$)[a-z][a-z0-9]*", ast.unparse(index))):
                _fail(
                    text,
                    node.col_offset,
                    f"write {name}(INDEX, FORMULA); INDEX is lower-case, not s",
                )
            parts = arguments[1:]
        case ast.Call(func=ast.Name(id=name), args=letters):
            if name not in arities:
                _fail(text, node.col_offset, f"{name} is not one of {', '.join(arities)}")
            if len(letters) != arities[name]:
                count = "1 letter" if arities[name] == 1 else f"{arities[name]} letters"
                _fail(text, node.col_offset, f"{name} takes {count}, not {len(letters)}")
            for letter in letters:
                if not re.fullmatch(r"[a-z][a-z0-9]*|\d+", ast.unparse(letter)):
                    _fail(text, letter.col_offset, "a letter is a lower-case name or a number")
        case ast.Name(id=name):
            _fail(text, node.col_offset, f"{name} is not a number; write entries such as p(a)")
        case _:
            _fail(text, node.col_offset, "this is not a sum, a product or an entry")
    for part in parts:
        _validate(part, text, arities)


def _written_out(node: ast.expr) -> int:
    """The characters of the numbers, entries and sums, with each power written as a product."""
    match node:
        case ast.BinOp(left=base, op=ast.Pow(), right=ast.Constant(value=int(power))):
            return max(power, 1) * _written_out(base)
        case ast.BinOp(left=left, right=right):
            return _written_out(left) + _written_out(right)
        case ast.UnaryOp(operand=operand):
            return _written_out(operand)
        case ast.Call(func=ast.Name(id=kind), args=[_, body]) if kind in SUMS:
            return len("sum(a,)") + _written_out(body)
    return len(ast.unparse(node).replace(" ", ""))


def _apart(node: ast.expr, taken: set[str], avoid: set[str]) -> ast.expr:
    """The same formula, in which no product sums twice over one name, or over a free one."""
    match node:
        case ast.Call(func=ast.Name(id=kind), args=[ast.Name(id=old), body]) if kind in SUMS:
            new = fresh(old, avoid) if old in taken else old
            taken.add(new)
            body = copy.deepcopy(_apart(body, taken, avoid))
            for name in (x for x in ast.walk(body) if isinstance(x, ast.Call)):
                for letter in (x for x in name.args if isinstance(x, ast.Name) and x.id == old):
                    letter.id = new
            return ast.Call(node.func, [ast.Name(new), body], [])
        case ast.BinOp(left=base, op=ast.Pow(), right=ast.Constant(value=int(power))):
            if power < 2 or "sum" not in ast.unparse(base):
                return ast.BinOp(_apart(base, taken, avoid), node.op, node.right)
            lower = ast.BinOp(base, node.op, ast.Constant(power - 1)) if power > 2 else base
            return _apart(ast.BinOp(lower, ast.Mult(), base), taken, avoid)
        case ast.BinOp(left=left, op=op, right=right):
            other = set(taken) if isinstance(op, ast.Add | ast.Sub) else taken
            result = ast.BinOp(_apart(left, taken, avoid), op, _apart(right, other, avoid))
            taken |= other
            return result
        case ast.UnaryOp(op=sign, operand=operand):
            return ast.UnaryOp(sign, _apart(operand, taken, avoid))
    return node


def _written(node: ast.expr) -> str:
    text = re.sub(r" ([*/]) ", r"\1", ast.unparse(node).replace(" ** ", "^")).replace(", ", ",")
    text = re.sub(r"\b([TFB]\w*\([\w,]+),(\w+\))", r"\1;\2", text)
    return re.sub(r"\b(sum(?:_star)?\(\w+,)", r"\1 ", text)


def _clauses(text: str) -> list[list[ast.expr]]:
    tree = _tree(text)
    joined = isinstance(tree, ast.BoolOp) and isinstance(tree.op, ast.And)
    found = []
    for clause in getattr(tree, "values", ()) if joined else [tree]:
        if not isinstance(clause, ast.Compare) or {type(op) for op in clause.ops} != {ast.Eq}:
            _fail(text, clause.col_offset, "an equation, with =, is expected")
        found.append([clause.left, *clause.comparators])
    return found


def validate(text: str, arities: Mapping[str, int]) -> None:
    """Raise InputError, with the column and the cause, unless these are equations on the arrays.

    Raises LimitError, before anything is computed, if their powers are too large.
    """
    for sides in _clauses(text):
        for side in sides:
            _validate(side, text, arities)
            if _written_out(side) > MAX_WRITTEN_OUT:
                raise LimitError(
                    f"'{excerpt(text, 120)}' is too large: with its powers written as products, "
                    f"a side may have {MAX_WRITTEN_OUT} characters"
                )


@lru_cache(maxsize=1024)
def equations(text: str) -> tuple[str, ...]:
    """The equations that `and` and chains of = stand for, each with its sums named apart.

    >>> equations("sum(a, p(a))^2 = 1 = p(a)")
    ('sum(a1, p(a1))*sum(a2, p(a2)) = 1', 'sum(a1, p(a1))*sum(a2, p(a2)) = p(a)')
    """
    found = []
    for sides in _clauses(text):
        free = {name for side in sides for name in free_names(side)}
        names = set(re.findall(r"\w+", text))
        first, *others = (_written(_apart(side, set(free), names)) for side in sides)
        found += [f"{first} = {other}" for other in others]
    return tuple(found)
