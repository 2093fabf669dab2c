"""Exact scalars with canonical forms, and linear algebra over them."""
