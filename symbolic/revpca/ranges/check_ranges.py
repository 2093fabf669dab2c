"""Confirm that a PCA is ergodic on ranges of its parameters:  python -I -S check_ranges.py FILE

It prints what is proved and exits 0, or says what is wrong and exits 1. It searches for nothing,
uses only Python's standard library, and computes only with integers and fractions.

THE CERTIFICATE

It is a JSON object with exactly these keys. A rational is a string, such as "-3/4" or "0.68".

  "parameters"  The names of one or two parameters.
  "alphabet"    The n letters.
  "lattice"     {"shape": "line", "parents": k}: a new cell depends on k consecutive cells of the
                line before it. {"shape": "zigzag", "parents": 3}: it depends on its neighbours a
                and c one step earlier and on its own letter b two steps earlier, listed as a, b, c.
  "kernel"      Each entry once, as {"parents": [letters], "d": letter, "T": polynomial}. T is the
                chance that the new cell is d, written as in "1 - 2*p + 1/2*p^2*q". The value is
                null if the entries are not polynomials; each proof then has its own, under "near".
  "pieces"      A list of objects, each of which makes a claim about a box:

    "ranges"    For each parameter, [low, high]. The ends may be equal.
    "except"    The corners and sides that the claim leaves out, each given by the values that it
                fixes: {"p": "0"} is a side of a rectangle, and {"p": "0", "q": "0"} is a corner.
    "verdict"   "yes" for ergodic, or "no".
    "method"    "dobrushin", "fourier" or "coupling", which are checked here; or the name of a
                theorem. A piece that rests on a theorem is reported as not checked.
    "near"      Optional: {"kernel": entries as above, "distance": rational}. In place of "kernel",
                the claim then covers every PCA whose entries are within that distance of these.
    "window"    Only for a coupling: {"cells": L, "copies": ..., "degrees": [one for each
                parameter], "g": [tables], "h": table}. Step 4 says what they mean.

THE ARGUMENT

1. Polynomials on a box. Write a parameter as low (1 - s) + high s, with 0 <= s <= 1. A polynomial
   of degree at most m is then a sum of terms c_i s^i (1 - s)^(m - i). With two parameters there are
   two indices, i and j. Call the c_i its *coefficients*. No term changes sign, and the terms that
   do not vanish are these: all of them inside the range, i = 0 at its low end, and i = m at its
   high end. So suppose that no coefficient is positive. Then the polynomial is negative on a *part*
   of the box (a corner, an open side or the inside) if it has a negative coefficient that counts
   there.

2. Control kernels. The polynomials B_i = binomial(m, i) s^i (1 - s)^(m - i) are at least 0 and sum
   to 1. The kernel is T = sum of B_i T_i, where T_i holds the i-th coefficients of the entries,
   over binomial(m, i). We check that each T_i is a kernel. Then so is T, on the whole box.

3. Two criteria. Dobrushin's sum adds, over the parents, the greatest total variation by which that
   parent alone moves the law of d. Fourier's sum, for two letters read as 1 and -1, adds the
   absolute coefficients of E[d] as a polynomial in the parents. If either is below 1, the PCA is
   ergodic. Both are convex in T. So the sum for T, less 1, is at most the polynomial whose
   coefficients are binomial(m, i) (the sum for T_i, less 1), and step 1 shows where that is
   negative.

4. Coupling. Run two copies of the PCA. At each new cell, draw i with chance B_i, and then draw both
   letters from T_i so that they agree as often as they can. Each copy follows T, and equal parents
   give equal letters. Together the copies are a PCA on pairs of letters. If "copies" is "any", all
   pairs occur. On two letters, "ordered" says that one copy stays below the other, and "reversed",
   on a line, that the lower one becomes the upper one at each step. Then we write the lower copy
   first, and check that the pair (1, 0) never arises.

   A *window* W is a word of L pairs. A table has, for each word of pairs in lexicographic order,
   the integer coefficients of a polynomial of the stated degrees, with j running fastest.

   On a line, a step turns W into a word W' of L - k + 1 pairs. There is one table g on such words,
   and h is on L - 1 pairs. With "first" and "last" for as many cells as a table needs,

       drift(W) = E[g(W')] - g(first of W) + h(first of W) - h(last of W).

   On a zigzag, W is a b a ... a, and a step replaces each b, which gives W'. There are two tables
   g0 and g1 on L - 1 pairs, h is on L - 2, and

       drift(W) = E[g1(first of W') + g0(last of W')] - g0(first of W) - g1(last of W)
                  + h(first of W) - h(last of W).

   We check that g >= 0, that all tables are 0 on words where the copies agree, and by step 1 that
   the drift is negative on every window where they differ. Fix a point of the box. There are
   finitely many windows, so these drifts are at most some -delta < 0. Start from copies that differ
   in one cell, and let Phi be the sum of g over all positions. Summed over all windows, the h terms
   cancel. So a step lowers the mean of Phi by at least delta N, where N windows differ. For some
   constant C we have Phi <= C N, so the mean of Phi falls geometrically. As Phi >= 0 after the
   step, also delta N <= Phi. So the chance that the copies still differ falls geometrically. A
   given set of cells at time t depends on O(t) cells of the start. Change one start into another a
   cell at a time: the laws of that set differ by O(t) times a geometric term. So every start leads
   to the same limit law, and the PCA is ergodic.

5. A distance. If each entry may be off by eps, each law of d is off by at most n eps / 2 in total
   variation. Each check adds the resulting error, whose derivation stands beside it.
"""

