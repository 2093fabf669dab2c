"""Finding the Markov laws (HZMC) that a kernel keeps on the zigzag of two lines."""
