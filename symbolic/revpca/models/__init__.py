"""Applications: the 8-vertex model, directed animals, the TASEP, growth, and general alphabets."""

from revpca.models.animals import area_generating_function, count_animals, gas, perimeter_gas
from revpca.models.catalogue import finite_models, model
from revpca.models.densities import DensityCheck, DensityKernel
from revpca.models.eden import Growth, first_passage
from revpca.models.gap_law import GapLaw
from revpca.models.series import density_series
from revpca.models.tasep import Tasep
from revpca.models.vertex_model import eight_vertex, eight_vertex_from_weights, orientation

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
