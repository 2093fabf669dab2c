"""What `import revpca` loads, and that every public name can be had from it."""

import subprocess
import sys

import pytest

import revpca

SLOW_LIBRARIES = {"highspy", "matplotlib", "networkx", "numpy", "openpyxl", "z3"}


def modules_after(statement):
    """The modules that a new process has loaded once it has run the statement."""
    program = f"import sys\n{statement}\nprint(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.splitlines()[-1].split())


def test_importing_the_library_loads_nothing_that_can_wait():
    loaded = modules_after("import revpca")
    assert "revpca.kernels.kernel" in loaded
    assert loaded & {*SLOW_LIBRARIES, *revpca._DEFERRED} == set()


@pytest.mark.parametrize("flag", ["--version", "--help"])
def test_the_version_and_the_help_load_no_mathematics(flag):
    loaded = modules_after(f"from revpca_reports.cli import run; assert run(['{flag}']) == 0")
    assert loaded & {"revpca", "sympy", *SLOW_LIBRARIES} == set()


def test_every_public_name_can_be_imported_and_is_listed():
    imported = {}
    exec("from revpca import *", imported)
    assert set(revpca.__all__) <= imported.keys() & set(dir(revpca))
    assert {name for names in revpca._DEFERRED.values() for name in names} <= set(revpca.__all__)
    with pytest.raises(AttributeError, match="no attribute 'simulates'"):
        _ = revpca.simulates
