"""Calls made in other processes: to stop them at a time limit, or to use every core.

A worker is a fresh interpreter that imports only what it is sent. It behaves alike on every
system, and unlike `multiprocessing` it never runs the caller's script again. It ends when its
input does, so it does not outlive a caller that is killed.
"""

import faulthandler
import gc
import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, suppress
from itertools import chain
from math import ceil
from pathlib import Path, PurePosixPath
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any, Self, TypeVar

from revpca.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_READY = b"revpca: replies follow\n"
_SECONDS_OF_GRACE = 5


class CallFailedError(Exception):
    """A worker gave no result. The message lacks its subject, as "did not finish within 5 s"."""


class WorkerEndedError(CallFailedError):
    """The worker died, or could not be understood."""


def _read_requests(requests: "SimpleQueue[Any]") -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def serve() -> None:
    """The main loop of a worker: read a call from stdin, make it, and write back its result.

    Replies go to a private copy of stdout. Whatever a call prints is sent to stderr instead, so
    that it cannot corrupt them.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the caller too, which decides.
    sys.set_int_max_str_digits(0)
    gc.set_threshold(100_000)  # Importing SymPy makes many objects, and none is garbage.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: SimpleQueue[Any] = SimpleQueue()
    reply: tuple[Any, CallFailedError | None]
    Thread(target=_read_requests, args=[requests], daemon=True).start()
    try:
        replies.write(_READY)
        while True:
            seconds, function, arguments = requests.get()
            if seconds is not None:
                # This timer needs no interpreter lock, so it also ends an orphan stuck in C code.
                faulthandler.dump_traceback_later(seconds + _SECONDS_OF_GRACE, exit=True)
            try:
                reply = (function(*arguments), None)
            except Exception as error:
                reply = (None, CallFailedError(f"failed with {type(error).__name__}"))
            faulthandler.cancel_dump_traceback_later()
            replies.write(pickle.dumps(reply))
            replies.flush()
    finally:
        os._exit(1)


class WorkerProcess:
    """One worker, which starts at once. Leaving it as a context manager stops it."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        assert self._process.stdin is not None
        self._requests = self._process.stdin
        self._replies: SimpleQueue[tuple[Any, CallFailedError | None]] = SimpleQueue()
        Thread(target=self._listen, args=[self._process.stdout], daemon=True).start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _listen(self, stream: IO[bytes]) -> None:
        with stream, suppress(Exception):
            next(line for line in stream if line.endswith(_READY))  # Start-up may have printed.
            while True:
                self._replies.put(pickle.load(stream))
        self._replies.put((None, WorkerEndedError("ended")))

    def call(
        self, function: Callable[..., Any], *arguments: object, seconds: float | None = None
    ) -> Any:
        """The function's result. After a CallFailedError, the worker is only fit to be stopped."""
        request = pickle.dumps((seconds, function, arguments))
        with suppress(OSError, ValueError):  # If the process has ended, the listener says so.
            self._requests.write(request)
            self._requests.flush()
        try:
            result, error = self._replies.get(timeout=seconds)
        except Empty:
            raise CallFailedError(f"did not finish within {seconds:g} s") from None
        if error is not None:
            raise error
        return result

    def load(self, function: Callable[..., Any], seconds: float | None = None) -> None:
        """Wait until the worker has started, and has imported the function's module."""
        self.call(callable, function, seconds=seconds)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            self._requests.close()


def _cpu_control_groups(root: Path) -> Iterator[Path]:
    """The folders of the Linux control groups (cgroups) that may limit this process's CPU time.

    A group is bound by the quotas of its ancestors too. In a container the group's own folder is
    often missing, because the container sees it as the top of the hierarchy.
    """
    try:
        memberships = (root / "proc/self/cgroup").read_text("utf-8", "replace").splitlines()
    except OSError:
        return
    mounts = root / "sys/fs/cgroup"
    for membership in memberships:
        # A line is "number:controllers:path". Version 2 has one hierarchy, with no controllers.
        controllers, _, path = membership.partition(":")[2].partition(":")
        if not controllers or "cpu" in controllers.split(","):
            hierarchy = mounts / "cpu" if controllers else mounts
            group = PurePosixPath(path.lstrip("/"))
            yield from (hierarchy / folder for folder in (group, *group.parents))


