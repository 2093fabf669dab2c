"""What a user would write without revpca: iterate the law of a small ring in NumPy.

Give P(d = 1) in hundredths for abc = 000, ..., 111. It prints the density of 1s on a ring of 16
cells, 8 on each line, once that has settled to ten digits. Nothing says how close that is to the
density on the infinite line.
"""

import sys

import numpy as np

CELLS = 16

ones = np.array(sys.argv[1:], float).reshape(2, 2, 2) / 100
T = np.stack([1 - ones, ones], axis=-1)

law = np.full(2**CELLS, 2.0**-CELLS)  # Of the zigzag a b a b ..., closed up.
density, previous = 0.5, 0.0
while abs(density - previous) > 1e-10:
    for _ in range(CELLS // 2):
        # Replace the first b by a new cell, then turn the ring by two cells.
        law = np.einsum("abcr,abcd->crad", law.reshape(2, 2, 2, -1), T).ravel()
    law = law.reshape(2, -1).T.ravel()  # One more cell, so that the new line comes first.
    density, previous = law.reshape(2, -1)[1].sum(), density
print(density)
