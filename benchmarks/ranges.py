"""Ergodicity on ranges of parameters: the known theorems, as whole commands, and their checker."""

import json
import shlex
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any

from timing import REVPCA, ROOT, Result, seconds, time_and_memory


@dataclass(frozen=True)
class Run:
    """One run of `revpca ergodic`. The longest take over a minute, so none is repeated."""

    answer: dict[str, Any]
    seconds: float
    megabytes: float  # Of the largest of its processes.

    @staticmethod
    def of(arguments: str) -> "Run":
        command = [REVPCA, "ergodic", *shlex.split(arguments), "--json", "--out", "answer.json"]
        Path("answer.json").unlink(missing_ok=True)
        taken, megabytes = time_and_memory(command, exit_codes=(0, 1))
        return Run(json.loads(Path("answer.json").read_text()), taken, megabytes)

    def proves(self, verdict: str, **point: str) -> bool:
        """Whether a piece gives this verdict at the point."""

        def covers(piece: dict[str, Any]) -> bool:
            ends = ((*map(Fraction, piece["ranges"][x]), Fraction(point[x])) for x in point)
            is_left_out = any(part.items() <= point.items() for part in piece["except"])
            return all(low <= x <= high for low, high, x in ends) and not is_left_out

        pieces = (*self.answer["pieces"], *self.answer["ends"])
        return any(piece["verdict"] == verdict and covers(piece) for piece in pieces)

    def proves_between(self, verdict: str, name: str, low: str, high: str) -> bool:
        """On a closed interval. Verdicts change only at the ends of pieces."""
        ends = {Fraction(x) for piece in self.answer["pieces"] for x in piece["ranges"][name]}
        first, last = Fraction(low), Fraction(high)
        cuts = sorted({first, last, *(x for x in ends if first < x < last)})
        points = cuts + [(x + y) / 2 for x, y in pairwise(cuts)]
        return all(self.proves(verdict, **{name: str(x)}) for x in points)

    def result(self, what: str, target: str, is_proved: bool, limit: float) -> Result:
        measured = f"{self.answer['statement']} {self.seconds:.1f} s"
        return what, measured, f"{target}, in {limit:g} s", is_proved and self.seconds <= limit


def checker(what: str, folder: str, limit: float) -> Result:
    command = [sys.executable, "-I", "-S", f"{folder}/check_ranges.py", f"{folder}/ranges.json"]
    taken = seconds(lambda: subprocess.run(command, check=True, capture_output=True), runs=1)
    return f"check_ranges.py on {what}", f"{taken:.2f} s", f"{limit:g} s", taken <= limit


def games() -> Iterator[Result]:
    run = Run.of("percolation-game --certificates game")
    is_whole = run.answer["verdict"] == "yes" and run.answer["ranges"] == {"e": ["0", "1"]}
    yield run.result("The percolation game", "every 0 < e < 1", is_whole, 5)
    yield checker("the percolation game", "game", 10)

    run = Run.of("site-game --over p=0..1/2 --over q=0..1/2")
    others = [x["ranges"] for x in run.answer["ends"] if x["verdict"] != "yes"]
    is_whole = run.answer["verdict"] == "yes" and others == [{"p": ["0", "0"], "q": ["0", "0"]}]
    yield run.result("The site game in p and q", "[0, 1/2]^2 but the origin", is_whole, 30)

    run = Run.of("bond-game --set q=p --over p=0..1/2")
    is_whole = run.answer["verdict"] == "yes" and run.proves("yes", p="1/2")
    yield run.result("The bond game with p = q", "every 0 < p <= 1/2", is_whole, 30)

    run = Run.of("bond-game --set q=0")
    is_proved = run.proves_between("yes", "p", "0.05", "1")
    yield run.result("The bond game with q = 0", "every p >= 0.05", is_proved, 30)

    run = Run.of("percolation-game-3 --over e=0..1/2")
    is_whole = run.answer["verdict"] == "yes" and run.proves("yes", e="1/2")
    yield run.result("The game on three neighbours", "every 0 < e <= 1/2", is_whole, 60)


def two_phases() -> Iterator[Result]:
    run = Run.of("stavskaya")
    is_proved = run.proves_between("yes", "q", "0", "0.68")
    is_refuted = run.proves_between("no", "q", "3/4", "1")
    yield run.result("Stavskaya", "yes to 0.68 and no from 3/4", is_proved and is_refuted, 60)

    run = Run.of("domany-kinzel --certificates square")
    yes, no = (Fraction(run.answer["shares"][verdict]) for verdict in ("yes", "no"))
    is_enough = yes >= Fraction("0.63") and no >= Fraction("0.075")
    yield run.result("Domany-Kinzel", "63% ergodic and 7.5% not", is_enough, 180)
    measured = f"{run.megabytes:.0f} MB in its largest process"
    yield "Domany-Kinzel, memory", measured, "1 GB", run.megabytes <= 1024
    yield checker("Domany-Kinzel", "square", 180)


def elementary_rules() -> Iterator[Result]:
    script, start = ROOT / "scripts" / "elementary_rules.py", time.perf_counter()
    found = json.loads(subprocess.check_output([sys.executable, script, "--json"]))
    count = sum(result["low"] == "0" for result in found.values())
    measured = f"{count} of {len(found)}, in {time.perf_counter() - start:.0f} s for all"
    yield "Elementary rules ergodic for every noise in (0, 1/2]", measured, "25", count >= 25


def ranges() -> Iterator[Result]:
    """All but the elementary rules, which take several minutes more."""
    yield from games()
    yield from two_phases()