def _quota_in_cores(group: Path) -> int | None:
    """A group's CPU time per period, rounded up to whole cores. None if it has no quota."""
    try:
        if (group / "cpu.max").exists():
            quota, period = (group / "cpu.max").read_text().split()
        else:
            quota = (group / "cpu.cfs_quota_us").read_text()
            period = (group / "cpu.cfs_period_us").read_text()
        # No quota is written "max" in version 2, which is no integer, and -1 in version 1.
        return ceil(int(quota) / int(period)) if int(quota) > 0 and int(period) > 0 else None
    except (OSError, ValueError):
        return None


def core_count(root: Path = Path("/")) -> int:
    """The number of cores that this process may use.

    A container with a CPU quota still sees all the cores of its host, so the quota is looked up
    too, in the files `proc` and `sys` under `root`.
    """
    affinity = getattr(os, "sched_getaffinity", None)
    visible = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([visible, *filter(None, map(_quota_in_cores, _cpu_control_groups(root)))])


def _worker_count(jobs: int | None, useful_jobs: int) -> int:
    """The number of workers to start. It is one less than the jobs, as this process does one."""
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    has_interpreter = sys.executable and not getattr(sys, "frozen", False)
    return min(jobs or core_count(), useful_jobs) - 1 if has_interpreter else 0


def _feed(
    worker: WorkerProcess,
    function: Callable[[Item], Result],
    waiting: deque[tuple[int, Item]],
    finished: "SimpleQueue[tuple[int, Result] | None]",
) -> None:
    """Give a worker one item after another, and put None in `finished` when it has no more.

    Workers take items from the end of the queue, and the caller from its start. Neighbouring
    items often share cached results, and this keeps them in the same process.
    """
    with suppress(Exception):  # An empty queue ends this, and so does any failure.
        worker.load(function)
        while True:
            index, item = waiting.pop()
            finished.put((index, worker.call(function, item)))
    finished.put(None)


def _taken(waiting: deque[tuple[int, Item]]) -> Iterator[tuple[int, Item]]:
    """Take items from the start of a queue that other threads are emptying too."""
    with suppress(IndexError):
        while True:
            yield waiting.popleft()


def on_all_cores(
    function: Callable[[Item], Result],
    items: Sequence[Item],
    jobs: int | None = None,
    *,
    items_per_job: int = 1,
    portable: Callable[[Item], bool] = lambda _: True,
) -> Generator[tuple[int, Result], None, None]:
    """(i, function(items[i])) for every i, in the order in which they are finished.

    Up to `jobs` processes share the items, this one among them; by default one a core. A worker
    takes a second to start, so there is at most one job for every `items_per_job` items. Items
    that are not `portable` are done here first. So, at the end, is whatever a worker fails to
    return: an exception is raised here, and what cannot be pickled is only slower. The workers
    stop when the generator is exhausted, interrupted or closed.

    >>> sorted(on_all_cores(abs, [-5, 3], jobs=1))
    [(0, 5), (1, 3)]
    """
    left = dict(enumerate(items))
    waiting = deque(pair for pair in left.items() if portable(pair[1]))
    own = [pair for pair in left.items() if not portable(pair[1])]
    finished: SimpleQueue[tuple[int, Result] | None] = SimpleQueue()
    feeders = 0

    def from_workers(wait: bool) -> Iterator[tuple[int, Result]]:
        nonlocal feeders
        while left and feeders and (wait or not finished.empty()):
            if (pair := finished.get()) is None:
                feeders -= 1
            else:
                del left[pair[0]]
                yield pair

    with ExitStack() as stack:
        with suppress(OSError):  # Fewer workers will do.
            for _ in range(_worker_count(jobs, len(waiting) // items_per_job)):
                work = (stack.enter_context(WorkerProcess()), function, waiting, finished)
                Thread(target=_feed, args=work, daemon=True).start()
                feeders += 1
        for index, item in chain(own, _taken(waiting)):
            del left[index]
            yield index, function(item)
            yield from from_workers(wait=False)
        yield from from_workers(wait=True)
    for index, item in left.items():
        yield index, function(item)
