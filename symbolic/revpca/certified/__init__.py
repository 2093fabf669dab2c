"""Ergodicity and stationary bounds for any kernel or rule at given values, with certificates.

A search in floats, in `floats/`, proposes tables of weights. They are rounded to integers, and
`exact_drift.py` decides what they prove. `check_kernel.py` confirms the same by its own route; it
is shipped with each certificate, and its opening explains the mathematics.
"""
