"""Ergodicity and bounds for rules on three neighbours: the elementary ones, and random ones."""

from collections.abc import Iterator
from fractions import Fraction
from random import Random
from runpy import run_path
from statistics import median

from any_kernel import proofs, saved, timed_bounds
from timing import ROOT, Result, command

import revpca
from revpca.models import model
from revpca.processes import on_all_cores


def random_rules(count: int) -> list[revpca.Rule]:
    random = Random(3)

    def drawn() -> revpca.Rule:
        chances = [Fraction(random.randint(1, 99), 100) for _ in range(8)]
        return revpca.Rule(lambda x, y, z, d: chances[4 * x + 2 * y + z] if d else None, 2, 3)

    return [drawn() for _ in range(count)]


def _proved(name: str, pcas: list[revpca.Rule], target: int) -> Result:
    found = [answers for _, answers in on_all_cores(proofs, pcas)]
    proved, quickly, plain = map(sum, zip(*found, strict=True))
    measured = f"{proved}; in `analyze` {quickly}; Dobrushin {plain}"
    return f"Proved ergodic, of {name}", measured, str(target), proved >= target


def rules() -> Iterator[Result]:
    classes = run_path(str(ROOT / "scripts" / "elementary_rules.py"))["classes"]
    noisy = [model(f"eca{number}", e="1/10") for number in classes()]
    yield _proved(f"the {len(noisy)} classes of elementary rules with noise 0.1", noisy, 50)
    sample = random_rules(100)
    yield _proved("100 random rules on three neighbours", sample, 80)
    narrow = sum(timed_bounds(saved(rule))[0] < 1e-4 for rule in sample)
    yield "`bounds` on those: width under 1e-4", str(narrow), "80", narrow >= 80
    typical = median(command(f"analyze {saved(rule)}", runs=1) for rule in sample[:21])
    yield "`analyze`, median of 21 of them", f"{typical:.2f} s", "2 s", typical <= 2
    width, taken = timed_bounds("eca110 --set e=0.1")
    measured, met = f"{width:.1e} in {taken:.2f} s", width < 1e-4 and taken <= 3
    yield "`bounds eca110 --set e=0.1 --word 1`", measured, "1e-4 in 3 s", met
