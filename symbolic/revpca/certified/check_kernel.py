"""Confirm a certificate about a probabilistic cellular automaton (PCA), in exact arithmetic.

    python -I -S check_kernel.py FILE

It prints the statement that the certificate proves and exits 0, or says what is wrong and exits 1.
It needs only Python's standard library, uses no floats, and searches for nothing.

THE PCA

A *kernel* T(a,b,c;d) is the chance that a new cell is d, when its left and right neighbours on the
line before are a and c, and the cell itself was b two lines before. A *rule* T(x1,...,xk;d) depends
instead on k consecutive cells of the line before. Either way, those cells are the *parents*, and
with the new cell they form a *face*. Given the past, the new cells of a line are independent.

THE FORMAT

A certificate is one JSON object with exactly these keys. Rationals are strings, such as "3/4".

  method      "dobrushin", "fourier", "coupling" or "bounds".
  alphabet    The letters, as a list of strings.
  neighbours  For a rule only: the names of its k parents, from left to right.
  kernel      Every entry once. For a kernel, an entry has the keys a, b, c, d and T. For a rule it
              has the keys parents (a list of k letters), d and T.
  distance    The statement covers every PCA whose entries are this close to the listed ones.
  window      For "coupling": a window, with one more key, ordered (true or false).
  word, start, bounds, scale, lower, upper
              For "bounds". The word is a list of letters, with null for any letter. It lies along
              a zigzag that starts on the "earlier" or the "later" of two lines, or along one
              "line". The bounds are two rationals. Lower and upper are windows whose tables are in
              units of 1/scale, with one more key, at: the cell of the window where the word starts.

A *window* is L consecutive cells, with the keys shape, cells (which is L), g and h. A *table* lists
an integer for each word of some length, in lexicographic order. h is a table; g is a list of them.

  "zigzag"  The cells W = a0 b0 a1 b1 ... am alternate between two lines, with the a's on the later.
            A step draws a new cell in the place of each b, which gives W'. The tables g0 and g1 are
            on L - 1 cells and h is on L - 2. The *drift* of W is
                E[g1(start of W') + g0(end of W')] - g0(start of W) - g1(end of W)
                + h(start of W) - h(end of W),
            where a table reads as many cells from the start, or the end, as its words have.
  "line"    For a rule, or for a kernel that ignores b, which is a rule with k = 2. The cells W lie
            on one line, and a step draws the L - k + 1 cells W' of the next. The one table g is on
            L - k + 1 cells and h is on L - 1. The drift of W is
                E[g(W')] - g(start of W) + h(start of W) - h(end of W).

Add g up over all the places of a configuration, and call the sum its *potential*. The drifts of all
windows then add up to the mean change of the potential in one step, because the h terms cancel.

FROM EACH INEQUALITY TO THE STATEMENT

*Ergodic* means that from every start the law of the PCA converges to one and the same law. To
*couple* two copies is to run them together so that each pair of new cells agrees as often as it
can. These arguments are for the reader to verify; the program checks only their inequalities.

dobrushin   Checked: alpha < 1, where alpha adds up, over the parents, the largest total variation
            by which changing that one parent moves the law of d. In two coupled copies, a new cell
            differs with probability at most alpha times the largest such probability among its
            parents. So differences die out from any two starts, and the PCA is ergodic.

fourier     Checked: s < 1. With the two letters read as 1 and -1, E[d] is a polynomial in the
            parents, and s adds up the absolute values of its coefficients. The mean of a product of
            cells is then a combination of such means further in the past, with coefficients that
            add up to at most s. Only the empty product survives, and it is the same for all starts.

coupling    Two coupled copies are one PCA on pairs of letters; with "ordered", on the pairs x <= y.
            Checked for it: g >= 0; g and h are 0 on words where the copies agree; and the drift is
            at most -c < 0 on every window where they differ. Let the starts differ in one cell, and
            let N count the windows that differ. The potential is at most G N, where G adds up the
            maxima of the tables g, and its mean falls by at least c N in a step. So it shrinks by
            the factor 1 - c/G. It stays at least 0, so it is at least c N, and the chance that N is
            not 0 decays exponentially. A few cells at time t depend on a number of starting cells
            that is linear in t. Change those one at a time to pass from any start to any other.

bounds      A *stationary* law is one that a step leaves unchanged. If shifts leave it unchanged
            too, each table is added and subtracted with the same mean, so the drift has mean 0.
            Let f(W) be the chance of the word, given the window. Then P(word) is the mean of
            f + drift. Checked: f + drift lies between the bounds on every window.

If the distance is not 0, each inequality is checked with a margin that covers all the PCA within
that distance. Each margin is derived in a comment where it is computed.
"""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product
from math import ceil, floor
from operator import mul
from pathlib import Path
from typing import Any