import json
import re
import sys
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import ceil, comb, lcm, prod
from pathlib import Path
from typing import Any

Index = tuple[int, int]  # (i, j). With one parameter, j is always 0.
Polynomial = dict[Index, Any]  # Integers or fractions. A missing index stands for 0.
Word = tuple[int, ...]  # Letters, or pairs of letters, by their positions in a list.
Entries = dict[Word, list[Polynomial]]  # For each word of parents, the chance of each d.
Rows = dict[Word, list[Fraction]]  # The same, at one point.
Table = dict[Word, Polynomial]
Box = tuple[tuple[Fraction, Fraction], ...]  # The two ends for each parameter.

CHECKED_METHODS = ("dobrushin", "fourier", "coupling")
THEOREMS = {
    "yes": ("theorem-8", "line-law", "markov-law"),
    "no": ("several-laws", "frozen-pattern", "liggett"),
}
LARGEST = 40  # Of a power, a window or a number of parents. More could never be checked.


class NotProved(Exception):
    """The certificate is malformed, or one of its inequalities is false."""


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise NotProved(fault)


@dataclass(frozen=True)
class Window:
    """The tables of a coupling."""

    cells: int
    copies: str
    degrees: Index
    g: list[Table]
    h: Table


@dataclass(frozen=True)
class Claim:
    """One piece of a certificate. Here `entries` are in powers of the parameters themselves."""

    box: Box
    left_out: tuple[Box, ...]
    verdict: str
    method: str
    shape: str
    entries: Entries | None
    distance: Fraction | None = None
    window: Window | None = None


# ---------- Step 1: polynomials on a box ----------


def add_product(total: Polynomial, first: Polynomial, second: Polynomial) -> None:
    """Add first * second to total. When two terms are multiplied, their indices add."""
    for (i1, j1), x in first.items():
        for (i2, j2), y in second.items():
            index = (i1 + i2, j1 + j2)
            total[index] = total.get(index, 0) + x * y


def multiplied(factors: list[Polynomial]) -> Polynomial:
    result: Polynomial = {(0, 0): 1}
    for factor in factors:
        previous, result = result, {}
        add_product(result, previous, factor)
    return result


def indices(degrees: Index) -> list[Index]:
    return [(i, j) for i in range(degrees[0] + 1) for j in range(degrees[1] + 1)]


def one(degrees: Index) -> Polynomial:
    """The constant 1, written with these degrees: its coefficients are the binomials."""
    return {(i, j): comb(degrees[0], i) * comb(degrees[1], j) for i, j in indices(degrees)}


