"""Built-in models: kernels and rules by name, and the applications of Casse and Marcovici.

The applications are the 8-vertex model, directed animals, the TASEP, first-passage growth, and
kernels with a density.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from revpca.models.animals import area_generating_function, count_animals, gas, perimeter_gas
from revpca.models.catalogue import finite_models, model
from revpca.models.series import density_series
from revpca.models.vertex_model import eight_vertex, eight_vertex_from_weights, orientation

# These wait until they are used, so that a command which only names a built-in model does not
# import NumPy and the calculus. Type checkers see ordinary imports.
if TYPE_CHECKING:
    from revpca.models.densities import DensityCheck, DensityKernel
    from revpca.models.eden import Growth, first_passage
    from revpca.models.gap_law import GapLaw
    from revpca.models.tasep import Tasep
else:
    _DEFERRED = {
        "DensityCheck": "densities",
        "DensityKernel": "densities",
        "GapLaw": "gap_law",
        "Growth": "eden",
        "Tasep": "tasep",
        "first_passage": "eden",
    }

    def __getattr__(name: str) -> object:
        if name not in _DEFERRED:
            raise AttributeError(f"module 'revpca.models' has no attribute '{name}'")
        return getattr(import_module(f"revpca.models.{_DEFERRED[name]}"), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


__all__ = [
    "DensityCheck",
    "DensityKernel",
    "GapLaw",
    "Growth",
    "Tasep",
    "area_generating_function",
    "count_animals",
    "density_series",
    "eight_vertex",
    "eight_vertex_from_weights",
    "finite_models",
    "first_passage",
    "gas",
    "model",
    "orientation",
    "perimeter_gas",
]
