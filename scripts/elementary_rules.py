"""Write the table of noisy elementary rules in docs/theorems.md. It takes some minutes.

    python scripts/elementary_rules.py            # Rewrites the table in the page.
    python scripts/elementary_rules.py --json     # Prints the results, and writes nothing.

For each class of rules it runs `revpca ergodic ecaN --over e=0..1/2`, and takes the longest
interval of noise up to 1/2 that is proved ergodic.
"""

import argparse
import json
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from revpca.processes import core_count
from revpca.ranges.check_ranges import number_text

PAGE = Path(__file__).resolve().parent.parent / "docs" / "theorems.md"
HEADER = "| Proved ergodic for | Classes |"


def equivalent_rules(number: int) -> set[int]:
    """A rule, its mirror image, and both with 0 and 1 exchanged. The noise treats them alike."""
    found = set()
    for mirrored, exchanged in product((False, True), (0, 1)):
        image = 0
        for cells in product((0, 1), repeat=3):
            left, centre, right = (x ^ exchanged for x in (cells[::-1] if mirrored else cells))
            value = (number >> (4 * left + 2 * centre + right)) & 1
            image |= (value ^ exchanged) << (4 * cells[0] + 2 * cells[1] + cells[2])
        found.add(image)
    return found


def classes() -> list[int]:
    """The least rule of each class."""
    return sorted({min(equivalent_rules(number)) for number in range(256)})


def proved_noise(answer: dict[str, Any]) -> tuple[Fraction, bool]:
    """The low end of the ergodic interval that reaches 1/2, and whether it is included."""
    proved = [x for x in (*answer["pieces"], *answer["ends"]) if x["verdict"] == "yes"]

    def is_included(end: str) -> bool:
        return any(end in x["ranges"]["e"] and {"e": end} not in x["except"] for x in proved)

    lower_ends = {high: low for low, high in (x["ranges"]["e"] for x in proved) if low != high}
    end = "1/2"
    while end in lower_ends and is_included(end):
        end = lower_ends[end]
    return Fraction(end), is_included(end)


def examine(number: int) -> tuple[Fraction, bool]:
    command = ["ergodic", f"eca{number}", "--over", "e=0..1/2", "--jobs", "1", "--json"]
    done = subprocess.run(
        [sys.executable, "-m", "revpca_reports", *command], capture_output=True, text=True
    )
    if not done.stdout:
        raise RuntimeError(f"rule {number}: {done.stderr}")
    return proved_noise(json.loads(done.stdout))


def table(results: dict[int, tuple[Fraction, bool]]) -> list[str]:
    by_range = defaultdict(list)
    for number, (low, is_included) in results.items():
        by_range[low, not is_included].append(str(number))
    rows = [
        f"| {number_text(low)} {'<' if is_open else '≤'} e ≤ 1/2 | {', '.join(numbers)} |"
        for (low, is_open), numbers in sorted(by_range.items())
    ]
    return [HEADER, "|---|---|", *rows]


def with_table(page: str, rows: list[str]) -> str:
    """The page, with these rows in place of the table that starts with the same header."""
    start = page.index(HEADER)
    end = page.index("\n\n", start)
    return page[:start] + "\n".join(rows) + page[end:]


def main() -> None:
    parser = argparse.ArgumentParser(description="Prove the noisy elementary rules ergodic.")
    parser.add_argument("--json", action="store_true", help="print the results and write nothing")
    parser.add_argument("--jobs", type=int, default=core_count(), help="commands to run at once")
    options = parser.parse_args()
    with ThreadPoolExecutor(options.jobs) as threads:
        results = dict(zip(classes(), threads.map(examine, classes()), strict=True))
    if options.json:
        print(json.dumps({n: {"low": str(x), "included": y} for n, (x, y) in results.items()}))
    else:
        PAGE.write_text(with_table(PAGE.read_text("utf-8"), table(results)), "utf-8")


if __name__ == "__main__":
    main()