def degrees_on(box: Box, polynomials: list[Polynomial]) -> Index:
    """The highest power of each parameter that varies on the box."""
    degrees = [0, 0]
    for axis, (low, high) in enumerate(box):
        if low < high:
            degrees[axis] = max((powers[axis] for x in polynomials for powers in x), default=0)
    return degrees[0], degrees[1]


def on_box(polynomial: Polynomial, box: Box, degrees: Index) -> Polynomial:
    """The coefficients on the box of a polynomial that is given in powers of the parameters."""
    total: Polynomial = {}
    for powers, number in polynomial.items():
        factors: list[Polynomial] = []
        for axis, (low, high) in enumerate(box):
            s = (1, 0) if axis == 0 else (0, 1)
            if low == high:
                factors.append({(0, 0): low ** powers[axis]})
            else:
                # The parameter is low (1 - s) + high s. Factors (1 - s) + s fill up the degree.
                factors += [{(0, 0): low, s: high}] * powers[axis]
                factors += [{(0, 0): 1, s: 1}] * (degrees[axis] - powers[axis])
        add_product(total, {(0, 0): number}, multiplied(factors))
    return total


def parts_of(box: Box) -> list[Box]:
    """The inside, the sides and the corners. Each is written as a box, but has no border."""
    choices = []
    for low, high in box:
        choices.append([(low, high), (low, low), (high, high)] if low < high else [(low, high)])
    return list(product(*choices))


def is_within(inner: Box, outer: Box) -> bool:
    return all(a <= low and high <= b for (low, high), (a, b) in zip(inner, outer, strict=True))


def indices_on(part: Box, box: Box, degrees: Index) -> list[Index]:
    """The indices of the terms that do not vanish on a part of the box."""
    found = indices(degrees)
    for axis, (low, high) in enumerate(box):
        if part[axis] == (low, low):
            found = [index for index in found if index[axis] == 0]
        elif part[axis] == (high, high):
            found = [index for index in found if index[axis] == degrees[axis]]
    return found


def require_negative(
    polynomials: list[Polynomial], degrees: Index, claim: Claim, what: str
) -> None:
    """Each polynomial must be negative on all of the box that the claim does not leave out."""
    for polynomial in polynomials:
        require(all(x <= 0 for x in polynomial.values()), f"{what} has a positive coefficient")
    for part in parts_of(claim.box):
        if any(is_within(part, other) for other in claim.left_out):
            continue
        counted = indices_on(part, claim.box, degrees)
        for polynomial in polynomials:
            is_negative = any(polynomial.get(index, 0) < 0 for index in counted)
            require(is_negative, f"{what} is 0 on a part of the box that is not left out")


# ---------- Step 2: control kernels ----------


def control_kernels(entries: Entries, box: Box) -> tuple[Index, dict[Index, Rows]]:
    """The degrees of the kernel on the box, and each T_i."""
    degrees = degrees_on(box, [entry for row in entries.values() for entry in row])
    binomials = one(degrees)
    controls: dict[Index, Rows] = {index: {} for index in indices(degrees)}
    for parents, row in entries.items():
        coefficients = [on_box(entry, box, degrees) for entry in row]
        for index, T in controls.items():
            T[parents] = [Fraction(x.get(index, 0), binomials[index]) for x in coefficients]
            require(min(T[parents]) >= 0, "a control kernel has a negative entry")
            require(sum(T[parents]) == 1, "a row of the kernel does not sum to 1")
    return degrees, controls


# ---------- Step 3: the criteria of Dobrushin and Fourier ----------


def dobrushin_sum(T: Rows, distance: Fraction) -> Fraction:
    parents, law = next(iter(T.items()))
    n, total = len(law), Fraction(0)
    for place in range(len(parents)):
        greatest = Fraction(0)
        for word in T:
            for letter in range(word[place]):
                changed = (*word[:place], letter, *word[place + 1 :])
                moved = sum(abs(x - y) for x, y in zip(T[word], T[changed], strict=True))
                greatest = max(greatest, Fraction(moved, 2))
        # Each of the two laws that are compared may be off by n * distance / 2.
        total += greatest + n * distance
    return total


