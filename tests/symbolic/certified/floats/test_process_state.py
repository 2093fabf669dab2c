"""A search leaves BLAS and HiGHS as it found them."""

import subprocess
import sys
from threading import Event, Thread

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import revpca
from revpca.certified.floats.threads import one_thread
from revpca.certified.floats.window import Window
from small_rings import binary


def threads():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


@pytest.fixture
def two_threads():
    with threadpool_limits(2, "blas"):
        if threads() != {2}:
            pytest.skip("this BLAS has no threads to limit")
        yield


@pytest.mark.parametrize("search", [revpca.ergodic, lambda kernel: revpca.bounds(kernel, [1])])
def test_a_search_takes_one_thread_and_gives_the_others_back(search, monkeypatch, two_threads):
    seen, drift = [], Window.drift

    def watched(*arguments):
        if not seen:
            seen.append(threads())
        return drift(*arguments)

    monkeypatch.setattr(Window, "drift", watched)
    search(binary(94, 62, 68, 89, 58, 77, 83, 24))
    assert (seen, threads()) == ([{1}], {2})


def test_searches_that_overlap_give_them_back_at_the_end(two_threads):
    has_begun, may_end = Event(), Event()

    def second_search():
        with one_thread():
            has_begun.set()
            may_end.wait()

    other = Thread(target=second_search, daemon=True)
    with one_thread():
        other.start()
        has_begun.wait()
        meanwhile = threads()
    may_end.set()
    other.join()
    assert (meanwhile, threads()) == ({1}, {2})


CALLERS_OWN_RUNS = """
import highspy, revpca
from revpca.models import model

def own_run():
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 4)
    solver.addVar(0, 1)
    assert solver.run() == highspy.HighsStatus.kOk

for e in ("1/10", "1/20"):
    assert revpca.ergodic(model("percolation-game", e=e)).method == "coupling"
    own_run()
"""


def test_the_caller_may_run_highs_with_other_threads_and_nothing_is_printed():
    result = subprocess.run([sys.executable, "-c", CALLERS_OWN_RUNS], capture_output=True)
    assert (result.returncode, result.stdout) == (0, b""), result.stderr
