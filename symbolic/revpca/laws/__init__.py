"""Invariant laws: what they are, how they are found from T alone, and their marginals."""
