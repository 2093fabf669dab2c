from revpca.models import model
from revpca_proofs import claim, has_dimension, is_reverse


@claim("my-dimension", "The r3v-reversible kernels have this dimension.")
def _():
    return has_dimension("r3v", "(n-1)^2 * (n^2 - 2*n + 2) / 2")


@claim("my-reverse", "The 8-vertex PCA is its own time reversal.")
def _():
    return is_reverse(model("eight-vertex"), "h", model("eight-vertex"))
