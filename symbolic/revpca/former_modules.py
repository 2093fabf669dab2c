"""The earlier names of modules that have moved.

A pickle names the module of each class that it holds. With these aliases, results that an earlier
release pickled still load, and imports from the earlier names still work.
"""

import sys
from importlib import import_module

_PRESENT_NAMES = {
    "revpca.diagrams.analysis": "revpca.analysis.of_kernel",
    "revpca.diagrams.stationary_bounds": "revpca.without_law.stationary_bounds",
    "revpca.diagrams.sweeps": "revpca.without_law.sweeps",
    "revpca.diagrams.without_law": "revpca.without_law.from_bounds",
}


def keep_former_names() -> None:
    """Make each moved module importable under its earlier name."""
    for former, present in _PRESENT_NAMES.items():
        sys.modules[former] = import_module(present)
