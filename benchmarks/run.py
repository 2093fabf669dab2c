"""Measure revpca against its targets, beside its peers. Prints Markdown; exit 1 on a miss.

Give the names of some groups to run only those.
"""

import contextlib
import os
import platform
import resource
import sys
import tempfile
from collections.abc import Iterator
from itertools import chain

import numpy as np
import sympy
from any_kernel import against_the_last_release, bounds, ergodicity
from cliffs import cliffs
from ranges import elementary_rules, ranges
from rules import rules
from sampling import rule_sampler
from sympy.polys.matrices import DomainMatrix
from timing import Result, command, little_slower, peak_megabytes, seconds, twice_as_fast, within

import revpca
from revpca.families.counting.rank import equations
from revpca.kernels.distributions import default_distribution
from revpca.models import model


def peer_rank_seconds() -> float:
    """DomainMatrix.rank on the same equations. Building its matrices is not counted."""
    total = 0.0
    for n in range(2, 8):
        p = [sympy.QQ(x.p, x.q) for x in default_distribution(n)]
        for family in revpca.all_families()[:11]:
            rows = dict(enumerate(equations(family, p)))
            total += seconds(DomainMatrix(rows, (len(rows), n**4), sympy.QQ).rank, runs=1)
    return total


def dimensions() -> Iterator[Result]:
    yield within("", "table --n 20 --method rank", 60, runs=1)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    megabytes = peak / 2 ** (20 if sys.platform == "darwin" else 10)
    yield "its peak memory", f"{megabytes:.0f} MB", "2000 MB", megabytes <= 2000
    ours, theirs = command("table --n 2..7 --method rank"), peer_rank_seconds()
    measured = f"{ours:.2f} s against {theirs:.1f} s: {theirs / ours:.0f}x"
    yield (
        "`table --n 2..7 --method rank`, against `DomainMatrix.rank`",
        measured,
        "20x",
        theirs >= 20 * ours,
    )
    yield within("", "table", 2)
    yield within("", "table --n 1000000 --method formula", 2)
    yield within("", "--help", 0.3)


def planted(n: int) -> revpca.Kernel:
    weights = np.random.default_rng(n).integers(1, 10, (n, n)).tolist()
    F = sympy.Matrix([[sympy.Rational(x, sum(row)) for x in row] for row in weights])
    return revpca.markov_family(revpca.MarkovLaw(F, (F + 2 * F**2) / 3)).sample(seed=1)


def gibbs_chain(n: int) -> revpca.Kernel:
    """Its F and B need a Perron root of degree n."""
    U = np.random.default_rng(n).integers(1, 10, (n, n))
    V = U + U @ U
    return revpca.Kernel.from_weight(lambda a, b, c, d: U[a, d] * V[d, c], n)


def analyses() -> Iterator[Result]:
    cases = {"n = 10 with a product law": revpca.parametrize("hzpm", 10).sample(seed=1)}
    for n in (7, 12):
        cases[f"n = {n} with a Markov law"] = planted(n)
        cases[f"n = {n} with none"] = revpca.parametrize("any", n).sample(seed=1)
    cases["n = 12 with an irrational Markov law"] = gibbs_chain(12)
    cases["Potts on 3 letters in x and y"] = revpca.Kernel.from_weight("x^[d=a] y^[d=c]", 3)
    for name, kernel in cases.items():
        revpca.write_kernel(kernel, "kernel.csv")
        yield little_slower(f"`analyze`, {name}", "analyze kernel.csv")
    revpca.write_kernel(cases["n = 12 with a Markov law"], "kernel.csv")
    megabytes = peak_megabytes("analyze kernel.csv")
    yield "peak memory at n = 12", f"{megabytes:.0f} MB", "1000 MB", megabytes <= 1000


def formulas() -> Iterator[Result]:
    yield within("", "family d4 --n 6", 5)
    yield within(
        "`marginal example52-r`, 21 letters", f"marginal example52-r --word {'010' * 7}", 5
    )
    zigzag = " ".join(f"{x},{40 + x % 2}" for x in range(40))
    yield within("`prove`, 40 cells at t = 40", f"prove --given cond1 --independent '{zigzag}'", 2)
    yield twice_as_fast("`verify`", "verify", runs=1)


def sampler() -> Iterator[Result]:
    """Both run the same binary kernel. CellPyLib holds two lines as one of pairs of letters."""
    import cellpylib

    kernel, width = model("eight-vertex", q="9/10", r="1/5"), 2000
    ones = np.array([float(row[1]) for _, row in kernel.rows()]).reshape(2, 2, 2).tolist()
    random = np.random.default_rng(1)

    def rule(pairs: np.ndarray, _cell: int, t: int) -> int:
        left, here, right = pairs.tolist()
        a, c = (here & 1, right & 1) if t % 2 else (left & 1, here & 1)
        return 2 * (here & 1) + int(random.random() < ones[a][here >> 1][c])

    start = random.integers(0, 4, (1, width))
    theirs = width * 200 / seconds(lambda: cellpylib.evolve(start, 201, rule, r=1))
    ours = width * 2000 / seconds(lambda: revpca.simulate(kernel, width, 2002, ring=True))
    measured = f"{ours / 1e6:.0f} against {theirs / 1e6:.2f} million/s: {ours / theirs:.0f}x"
    yield "Cell updates on a ring of 2000, against CellPyLib", measured, "50x", ours >= 50 * theirs


GROUPS = (
    dimensions,
    analyses,
    formulas,
    sampler,
    rule_sampler,
    cliffs,
    ergodicity,
    bounds,
    against_the_last_release,
    rules,
    ranges,
    elementary_rules,
)


def main() -> int:
    groups = {group.__name__: group for group in GROUPS}
    if not set(sys.argv[1:]) <= groups.keys():
        sys.exit(f"the groups are {', '.join(groups)}")
    chosen = [groups[name] for name in sys.argv[1:] or groups]
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Or each run would compile the source.
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    print("| What | Measured | Target |\n|---|---|---|")
    missed = 0
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for what, measured, target, met in chain.from_iterable(group() for group in chosen):
            print(f"| {what} | {measured} | {target}{'' if met else ', missed'} |", flush=True)
            missed += not met
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