def fourier_sum(T: Rows, distance: Fraction) -> Fraction:
    require(all(len(law) == 2 for law in T.values()), "the Fourier criterion needs two letters")
    total = Fraction(0)
    for subset in T:  # A word of 0s and 1s also marks a set of parents.
        coefficient = Fraction(0)
        for word, law in T.items():
            sign = (-1) ** sum(x * y for x, y in zip(word, subset, strict=True))
            coefficient += sign * (law[0] - law[1]) / len(T)
        # A coefficient is a mean of values of E[d], each of which may be off by 2 * distance.
        total += abs(coefficient) + 2 * distance
    return total


# ---------- Step 4: coupling ----------


def pairs_of(n: int, copies: str) -> list[tuple[int, int]]:
    """The pairs of letters that two copies can hold."""
    return [(x, y) for x in range(n) for y in range(n) if copies == "any" or x <= y]


def joint_law(p: list[Fraction], q: list[Fraction]) -> dict[tuple[int, int], Fraction]:
    """A law of (x, y) under which x has law p, y has law q, and x = y as often as it can."""
    n = len(p)
    joint = {(x, x): min(p[x], q[x]) for x in range(n)}
    rest_of_p = [p[x] - joint[x, x] for x in range(n)]
    rest_of_q = [q[y] - joint[y, y] for y in range(n)]
    for x, y in product(range(n), repeat=2):
        if x != y:  # The two rests have the same mass, so matching them in order uses both up.
            joint[x, y] = min(rest_of_p[x], rest_of_q[y])
            rest_of_p[x] -= joint[x, y]
            rest_of_q[y] -= joint[x, y]
    return joint


def coupled_kernel(degrees: Index, controls: dict[Index, Rows], copies: str) -> tuple[Entries, int]:
    """The kernel on pairs, times a whole number that clears its denominators; and that number."""
    parents, law = next(iter(controls[0, 0].items()))
    pairs, binomials = pairs_of(len(law), copies), one(degrees)
    unit = lcm(*(x.denominator for T in controls.values() for row in T.values() for x in row))
    coupled: Entries = {}
    for word in product(range(len(pairs)), repeat=len(parents)):
        first = tuple(pairs[x][0] for x in word)
        second = tuple(pairs[x][1] for x in word)
        if copies == "reversed":
            first, second = second, first
        coupled[word] = [{} for _ in pairs]
        for index, T in controls.items():
            for pair, chance in joint_law(T[first], T[second]).items():
                if chance > 0:
                    require(pair in pairs, f"the copies do not stay {copies}")
                    # Minima and differences of multiples of 1/unit are such multiples too.
                    coupled[word][pairs.index(pair)][index] = int(chance * unit) * binomials[index]
    return coupled, unit


def face_places(shape: str, parents: int, cells: int) -> list[tuple[int, int]]:
    """For each new cell of a window, where its parents start and which of them it replaces."""
    if shape == "zigzag":
        return [(start, start + 1) for start in range(0, cells - 2, 2)]
    return [(start, start) for start in range(cells - parents + 1)]


def table_lengths(shape: str, parents: int, cells: int) -> tuple[int, int]:
    """The lengths of the words of g and of h."""
    return (cells - 1, cells - 2) if shape == "zigzag" else (cells - parents + 1, cells - 1)


def drifts(coupled: Entries, certain: Polynomial, shape: str, window: Window) -> Table:
    """The drift on each window, times `certain` for each new cell.

    `certain` is the sum of a row of `coupled`: a positive constant, written with its degrees.
    """
    parents, row = next(iter(coupled.items()))
    k, words = len(parents), list(product(range(len(row)), repeat=window.cells))
    g_cells, h_cells = table_lengths(shape, k, window.cells)
    plus, minus = {(0, 0): 1}, {(0, 0): -1}

    after: Table = {word: {} for word in words}  # The terms of the drift that are read on W'.
    before: Table = {word: {} for word in words}  # Those that are read on W.
    for word in words:
        first, last = word[:g_cells], word[-g_cells:]
        add_product(before[word], minus, window.g[0][first])
        if shape == "line":
            add_product(after[word], plus, window.g[0][first])
        else:
            add_product(before[word], minus, window.g[1][last])
            add_product(after[word], plus, window.g[1][first])
            add_product(after[word], plus, window.g[0][last])
        add_product(before[word], plus, window.h[word[:h_cells]])
        add_product(before[word], minus, window.h[word[-h_cells:]])

    # Think of the new cells as drawn from left to right, each in the place of a parent that no
    # later one needs. The mean is taken in the opposite order, over one new cell at a time.
    faces = face_places(shape, k, window.cells)
    for start, place in reversed(faces):
        means: Table = {word: {} for word in words}
        for word in words:
            for d, chance in enumerate(coupled[word[start : start + k]]):
                add_product(means[word], chance, after[(*word[:place], d, *word[place + 1 :])])
        after = means

    scale = multiplied([certain] * len(faces))
    for word in words:
        add_product(after[word], scale, before[word])
    return after


