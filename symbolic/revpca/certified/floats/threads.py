"""One BLAS thread for the searches, and the caller's own number again afterwards.

The matrix products of a search are so small that more threads gain little, and they stall when
other processes share the cores.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()


@contextmanager
def one_thread() -> Iterator[None]:
    """Keep BLAS to one thread inside this context."""
    # The number may belong to the whole process, and searches may overlap in a thread pool. So a
    # library that is at one thread already is left alone: otherwise a search that began second
    # would "restore" that 1 after the first had put back the caller's number.
    with _lock:
        blas = ThreadpoolController().select(user_api="blas")
        threaded = [library["filepath"] for library in blas.info() if library["num_threads"] != 1]
        limit = blas.select(filepath=threaded).limit(limits=1)
    try:
        yield
    finally:
        with _lock:
            limit.restore_original_limits()
