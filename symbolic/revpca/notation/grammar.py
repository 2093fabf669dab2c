"""Parse the tokens of a formula into a tree, by recursive descent on this grammar:

    either     = both (("or" | "|") both)*
    both       = negation (("and" | "&") negation)*
    negation   = ("not" | "~") negation | comparison
    comparison = remainder (("=" | "!=" | "<" | ...) remainder)* ["(mod" sum ")"]
    remainder  = sum ["mod" term]
    sum        = term (("+" | "-") term)*
    term       = signed (["*" | "/"] signed)*
    signed     = ("+" | "-") signed | atom ["%"] [("^" | "**") signed]
    atom       = number | name | 'letter' | name "(" list ")" | "(" list ")" | "[" either "]"

A product needs no `*`, except where people disagree on what it would then mean. No word is
reserved: `mod`, `and` and `or` are operators only after a value, and `not` only inside [ ].
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from revpca.errors import InputError, LimitError, excerpt
from revpca.notation.tokens import GREEK, NAME, NUMBER, tokenize

MAX_LENGTH = 2_000_000
MAX_NESTING = 40
UNWRITTEN = " "  # The sign of a product that has no *.
CLOSING = {"(": ")", "[": "]", "{": "}"}

_IS_NAME, _IS_NUMBER = re.compile(NAME).fullmatch, re.compile(NUMBER).fullmatch
_STARTS_A_FACTOR = re.compile(r"(?!(?:and|or|mod)$)[^\W\d]|[(\[{√]|\\frac$|\\sqrt$").match
_LIKE_A_PARAMETER = re.compile(rf"(?:[^\W\d]|{'|'.join(GREEK.values())})(?:[0-9]*|_\w+)").fullmatch
_WELL_KNOWN = re.compile(
    r"sqrt|cbrt|exp|ln|log|log2|log10|abs|(a|arc)?(sin|cos|tan|cot|sec)h?|erf|min|max|factorial",
    re.IGNORECASE,
).fullmatch
_COMPARISONS = ("=", "==", "!=", "<", "<=", ">", ">=")


class Node(NamedTuple):
    """`text` is a number's digits, a name, a letter, or the signs between the parts."""

    kind: str
    parts: tuple["Node", ...] = ()
    text: str = ""

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def starts_a_factor(token: str) -> bool:
    return bool(_STARTS_A_FACTOR(token))