def check_coupling(
    claim: Claim, window: Window, degrees: Index, controls: dict[Index, Rows]
) -> None:
    parents, law = next(iter(controls[0, 0].items()))
    n, pairs = len(law), pairs_of(len(law), window.copies)

    def differs(word: Word) -> bool:
        return any(pairs[x][0] != pairs[x][1] for x in word)

    for table in (*window.g, window.h):
        for word, weight in table.items():
            is_zero = not any(weight.values())
            require(differs(word) or is_zero, "a table is not 0 where the copies agree")
    g_values = [[x for weight in table.values() for x in weight.values()] for table in window.g]
    require(all(min(values) >= 0 for values in g_values), "g has a negative coefficient")

    coupled, unit = coupled_kernel(degrees, controls, window.copies)
    certain = multiplied([{(0, 0): unit}, one(degrees)])
    on_windows = drifts(coupled, certain, claim.shape, window)
    differing = [drift for word, drift in on_windows.items() if differs(word)]

    faces = len(face_places(claim.shape, len(parents), window.cells))
    total = (faces * degrees[0] + window.degrees[0], faces * degrees[1] + window.degrees[1])
    if claim.distance:
        # Correct each copy's letter from the listed law to the true one, in the same way for both
        # where their parents agree. That changes a new pair with chance at most n * distance, and
        # W' with at most `faces` times that. Each table g lies between 0 and its largest
        # coefficient.
        require(window.copies == "any", "a kernel that is known only nearly may not keep an order")
        error = faces * n * claim.distance * sum(max(values) for values in g_values)
        for drift in differing:
            add_product(drift, {(0, 0): ceil(error * unit**faces)}, one(total))
    require_negative(differing, total, claim, "the drift of a window with a difference")


def check_claim(claim: Claim) -> None:
    """Raise NotProved unless the PCA is ergodic wherever the claim says so."""
    if claim.entries is None:
        raise NotProved("there is no kernel to check")
    degrees, controls = control_kernels(claim.entries, claim.box)
    if claim.window is not None:
        check_coupling(claim, claim.window, degrees, controls)
        return
    criterion = {"dobrushin": dobrushin_sum, "fourier": fourier_sum}[claim.method]
    binomials, excess = one(degrees), {}
    for index, T in controls.items():
        excess[index] = binomials[index] * (criterion(T, claim.distance or Fraction(0)) - 1)
    require_negative([excess], degrees, claim, f"the {claim.method} sum, less 1,")


# ---------- Reading the certificate. All of it is read before anything is checked. ----------


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "an object has the same key twice")
    return dict(pairs)


def read_object(value: Any, what: str, keys: list[str], optional: tuple[str, ...] = ()) -> None:
    require(type(value) is dict, f"{what} must be an object")
    for key in keys:
        require(key in value, f"{what} lacks the key {key!a}")
    for key in value:
        require(key in keys or key in optional, f"{what} has the unknown key {key[:40]!a}")


def read_list(value: Any, what: str, length: int | None = None) -> list[Any]:
    require(type(value) is list, f"{what} must be a list")
    require(length is None or len(value) == length, f"{what} has the wrong length")
    return list(value)


def read_count(value: Any, what: str, least: int) -> int:
    is_valid = type(value) is int and least <= value <= LARGEST
    require(is_valid, f"{what} must be a whole number from {least} to {LARGEST}")
    return int(value)


