"""The value of a formula when each cell in it, such as a, b, c and d, holds a given letter."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cmp_to_key, reduce
from itertools import pairwise, product
from operator import eq, ge, gt, itemgetter, le, lt, ne, xor
from typing import Any, TypeAlias

import sympy
from sympy import Expr

from revpca.errors import InputError, LimitError, excerpt
from revpca.exact.field import sign_of
from revpca.kernels.entries import to_letter
from revpca.notation.grammar import Node
from revpca.notation.meaning import ENTRIES
from revpca.notation.parser import parse
from revpca.notation.tokens import NUMBER, normalize

# A part of the formula gives a value, a letter or a truth value.
Part: TypeAlias = Callable[[tuple[str, ...]], Any]

MAX_STEPS = 5_000_000
MAX_OPERATIONS = 50_000
_COMPARE = {"==": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}
_LOGIC: dict[str, Callable[[Iterable[bool]], bool]] = {
    "and": all,
    "or": any,
    "not": lambda truths: not any(truths),
}
_FOR_VALUES = {
    "bracket": "a value goes in ( ), and an index in p_{ }",
    "and": "of the letters 0 and 1, write min(a, c)",
    "or": "of the letters 0 and 1, write max(a, c)",
    "not": "of the letters 0 and 1, write 1 - a",
}
_SIGNS_AS_WORDS = {"+": "plus", "-": "minus", "−": "minus"}


def letter_value(letter: str) -> Expr | None:
    """The number that a letter is, such as -1 or 1/2; None for a word."""
    is_number = re.fullmatch(rf"[-+]?{NUMBER}(/[1-9][0-9]*)?", normalize(letter))
    return parse(letter) if is_number else None


def indexed_name(stem: str, indices: Sequence[str]) -> str:
    """Indices of one character run together, as in q_01. Longer ones stay apart: q_0_10."""
    return stem + ("" if all(len(index) == 1 for index in indices) else "_").join(indices)


def _order(first: Expr, second: Expr) -> int:
    return sign_of(first - second) or 0


class Evaluator:
    """Each part is evaluated once for each choice of the letters that it looks at."""

    def __init__(
        self, alphabet: Sequence[str], symbols: Mapping[str, Expr], cells: Sequence[str]
    ) -> None:
        self.cells = cells
        self.numbers = {letter: letter_value(letter) for letter in alphabet}
        self.symbols = symbols
        self.steps = self.operations = 0

    def compile(self, node: Node) -> tuple[Part, set[int]]:
        """The node as a function of the cells' letters, and the positions of the cells in it."""
        if node.kind == "name" and node.text not in self.symbols:
            return itemgetter(slot := self.cells.index(node.text)), {slot}
        if node.kind == "group":
            return self.compile(node.parts[0])
        compiled = [self.compile(part) for part in node.parts]
        parts, slots = [x for x, _ in compiled], {i for _, used in compiled for i in used}
        self.steps += len(parts) * len(self.numbers) ** len(slots)
        if self.steps > MAX_STEPS:
            raise LimitError(f"it takes more than {MAX_STEPS} steps on this alphabet")
        if not slots:
            constant = self.apply(node, *(part(()) for part in parts))
            return lambda _: constant, slots
        apply = cache(lambda *values: self.apply(node, *values))
        if len(slots) == len(self.cells):
            return lambda letters: apply(*[part(letters) for part in parts]), slots
        seen, known = itemgetter(*slots), {}

        def remembered(letters: tuple[str, ...]) -> Any:
            if (key := seen(letters)) not in known:
                known[key] = apply(*[part(letters) for part in parts])
            return known[key]

        return remembered, slots

    def indices_of(self, node: Node) -> list[tuple[str, ...]]:
        """All that the indices of an indexed parameter can be, as they are spelled in names."""
        spelled, slots = self.compile(Node("indices", node.parts))
        choices = (self.numbers if i in slots else [""] for i in range(len(self.cells)))
        return list(dict.fromkeys(map(spelled, product(*choices))))

    def value(self, part: object) -> Expr:
        if isinstance(part, bool):
            raise InputError("a condition goes in square brackets, as [d = a]")
        if isinstance(part, str) and self.numbers[part] is None:
            raise InputError(
                f"the letter '{part}' is not a number; ask for it in a condition, as [d = '{part}']"
            )
        value = self.numbers[part] if isinstance(part, str) else part
        if not isinstance(value, Expr):
            raise InputError("unexpected ','")
        return value

    def number(self, part: object, user: str = "a condition or mod") -> Expr:
        if (value := self.value(part)).free_symbols:
            name = excerpt(min(map(str, value.free_symbols)))
            raise InputError(
                f"{user} cannot depend on the parameter '{name}'; "
                "give it a value, or put it in quotes if it is a letter"
            )
        return value

    def holds(self, left: object, sign: str, right: object) -> bool:
        if sign in ("==", "!="):
            if isinstance(left, str) and isinstance(right, str):
                return bool(_COMPARE[sign](left, right))
            word, other = (left, right) if isinstance(left, str) else (right, left)
            mixed = any(x is not None for x in self.numbers.values())
            self.number(other)
            if mixed and isinstance(word, str) and self.numbers[word] is None:
                return sign == "!="
        return bool(_COMPARE[sign](_order(self.number(left), self.number(right)), 0))

    def spelled(self, index: object) -> str:
        """An index as part of a name: -1 is m1, and 1/2 is 1over2."""
        if isinstance(index, str) and re.fullmatch(r"\w+", index) and normalize(index) == index:
            return index
        if isinstance(index, str) and self.numbers[index] is None:
            return _SIGNS_AS_WORDS.get(index) or str(list(self.numbers).index(index))
        if not (value := self.value(index)).is_Rational or max(abs(value.p), value.q) > 10**18:
            raise InputError(f"the index {excerpt(value)} is not a letter or a short fraction")
        return str(value).replace("-", "m").replace("/", "over")

    def exclusive_or(self, values: Sequence[object]) -> bool | Expr:
        if len(values) < 2:
            raise InputError("xor takes two or more arguments")
        if all(isinstance(value, bool) for value in values):
            return values.count(True) % 2 == 1
        numbers = [self.number(value, "xor") for value in values]
        for number in numbers:
            if not (number.is_Integer and number >= 0):
                raise InputError(f"xor takes whole numbers from 0 up, not {excerpt(number)}")
        return sympy.Integer(reduce(xor, map(int, numbers)))

    def elementary_rule(self, values: Sequence[object]) -> str:
        """The letter that Wolfram's rule N gives above three cells.

        The cells are read from left to right as a binary number i, and bit i of N is the result.
        """
        if len(self.numbers) != 2:
            raise InputError(f"wolfram needs two letters, and there are {len(self.numbers)}")
        number = self.number(values[0], "wolfram")
        if not (number.is_Integer and 0 <= number <= 255):
            raise InputError(f"wolfram takes a whole number from 0 to 255, not {excerpt(number)}")
        letters = list(self.numbers)  # Those that play 0 and 1.
        if None not in self.numbers.values():
            letters.sort(key=self.value)
        position = 0
        for cell in values[1:]:
            bits = [bit for bit, letter in enumerate(letters) if self.holds(cell, "==", letter)]
            if not bits:
                raise InputError(f"wolfram takes letters, and {excerpt(cell)} is none")
            position = 2 * position + bits[0]
        return letters[int(number) >> position & 1]

    def call(self, function: str, values: Sequence[object]) -> bool | Expr | str:
        if function == "wolfram":
            return self.elementary_rule(values)
        if function == "xor":
            return self.exclusive_or(values)
        numbers = [self.number(value, function) for value in values]
        if function in ("max", "min"):
            if len(numbers) < 2:
                raise InputError(f"{function} takes two or more arguments")
            ordered = sorted(numbers, key=cmp_to_key(_order))
            return ordered[-1] if function == "max" else ordered[0]
        if len(numbers) > 1:
            raise InputError(f"{function} takes one argument")
        sign = sympy.Integer(sign_of(numbers[0]))
        return sign if function == "sign" else sign * numbers[0]

    def apply(self, node: Node, *values: Any) -> Any:
        kind, _, text = node
        if kind == "name":
            return self.symbols[text]
        if kind == "letter":
            if to_letter(text) not in self.numbers:
                known = excerpt(", ".join(self.numbers))
                raise InputError(f"the letter '{excerpt(text)}' is not in the alphabet ({known})")
            return to_letter(text)
        if kind == "bracket" or kind in _LOGIC:
            if not all(isinstance(value, bool) for value in values):
                hint = _FOR_VALUES[kind]
                raise InputError(f"'{text or kind}' takes conditions, such as d = a; {hint}")
            return _LOGIC[kind](values) if kind in _LOGIC else sympy.Integer(int(values[0]))
        self.operations += 1
        if self.operations > MAX_OPERATIONS:
            raise LimitError(f"it takes more than {MAX_OPERATIONS} different operations")
        if kind == "compare":
            links = zip(pairwise(values), text.split(), strict=True)
            return all(self.holds(x, sign, y) for (x, y), sign in links)
        if kind == "mod":
            value, modulus = map(self.number, values)
            if not (value.is_Rational and modulus.is_Rational and modulus > 0):
                raise InputError("mod takes a rational number and a positive one")
            return value % modulus
        if kind == "xor":
            return self.exclusive_or(values)
        if kind == "of letters":
            return self.call(text, values)
        if kind == "indices":
            return tuple(map(self.spelled, values))
        if kind == "indexed":
            return self.symbols[indexed_name(text, [*map(self.spelled, values)])]
        return ENTRIES.combine(node, [self.value(value) for value in values])
