"""Compare the output that the manual shows with the output that a command prints.

The manual shows real output, digits included. A line that holds only `...` stands for lines that
were left out, and every other line must be the one that was printed, apart from its spacing.

The exception is a figure that comes from a search in floats or from a simulation, since it may
differ between machines and between versions of a library. Each kind of figure is recognised by
the words around it, and has its own test of closeness. All other numbers are exact.
"""

import math
import re
from fractions import Fraction
from functools import cache

OMITTED = "..."
DECIMAL = r"(\d+(?:\.\d+)?(?:e-\d+)?)"


def same_bounds(shown, printed):
    """Two proved intervals for one probability overlap, and are about equally tight."""
    (low, high), (other_low, other_high) = shown, printed
    narrow, wide = sorted([high - low, other_high - other_low])
    overlap = max(low, other_low) <= min(high, other_high)
    ends_are_near = max(abs(low - other_low), abs(high - other_high)) <= 0.01
    return overlap and ends_are_near and wide <= 10 * narrow


def same_estimate(shown, printed):
    """Two estimates differ by a few standard errors at most, and those errors are alike."""
    (mean, error), (other_mean, other_error) = shown, printed
    alike = max(error, other_error) <= 3 * min(error, other_error)
    return alike and abs(mean - other_mean) <= 4 * math.hypot(error, other_error)


def within_ratio(tolerance):
    return lambda shown, printed: all(
        math.isclose(x, y, rel_tol=tolerance) for x, y in zip(shown, printed, strict=True)
    )


def within_distance(tolerance):
    return lambda shown, printed: all(
        abs(x - y) <= tolerance for x, y in zip(shown, printed, strict=True)
    )


# The groups of each pattern are the figures, which the function beside it compares.
MACHINE_DEPENDENT = [
    (rf"is between {DECIMAL} and {DECIMAL}", same_bounds),
    (rf"\) = {DECIMAL} to {DECIMAL}", same_bounds),
    (rf",(?:yes|no|unknown),[\w-]*,{DECIMAL},{DECIMAL}", same_bounds),  # A sweep's CSV file.
    (rf"is about {DECIMAL}, with standard error {DECIMAL}", same_estimate),
    (rf"frequency was {DECIMAL} in the first half.* and {DECIMAL} in", within_ratio(0.1)),
    # The other methods count their steps without a search.
    (r"coupling certificate.* after (\d+) steps", within_ratio(0.25)),
    (r"coupling certificate on (\d+) cells", within_distance(1)),
    (r"from a window of (\d+) cells", within_distance(2)),  # These grow two cells at a time.
    (r"Proved: ([\d/]+) <= P\(.*\) <= ([\d/]+)", same_bounds),  # What the checker prints.
    (r'"(\d{10,}/\d{10,})"', within_ratio(1e-4)),  # A bound in JSON.
]


def words_and_figures(line):
    """Split a line into its exact part, and its machine-dependent figures with their tests."""
    figures = []
    for pattern, are_close in MACHINE_DEPENDENT:
        while found := re.search(pattern, line):
            figures.append((are_close, [Fraction(text) for text in found.groups()]))
            for group in range(len(found.groups()), 0, -1):
                line = line[: found.start(group)] + "<figure>" + line[found.end(group) :]
    # A figure with one more digit widens its table's column, and the rule under the header.
    return re.sub(r"-{4,}", "----", line).split(), figures


def same_line(shown, printed):
    words, figures = words_and_figures(shown)
    printed_words, printed_figures = words_and_figures(printed)
    return words == printed_words and all(
        are_close(values, printed_values)
        for (are_close, values), (_, printed_values) in zip(figures, printed_figures, strict=True)
    )


def agrees(shown, printed):
    """Whether the text `shown` is a faithful excerpt of the text `printed`."""
    wanted, lines = shown.strip().splitlines(), printed.strip().splitlines()

    @cache
    def rest_agrees(i, j):
        if i == len(wanted):
            return j == len(lines)
        if wanted[i].strip() == OMITTED:
            return any(rest_agrees(i + 1, k) for k in range(j, len(lines) + 1))
        return j < len(lines) and same_line(wanted[i], lines[j]) and rest_agrees(i + 1, j + 1)

    return rest_agrees(0, 0)


def shows_only_dots(shown):
    return set(shown.split()) == {OMITTED}


def commands_of(transcript):
    """The pairs of a command, which follows `$ `, and the output that is shown under it."""
    before, *entries = re.split(r"^\$ ", transcript, flags=re.M)
    if before.strip():
        raise ValueError(f"output without a command: {before}")
    return [tuple(entry.split("\n", 1)) for entry in entries]