Json = dict[str, Any]
Word = tuple[int, ...]  # A letter is its position in the alphabet.
Rows = dict[Word, list[Fraction]]  # For each word of parents, the law of the new cell.

# Long sums of fractions are slow, so probabilities are rounded down to multiples of 1/UNIT there.
# What the rounding can lose is always added to the margin.
UNIT = 2**64


@dataclass(frozen=True)
class Automaton:
    """The listed PCA. Its rows have the parents (a, b, c), unless it is a rule."""

    letters: list[str]
    rows: Rows
    distance: Fraction
    is_rule: bool


@dataclass(frozen=True)
class Window:
    """A window with its tables. `rows` has the parents that a face has in a window of its shape."""

    shape: str
    cells: int
    g: list[list[int]]
    h: list[int]
    rows: Rows


@dataclass(frozen=True)
class Event:
    """A word, by its cells in a window. Each list holds pairs (cell, letter).

    The cells of `read` are in the window. Those of `drawn` are on the next line, each above the
    window's cells `cell` and `cell + 1`.
    """

    read: list[tuple[int, int]]
    drawn: list[tuple[int, int]]


# ---- Part 1. Reading. Nothing here proves anything: it refuses what does not fit the format.


def require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


def without_repeated_keys(pairs: list[tuple[str, Any]]) -> Json:
    """JSON allows a key twice, and then a person and a program may each read a different value."""
    found: Json = {}
    for key, value in pairs:
        require(key not in found, f"the key {key!a} is given twice")
        found[key] = value
    return found


def require_keys(value: Any, keys: Sequence[str], name: str) -> None:
    require(type(value) is dict, f"{name} must be a JSON object")
    for key in keys:
        require(key in value, f"{name} lacks the key {key!a}")
    for key in value:
        require(key in keys, f"{name} has the unknown key {key!a}")


def read_rational(text: Any) -> Fraction:
    is_rational = type(text) is str and re.fullmatch(r"[0-9]+(\.[0-9]+|/0*[1-9][0-9]*)?", text)
    require(is_rational, f"{text!a} is not a rational >= 0, written as a string")
    return Fraction(text)


def read_names(names: Any, key: str) -> list[str]:
    are_strings = type(names) is list and all(type(name) is str for name in names)
    require(are_strings and names, f"the {key} must be a list of strings")
    require(len(set(names)) == len(names), f"the {key} must not list anything twice")
    return list(names)


def read_letter(letter: Any, letters: list[str]) -> int:
    require(letter in letters, f"{letter!a} is not a letter of the alphabet")
    return letters.index(letter)


def read_automaton(certificate: Json) -> Automaton:
    letters = read_names(certificate["alphabet"], "alphabet")
    n = len(letters)
    require(n >= 2, "the alphabet must have two letters or more")
    is_rule = "neighbours" in certificate
    k = len(read_names(certificate["neighbours"], "neighbours")) if is_rule else 3

    entries = certificate["kernel"]
    require(type(entries) is list, "the kernel must be a list of entries")
    T = {}
    for entry in entries:
        if is_rule:
            require_keys(entry, ["parents", "d", "T"], "an entry")
            parents = entry["parents"]
            require(type(parents) is list and len(parents) == k, f"an entry needs {k} parents")
        else:
            require_keys(entry, ["a", "b", "c", "d", "T"], "an entry")
            parents = [entry["a"], entry["b"], entry["c"]]
        face = tuple(read_letter(letter, letters) for letter in [*parents, entry["d"]])
        T[face] = read_rational(entry["T"])
    require(len(T) == len(entries) == n ** (k + 1), "the kernel must list each entry once")

    rows = {word: [T[*word, d] for d in range(n)] for word in all_words(n, k)}
    require(all(sum(row) == 1 for row in rows.values()), "a row of the kernel does not sum to 1")
    return Automaton(letters, rows, read_rational(certificate["distance"]), is_rule)