def read_names(value: Any, what: str) -> list[str]:
    names = read_list(value, what)
    require(all(type(name) is str for name in names), f"{what} must hold strings")
    require(len(set(names)) == len(names), f"{what} has the same name twice")
    return names


def read_rational(value: Any, what: str) -> Fraction:
    pattern = r"-?[0-9]+(\.[0-9]+|/[1-9][0-9]*)?"
    is_valid = type(value) is str and re.fullmatch(pattern, value) is not None
    require(is_valid, f"{what} must be a rational number in a string")
    return Fraction(value)


def read_polynomial(text: Any, names: list[str]) -> Polynomial:
    """Terms are joined by " + " or " - ", and their factors by "*"."""
    require(type(text) is str, "an entry must be a string")
    polynomial: Polynomial = {}
    for term in text.replace(" - ", " + -").split(" + "):
        number, powers = Fraction(-1 if term.startswith("-") else 1), [0, 0]
        for factor in term.removeprefix("-").split("*"):
            name, caret, power = factor.partition("^")
            if name in names:
                require(not caret or bool(re.fullmatch("[0-9]+", power)), "a power is not whole")
                powers[names.index(name)] += int(power) if caret else 1
            else:
                number *= read_rational(factor, "a factor that is not a parameter")
        index = (read_count(powers[0], "a power", 0), read_count(powers[1], "a power", 0))
        polynomial[index] = polynomial.get(index, 0) + number
    return polynomial


def read_kernel(value: Any, document: dict[str, Any]) -> Entries:
    letters, k = document["alphabet"], document["lattice"]["parents"]
    n, found = len(letters), {}
    for entry in read_list(value, "the kernel", n ** (k + 1)):
        read_object(entry, "an entry", ["parents", "d", "T"])
        word = [*read_list(entry["parents"], "the list of an entry's parents", k), entry["d"]]
        require(
            all(x in letters for x in word), "an entry has a letter that is not in the alphabet"
        )
        key = tuple(letters.index(x) for x in word)
        require(key not in found, "the kernel lists an entry twice")
        found[key] = read_polynomial(entry["T"], document["parameters"])
    return {word: [found[*word, d] for d in range(n)] for word in product(range(n), repeat=k)}


def read_table(value: Any, pairs: int, length: int, degrees: Index) -> Table:
    weights, table = read_list(value, "a table", pairs**length), {}
    for word, weight in zip(product(range(pairs), repeat=length), weights, strict=True):
        coefficients = read_list(weight, "a polynomial in a table", len(indices(degrees)))
        require(all(type(x) is int for x in coefficients), "a coefficient is not an integer")
        table[word] = dict(zip(indices(degrees), coefficients, strict=True))
    return table


def read_window(value: Any, document: dict[str, Any], box: Box) -> Window:
    read_object(value, "a window", ["cells", "copies", "degrees", "g", "h"])
    shape, k = document["lattice"]["shape"], document["lattice"]["parents"]
    n, copies = len(document["alphabet"]), value["copies"]
    cells = read_count(value["cells"], "the number of cells", max(k, 2))
    require(shape == "line" or cells % 2 == 1, "a window of a zigzag has an odd number of cells")
    require(copies in ("any", "ordered", "reversed"), "copies are any, ordered or reversed")
    require(copies == "any" or n == 2, "copies can be in order only on two letters")
    require(copies != "reversed" or shape == "line", "copies can be reversed only on a line")

    listed = [0, 0]
    for axis, degree in enumerate(read_list(value["degrees"], "the list of degrees", len(box))):
        listed[axis] = read_count(degree, "a degree", 0)
        require(degree == 0 or box[axis][0] < box[axis][1], "a fixed parameter must have degree 0")
    degrees, pairs = (listed[0], listed[1]), len(pairs_of(n, copies))
    g_cells, h_cells = table_lengths(shape, k, cells)
    tables = read_list(value["g"], "the list of tables g", 2 if shape == "zigzag" else 1)
    g = [read_table(table, pairs, g_cells, degrees) for table in tables]
    return Window(cells, copies, degrees, g, read_table(value["h"], pairs, h_cells, degrees))


