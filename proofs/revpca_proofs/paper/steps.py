"""The steps between the checks and the paper's sentences that no machine has checked.

A `textbook` step names a standard theorem. A `manual` step names the heading of its written proof,
in a page of docs/proofs/.
"""

from revpca.written_proofs import place_of
from revpca_proofs.examiner.claims import Step

TO_MEASURE = Step(
    "textbook",
    "A law on the lattice is determined by its finite windows",
    "Kolmogorov's extension theorem",
)
PERRON = Step(
    "textbook",
    "A positive stochastic matrix has one positive left eigenvector up to a factor, and the "
    "vectors that it fixes are the multiples of that one",
    "the Perron–Frobenius theorem",
)
SAME_EIGENSPACES = Step(
    "textbook",
    "Each block's eigenspace for 1 is the line of one probability vector, so the eigenspaces agree "
    "iff some p meets Cond 1, and that p is unique",
    "the Perron–Frobenius theorem",
)
COMMON_LAW = Step(
    "textbook",
    "B and F each fix one probability vector only, so rho_B F is rho_B, which is then rho_F",
    "the Perron–Frobenius theorem",
)
BACKWARDS = Step(
    "textbook",
    "A Markov chain read backwards is a Markov chain",
    "the time reversal of a Markov chain",
)
DOEBLIN = Step(
    "textbook",
    "A stochastic matrix whose entries are at least epsilon contracts laws by 1 - epsilon in L1",
    "Doeblin's theorem",
)
PINSKER = Step(
    "textbook",
    "The square of the L1 distance is at most twice the relative entropy",
    "Pinsker's inequality",
)

POSITIVE_LAW = Step(
    "manual",
    "With positive rates, an invariant law gives every finite window a positive probability, and "
    "a law that meets a Cond is positive",
    place_of("Positive laws"),
)
TWO_LINES = Step(
    "manual",
    "The invariant law is the diagram's law on two lines, and a face's law is that of its three "
    "lower cells times the kernel",
    place_of("Positive laws"),
)
TURNING = Step(
    "manual",
    "The diagram of a g-reverse is the image of the diagram by g, so reverses compose as the "
    "symmetries do",
    place_of("Composing reverses"),
)
POLYLINES = Step(
    "manual",
    "A polyline, prolonged down to the first two lines, bounds a finite set of faces, and a face "
    "induction leaves the chain's weights on it",
    place_of("Polylines"),
)
SAME_RECTANGLES = Step(
    "manual",
    "Under a product law the face induction leaves p on each cell of the turned border, so the "
    "same kernel gives each rectangle the same law",
    place_of("From rectangles to a reverse"),
)
FROM_REVERSE = Step(
    "manual",
    "Under a sideways reverse, a cell given its parents is independent of the earlier turned lines "
    "and of the other cells of its own turned line, which gives the equation on two faces",
    place_of("From a reverse to two faces"),
)
FLAT_LINES = Step(
    "manual", "A line of slope at most 1 lies on a polyline", place_of("Straight lines")
)
STEEP_LINES = Step(
    "manual",
    "The face inductions on the two sides of a path of steps u and v leave independent the ends "
    "of its steps v (or u) and the diagonal from its foot, and each steep line consists of such "
    "ends",
    place_of("Straight lines"),
)
VERTICAL_ZIGZAG = Step(
    "manual",
    "If the turned law is Markov, three consecutive cells of a vertical zigzag are a Markov chain; "
    "and the two sideways face inductions leave the weights of a chain on every vertical zigzag",
    place_of("Vertical zigzags"),
)
TWO_COLUMNS = Step(
    "manual",
    "The law of a square of any side m is a product by T, and also by the r-reverse; summing out "
    "all but two adjacent columns gives the paper's two sums",
    place_of("Two columns"),
)
ONE_SOURCE = Step(
    "manual",
    "A law with such reverses is the turned diagram of a kernel U that keeps p and has T as its "
    "r-reverse, and U and p determine that diagram",
    place_of("The rotated law is unique"),
)
TRIPLES = Step(
    "manual",
    "If the bottom triple is i.i.d., a face has the law that the product law gives it; and an "
    "ergodic PCA has one invariant law",
    place_of("Triples"),
)
STRETCH = Step(
    "manual",
    "For every k and n, two steps between fixed letters have a product of entries of T as their "
    "chance, and keep the product law",
    place_of("A stretch between fixed letters"),
)
ENTROPY = Step(
    "manual",
    "The relative entropy decays on every ring, and a window has the same law on a ring that holds "
    "its light cone",
    place_of("Ergodicity under a product law"),
)
MARKOV_TEST = Step(
    "manual",
    "A kernel with positive rates keeps a Markov law iff the matrices from its ring of three cells "
    "meet Cond 4",
    place_of("Deciding whether a Markov law is invariant"),
)
PERIMETER = Step(
    "manual",
    "For q below 1/3, a cell is decided by the finite animal of cells that copy their parents",
    place_of("The gas with a perimeter"),
)
PARTICLES = Step(
    "manual",
    "Each gap and the speed ahead of it give the next speed and gap by a draw of their own, so "
    "independence lasts, by induction on t",
    place_of("Particles"),
)
GAP_LAW = Step(
    "manual",
    "By induction on the gap, each solution is p(1) times the paper's terms, and a total of 1 "
    "makes p(1) = 1/Z",
    place_of("Particles"),
)
LAST_EDGE = Step(
    "manual",
    "A fastest path ends with one of three edges, whose times are independent of the earlier lines",
    place_of("First passage"),
)
FREE_ENTRIES = Step(
    "manual",
    "Solutions that are affine in k free entries, one of them positive, have a positive part of "
    "dimension k",
    place_of("Spaces of matrices"),
)
NEARBY = Step(
    "manual",
    "The entries with a letter s differ from those of the positive solution by a linear form in "
    "the free differences, so they are positive near it",
    place_of("Spaces of matrices"),
)
BLOCKS = Step(
    "manual",
    "The n^2 blocks of a kernel share no entry and no equation, so their dimensions add",
    place_of("Spaces of matrices"),
)
FOUR_LETTERS = Step(
    "manual",
    "A subset involves at most four letters, so what holds on up to five holds on any number",
    place_of("Tables 2 to 4"),
)
