"""Check certificates of algebraic identities that hold on every alphabet.

    python -I -S check.py FILE-OR-DIR ...

prints the statement that each certificate proves, and exits with 1 if any is invalid. This file
needs only Python's standard library. It searches for nothing: it replays the steps that the
certificate lists. Read the printed statement, since a certificate proves that and no more.

Formulas
--------
The alphabet S is any finite set of two letters or more. An *array*, such as T or p, gives a real
number to each tuple of letters, and T(a,b,c;d) is one of its *entries* (";" is the same as ",").
A formula is made of entries, whole numbers, + - * /, powers ^0 to ^64, and sums over S, written
sum(b, p(b)*T(a,b,c;d)). The names s, 0, 1, ... are *fixed letters* of S; any other name in an entry
is an *index*. An equation "left = right" is meant for all letters in place of its *free* indices,
those that no sum binds. The hypothesis "p > 0" says that every entry of p is positive.

The format of a certificate
---------------------------
A certificate is a JSON object. The keys "given", "goal" and "steps" are required.

given     The hypotheses: a list of equations, and of texts such as "p > 0".
define    Abbreviations, in order, such as {"BF(a;c)": "sum(b, B(a;b)*F(b;c))"}.
windows   Abbreviations for the joint law of some cells (x, t) of a space-time diagram, such as
          {"P": [[0, 0], [0, 2]]}. The checker writes that formula itself: see `define_window`.
split     If true, the letter s is treated apart: see "Treating s apart" below.
goal      One equation, or a list of goals, which are numbered from 1. A goal is either
          {"then": equation}, or a face induction {"slot", "rising", "falling", "before", "after"}.
          Either may have "if", a list of further hypotheses for that goal alone.
steps     A list of steps. Each has "goal", the number of its goal, and is of one of three kinds:
          {"use": equation, "at": {index: letter}, "peel": "left" or "right"}
          {"use": equation, "at": {index: letter}, "times": formula, "over": [index, ...]}
          {"rename": formula, "at": {index: new name}}
          "use" repeats the exact text of a hypothesis or of an earlier goal, and "at" says what to
          put for its indices. With "split", a step may also have "case", a list of indices.

For example, this certificate multiplies its hypothesis by p(b) and sums it over b:

    {"given": ["sum(d, T(a,b,c;d)) = 1"],
     "goal": "sum(d, sum(b, p(b)*T(a,b,c;d))) = sum(b, p(b))",
     "steps": [{"goal": 1, "use": "sum(d, T(a,b,c;d)) = 1", "at": {},
                "times": "p(b)", "over": ["b"]}]}

Why an accepted certificate proves the printed statement
--------------------------------------------------------
Fix any alphabet, any arrays that satisfy the hypotheses, and any letters for the free indices.

1. Every formula is expanded into a sum of *terms* with rational coefficients. A term is a product
   of powers of entries, summed over some indices. Expanding uses only distributivity and the
   exchange of finite sums, so it keeps the value. It could go wrong in two ways, and both are
   refused: a sum that would *capture* an index from outside it (`multiply`, `sum_over`,
   `substitute`), and a division by anything but a non-zero number times entries of positive arrays
   (`Context.divide`). An abbreviation cannot be circular or change its meaning (`Context.define`).
2. A step can use only a hypothesis, or an earlier goal whose own "if" is in force. So the equation
   that it uses is true, and it stays true when letters are put for its indices (`instance`).
3. A "peel" step replaces a sum inside one side of the goal by its value, which a true equation
   gives. This keeps the value of that side (`peel`).
4. Every other step names an expression whose value is zero. Either it is left - right of a true
   equation, multiplied by "times" and summed "over" some indices; or it is the difference of two
   formulas that differ only in the names of their summed indices (`zero_of_step`).
5. These zeros are subtracted from left - right of the goal, and every term must then cancel
   exactly (`confirm`). Hence left = right. Nothing here depends on the size of the alphabet.
6. For a face induction, 1 to 5 prove an identity on one face. The step from there to every finite
   set of faces is the one argument that is not replayed; it is written out in `face_induction`.

Treating s apart
----------------
With "split", every index runs over the letters other than s. Then sum_star(i, ...) is the sum over
those letters, and sum(i, ...) is expanded as that sum plus the term at s. An equation that ends
with " for letters other than s" is stated, and may be used, only for such letters. Any other goal
is proved once for each subset of its free indices, with s put for the indices of that subset. The
"case" of a step names its subset. Together the cases cover all letters.
"""