def read_box(value: Any, names: list[str]) -> Box:
    read_object(value, '"ranges"', names)
    box = []
    for name in names:
        low, high = (read_rational(x, "an end") for x in read_list(value[name], "a range", 2))
        require(low <= high, "a range must have its smaller end first")
        box.append((low, high))
    return tuple(box)


def read_left_out(value: Any, names: list[str], box: Box) -> Box:
    read_object(value, "a corner or side", [], optional=tuple(names))
    part = list(box)
    for name, text in value.items():
        end = read_rational(text, "a value that is left out")
        require(end in box[names.index(name)], "only corners and sides can be left out")
        part[names.index(name)] = (end, end)
    require(tuple(part) != box, "a piece leaves out its whole box")
    return tuple(part)


def read_claim(value: Any, document: dict[str, Any], entries: Entries | None) -> Claim:
    read_object(value, "it", ["ranges", "except", "verdict", "method"], ("near", "window"))
    names, verdict, method = document["parameters"], value["verdict"], value["method"]
    box = read_box(value["ranges"], names)
    left_out = tuple(read_left_out(x, names, box) for x in read_list(value["except"], '"except"'))
    require(verdict in ("yes", "no"), 'the verdict must be "yes" or "no"')
    is_checked = verdict == "yes" and method in CHECKED_METHODS
    require(is_checked or method in THEOREMS[verdict], "no such method gives that verdict")
    require(("window" in value) == (method == "coupling"), "a window goes with a coupling")

    distance = None
    if "near" in value:
        require(is_checked, 'a theorem takes no "near"')
        read_object(value["near"], '"near"', ["kernel", "distance"])
        entries = read_kernel(value["near"]["kernel"], document)
        distance = read_rational(value["near"]["distance"], "the distance")
        require(distance >= 0, "the distance is negative")
    window = read_window(value["window"], document, box) if "window" in value else None
    shape = document["lattice"]["shape"]
    return Claim(box, left_out, verdict, method, shape, entries, distance, window)


def read_claims(document: Any) -> list[Claim]:
    keys = ["parameters", "alphabet", "lattice", "kernel", "pieces"]
    read_object(document, "the certificate", keys)
    names = read_names(document["parameters"], '"parameters"')
    require(len(names) in (1, 2), "there must be one or two parameters")
    require(all(name.isidentifier() for name in names), "a parameter's name is not a plain name")
    require(len(read_names(document["alphabet"], '"alphabet"')) >= 2, "there must be two letters")
    read_object(document["lattice"], '"lattice"', ["shape", "parents"])
    shape = document["lattice"]["shape"]
    k = read_count(document["lattice"]["parents"], "the number of parents", 1)
    require(shape == "line" or (shape, k) == ("zigzag", 3), "there is no such lattice")

    entries = None if document["kernel"] is None else read_kernel(document["kernel"], document)
    claims = []
    for number, piece in enumerate(read_list(document["pieces"], '"pieces"'), 1):
        try:
            claims.append(read_claim(piece, document, entries))
        except NotProved as fault:
            raise NotProved(f"piece {number}: {fault}") from None
    require(len(claims) > 0, "there is no piece")
    return claims


# ---------- Saying what was confirmed ----------


def number_text(x: Fraction) -> str:
    """Exactly: as a decimal if it has a short one, but halves and quarters as fractions."""
    millionths = abs(x) * 10**6
    if x.denominator <= 4 or millionths.denominator != 1:
        return str(x)
    whole, rest = divmod(int(millionths), 10**6)
    return f"{'-' if x < 0 else ''}{whole}.{rest:06}".rstrip("0")