class Parser:
    """Before a bracket, `functions` are applied and `names` multiply."""

    def __init__(
        self, tokens: Sequence[tuple[str, str]], functions: Collection[str], names: Collection[str]
    ) -> None:
        found = tokens[::-1]
        # Both are stacks, with an empty token at the bottom.
        self.spaces = ["", *(space for space, _ in found)]
        self.tokens = ["", *(token for _, token in found)]
        self.functions = functions
        after = zip(self.tokens[1:], self.tokens, strict=False)
        self.bare = {*names, *(token for token, following in after if following != "(")}
        self.previous = ""
        self.depth = self.brackets = 0

    def pop(self) -> str:
        self.previous = self.tokens.pop()
        return self.previous

    def take(self, *wanted: str) -> str:
        return self.pop() if self.tokens[-1] in wanted else ""

    def touches(self) -> bool:
        return not self.spaces[len(self.tokens) - 1]

    def unexpected(self) -> InputError:
        token = self.tokens[-1]
        if not token:
            return InputError("it ends too early")
        hint = " (write * for a product)" if re.match(r"[\w(]", token) else ""
        if self.previous == "%" and hint:
            hint = " (% is per cent; a remainder is written mod)"
        return InputError(f"unexpected '{excerpt(token, 20)}'{hint}")

    def close(self, opening: str) -> None:
        if not self.take(closing := CLOSING[opening]):
            raise self.unexpected() if self.tokens[-1] else InputError(f"a '{closing}' is missing")

    def deeper(self, read: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise LimitError(f"it is nested more than {MAX_NESTING} deep")
        node = read()
        self.depth -= 1
        return node

    def whole(self) -> Node:
        parts = self.listed("")
        if self.tokens[-1]:
            raise self.unexpected()
        return parts[0] if len(parts) == 1 else Node("tuple", parts)

    def either(self) -> Node:
        groups = [[self.negation()]]
        while word := self.take("and", "&", "or", "|"):
            if word in ("or", "|"):
                groups.append([])
            groups[-1].append(self.negation())
        parts = [group[0] if len(group) == 1 else Node("and", tuple(group)) for group in groups]
        return parts[0] if len(parts) == 1 else Node("or", tuple(parts))

    def negation(self) -> Node:
        if self.take("~") or (self.brackets and self.take("not")):
            return Node("not", (self.deeper(self.negation),))
        sides, signs = [self.remainder()], []
        while sign := self.take(*_COMPARISONS):
            signs.append("==" if sign == "=" else sign)
            sides.append(self.remainder())
        if signs and self.at_modulus():
            del self.tokens[-2:]
            modulus = self.sum()
            self.close("(")
            sides = [Node("mod", (side, modulus)) for side in sides]
        elif signs and sides[-1].kind == "mod" and sides[0].kind in ("sum", "product"):
            raise InputError(
                "this mod is ambiguous; write x = y (mod n) for a congruence, "
                "or x = (y mod n) for a remainder"
            )
        return Node("compare", tuple(sides), " ".join(signs)) if signs else sides[0]

    def at_modulus(self) -> bool:
        return bool(self.brackets) and self.tokens[-2:] == ["mod", "("]

    def remainder(self) -> Node:
        value = self.sum()
        if not self.take("mod"):
            return value
        value = Node("mod", (value, self.term()))
        if self.tokens[-1] in ("+", "-"):
            raise InputError("a sum after mod is ambiguous; add brackets")
        return value

    def sum(self) -> Node:
        terms, signs = [self.term()], ["+"]
        while sign := self.take("+", "-"):
            signs.append(sign)
            terms.append(self.term())
        return terms[0] if len(terms) == 1 else Node("sum", tuple(terms), "".join(signs))

    def term(self) -> Node:
        factors, signs = [self.deeper(self.signed)], ["*"]
        while sign := self.take("*", "/") or self.unwritten_product(factors[-1], signs[-1]):
            signs.append(sign)
            factors.append(self.deeper(self.signed))
        return factors[0] if len(factors) == 1 else Node("product", tuple(factors), "".join(signs))

    def at_factor(self) -> bool:
        token = self.tokens[-1]
        # A number starts a factor only where it cannot be the rest of another, as in 1 000.
        return starts_a_factor(token) or bool(self.previous in ("]", ")") and _IS_NUMBER(token))

    def is_function(self, name: str) -> bool:
        return bool(_WELL_KNOWN(name))

    def unwritten_product(self, left: Node, sign: str) -> str:
        token = self.tokens[-1]
        if not self.at_factor() or self.previous == "%" or self.at_modulus():
            return ""
        while left.kind == "sum":  # A sign in front.
            left = left.parts[0]
        base = left.parts[0] if left.kind == "power" else left
        if base.kind == "name" and self.is_function(base.text):
            raise InputError(f"write the argument of {base.text} in brackets, right after it")
        if sign == "/" and token != "[":  # Nobody divides by a condition.
            raise InputError("a product after / is ambiguous; write (x/y) z or x/(y z)")
        if self.touches() and _IS_NUMBER(self.previous):
            if left.kind == "power" and _IS_NAME(token) and base.text.lstrip("e.0123456789") == "":
                raise InputError("a product after ^ is ambiguous; write (x^y) z or x^(y z)")
            # 1_000, 0x1F and 0.3(3) are numbers in other notations.
            repeating = token == "(" and self.tokens[-3:-2] == [")"] and self.tokens[-2].isdigit()
            if token[0] == "_" or self.previous == "0" or repeating:
                return ""
        return UNWRITTEN

    def signed(self) -> Node:
        if sign := self.take("+", "-"):
            return Node("sum", (self.deeper(self.signed),), sign)
        value = self.atom()
        if self.take("%"):
            value = Node("product", (value, Node("number", text="100")), "*/")
        if self.take("^", "**"):
            value = Node("power", (value, self.deeper(self.signed)))
        return value

    def listed(self, opening: str) -> tuple[Node, ...]:
        parts = [self.either()]
        while self.take(","):
            parts.append(self.either())
        if opening:
            self.close(opening)
        return tuple(parts)

    def condition(self, opening: str) -> Node:
        self.brackets += 1
        inside = self.either()
        self.brackets -= 1
        self.close(opening)
        return Node("bracket", (inside,), "[]")

    def atom(self) -> Node:
        token = self.tokens[-1]
        if _IS_NUMBER(token):
            return Node("number", text=self.pop())
        if _IS_NAME(token):
            return self.named(self.pop())
        if self.take("(", "{"):
            parts = self.listed(token)
            return Node("group" if len(parts) == 1 else "tuple", parts, "()")
        if self.take("["):
            return self.condition("[")
        if self.take(r"\frac"):
            quotient = Node("product", (self.deeper(self.atom), self.deeper(self.atom)), "*/")
            return Node("group", (quotient,), "()")
        if self.take(r"\sqrt", "√"):
            index = self.listed("[")[0] if self.take("[") else Node("number", text="2")
            exponent = Node("product", (Node("number", text="1"), index), "*/")
            return Node("group", (Node("power", (self.deeper(self.atom), exponent)),), "()")
        if len(token) > 1 and token[0] == "'":
            return Node("letter", text=self.pop()[1:-1])
        raise self.unexpected()

    def named(self, name: str) -> Node:
        opening = self.tokens[-1]
        if opening == "{" and name.endswith("_"):
            raise InputError(f"the index of {excerpt(name)} belongs in a weight")
        if opening in CLOSING and not self.at_modulus():
            known = name in self.functions or self.is_function(name)
            if known or (opening == "(" and self.touches() and not self.multiplies(name)):
                return Node("call", self.listed(self.pop()), name)
        return Node("name", text=name)

    def multiplies(self, name: str) -> bool:
        """q(1 - r) is a product. But f(x), p(0), q(1/2) and floor(1 - r) are functions."""
        inside = "".join("x" if re.match(r"[\w.]", x) else x for x in self.tokens[:-6:-1])
        numbers = inside.startswith("(x/x)") and _IS_NUMBER(self.tokens[-2])
        single = numbers or inside.startswith(("(x)", "(x,", "(-x)"))
        return not single and bool(name in self.bare or _LIKE_A_PARAMETER(name))


def read_tree(text: str, functions: Collection[str], names: Collection[str] = ()) -> Node:
    """The tree of a formula. Before a bracket, `functions` are applied and `names` multiply."""
    if len(text) > MAX_LENGTH:
        raise LimitError(f"it is longer than {MAX_LENGTH} characters")
    return Parser(tokenize(text), functions, names).whole()