import ast
import json
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations, pairwise
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

# Past these limits a certificate is refused, so that a short file cannot exhaust the memory.
MAX_COUNT = 200_000  # Of terms, cases or cells.
MAX_NUMBER = 2**50_000
MAX_POWER = 64

STARRED = " for letters other than s"
POSITIVITY = r"[A-Za-z0-9_]+ > 0"
DIAGRAM = "if lines 0 and 1 are a chain (first, rising, falling), and face draws each later cell"


def need(condition: object, fault: str) -> None:
    """Reject the certificate, for the given fault, unless the condition holds."""
    if not condition:
        raise ValueError(fault)


# Terms, and sums of terms.


class Entry(NamedTuple):
    """An entry of an array: T(a,b,c;d) is Entry("T", ("a", "b", "c", "d"))."""

    array: str
    letters: tuple[str, ...]


class Term(NamedTuple):
    """A product of entries, each with a non-zero power, summed over the indices in `summed`."""

    summed: frozenset[str]
    factors: frozenset[tuple[Entry, int]]

    def names(self) -> set[str]:
        """All the indices and fixed letters that occur in the term."""
        return {name for entry, _ in self.factors for name in entry.letters} | self.summed


Sum = dict[Term, Fraction]  # Each term with its non-zero coefficient. The empty sum is zero.
Step = Mapping[str, Any]
Cell = tuple[int, int]  # (x, t)
Key = TypeVar("Key")
Number = TypeVar("Number", int, Fraction)

EMPTY_PRODUCT = Term(summed=frozenset(), factors=frozenset())


class Equation(NamedTuple):
    """The two sides of an equation, expanded."""

    left: Sum
    right: Sum


def is_index(name: str) -> bool:
    """Whether the name is an index, as opposed to a fixed letter s, 0, 1, ..."""
    return name != "s" and name.isidentifier()


def is_index_or_letter(name: str) -> bool:
    return name.isidentifier() or name.isdigit()


def free_indices(*sums: Sum) -> set[str]:
    """The indices that occur in some term without being summed there."""
    unsummed = (term.names() - term.summed for terms in sums for term in terms)
    return {name for names in unsummed for name in names if is_index(name)}


def collect(items: Iterable[tuple[Key, Number]]) -> dict[Key, Number]:
    """Add up the numbers that have the same key, and drop the keys whose total is zero."""
    totals: dict[Key, Number] = {}
    for key, number in items:
        total = totals[key] + number if key in totals else number
        totals[key] = total
        need(len(totals) < MAX_COUNT, "too large")
        need(abs(total.numerator) < MAX_NUMBER and total.denominator < MAX_NUMBER, "too large")
    return {key: total for key, total in totals.items() if total}


def make_term(summed: Iterable[str], factors: Iterable[tuple[Entry, int]]) -> Term:
    """The term with these factors. The powers of a repeated entry add up."""
    return Term(frozenset(summed), frozenset(collect(factors).items()))


def constant(number: int) -> Sum:
    return collect([(EMPTY_PRODUCT, Fraction(number))])


def add(first: Sum, second: Sum) -> Sum:
    return collect([*first.items(), *second.items()])


def subtract(first: Sum, second: Sum) -> Sum:
    return add(first, {term: -coefficient for term, coefficient in second.items()})


