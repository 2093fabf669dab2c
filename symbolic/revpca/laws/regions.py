"""The values of the parameters for which both a kernel and a law consist of probabilities."""

from revpca.exact.region import Region
from revpca.kernels.automaton import Automaton
from revpca.kernels.entries import has_parameter_under_root
from revpca.laws.kinds import matrix_entries
from revpca.laws.matrix_product import AnyLaw, MatrixProductLaw


def region_under(kernel: Automaton, law: AnyLaw | None) -> Region:
    """The kernel's region, narrowed to where the law's own entries are probabilities too."""
    if law is None:
        return kernel.region
    entries = dict.fromkeys(
        law.entries if isinstance(law, MatrixProductLaw) else matrix_entries(law)
    )
    # A Perron vector is positive on the whole region, and its roots would only burden the solver.
    return kernel.region.narrowed(x for x in entries if not has_parameter_under_root(x))