def box_text(names: list[str], box: Box, left_out: tuple[Box, ...] = ()) -> str:
    """A side that is left out, or an end of an interval, shows as a strict inequality."""
    conditions, corners = [], list(left_out)
    for axis, (low, high) in enumerate(box):
        if low == high:
            conditions.append(f"{names[axis]} = {number_text(low)}")
            continue
        signs = []
        for end in (low, high):
            side = (*box[:axis], (end, end), *box[axis + 1 :])
            signs.append("<" if side in left_out else "<=")
            corners = [part for part in corners if part != side]
        conditions.append(
            f"{number_text(low)} {signs[0]} {names[axis]} {signs[1]} {number_text(high)}"
        )
    exceptions = "".join(f", but not at ({box_text(names, corner)})" for corner in corners)
    return ", ".join(conditions) + exceptions


def covers(claim: Claim, part: Box) -> bool:
    return is_within(part, claim.box) and not any(is_within(part, x) for x in claim.left_out)


def joined_ranges(claims: list[Claim]) -> list[tuple[Box, tuple[Box, ...]]]:
    """The union of some claims, as boxes and what each leaves out. Only intervals are joined."""
    if any(len(claim.box) == 2 for claim in claims):
        return [(claim.box, claim.left_out) for claim in claims]

    def is_covered(x: Fraction) -> bool:
        return any(covers(claim, ((x, x),)) for claim in claims)

    intervals: list[tuple[Fraction, Fraction]] = []
    for low, high in sorted(claim.box[0] for claim in claims):
        # An interval joins the last one if they overlap, or meet in a point that is covered.
        if intervals and low <= intervals[-1][1] and (low < intervals[-1][1] or is_covered(low)):
            intervals[-1] = (intervals[-1][0], max(high, intervals[-1][1]))
        else:
            intervals.append((low, high))
    return [((ends,), tuple(((x, x),) for x in ends if not is_covered(x))) for ends in intervals]


def area_without_overlap(claims: list[Claim]) -> Fraction | None:
    for first, second in combinations(claims, 2):
        axes = zip(first.box, second.box, strict=True)
        if all(max(a, c) < min(b, d) for (a, b), (c, d) in axes):
            return None
    return Fraction(sum(prod(high - low for low, high in claim.box) for claim in claims))


def statements(names: list[str], claims: list[Claim]) -> list[str]:
    lines = []
    checked = [claim for claim in claims if claim.method in CHECKED_METHODS]
    exact = [claim for claim in checked if claim.distance is None]
    for box, left_out in joined_ranges(exact):
        lines.append(f"Proved: the listed kernel is ergodic for {box_text(names, box, left_out)}.")
    for number, claim in enumerate(claims, 1):
        if claim.distance is not None:
            subject = f"each kernel within {number_text(claim.distance)} of that of piece {number}"
            where = box_text(names, claim.box, claim.left_out)
            lines.append(f"Proved: {subject} is ergodic for {where}.")
    if len(names) == 2 and (area := area_without_overlap(checked)):
        lines.append(f"These boxes do not overlap, and their area is {number_text(area)}.")

    for verdict, theorems in THEOREMS.items():
        for theorem in theorems:
            for box, left_out in joined_ranges([x for x in claims if x.method == theorem]):
                said = "ergodic" if verdict == "yes" else "not ergodic"
                lines.append(
                    f"Not checked: {said} for {box_text(names, box, left_out)}. "
                    f"This rests on a theorem ({theorem}) and has no certificate."
                )
    if not checked:
        lines.append("No piece has a certificate, so nothing was confirmed here.")
    return lines


def check(document: Any) -> list[str]:
    """The statements that a certificate proves. Raises NotProved if any piece fails."""
    claims = read_claims(document)
    for number, claim in enumerate(claims, 1):
        try:
            if claim.method in CHECKED_METHODS:
                check_claim(claim)
        except NotProved as fault:
            raise NotProved(f"piece {number}: {fault}") from None
    return statements(document["parameters"], claims)


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) == 1, "give one certificate file")
        document = json.loads(Path(arguments[0]).read_bytes(), object_pairs_hook=without_repeats)
        lines, status = check(document), 0
    except NotProved as fault:
        lines, status = [f"Not proved: {fault}."], 1
    except (OSError, ValueError, RecursionError, MemoryError) as fault:
        lines, status = [f"Not proved: the file cannot be read ({fault})."], 1
    for line in lines:
        print(line.encode("ascii", "backslashreplace").decode())
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