def multiply(first: Sum, second: Sum) -> Sum:
    """Multiply term by term: (sum over i of f) (sum over j of g) = sum over i and j of f g.

    That is true only if i does not occur in g, nor j in f.
    """
    need(len(first) * len(second) < MAX_COUNT, "too large")
    products = []
    for one, coefficient in first.items():
        for other, other_coefficient in second.items():
            captured = one.summed & other.names() or other.summed & one.names()
            need(not captured, "a captured index")
            term = make_term(one.summed | other.summed, [*one.factors, *other.factors])
            products.append((term, coefficient * other_coefficient))
    return collect(products)


def sum_over(index: str, terms: Sum) -> Sum:
    """Sum every term over one more index, which none of them may be summed over already."""
    need(is_index(index) and all(index not in term.summed for term in terms), "a captured index")
    return {
        Term(term.summed | {index}, term.factors): coefficient
        for term, coefficient in terms.items()
    }


def substitute(terms: Sum, at: Mapping[str, str]) -> Sum:
    """Put letters or indices for free indices, and new names for summed ones, all at once.

    The summed indices of a term must remain indices, distinct from each other and from its free
    ones. Then renaming them does not change its value.
    """
    need(all(is_index(name) for name in at), "a fixed letter is replaced")
    results = []
    for term, coefficient in terms.items():
        summed = {at.get(name, name) for name in term.summed}
        unsummed = {at.get(name, name) for name in term.names() - term.summed}
        still_bound = {name for name in summed if is_index(name)} - unsummed
        need(len(still_bound) == len(term.summed), "a captured index")
        factors = [
            (Entry(entry.array, tuple([at.get(name, name) for name in entry.letters])), power)
            for entry, power in term.factors
        ]
        results.append((make_term(summed, factors), coefficient))
    return collect(results)


def only_term(terms: Sum) -> tuple[Term, Fraction]:
    """The term of a sum that must have exactly one, and its coefficient."""
    need(len(terms) == 1, "a single product is needed")
    [(term, coefficient)] = terms.items()
    return term, coefficient


def positive_arrays(hypotheses: Iterable[str]) -> set[str]:
    """The arrays that a hypothesis such as "p > 0" declares positive."""
    return {text.split()[0] for text in hypotheses if re.fullmatch(POSITIVITY, text)}


# From text to sums of terms.