def read_table(table: Any, n: int, length: int) -> list[int]:
    is_complete = type(table) is list and len(table) == n**length
    require(is_complete, "a table does not list each word once")
    require(all(type(weight) is int for weight in table), "a weight is not an integer")
    return table  # type: ignore[no-any-return]


def read_window(window: Json, pca: Automaton, n: int) -> Window:
    """The tables are on words of n letters, which for a coupling are the pairs."""
    shape, cells, rows = window["shape"], window["cells"], pca.rows
    require(shape in ("zigzag", "line"), "the shape of a window must be 'zigzag' or 'line'")
    require(shape == "line" or not pca.is_rule, "the windows of a rule lie on a line")
    if shape == "line" and not pca.is_rule:
        require(all(rows[a, b, c] == rows[a, 0, c] for a, b, c in rows), "the kernel depends on b")
        rows = {(a, c): row for (a, _, c), row in rows.items()}

    k, stride = parent_count(rows), stride_of(shape)
    fits = type(cells) is int and cells in range(k, 64, stride)
    require(fits, "no window has that number of cells")
    # A zigzag has a table g for each of the two lines on which a word can start.
    g_count, g_cells = (2, cells - 1) if shape == "zigzag" else (1, cells - k + 1)
    is_complete = type(window["g"]) is list and len(window["g"]) == g_count
    require(is_complete, f"g must be a list of {g_count} tables, which list each word once")
    g = [read_table(table, n, g_cells) for table in window["g"]]
    return Window(shape, cells, g, read_table(window["h"], n, cells - stride), rows)


