"""Ergodicity on whole ranges of one or two parameters, with certificates."""