class Context:
    """The abbreviations and the hypotheses in force, and the reading of formulas under them."""

    def __init__(self, split: bool, positive: set[str]) -> None:
        self.split = split
        self.positive = positive  # The arrays whose entries may be divided by.
        self.arrays: set[str] = set()  # The names that formulas have used for arrays so far.
        self.abbreviations: dict[str, tuple[list[str], Sum]] = {}  # Parameters, and the body.
        self.known: dict[str, Equation] = {}  # What a step may use, by its text.

    def read(self, text: str) -> Sum:
        """Expand a formula. Python's parser finds its structure; nothing is evaluated."""
        python = text.strip(" ").replace(";", ",").replace("^", "**")
        need(re.fullmatch(r"[A-Za-z0-9_ +*/(),-]+", python), f"not a formula: {text}")
        return self.expand(ast.parse(python, mode="eval").body)

    def read_equation(self, text: str) -> Equation:
        if self.split:
            text = text.removesuffix(STARRED)
        left, right = text.split("=")
        return Equation(self.read(left), self.read(right))

    def read_hypotheses(self, texts: Iterable[str]) -> dict[str, Equation]:
        """The hypotheses that are equations, by their text."""
        return {
            text: self.read_equation(text) for text in texts if not re.fullmatch(POSITIVITY, text)
        }

    def expand(self, node: ast.expr) -> Sum:
        match node:
            case ast.Constant(value=int(number)):
                return constant(number)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return subtract({}, self.expand(operand))
            case ast.BinOp(left=left, op=ast.Add(), right=right):
                return add(self.expand(left), self.expand(right))
            case ast.BinOp(left=left, op=ast.Sub(), right=right):
                return subtract(self.expand(left), self.expand(right))
            case ast.BinOp(left=left, op=ast.Mult(), right=right):
                return multiply(self.expand(left), self.expand(right))
            case ast.BinOp(left=left, op=ast.Div(), right=right):
                return self.divide(self.expand(left), self.expand(right))
            case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(power))):
                need(power <= MAX_POWER, f"not a formula: {ast.unparse(node)}")
                base, result = self.expand(left), constant(1)
                for _ in range(power):
                    result = multiply(result, base)
                return result
            case ast.Call(func=ast.Name(id="sum"), args=[ast.Name(id=index), operand]):
                body = self.expand(operand)
                term_at_s = substitute(body, {index: "s"}) if self.split else {}
                return add(sum_over(index, body), term_at_s)
            case ast.Call(func=ast.Name(id="sum_star"), args=[ast.Name(id=index), operand]):
                need(self.split, "sum_star without split")
                return sum_over(index, self.expand(operand))
            case ast.Call(func=ast.Name(id=name), args=letters, keywords=[]):
                need(not name.startswith("sum"), f"not a formula: {ast.unparse(node)}")
                return self.entry(name, *map(ast.unparse, letters))
        raise ValueError(f"not a formula: {ast.unparse(node)}")

    def divide(self, numerator: Sum, denominator: Sum) -> Sum:
        """Divide by a non-zero number times a product of entries of positive arrays."""
        term, coefficient = only_term(denominator)
        all_positive = all(entry.array in self.positive for entry, _ in term.factors)
        need(all_positive and not term.summed, "a division by what may be zero")
        inverse = make_term((), ((entry, -power) for entry, power in term.factors))
        return multiply(numerator, {inverse: 1 / coefficient})

    def entry(self, name: str, *letters: str) -> Sum:
        """Expand name(letters): an abbreviation if there is one, and otherwise an array's entry."""
        need(all(map(is_index_or_letter, letters)), f"{name} takes letters")
        if name in self.abbreviations:
            parameters, body = self.abbreviations[name]
            return substitute(body, dict(zip(parameters, letters, strict=True)))
        self.arrays.add(name)
        return {make_term((), [(Entry(name, letters), 1)]): Fraction(1)}

    def define(self, name: str, parameters: list[str], body: Sum) -> None:
        """Add an abbreviation. Its name must be new, so its own body cannot have used it."""
        is_new = name not in self.arrays and name not in self.abbreviations
        need(name.isidentifier() and is_new, f"{name} is taken")
        need(len(set(parameters)) == len(parameters), f"{name} repeats a parameter")
        need(free_indices(body) <= set(parameters), f"{name} has an index that is no parameter")
        self.abbreviations[name] = parameters, body


# Space-time diagrams. A cell is (x, t) with x + t even. A face is a cell d with its three parents:
#
#         d          d = (x, t)
#       a   c        a = (x - 1, t - 1) and c = (x + 1, t - 1)
#         b          b = (x, t - 2)


