"""One BLAS thread for the searches, and the caller's own number again afterwards.

The matrix products of a search are so small that more threads gain little, and they stall when
other processes share the cores. The number of threads belongs to the whole process, and searches
may overlap in a thread pool. So the first search to begin sets it, and the last to end restores it.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from threadpoolctl import threadpool_limits

_lock = threading.Lock()
_limit = ExitStack()
_running_searches = 0


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS to one thread inside this context."""
    global _running_searches
    with _lock:
        if _running_searches == 0:
            _limit.enter_context(threadpool_limits(1, "blas"))
        _running_searches += 1
    try:
        yield
    finally:
        with _lock:
            _running_searches -= 1
            if _running_searches == 0:
                _limit.close()
