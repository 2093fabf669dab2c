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


def time_and_memory(arguments: list[str]) -> tuple[float, float]:
    """The seconds and the peak megabytes of a program, which must not fail."""
    start, process = time.perf_counter(), subprocess.Popen(arguments, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{shlex.join(arguments)} failed")
    megabytes = usage.ru_maxrss / 2 ** (20 if sys.platform == "darwin" else 10)
    return time.perf_counter() - start, megabytes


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


def little_slower(what: str, line: str, runs: int = 3) -> Result:
    ours, theirs = command(line, runs), command(line, runs, PYTHONPATH=release(LAST_RELEASE))
    measured = f"{ours:.2f} s against {theirs:.2f} s: {ours / theirs - 1:+.0%}"
    return f"{what}, against {LAST_RELEASE}", measured, "+10%", ours <= 1.1 * theirs


def within(what: str, line: str, limit: float, runs: int = 3) -> Result:
    taken = command(line, runs)
    return what or f"`{line}`", f"{taken:.2f} s", f"{limit:g} s", taken <= limit