def define_window(context: Context, name: str, cells: list[Cell]) -> None:
    """Define name(one letter for each cell) as the probability that the cells hold those letters.

    Lines 0 and 1 form a zigzag, which is read from left to right as a Markov chain. Its first cell
    has the law first(x), a step up has the weight rising(x,y), and a step down falling(x,y). Every
    later cell d is drawn from its parents with the weight face(a,b,c,d). The probability is thus
    the product of one weight for each of the cells, their ancestors, and the stretch of the zigzag
    under them, summed over all the cells that are not in the window.
    """
    on_lattice = all(type(x) is type(t) is int and t >= 0 and (x + t) % 2 == 0 for x, t in cells)
    need(on_lattice and not context.split, f"{name} is not a window")

    def index_of(cell: Cell) -> str:
        x, t = cell
        return f"{name}_{x}_{t}".replace("-", "m")

    weights = []
    seen = set(cells)
    queue = list(dict.fromkeys(cells))
    first_x, _ = cells[0]
    for x, t in queue:  # The queue grows as ancestors are found.
        need(len(queue) < MAX_COUNT and abs(x - first_x) < MAX_COUNT, f"{name} is too large")
        if t >= 2:
            parents = [(x - 1, t - 1), (x, t - 2), (x + 1, t - 1)]
            queue += [parent for parent in parents if parent not in seen]
            seen.update(parents)
            weights.append(context.entry("face", *map(index_of, [*parents, (x, t)])))

    columns = [x for x, t in seen if t < 2]
    zigzag = [(x, x % 2) for x in range(min(columns), max(columns) + 1)]
    weights.append(context.entry("first", index_of(zigzag[0])))
    for previous, (x, t) in pairwise(zigzag):
        step = "rising" if t == 1 else "falling"
        weights.append(context.entry(step, index_of(previous), index_of((x, t))))

    factors: list[tuple[Entry, int]] = []
    for weight in weights:
        term, coefficient = only_term(weight)
        need(not term.summed and coefficient == 1, "weights must be plain products")
        factors += term.factors
    shown = [index_of(cell) for cell in cells]
    hidden = {index_of(cell) for cell in [*seen, *zigzag]} - set(shown)
    context.define(name, shown, {make_term(hidden, factors): Fraction(1)})


def face_induction(context: Context, goal: Mapping[str, str]) -> tuple[Equation, str]:
    """The identity to prove on one face, and the sentence that follows for all sets of faces.

    An edge from x to y on its right has the weight "rising" or "falling", a formula in x and y. A
    face has the weights "before" and "after", formulas in a, b, c and d. The "slot" is one of these
    four corners. The two edges of a face that end at its slot are its *entrances*, and the other
    two are its *exits*. The identity on one face is

        entrances * before = exits * after.

    If the goal has no "after", that weight is 1, and the left side is summed over the slot.

    The same identity then holds for any finite set of faces, with the entrances and the exits on
    the border of the set, by induction on the number of faces. Take a face whose slot lies furthest
    out in the slot's own direction (lowest, for b). No other face of the set has that cell, so both
    entrances of this face are on the border. If the cell is summed out, it occurs in no other
    factor, since the sentence requires that it is on no exit of weight other than 1. So the
    identity on one face applies, and replaces the two entrances by the two exits. Each of these is
    an exit of the whole set, or else an entrance of the remaining faces, which are one fewer.
    """
    slot = goal["slot"]
    sums_out_slot = "after" not in goal
    before, after = goal["before"], goal.get("after", "1")
    rising, falling = context.read(goal["rising"]), context.read(goal["falling"])
    left, right = context.read(before), context.read(after)
    is_local = free_indices(rising, falling) <= {"x", "y"}
    is_local = is_local and free_indices(left, right) <= {"a", "b", "c", "d"}
    need(is_local and slot in ("a", "b", "c", "d") and not context.split, "not a face induction")

    edges = [("b", "c", rising), ("a", "d", rising), ("a", "b", falling), ("d", "c", falling)]
    for start, end, weight in edges:
        on_this_edge = substitute(weight, {"x": start, "y": end})
        if slot in (start, end):
            left = multiply(left, on_this_edge)
        else:
            right = multiply(right, on_this_edge)

    proviso = ""
    if sums_out_slot:
        left = sum_over(slot, left)
        proviso = f", if each cell {slot} is summed out and is on no exit of weight other than 1"
    sentence = (
        f"on every finite set of faces, entrances * product of {before} = exits * product of "
        f"{after}{proviso} (a border edge is an entrance if it ends at {slot}, else an exit; "
        f"from x rightwards to y it weighs {goal['rising']} up, {goal['falling']} down)"
    )
    return Equation(left, right), sentence


# The steps of a proof.


