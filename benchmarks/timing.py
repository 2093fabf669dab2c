"""Commands timed as whole processes, start-up included. The best of the runs counts."""

import compileall
import os
import shlex
import subprocess
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path

REVPCA = str(Path(sys.executable).with_name("revpca"))
ROOT = Path(__file__).resolve().parent.parent
FIRST_RELEASE, LAST_RELEASE = "b798361", "eaa9fb0"
Result = tuple[str, str, str, bool]  # What, measured, target, met.


def seconds(action: Callable[[], object], runs: int = 3) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return min(times)


def output(line: str, **variables: str) -> str:
    """Exit 1 is an answer too, such as `unknown`."""
    arguments, env = [REVPCA, *shlex.split(line)], os.environ | variables
    done = subprocess.run(arguments, capture_output=True, text=True, env=env)
    if done.returncode > 1 or "Traceback" in done.stderr:
        raise RuntimeError(f"{line}: {done.stderr}")
    return done.stdout


def command(line: str, runs: int = 3, **variables: str) -> float:
    return seconds(lambda: output(line, **variables), runs)


# A process inherits the peak memory of the one that starts it, so a small one stands in between.
_MEASURE = """
import os, subprocess, sys
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(os.waitstatus_to_exitcode(status), usage.ru_maxrss)
"""


def time_and_memory(
    arguments: list[str], exit_codes: tuple[int, ...] = (0,)
) -> tuple[float, float]:
    """The seconds that a program takes, and the peak megabytes of its largest process."""
    start = time.perf_counter()
    report = subprocess.check_output([sys.executable, "-I", "-S", "-c", _MEASURE, *arguments])
    taken, (code, peak) = time.perf_counter() - start, map(int, report.split())
    if code not in exit_codes:
        raise RuntimeError(f"{shlex.join(arguments)} exited with {code}")
    return taken, peak / 2 ** (20 if sys.platform == "darwin" else 10)


def peak_megabytes(line: str) -> float:
    return time_and_memory([REVPCA, *shlex.split(line)])[1]


@cache
def release(commit: str) -> str:
    """The import path of its three packages, unpacked from the history into the working folder."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
    (folder := Path(commit).resolve()).mkdir()
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    compileall.compile_dir(folder, quiet=1)  # As an installed package is.
    return os.pathsep.join(str(folder / x) for x in ("symbolic", "proofs", "reports"))


def twice_as_fast(what: str, line: str, runs: int = 3) -> Result:
    ours, theirs = command(line, runs), command(line, runs, PYTHONPATH=release(FIRST_RELEASE))
    measured = f"{ours:.2f} s against {theirs:.2f} s: {theirs / ours:.1f}x"
    return f"{what}, against {FIRST_RELEASE}", measured, "2x", theirs >= 2 * ours


def little_slower(what: str, line: str, runs: int = 7) -> Result:
    """The two take turns, since the speed of a shared machine drifts by more than the target."""
    old_path = release(LAST_RELEASE)
    pairs = [(command(line, 1), command(line, 1, PYTHONPATH=old_path)) for _ in range(runs)]
    ours, theirs = map(min, zip(*pairs, strict=True))
    measured = f"{ours:.2f} s against {theirs:.2f} s: {ours / theirs - 1:+.0%}"
    return f"{what}, against {LAST_RELEASE}", measured, "+10%", ours <= 1.1 * theirs


def within(what: str, line: str, limit: float, runs: int = 3) -> Result:
    taken = command(line, runs)
    return what or f"`{line}`", f"{taken:.2f} s", f"{limit:g} s", taken <= limit
