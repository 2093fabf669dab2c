"""What the grammar of a weight adds to that of any formula: functions of letters, and indices.

    remainder  = sum ["mod" term] | term ("xor" term)+
    atom       = ... | "|" remainder "|" | name "_{" list "}" | "1_{" either "}"

A name that is listed as a parameter is never taken for any of this. Nor is one that stands alone
elsewhere in the weight, as in (1 - sign), which only a parameter can.
"""

import keyword
import re
from collections.abc import Collection
from itertools import pairwise

from revpca.errors import InputError
from revpca.notation.grammar import CLOSING, Node, Parser, starts_a_factor
from revpca.notation.meaning import ENTRIES
from revpca.notation.tokens import one_name, tokenize

FUNCTIONS_OF_LETTERS = ("abs", "sign", "max", "min", "xor", "wolfram")
_SPELLINGS = {"sgn": "sign"} | {name: name for name in FUNCTIONS_OF_LETTERS}
_AFTER_A_VALUE = ("", "+", "-", "*", "/", "^", "**", ")", "}", "]")


def names_in(tree: Node, cells: Collection[str]) -> list[str]:
    """The names other than those of the cells, in the order written. An indexed one ends in _."""
    names = (x.text for x in tree.walk() if x.kind in ("name", "indexed"))
    return [name for name in dict.fromkeys(names) if name not in cells]


def function_of_letters(name: str) -> str | None:
    return _SPELLINGS.get(name.lower())


class _WeightParser(Parser):
    def __init__(self, text: str, listed: Collection[str], cells: Collection[str]) -> None:
        self.declared = listed
        self.cells = cells
        self.bars = 0
        super().__init__(tokenize(text, self.subscripted), ENTRIES.functions, [*listed, *cells])
        in_order = pairwise(reversed(self.tokens))
        self.parameters = {
            *listed,
            *(x for x, following in in_order if following in _AFTER_A_VALUE),
        }

    def subscripted(self, stem: str, subscript: str) -> str:
        """q_{ac} and q_{a,1} have indices. q_{01} and q_{max} are names."""
        name, words = one_name(stem, subscript), re.findall(r"\w+", subscript)
        indices = [
            index
            for word in words
            for index in ([word] if word.isdigit() or word in self.cells else word)
        ]
        has_indices = all(
            word.isdigit() or word in self.cells or all(x in self.cells for x in word)
            for word in words
        ) and not all(map(str.isdigit, words))
        if not has_indices or name.strip() in self.declared or name.strip() in self.cells:
            return name
        return f"{stem}_{{{','.join(indices)}}}"

    def at_xor(self) -> bool:
        token = self.tokens[-1]
        if token != "xor" or token in self.parameters:
            return token == "⊕"
        if self.is_followed_by_a_list():  # As in 0.8 xor(a, c), where it is the function.
            return False
        return starts_a_factor(self.tokens[-2]) or self.tokens[-2].isdigit()

    def is_followed_by_a_list(self) -> bool:
        """Whether the next token comes before round brackets with a comma directly inside."""
        if self.tokens[-2] != "(":
            return False
        depth = 0
        for position in range(len(self.tokens) - 2, 0, -1):
            token = self.tokens[position]
            depth += (token in CLOSING) - (token in CLOSING.values())
            if depth == 0 or (depth == 1 and token == ","):
                break
        return depth == 1

    def negation(self) -> Node:
        node = super().negation()
        is_chain = node.kind == "compare" and len(node.parts) > 2
        if is_chain and any(side.kind == "xor" for side in node.parts[1:-1]):
            raise InputError("this xor is ambiguous; put its two sides, or all of it, in brackets")
        return node

    def remainder(self) -> Node:
        operands = [super().remainder()]
        while self.at_xor():
            self.pop()
            operands.append(super().remainder())
        if len(operands) == 1:
            return operands[0]
        if any(operand.kind in ("sum", "mod") for operand in operands):
            raise InputError("a sum or a mod beside xor is ambiguous; add brackets")
        return Node("xor", tuple(operands))

    def unwritten_product(self, left: Node, sign: str) -> str:
        return "" if self.at_xor() else super().unwritten_product(left, sign)

    def at_factor(self) -> bool:
        # After a value, a bar closes an open one, and inside [ ] it is "or".
        opens = self.tokens[-1] == "|" and not (self.bars or self.brackets)
        return opens or self.at_indicator() or super().at_factor()

    def at_indicator(self) -> bool:
        return self.tokens[-2:] == ["_", "1"] and self.tokens[-3] in CLOSING

    def atom(self) -> Node:
        if self.at_indicator():
            del self.tokens[-2:]
            return self.condition(self.pop())
        if self.take("|"):
            return self.absolute_value()
        node = super().atom()
        # Papers also group with square brackets. A value in parameters is surely no condition.
        is_value = node.kind == "bracket" and node.parts[0].kind in ("sum", "product", "power")
        return Node("group", node.parts, "()") if is_value and names_in(node, self.cells) else node

    def absolute_value(self) -> Node:
        self.bars += 1
        inside = self.remainder()
        self.bars -= 1
        if not self.take("|"):
            raise InputError("a '|' is missing; write abs(x) for |x|, and 'or' inside [ ]")
        return Node("of letters", (inside,), "abs")

    def named(self, name: str) -> Node:
        if self.tokens[-1] not in CLOSING or self.at_modulus():
            return Node("name", text=name)
        function = function_of_letters(name)
        if name in self.parameters and (function or name.endswith("_")):
            return Node("name", text=name)
        if name in ("sign", "sgn", "xor") and self.tokens[-1] == "[":  # It multiplies a condition.
            return Node("name", text=name)
        if function:
            return Node("of letters", self.listed(self.pop()), function)
        if not name.endswith("_"):
            return super().named(name)
        # lambda_ is how a Python user spells lambda.
        touching = self.tokens[-1] == "(" and self.touches() and not keyword.iskeyword(name[:-1])
        if touching or self.tokens[-1] == "{":
            return Node("indexed", self.listed(self.pop()), name)
        return Node("name", text=name)

    def is_function(self, name: str) -> bool:
        listed = name in self.parameters and function_of_letters(name)
        return not listed and super().is_function(name)


def _with_exp(node: Node, cells: Collection[str]) -> Node:
    """e^x as exp(x), where x holds a parameter, so that e cannot be one."""
    parts = tuple(_with_exp(part, cells) for part in node.parts)
    if node.kind == "power" and parts[0] == Node("name", text="e") and names_in(parts[1], cells):
        return Node("call", parts[1:], "exp")
    return node._replace(parts=parts)


def read_weight_tree(text: str, listed: Collection[str], cells: Collection[str]) -> Node:
    """The tree of a weight, in which the `listed` names are parameters whatever they look like.

    `cells` are the names that stand for letters, such as a, b, c and d.
    """
    tree = _WeightParser(text, listed, cells).whole()
    if "e" in (*listed, *cells) or "e" in names_in(with_exp := _with_exp(tree, cells), cells):
        return tree
    return with_exp