def instance(context: Context, step: Step) -> Equation:
    """The known equation that a step uses, with the step's letters put for its indices."""
    text = step["use"]
    need(text in context.known, f"neither given nor proved before: {text}")
    equation, at = context.known[text], step["at"]
    need(all(map(is_index_or_letter, at.values())), "not a letter")
    if text.endswith(STARRED):
        # An index runs over the letters other than s, but a fixed letter might be s.
        replacements = [at.get(index, index) for index in free_indices(*equation)]
        need(all(map(is_index, replacements)), "a letter that may be s")
    return Equation(substitute(equation.left, at), substitute(equation.right, at))


def peel(context: Context, side: Sum, steps: list[Step]) -> Sum:
    """Remove sums from a side that is a single term, one for each step, and keep its value.

    A step uses an equation (sum over I of old) = new, in either order, where old and new are
    products. The side is written as the sum over I, and perhaps more, of old * rest. If no index
    of I occurs in rest, then rest comes out of the sum over I, which leaves new * rest.
    """
    term, coefficient = only_term(side)
    summed = set(term.summed)
    powers = Counter(dict(term.factors))
    # How often each index occurs among the factors whose power is not zero.
    occurrences = Counter(name for entry, _ in term.factors for name in entry.letters)

    def multiply_by(entry: Entry, power: int) -> None:
        was_present = powers[entry] != 0
        powers[entry] += power
        if powers[entry] < 0:
            need(entry.array in context.positive, "a division by what may be zero")
        is_present = powers[entry] != 0
        for name in entry.letters:
            occurrences[name] += is_present - was_present

    def need_absent(indices: Iterable[str]) -> None:
        is_absent = all(occurrences[index] == 0 for index in indices)
        need(is_absent, "a sum over an index that occurs elsewhere")

    for step in steps:
        equation = instance(context, step)
        if not any(term.summed for term in equation.left):
            equation = Equation(equation.right, equation.left)
        old, old_coefficient = only_term(equation.left)
        new, new_coefficient = only_term(equation.right)
        need(old.summed and old.summed <= summed and not new.summed, "no such sum to peel")

        for entry, power in old.factors:  # This leaves rest.
            multiply_by(entry, -power)
        need_absent(old.summed)
        for entry, power in new.factors:
            multiply_by(entry, power)
        need_absent(old.summed)
        summed -= old.summed
        coefficient *= new_coefficient / old_coefficient
    return {make_term(summed, powers.items()): coefficient}


def zero_of_step(context: Context, step: Step) -> Sum:
    """The expression that a step other than a peel names. Its value is zero."""
    if "rename" in step:
        # A sum does not depend on the names of its indices.
        terms = context.read(step["rename"])
        need(all(set(step["at"]) <= term.summed for term in terms), "a free index is renamed")
        return subtract(terms, substitute(terms, step["at"]))
    # Left - right of a true equation is zero at all letters, so any sum of its multiples is too.
    multiplier = context.read(step["times"])
    equation = instance(context, step)
    zero = multiply(multiplier, subtract(equation.left, equation.right))
    for index in step["over"]:
        zero = sum_over(index, zero)
    return zero


def confirm(context: Context, equation: Equation, steps: list[Step]) -> None:
    """Reject the certificate unless these steps prove the equation."""
    left, right = equation
    if left_peels := [step for step in steps if step.get("peel") == "left"]:
        left = peel(context, left, left_peels)
    if right_peels := [step for step in steps if step.get("peel") == "right"]:
        right = peel(context, right, right_peels)
    remainder = subtract(left, right)
    for step in steps:
        if step.get("peel") not in ("left", "right"):
            remainder = subtract(remainder, zero_of_step(context, step))
    need(not remainder, "an unfinished proof")


