"""Ergodicity and bounds on seeded random kernels, which have no law with a formula."""

import json
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from random import Random
from statistics import median

from timing import (
    LAST_RELEASE,
    ROOT,
    Result,
    command,
    output,
    peak_megabytes,
    release,
    seconds,
    time_and_memory,
    within,
)

import revpca
from revpca.certified.budgets import QUICK
from revpca.certified.ergodicity import ergodicity as ergodic_within
from revpca.processes import on_all_cores

REFERENCE = (94, 62, 68, 89, 58, 77, 83, 23)


def binary(hundredths: Sequence[int]) -> revpca.Kernel:
    """From P(d = 1) for abc = 000, ..., 111, or for ac = 00, ..., 11."""

    def entry(a: int, b: int, c: int, d: int) -> Fraction | None:
        index = 4 * a + 2 * b + c if len(hundredths) == 8 else 2 * a + c
        return Fraction(hundredths[index], 100) if d else None

    return revpca.Kernel(entry, 2)


def random_binary(count: int, rows: int) -> list[revpca.Kernel]:
    random = Random(rows)
    return [binary([random.randint(1, 99) for _ in range(rows)]) for _ in range(count)]


def random_ternary(count: int) -> list[revpca.Kernel]:
    random = Random(3)

    def drawn() -> revpca.Kernel:
        weights = {index: random.randint(1, 9) for index in product(range(3), repeat=4)}
        return revpca.Kernel.from_weight(lambda *index: weights[index], 3)

    return [drawn() for _ in range(count)]


def saved(kernel: revpca.Automaton) -> str:
    revpca.write_kernel(kernel, "kernel.csv")
    return "kernel.csv"


def proofs(kernel: revpca.Automaton) -> tuple[bool, bool, bool]:
    """By `ergodic`, by `analyze`, and by Dobrushin's criterion alone."""
    quickly = ergodic_within(kernel, QUICK).is_yes
    return revpca.ergodic(kernel).is_yes, quickly, revpca.ergodic(kernel, "dobrushin").is_yes


def ergodicity() -> Iterator[Result]:
    samples = {
        "200 binary kernels with memory two": (random_binary(200, 8), 0.93),
        "200 with memory one": (random_binary(200, 4), 0.99),
        "50 on three letters": (random_ternary(50), 0.95),
    }
    hard = []
    for name, (kernels, target) in samples.items():
        found = dict(on_all_cores(proofs, kernels))
        hard += [kernels[i] for i, (_, quickly, _) in found.items() if not quickly]
        proved, quickly, plain = (sum(x) / len(kernels) for x in zip(*found.values(), strict=True))
        measured = f"{proved:.1%}; in `analyze` {quickly:.1%}; Dobrushin {plain:.1%}"
        yield f"Proved ergodic, {name}", measured, f"{target:.0%}", proved >= target
    usual = [command(f"analyze {saved(x)}", runs=1) for x in random_binary(21, 8)]
    worst = max(usual + [command(f"analyze {saved(x)}", runs=1) for x in hard if x.n == 2])
    typical = median(usual)
    yield "`analyze`, median of 21 binary kernels", f"{typical:.2f} s", "2 s", typical <= 2
    yield (
        "the worst of these and of all that it leaves unknown",
        f"{worst:.2f} s",
        "10 s",
        worst <= 10,
    )


def timed_bounds(source: str, options: str = "") -> tuple[float, float]:
    """The width for one cell, and the seconds of the whole process."""
    line, start = f"bounds {source} --word 1 --json {options}", time.perf_counter()
    low, high = map(Fraction, json.loads(output(line))["bounds"])
    return float(high - low), time.perf_counter() - start


def against_a_ring() -> Iterator[Result]:
    """The peer gives digits with no proof. Both are timed as whole processes."""
    script = [sys.executable, str(ROOT / "benchmarks" / "small_ring.py"), *map(str, REFERENCE)]
    line = f"bounds {saved(binary(REFERENCE))} --word 1 --digits 6"
    theirs = seconds(lambda: subprocess.run(script, check=True, capture_output=True), runs=5)
    ours, found = command(line, runs=5), json.loads(output(f"{line} --json"))
    density = Fraction(subprocess.run(script, capture_output=True, text=True).stdout)
    agrees = found["reached"] and abs(density - Fraction(found["bounds"][0])) < 1e-6
    measured = f"{ours:.2f} s against {theirs:.2f} s: {ours / theirs:.1f}x"
    what = "`bounds --digits 6`, against a ring of 16 cells in NumPy"
    yield what, measured, "5x", agrees and ours <= 5 * theirs


def largest_certificate() -> Iterator[Result]:
    source = saved(binary(REFERENCE))
    width, taken = timed_bounds(source, "--digits 8")
    megabytes = peak_megabytes(f"bounds {source} --word 1 --digits 8")
    measured = f"{width:.1e} in {taken:.0f} s and {megabytes:.0f} MB"
    yield "`bounds --digits 8` on it", measured, "1e-8, 1000 MB", width < 1e-8 and megabytes <= 1000

    found = json.loads(output(f"bounds {source} --word 1 --digits 12 --certificates proof --json"))
    checker = [sys.executable, "-I", "-S", "proof/check_kernel.py", found["certificate"]]
    taken, megabytes = time_and_memory(checker)
    what = f"`check_kernel.py` on the largest window, of {found['cells']} cells"
    measured = f"{taken:.0f} s and {megabytes:.0f} MB"
    yield what, measured, "120 s, 2000 MB", taken <= 120 and megabytes <= 2000


def bounds() -> Iterator[Result]:
    widths, times = zip(*(timed_bounds(saved(x)) for x in random_binary(100, 8)), strict=True)
    narrow = sum(width < 1e-4 for width in widths)
    yield "`bounds`, 100 binary kernels: width under 1e-4", str(narrow), "90", narrow >= 90
    measured = f"{median(times):.2f} s; the worst {max(times):.0f} s"
    yield "their median time", measured, "2 s", median(times) <= 2
    found = [timed_bounds(saved(x)) for x in random_ternary(11)]
    width, taken = map(median, zip(*found, strict=True))
    what = "`bounds`, median of 11 kernels on three letters"
    yield what, f"{width:.0e} in {taken:.2f} s", "1e-4 in 3 s", width <= 1e-4 and taken <= 3
    line = "sweep stavskaya --over q=0..1 --out s.png"
    yield within("`sweep`, 41 points of Stavskaya", line, 30, runs=1)
    yield from against_a_ring()
    yield from largest_certificate()


def against_the_last_release() -> Iterator[Result]:
    """The same commands on the same kernels, before and after the searches took rules too."""
    kernels = [*random_binary(10, 8), *random_binary(5, 4), *random_ternary(5)]
    old_path = release(LAST_RELEASE)
    for question in ("analyze {}", "ergodic {}", "bounds {} --word 1"):
        ours = theirs = 0.0
        for kernel in kernels:
            line = question.format(saved(kernel))
            ours += command(line, runs=1)
            theirs += command(line, runs=1, PYTHONPATH=old_path)
        what = f"`{question.split()[0]}` on 20 random kernels, against {LAST_RELEASE}"
        measured = f"{ours:.1f} s against {theirs:.1f} s: {ours / theirs - 1:+.0%}"
        yield what, measured, "+10%", ours <= 1.1 * theirs