def read_event(certificate: Json, pca: Automaton, window: Window, at: Any) -> Event:
    word, start = certificate["word"], certificate["start"]
    require(type(word) is list and word, "the word must be a list of one letter or more")
    require(start in ("earlier", "later", "line"), "the start must be earlier, later or line")
    require(start == "line" or not pca.is_rule, "the word of a rule lies along a line")
    fits = type(at) is int and at in range(0, window.cells, stride_of(window.shape))
    require(fits, "the word is not in the window")

    read, drawn = [], []
    for position, name in enumerate(word):
        if name is None:
            continue
        letter = read_letter(name, pca.letters)
        if start == "line":
            read.append((at + position * stride_of(window.shape), letter))
            continue
        # The places of a zigzag are counted so that the even ones are on the later line.
        place = position + 1 if start == "earlier" else position
        if window.shape == "zigzag":
            read.append((at + place, letter))
        elif place % 2 == 1:  # The window is the earlier line.
            read.append((at + (place + 1) // 2, letter))
        else:
            drawn.append((at + place // 2, letter))
    needed = [cell for cell, _ in read] + [cell + 1 for cell, _ in drawn]
    require(all(cell < window.cells for cell in needed), "the word is not in the window")
    return Event(read, drawn)


# ---- Part 2. Words and tables. The word x0 x1 ... is at the index with those digits in base n.


def all_words(n: int, length: int) -> Iterable[Word]:
    """In lexicographic order, which is the order of a table."""
    return product(range(n), repeat=length)


def parent_count(rows: Rows) -> int:
    return len(next(iter(rows)))


def letter_count(rows: Rows) -> int:
    return len(next(iter(rows.values())))


def stride_of(shape: str) -> int:
    """The number of cells from one face of a window to the next."""
    return 2 if shape == "zigzag" else 1


def in_units(row: list[Fraction]) -> list[int]:
    """Probabilities as multiples of 1/UNIT, rounded down."""
    return [x.numerator * UNIT // x.denominator for x in row]


def add_table(values: list[int], table: list[int], side: str, sign: int) -> None:
    """To the value of each window W, add sign * table(start of W), or sign * table(end of W)."""
    if side == "start":
        endings = len(values) // len(table)
        for index in range(len(values)):
            values[index] += sign * table[index // endings]
    else:
        size = len(table)
        for index in range(len(values)):
            values[index] += sign * table[index % size]


# ---- Part 3. The drift.


def average_over_face(values: list[int], rows: Rows, first: int, window: Window) -> None:
    """Replace a function of a new cell d by its mean, as a function of the cell's parents.

    The parents are the cells from `first` on. Beforehand, d stands in the place of one of them: of
    b on a zigzag, and of the last parent on a line. Afterwards that parent stands there itself.
    """
    n, k = letter_count(rows), parent_count(rows)
    place = 1 if window.shape == "zigzag" else k - 1
    # Raising a cell by one letter moves the index by n to the number of cells behind it.
    steps = [n ** (window.cells - 1 - first - parent) for parent in range(k)]
    for parents in all_words(n, k):
        if parents[place] != 0:  # The n words that differ only in that place are done together.
            continue
        laws = [in_units(rows[*parents[:place], x, *parents[place + 1 :]]) for x in range(n)]
        offset, step = sum(map(mul, parents, steps)), steps[place]
        for cells_before in range(0, len(values), n * steps[0]):
            for cells_behind in range(steps[-1]):
                index = cells_before + offset + cells_behind
                by_new_cell = values[index : index + n * step : step]
                for law in laws:
                    values[index] = sum(map(mul, law, by_new_cell)) // UNIT
                    index += step


def drift(window: Window, rows: Rows, variation: Fraction) -> tuple[list[int], int]:
    """The drift of every window, and a margin within which the true drift lies.

    The margin also covers every PCA whose rows are within `variation` of these, in total variation.
    """
    n, k = letter_count(rows), parent_count(rows)
    least = sum(min(table) for table in window.g)
    spread = sum(max(table) for table in window.g) - least

    # The potential after the step, as a function of W', less a constant that puts it in the range
    # from 0 to `spread`. On a line, W' takes up the last cells of the window.
    values = [-least] * n**window.cells
    add_table(values, window.g[0], "end", +1)
    if window.shape == "zigzag":
        add_table(values, window.g[1], "start", +1)

    # The new cells are independent, so the mean is taken over one face at a time. Going from left
    # to right, the other parents of each face are already back in their places.
    faces = range(0, window.cells - k + 1, stride_of(window.shape))
    for first in faces:
        average_over_face(values, rows, first, window)

    add_table(values, [least], "end", +1)
    add_table(values, window.g[0], "start", -1)
    if window.shape == "zigzag":
        add_table(values, window.g[1], "end", -1)
    add_table(values, window.h, "start", +1)
    add_table(values, window.h, "end", -1)

    # Each mean is of numbers from 0 to `spread`. Another PCA moves it by at most variation *
    # spread. Rounding n probabilities down lowers it by at most n * spread / UNIT, and the division
    # by less than 1. A later mean does not enlarge an earlier error, so the errors of the faces add
    # up.
    error_per_face = variation * spread + Fraction(n * spread, UNIT) + 1
    return values, len(faces) * ceil(error_per_face)


# ---- Part 4. The four methods.


def dobrushin(rows: Rows, distance: Fraction) -> Fraction:
    """An upper bound on Dobrushin's sum alpha."""
    n, k = letter_count(rows), parent_count(rows)
    rounded = {parents: in_units(row) for parents, row in rows.items()}
    alpha = Fraction(0)
    for place in range(k):
        largest = 0
        for others in all_words(n, k - 1):
            laws = [rounded[*others[:place], x, *others[place:]] for x in range(n)]
            for one, other in combinations(laws, 2):
                largest = max(largest, sum([abs(p - q) for p, q in zip(one, other, strict=True)]))
        # Total variation is half the sum of n differences. Rounding moves each of them by less
        # than 1/UNIT, and another PCA moves each by at most twice the distance.
        alpha += (Fraction(largest + n, UNIT) + 2 * n * distance) / 2
    return alpha


def fourier(rows: Rows, distance: Fraction) -> Fraction:
    """An upper bound on the sum s of the absolute coefficients of E[d]."""
    require(letter_count(rows) == 2, "the Fourier criterion needs two letters")
    s = Fraction(0)
    for chosen in all_words(2, parent_count(rows)):  # 1 marks the parents in one monomial.
        total = Fraction(0)
        for parents, (plus, minus) in rows.items():
            monomial = (-1) ** sum(map(mul, parents, chosen))
            total += monomial * (plus - minus)
        # A coefficient is a mean of E[d] with signs, and another PCA moves E[d] = plus - minus by
        # at most twice the distance.
        s += abs(total) / len(rows) + 2 * distance
    return s


def coupled_row(
    p: list[Fraction], q: list[Fraction], pairs: list[tuple[int, int]]
) -> list[Fraction]:
    """The chance of each pair (x, y), when draws from p and q agree as often as they can.

    They agree on x with probability min(p(x), q(x)). Otherwise they are drawn independently from
    what is left of p and of q.
    """
    common = [min(p_x, q_x) for p_x, q_x in zip(p, q, strict=True)]
    disagreement = 1 - sum(common)
    row = []
    for x, y in pairs:
        if x == y:
            row.append(common[x])
        elif p[x] > q[x] and q[y] > p[y]:
            row.append((p[x] - q[x]) * (q[y] - p[y]) / disagreement)
        else:
            row.append(Fraction(0))
    return row


def where_copies_differ(pairs: list[tuple[int, int]], size: int) -> list[bool]:
    """For each word of pairs in a table of that size, whether the copies differ in some cell."""
    differ = [False]
    while len(differ) < size:
        differ = [so_far or x != y for so_far in differ for x, y in pairs]
    return differ


def coupling(pca: Automaton, stated: Json) -> Fraction:
    """An upper bound on the factor 1 - c/G by which the mean potential shrinks in a step."""
    require_keys(stated, ["ordered", "shape", "cells", "g", "h"], "the window")
    n, ordered = len(pca.letters), stated["ordered"]
    require(type(ordered) is bool, "ordered must be true or false")
    require(n == 2 or not ordered, "only copies on two letters can be ordered")
    pairs = [(x, y) for x in range(n) for y in range(n) if x <= y or not ordered]
    window = read_window(stated, pca, len(pairs))

    rows: Rows = {}
    for parents in all_words(len(pairs), parent_count(window.rows)):
        one = tuple(pairs[index][0] for index in parents)
        other = tuple(pairs[index][1] for index in parents)
        p, q = window.rows[one], window.rows[other]
        if ordered and one != other:
            # Ordered copies stay so if higher parents make the letter 1 no less likely. Another PCA
            # can move each of the two chances by the distance.
            require(q[1] - p[1] >= 2 * pca.distance, "the kernel is not monotone")
        rows[parents] = coupled_row(p, q, pairs)

    for table in [*window.g, window.h]:
        for weight, differs in zip(table, where_copies_differ(pairs, len(table)), strict=True):
            require(differs or weight == 0, "a weight is not 0 where the copies agree")
    require(all(min(table) >= 0 for table in window.g), "a weight is negative")

    # In each of the two copies, the new cell of another PCA can be made to equal that of the listed
    # one, except with probability n * distance / 2. So it has a coupling this close to the rows.
    values, margin = drift(window, rows, n * pca.distance)
    marks = where_copies_differ(pairs, len(values))
    worst = max(value for value, differs in zip(values, marks, strict=True) if differs)
    c = -(worst + margin)
    require(c > 0, "the potential does not fall on every window with a difference")
    return 1 - Fraction(c, sum(max(table) for table in window.g))


def extremes(pca: Automaton, window: Window, event: Event, scale: int) -> tuple[Fraction, Fraction]:
    """Two numbers between which f + drift lies on every window."""
    n = len(pca.letters)
    # Rows whose entries are within the distance are within n times that in total variation.
    values, margin = drift(window, window.rows, n * pca.distance)

    # f depends only on the first cells of the window, up to the end of the word.
    last = max([0] + [cell for cell, _ in event.read] + [cell + 1 for cell, _ in event.drawn])
    f = []
    for cells in all_words(n, last + 1):
        if any(cells[cell] != letter for cell, letter in event.read):
            f.append(0)
            continue
        chance = Fraction(1)
        for cell, letter in event.drawn:
            chance *= window.rows[cells[cell], cells[cell + 1]][letter]
        f.append(floor(scale * chance))
    add_table(values, f, "start", +1)

    # Another PCA moves each factor of f by at most the distance, and f was rounded by less than 1.
    margin += ceil(scale * len(event.drawn) * pca.distance) + 1
    return Fraction(min(values) - margin, scale), Fraction(max(values) + margin, scale)


def bounds(pca: Automaton, certificate: Json) -> tuple[Fraction, Fraction]:
    """The stated bounds, once they are confirmed."""
    scale, ends = certificate["scale"], certificate["bounds"]
    require(type(scale) is int and scale > 0, "the scale must be a positive integer")
    require(type(ends) is list and len(ends) == 2, "the bounds must be a list of two rationals")
    low, high = read_rational(ends[0]), read_rational(ends[1])
    sides = {}
    for side in ("lower", "upper"):
        stated = certificate[side]
        require_keys(stated, ["at", "shape", "cells", "g", "h"], f"the {side} window")
        window = read_window(stated, pca, len(pca.letters))
        sides[side] = (window, read_event(certificate, pca, window, stated["at"]))

    least, _ = extremes(pca, *sides["lower"], scale)
    require(low <= least or low == 0, "the lower bound is too high")  # 0 and 1 need no proof.
    _, greatest = extremes(pca, *sides["upper"], scale)
    require(high >= greatest or high >= 1, "the upper bound is too low")
    return low, high


# ---- Part 5. The statement.

KEYS_BY_METHOD = {
    "dobrushin": [],
    "fourier": [],
    "coupling": ["window"],
    "bounds": ["word", "start", "bounds", "scale", "lower", "upper"],
}


def subject(pca: Automaton, windows: list[Json]) -> str:
    """The PCA that a certificate with these windows speaks of."""
    kind = "rule" if pca.is_rule else "kernel"
    if pca.distance == 0:
        return f"the listed {kind}"
    if not pca.is_rule and any(window["shape"] == "line" for window in windows):
        kind = "kernel with memory one"  # A window on a line says nothing of one that reads b.
    return f"each {kind} whose entries are within {pca.distance} of the listed ones"


def check(certificate: Any) -> str:
    """The statement that the certificate proves. Raises ValueError if it proves none."""
    require(type(certificate) is dict, "the certificate must be a JSON object")
    method = certificate.get("method")
    require(method in [*KEYS_BY_METHOD], f"the method must be one of {', '.join(KEYS_BY_METHOD)}")
    keys = ["method", "alphabet", "kernel", "distance", *KEYS_BY_METHOD[method]]
    if "neighbours" in certificate:
        keys.append("neighbours")
    require_keys(certificate, keys, "the certificate")
    pca = read_automaton(certificate)

    if method == "bounds":
        low, high = bounds(pca, certificate)
        word = ", ".join("any" if x is None else ascii(x) for x in certificate["word"])
        if certificate["start"] == "line":
            event = f"P(consecutive cells of a line hold [{word}])"
        else:
            event = f"P(the zigzag holds [{word}], from the {certificate['start']} line)"
        covered = subject(pca, [certificate["lower"], certificate["upper"]])
        return f"{low} <= {event} <= {high} under every shift-invariant stationary law of {covered}"

    windows = []
    if method == "dobrushin":
        factor = dobrushin(pca.rows, pca.distance)
    elif method == "fourier":
        factor = fourier(pca.rows, pca.distance)
    else:
        factor = coupling(pca, certificate["window"])
        windows.append(certificate["window"])
    require(factor < 1, f"the {method} criterion fails")
    return f"{subject(pca, windows)} is ergodic ({method}: the factor is at most {factor})"


def main(arguments: list[str]) -> int:
    try:
        require(len(arguments) == 1, "give one certificate file")
        text = Path(arguments[0]).read_text(encoding="utf-8-sig")
        certificate = json.loads(text, object_pairs_hook=without_repeated_keys)
        del text  # A large certificate should not be in memory twice.
        print(f"Proved: {check(certificate)}.")
    except (ValueError, OSError, RecursionError, MemoryError) as fault:
        print(f"Not proved: {fault}" if type(fault) is ValueError else f"Not proved: {fault!a}")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