def cases(equation: Equation, s_is_apart: bool) -> Iterator[tuple[frozenset[str], Equation]]:
    """Each subset of the free indices that may equal s, with the equation in that case."""
    indices = sorted(free_indices(*equation)) if s_is_apart else []
    need(2 ** len(indices) < MAX_COUNT, "too large")
    for size in range(len(indices) + 1):
        for subset in combinations(indices, size):
            at = dict.fromkeys(subset, "s")
            in_this_case = Equation(substitute(equation.left, at), substitute(equation.right, at))
            yield frozenset(subset), in_this_case


# Whole certificates.


class Lemma(NamedTuple):
    """A goal that has been proved. Later goals may use it, if they too assume its hypotheses."""

    hypotheses: set[str]
    text: str
    equation: Equation


def read_abbreviations(context: Context, certificate: Mapping[str, Any]) -> list[str]:
    """Define the certificate's abbreviations, and return the lines that state them."""
    lines = []
    for head, body in certificate.get("define", {}).items():
        name, *parameters = re.findall(r"\w+", head, re.ASCII)
        context.define(name, parameters, context.read(body))
        lines.append(f"where {name}({','.join(parameters)}) = {body}")
    for name, cells in certificate.get("windows", {}).items():
        define_window(context, name, [(x, t) for x, t in cells])
        lines.append(f"where {name} is the law of the cells {cells}, {DIAGRAM}")
    return lines


def check(certificate: Mapping[str, Any]) -> list[str]:
    """Check a certificate, and return the lines of the statement that it proves.

    An invalid certificate raises ValueError. A malformed one may raise another exception.
    """
    given, goals = certificate["given"], certificate["goal"]
    if isinstance(goals, str):
        goals = [{"then": goals}]
    context = Context(split=certificate.get("split") is True, positive=positive_arrays(given))
    lines = [f"given {text}" for text in given]
    lines += read_abbreviations(context, certificate)
    given_equations = context.read_hypotheses(given)

    # The steps, by the number of their goal and by their case.
    unused_steps: dict[tuple[int, frozenset[str]], list[Step]] = {}
    for step in certificate["steps"]:
        unused_steps.setdefault((step["goal"], frozenset(step.get("case", ()))), []).append(step)

    lemmas: list[Lemma] = []
    for number, goal in enumerate(goals, 1):
        own_hypotheses = goal.get("if", [])
        context.positive = positive_arrays([*given, *own_hypotheses])
        context.known = given_equations | context.read_hypotheses(own_hypotheses)
        for lemma in lemmas:
            if lemma.hypotheses <= set(own_hypotheses):
                context.known[lemma.text] = lemma.equation

        if "slot" in goal:
            equation, text = face_induction(context, goal)
        else:
            text = goal["then"]
            equation = context.read_equation(text)
            # `context.known` is already fixed for this goal, which thus cannot use itself.
            lemmas.append(Lemma(set(own_hypotheses), text, equation))

        for case, in_this_case in cases(equation, context.split and not text.endswith(STARRED)):
            confirm(context, in_this_case, unused_steps.pop((number, case), []))
        condition = f"if {' and '.join(own_hypotheses)}, then " if own_hypotheses else ""
        lines.append(f"{number}. {condition}{text}")
    need(goals and not unused_steps, "no goal, or a step that belongs to none")
    return lines


def main(arguments: list[str]) -> int:
    """Check the named files, and the JSON files of the named folders. Return the exit code."""
    files = []
    for path in map(Path, arguments):
        files += sorted(path.glob("*.json")) or [path]
    if not files:
        print("usage: check.py FILE-OR-DIR ...")
        return 1

    all_valid = True
    for file in files:
        try:
            lines = check(json.loads(file.read_text(encoding="utf-8")))
            print(f"{file.name!a} proves, for every alphabet:", *lines, sep="\n  ")
        except Exception as fault:  # Whatever goes wrong, the certificate is not valid.
            print(f"{file.name!a} is REJECTED: {type(fault).__name__} {str(fault)[:200]!a}")
            all_valid = False
    print(f"{len(files)} checked")
    return 0 if all_valid else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
