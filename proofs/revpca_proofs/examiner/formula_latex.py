"""Typeset the printed formulas of `formula.py` in LaTeX, with their terms in the written order."""

import ast
import re

from revpca_proofs.examiner.formula import BINDERS, parse

_RELATIONS = {ast.Eq: "=", ast.NotEq: r"\neq", ast.Lt: "<", ast.LtE: r"\leq"}
_GREEK = ("delta", "epsilon", "mu", "rho", "theta", "zeta")
_ELEMENTS = {"r2": "r^2", "r3": "r^{-1}", "rv": r"r\circ v", "r3v": r"r^3\circ v"}
_WITH_SEMICOLON = re.compile(r"[TtFB](_\w+)?")


def _name(name: str) -> str:
    """a0 is a_0, a0p is a'_0, and T_r2 has the subscript r^2. P_m1_3 is the cell (-1,3)."""
    if name in _ELEMENTS:
        return _ELEMENTS[name]
    if cell := re.fullmatch(r"\w+_(m?\d+)_(\d+)", name):
        return rf"\eta_{{{cell[1].replace('m', '-')},{cell[2]}}}"
    if indexed := re.fullmatch(r"([a-z])([0-9]+)(p?)", name):
        prime = "'" if indexed[3] else ""
        return f"{indexed[1]}{prime}_{{{indexed[2]}}}"
    head, _, subscript = name.partition("_")
    head = "\\" + head if head in _GREEK else head if len(head) == 1 else rf"\mathrm{{{head}}}"
    return f"{head}_{{{_ELEMENTS.get(subscript, subscript)}}}" if subscript else head


def _grouped(node: ast.expr, tight: bool = False) -> str:
    loose = isinstance(node, ast.UnaryOp) or (
        isinstance(node, ast.BinOp) and (tight or isinstance(node.op, ast.Add | ast.Sub))
    )
    return f"({_latex(node)})" if loose else _latex(node)


def _call(name: str, arguments: list[ast.expr]) -> str:
    parts = [_latex(argument) for argument in arguments]
    if name in BINDERS:
        over = r"\in S^*" if name == "sum_star" else r"\in S"
        limits = (
            f"_{{{parts[0]}={parts[1]}}}^{{{parts[2]}}}" if parts[3:] else f"_{{{parts[0]}{over}}}"
        )
        return f"\\{name.partition('_')[0]}{limits} {_grouped(arguments[-1])}"
    if name == "integral":
        return rf"\int {parts[1]}\,d\mu({parts[0]})"
    if name == "zeta":
        return rf"\zeta_{{{','.join(parts)}}}"
    if _WITH_SEMICOLON.fullmatch(name) and len(parts) > 1:
        return f"{_name(name)}({','.join(parts[:-1])};{parts[-1]})"
    comma = r",\allowbreak " if len(parts) > 4 else ","
    return f"{_name(name)}({comma.join(parts)})"


def _latex(node: ast.expr) -> str:
    match node:
        case ast.Name(id=name):
            return _name(name)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return f"-{_grouped(operand)}"
        case ast.BinOp(left=left, op=ast.Div(), right=ast.Constant(value=int(divisor))):
            dividend = _latex(left) if isinstance(left, ast.UnaryOp) else _grouped(left)
            return f"{dividend}/{divisor}"
        case ast.BinOp(left=left, op=ast.Div(), right=right):
            return rf"\frac{{{_latex(left)}}}{{{_latex(right)}}}"
        case ast.BinOp(left=left, op=ast.Pow(), right=right):
            return f"{_grouped(left, tight=True)}^{{{_latex(right)}}}"
        case ast.BinOp(left=left, op=ast.Mult(), right=right):
            return rf"{_grouped(left)}\,\allowbreak {_grouped(right)}"
        case ast.BinOp(left=left, op=op, right=right):
            return f"{_latex(left)} {'+' if isinstance(op, ast.Add) else '-'} {_grouped(right)}"
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _call(name, arguments)
        case ast.Tuple(elts=items) | ast.BoolOp(values=items):
            return r",\allowbreak\ ".join(map(_latex, items))
        case ast.Compare(left=left, ops=ops, comparators=others):
            pairs = zip(ops, others, strict=True)
            return _latex(left) + "".join(f" {_RELATIONS[type(op)]} {_latex(x)}" for op, x in pairs)
    return ast.unparse(node)


def formula_latex(text: str) -> str:
    return _latex(parse(text))
