"""The example with which each command's --help ends.

An example names only built-in models, so it can be typed in an empty folder. A test runs them all.
"""

from typing import NamedTuple


class Example(NamedTuple):
    purpose: str
    command: str


EXAMPLES = {
    "table": Example("Table 1 of the paper, on two to four letters.", "revpca table --n 2..4"),
    "reverse": Example(
        "The kernel that draws the diagram of the paper's Example 52 from left to right.",
        "revpca reverse example52 --by r",
    ),
    "verify": Example(
        "Check Theorem 6, and write the result for a CI server.",
        "revpca verify theorem-6 --junit claims.xml",
    ),
    "analyze": Example(
        "The built-in 8-vertex PCA, at given values of its parameters.",
        "revpca analyze eight-vertex --set q=0.9,r=0.2",
    ),
    "ergodic": Example(
        "One proof for all the values of e from 0.1 to 0.5.",
        "revpca ergodic percolation-game --over e=0.1..0.5",
    ),
    "bounds": Example(
        "The probability of two adjacent 1s, in elementary rule 110 with noise.",
        "revpca bounds eca110 --set e=0.3 --word 1,1",
    ),
    "sweep": Example(
        "Verdicts and bounds on the density, at five values of e.",
        "revpca sweep percolation-game --over e=0.1..0.5 --points 5 --out game.png",
    ),
    "conditions": Example(
        "Conds 1 to 3 for the paper's Example 52.", "revpca conditions example52 --p 1/3,2/3"
    ),
    "invariant": Example(
        "Are independent fair letters invariant, whatever q and r?",
        "revpca invariant eight-vertex --p 1/2,1/2",
    ),
    "marginal": Example(
        "The probability of two adjacent spins 1, as a formula in beta.",
        "revpca marginal ising --set h=0 --word 1,1 --line",
    ),
    "simulate": Example(
        "Draw elementary rule 30, started from a single 1.",
        "revpca simulate eca30 --from single --out rule30.png",
    ),
    "show": Example(
        "Save a built-in model as a file, to edit into your own.",
        "revpca show example52 --save kernel.csv",
    ),
    "family": Example(
        "All the kernels on two letters with a product law and an r-reverse.",
        "revpca family quasi-r --n 2",
    ),
    "orbits": Example(
        "Count the parameters of the kernels on three letters with all eight symmetries.",
        "revpca orbits d4 --n 3",
    ),
    "prove": Example(
        "Cond 3 follows from Cond 2 if left and right can be exchanged.",
        "revpca prove --given cond2,sym-v cond3",
    ),
    "report": Example(
        "Write everything that is known about one kernel into the folder `dossier`.",
        "revpca report --kernel example52 --out dossier --no-pdf",
    ),
    "models": Example("The names that can stand for KERNEL in other commands.", "revpca models"),
    "vertex": Example(
        "The PCA of the weights 9, 2, 1 and 8, saved as a kernel file.",
        "revpca vertex 9,2,1,8 --save vertex.csv",
    ),
    "animals": Example(
        "Animals of up to five sites on the triangular lattice.",
        "revpca animals triangular --area 5",
    ),
    "tasep": Example(
        "The law of the gaps, the density and the flow, at the mean speed 1/3.",
        "revpca tasep --moving 3/4 --stopped 1/2 --q1 1/3",
    ),
    "eden": Example(
        "Draw the growth with exponential times.",
        "revpca eden --width 40 --steps 60 --out eden.png",
    ),
    "density": Example(
        "The built-in Gaussian kernel, and its reverse in time.", "revpca density gaussian --by h"
    ),
}
