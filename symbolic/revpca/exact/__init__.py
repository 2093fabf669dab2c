"""Exact arithmetic: the numbers and functions that kernels are made of, and decisions about them.

`field` holds the values, `region` the range of the parameters, and `verdicts` turns equations into
answers. Nothing here knows what a kernel is, and no answer rests on a float.
"""
